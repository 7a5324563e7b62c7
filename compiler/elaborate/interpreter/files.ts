import { isImportPath } from '../../import/paths.js';
import type { SourceFile, Span } from '../../source/span.js';
import type { Context } from '../context.js';
import { AlreadyReported } from '../reporting/reporter.js';
import { defineImports } from './imports.js';
import { hoist } from './items.js';

export function requireFile(context: Context, name: string, span: Span): void {
  const { loader } = context;
  if (context.site.builder) context.reporter.fail(span, 'misplaced', '`require` belongs at the top of a file');
  const wasIncomplete = loader.isIncomplete;
  loader.isIncomplete = true;
  if (isImportPath(name) && !loader.has(`${name}.hdl`, span)) {
    defineImports(context, loader.readText(context.budget, name, span), span);
    loader.isIncomplete = wasIncomplete;
    return;
  }
  const { file, identity } = loader.findSource(context.budget, name, span);
  const start = loader.loading.findIndex((entry) => entry.identity === identity);
  if (start >= 0) {
    const related = loader.loading
      .slice(start + 1)
      .map((entry) => ({ span: entry.requiredAt!, text: `this requires ${entry.path}` }));
    context.reporter.fail(span, 'require-cycle', `${file.path} is still loading, so these files require each other`, {
      related,
      hint: 'move what they share into a third file',
    });
  }
  loader.isIncomplete = wasIncomplete;
  if (!loader.loaded.has(identity)) runFile(context, file, identity, span);
  const home = loader.loaded.get(identity)!;
  if (home.scope !== loader.userScope) loader.globalsOf(span.file).take(home);
}

/** The library's names lie in a scope outside the user's, so a name that it gains later clashes with nothing. */
export function runFile(context: Context, file: SourceFile, identity: string, requiredAt?: Span): void {
  const { loader } = context;
  const globals = loader.globalsOf(file.path);
  loader.loaded.set(identity, globals);
  const { tree, diagnostics } = loader.parse(file);
  for (const diagnostic of diagnostics) context.reporter.add(diagnostic);
  if (diagnostics.length) {
    loader.isIncomplete = true;
    // An editor wants what can be known of a half-typed file.
    if (!context.observer) throw new AlreadyReported();
  }
  const scope = loader.isLibrary(file.path) ? loader.libraryScope : globals.scope;
  loader.loading.push({ identity, path: file.path, requiredAt });
  try {
    context.site.apart({}, () => {
      // The files required at the top define their names first, so that a clash is reported in this one.
      const firstOther = tree.body.findIndex((node) => node.kind !== 'command' || node.keyword !== 'require');
      const rest = firstOther < 0 ? [] : tree.body.slice(firstOther);
      context.evaluateBody(tree.body.slice(0, tree.body.length - rest.length), scope, true);
      hoist(context, rest, scope);
      context.evaluateBody(rest, scope, true);
    });
  } finally {
    loader.loading.pop();
  }
}
