/** Existing Verilog and VHDL: the modules that `require` brings, and the source of an `extern module` that has no model. */
import { tellsOfStub } from '../../import/index.js';
import type { Import, ImportedModule } from '../../import/index.js';
import type { Module, Signal } from '../../ir/design.js';
import { byName } from '../../ir/module.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import type { SourceFile, Span } from '../../source/span.js';
import { allowancesOf, isSilenced } from '../../source/warnings.js';
import type { ModuleNode, Parameter } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { fillBox, typeOfSignal } from '../finish/imported.js';
import { finishModule } from '../finish/module.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { declaredImplicitPort } from '../hardware/domains.js';
import { scalarOf } from '../hardware/nets.js';
import type { Net, WireNet } from '../hardware/nets.js';
import { counted } from '../reporting/wording.js';
import { CLOCK } from '../values/types.js';
import { define } from './bindings.js';
import { externalParameter } from './black-boxes.js';

/** They lie beside the library's names, so the user's own hide them. */
export function defineImports(context: Context, file: SourceFile, at?: Span): readonly ImportedModule[] {
  const { loader, catalog, reporter } = context;
  const modules = loader.importer().load(file, at);
  const known = new Set([...catalog.imports.values()].map(({ text }) => text));
  for (const text of modules.filter((module) => !known.has(module))) {
    const span = text.at ?? reporter.at;
    const parameters = text.parameters.map(({ name, at = span }): Parameter => ({
      name,
      span: at,
      form: 'keyword',
      fallback: { kind: 'constant', name: 'nil', span: at },
    }));
    const node: ModuleNode = {
      kind: 'module',
      form: 'extern',
      name: { name: text.name, span },
      parameters,
      body: [],
      span,
    };
    catalog.imports.set(node, { text, requiredAt: at });
    const scope = loader.libraryScope;
    context.site.attempt(() => define(context, scope, node.name, { kind: 'template', node, scope }, 'item'));
  }
  return modules;
}

/** Finishes a black box whose body has run, with the logic of its Verilog if it needs that. */
export function finishBox(context: Context, box: ModuleBuilder, usedAt?: Span): void {
  const { site, catalog } = context;
  const required = catalog.imports.get(box.definition!.template.node);
  let read: Import | undefined;
  site.attempt(() => {
    read = required ? readRequired(context, box, required.text, usedAt) : readDeclared(context, box);
  });
  const lent = read?.top?.module.signals.find(({ implicit }) => implicit);
  if (lent) box.implicitPorts.clock = addPort(box, lent, { role: 'clock', implicit: true }) as WireNet;
  finishModule(site, catalog, box);
  if (!read || box.failed) return;
  const { name } = box.built!.module.external!;
  const failure =
    read.diagnostics.find(({ severity }) => severity === 'error') ?? mismatchOf(box.built!.module, read.top!.module);
  if (failure) {
    const message = `the black box \`${name}\` cannot run: ${failure.message}`;
    report(context, { ...failure, severity: 'warning', code: 'translation', message }, sourcePlace(context, box));
    return keepClosed(box, failure);
  }
  // An empty module stands for a vendor's cell, of which nothing is known.
  const stub = required ? undefined : read.diagnostics.find(tellsOfStub);
  if (stub) return keepClosed(box, { ...stub, hint: 'give the box a `model`' });
  for (const warning of read.diagnostics) report(context, warning, required?.requiredAt ?? sourcePlace(context, box));
  if (!required) catalog.boxes ??= 'opened';
  site.attempt(() => fillBox(site, box, read!.top!, read!.files));
}

function sourcePlace({ catalog }: Context, { external }: ModuleBuilder): Span | undefined {
  return catalog.sourcePlaces.get(external!.verilog ?? external!.vhdl!);
}

/** A comment on the line that brought the Verilog silences its warnings too. */
function report(context: Context, diagnostic: Diagnostic, broughtAt: Span | undefined): void {
  const comments = context.loader.trees.get(broughtAt?.file ?? '')?.tree.comments ?? [];
  if (!isSilenced({ ...diagnostic, span: broughtAt }, allowancesOf(comments))) context.reporter.add(diagnostic);
}

/** A module is read before the test that forces it has run, so this goes by the text so far. */
function mayForce({ loader }: Context): boolean {
  return [...loader.trees.keys()].some(
    (path) => !loader.isLibrary(path) && /\bforce[ \t(]/.test(loader.sources.get(path)!.text),
  );
}

function readRequired(context: Context, box: ModuleBuilder, text: ImportedModule, usedAt?: Span): Import {
  const { site, budget, reporter } = context;
  const given = [...box.definition!.parameters].filter(([, value]) => value !== null);
  const parameters = given.map(([name, value]) => externalParameter(budget, name, value, usedAt ?? box.at));
  const read = context.loader.importer().translate(text, parameters, mayForce(context), usedAt, site.coverage?.table);
  Object.assign(box.external!, { parameters, [read.language]: read.source });
  for (const error of read.diagnostics.filter(({ severity }) => severity === 'error')) {
    reporter.add({ ...error, trace: box.trace });
    box.failed = true;
  }
  const renamed = [...(read.top?.ports ?? [])].find(([written, name]) => written !== name);
  if (renamed)
    reporter.fail(box.at, 'unsupported', `the port \`${renamed[0]}\` needs a name of letters, digits and \`_\``);
  for (const signal of read.top?.module.signals.filter(({ port, implicit }) => port && !implicit) ?? []) {
    const { name, port, at = box.at } = signal;
    const create = (): WireNet => addPort(box, signal) as WireNet;
    const net = (port === 'input' && declaredImplicitPort(site, name, typeOfSignal(signal), create)) || create();
    box.ports.set(name, { value: scalarOf(net), span: at });
  }
  return read;
}

function addPort(box: ModuleBuilder, signal: Signal, more?: Partial<WireNet>): Net {
  const { name, port, width, at = box.at } = signal;
  const type = width === 1 ? { ...typeOfSignal(signal), isVerilogBit: true } : typeOfSignal(signal);
  const fields = { naming: { root: { wanted: name, rank: 0 }, suffix: [] }, at } as const;
  if (port === 'inout') return box.addNet('pin', type, { ...fields, port });
  return box.addNet('wire', signal.implicit ? CLOCK : type, { ...fields, port, ...more });
}

/** Nothing that goes wrong here is an error yet, since a design that is only written out does not need it. */
function readDeclared(context: Context, box: ModuleBuilder): Import | undefined {
  const { loader, catalog } = context;
  const { verilog, vhdl, model, parameters } = box.external!;
  const { boxSources = 'run', runTool } = loader.options;
  const source = verilog ?? vhdl;
  if (!source || model || box.failed || !runTool) return undefined;
  if (
    typeof boxSources === 'object' &&
    'copiedInto' in boxSources &&
    boxSources.copiedInto.every((language) => box.external![language])
  ) {
    catalog.boxes = 'skipped';
    return undefined;
  }
  const language = verilog ? 'verilog' : 'vhdl';
  const [name, at] = [box.renamed ?? box.name, sourcePlace(context, box)!];
  const failed = (error: Diagnostic): Import => ({ diagnostics: [error], language, source, files: [] });
  if (typeof boxSources === 'object' && 'message' in boxSources) return failed(boxSources);
  const isSame = (a: string, b: string): boolean => (verilog ? a === b : a.toLowerCase() === b.toLowerCase());
  try {
    const modules = loader.importer().loadBox(language, source, loader.sources.get(at.file), at);
    const text = modules.find((module) => isSame(module.name, name));
    if (!text) return failed(errorAt(at, 'unknown-name', `this source does not define \`${name}\``));
    const stranger = parameters.find((given) => !text.parameters.some((known) => isSame(known.name, given.name)));
    if (stranger) return failed(errorAt(text.at, 'argument', `\`${name}\` has no parameter \`${stranger.name}\``));
    const read = loader.importer().translate(text, parameters, mayForce(context), at);
    // The box's own source is written out as ever, under the box's name if it is a string.
    return { ...read, files: read.files.filter(({ text }) => text !== source.text) };
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return failed(error.diagnostic);
  }
}

/** A box may leave out an output of its source, and nothing else may differ. */
function mismatchOf(declared: Module, real: Module): Diagnostic | undefined {
  const ports = byName(real.signals.filter(({ port }) => port));
  const describe = ({ port, width }: Signal): string => `an ${port} of ${counted(width, 'bit')}`;
  for (const signal of declared.signals) {
    const { name, at } = signal;
    const port = ports.get(name);
    if (!port) {
      const hint = `its ports are ${[...ports.keys()].join(', ')}`;
      return errorAt(at, 'unknown-name', `the source of \`${real.name}\` has no port \`${name}\``, { hint });
    }
    if (describe(port) !== describe(signal)) {
      const message = `\`${name}\` is ${describe(signal)} here, and ${describe(port)} in the source`;
      return errorAt(at, 'type', message, { related: port.at && [{ span: port.at, text: 'declared here' }] });
    }
    ports.delete(name);
  }
  const lacking = [...ports.values()].find(({ port }) => port !== 'output');
  return (
    lacking &&
    errorAt(lacking.at, 'undriven', `the black box does not declare \`${lacking.name}\`, ${describe(lacking)}`)
  );
}

/** The box stays as it was declared, and whatever would run it fails for this reason. */
function keepClosed(box: ModuleBuilder, { message, span, hint }: Diagnostic): void {
  const { module } = box.built!;
  const external = { ...module.external!, failure: { message, hint, at: span } };
  box.built = { ...box.built!, builder: box, module: { ...module, external } };
}
