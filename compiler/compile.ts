// Joins the compiler's stages: text is parsed, elaborated to the raw IR, checked, and lowered. Each stage has a folder
// that imports only from earlier ones. Files arrive through a `FileReader` and leave as `OutputFile`s, so the compiler
// does no I/O and runs wherever JavaScript does.
import type { Compilation, CompileOptions, WatchedCompilation } from './compilation.js';
import { OUT_OF_STACK } from './elaborate/reporting/reporter.js';
import { elaborate } from './elaborate/index.js';
import type { Elaboration } from './elaborate/index.js';
import type { BoxSources } from './elaborate/loader.js';
import { firstValue } from './ir/build.js';
import type { Design } from './ir/design.js';
import type { Constant } from './ir/expression.js';
import { topOf, withTop } from './ir/module.js';
import { planCoverage } from './lower/coverage/plan.js';
import { sourceTextCarrier } from './lower/source-text/index.js';
import { startTest } from './lower/test-start.js';
import { PassWatcher } from './passes.js';
import { Pipeline } from './pipeline.js';
import { hasErrors } from './source/diagnostic.js';
import type { Diagnostic } from './source/diagnostic.js';
import { limitsWith } from './source/limits.js';
import { escalated, isSilenced } from './source/warnings.js';
import { parse } from './syntax/parse.js';

/** Elaborates, checks and lowers a file. A fault in the input is a diagnostic, never an exception. */
export function compile(path: string, options: CompileOptions = {}): WatchedCompilation {
  const { include = [], limits } = options;
  const settings = { ...options, include, limits: limitsWith(limits), parse: options.parse ?? parse };
  const again = (boxSources: BoxSources): Elaboration =>
    elaborate(path, { ...settings, boxSources, onDebug: undefined });
  const first = elaborate(path, settings);
  // A test may have reached into a box that was not opened.
  const raw = first.boxes === 'skipped' && hasErrors(first.diagnostics) ? again('run') : first;
  const compilation = lower(path, raw, options);
  const [error] = compilation.diagnostics.filter(
    ({ code }) => code === 'comb-loop' || code === 'clock-crossing' || code === 'unsupported',
  );
  if (raw.boxes !== 'opened' || !error || hasErrors(raw.diagnostics)) return compilation;
  // What is seen only through the source of a black box must not stop what does not run the box.
  const closed = lower(path, again(error), options);
  return hasErrors(closed.diagnostics) ? compilation : closed;
}

function lower(path: string, raw: Elaboration, options: CompileOptions): WatchedCompilation {
  const { optimise = true, fourState = false, software } = options;
  const watcher = options.watchedPass ? new PassWatcher(options.watchedPass) : undefined;
  const pipeline = new Pipeline({ optimise, keepUnknowns: fourState, software, onPass: watcher?.onPass });
  // A proof trusts as few passes as it can, and must not lose a `cover` that they could show to be dead.
  const proofPipeline = new Pipeline({ optimise: false, keepUnknowns: true });
  const lowered = raw.design && pipeline.design(raw.design);
  const watched = raw.design && watcher?.result(raw.design, lowered !== undefined);
  const withSourceText = sourceTextCarrier(raw.sources, raw.trees);
  const readable = lowered && withSourceText(lowered);
  const design = readable && raw.defaults?.size ? withDefaults(readable, raw.defaults, fourState) : readable;
  const started = raw.tests.flatMap((test) => pipeline.test(test) ?? []).map(startTest);
  // The crosscheck must try the same text as is delivered.
  const tests = started.map(({ test }) => {
    const runsImport = options.replays && test.design.modules.some(({ external }) => external?.imported);
    const twin = runsImport && proofPipeline.test(raw.tests.find(({ name }) => name === test.name)!);
    return { ...test, design: withSourceText(test.design), ...(twin && { withUnknowns: startTest(twin).test }) };
  });
  const proofs = raw.proofs.flatMap((proof) => proofPipeline.proof({ ...proof, allowed: raw.allowed }) ?? []);
  for (const other of raw.others) proofPipeline.design(other);
  const found = [pipeline, proofPipeline].flatMap(({ problems }) => problems);
  const checked = found.map(({ module, diagnostic }) => ({
    ...diagnostic,
    trace: diagnostic.trace ?? raw.traces.get(module),
  }));
  const shown = [...raw.diagnostics, ...checked, ...started.flatMap(({ warnings }) => warnings)].filter(
    (diagnostic) => !isSilenced(diagnostic, raw.allowed),
  );
  const diagnostics = inReadingOrder(shown, path).map((diagnostic) => escalated(diagnostic, options.fatalWarnings));
  const { sources, dependencies } = raw;
  const counted = raw.coverage && planCoverage(raw, raw.coverage, tests);
  return {
    diagnostics,
    sources,
    dependencies,
    ...(watched && { watched }),
    ...(hasErrors(diagnostics) ? { tests: [], proofs: [] } : { design, tests, proofs, ...counted }),
  };
}

/** The top has no parent, so in software its inputs start at their defaults. */
function withDefaults(design: Design, defaults: ReadonlyMap<string, Constant>, keepsUnknowns: boolean): Design {
  const top = topOf(design);
  const signals = top.signals.map((signal) => {
    const first = defaults.get(signal.name);
    if (first && keepsUnknowns) return { ...signal, ...firstValue(first) };
    return first?.value ? { ...signal, init: first.value } : signal;
  });
  return withTop(design, { ...top, signals });
}

/** Whether the compilation might succeed on a thread with a larger stack. */
export function ranOutOfStack({ diagnostics }: Compilation): boolean {
  return diagnostics.some(({ code, message }) => code === 'limit' && message === OUT_OF_STACK);
}

/** Errors first, each once: those of required files, then those of the main file from the top down. */
function inReadingOrder(diagnostics: readonly Diagnostic[], mainPath: string): Diagnostic[] {
  const distinct = new Map(
    diagnostics
      .toReversed()
      .map((diagnostic) => [
        `${diagnostic.span?.file}:${diagnostic.span?.start}:${diagnostic.code}:${diagnostic.message}`,
        diagnostic,
      ]),
  );
  const rank = ({ severity, span }: Diagnostic): number =>
    Number(severity === 'warning') * 2 + Number(span?.file === mainPath);
  const file = ({ span }: Diagnostic): string => span?.file ?? '';
  return [...distinct.values()]
    .reverse()
    .sort(
      (a, b) =>
        rank(a) - rank(b) ||
        Number(file(a) > file(b)) - Number(file(a) < file(b)) ||
        (a.span?.start ?? 0) - (b.span?.start ?? 0),
    );
}
