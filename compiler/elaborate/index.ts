/**
 * The elaborator runs a file as a program, and what the program connects becomes raw IR. Every rule of the language is
 * decided here, so later stages see only bit vectors.
 *
 * Its folders are floors, and each imports only those below it: reporting, values, numbers, hardware, programs, finish,
 * builtins, interpreter. A floor that must run a user's block is handed a function.
 */

import { topAmong } from '../import/index.js';
import { isImportPath } from '../import/paths.js';
import { isKnown } from '../ir/build.js';
import { PointTable } from '../ir/coverage.js';
import type { Coverage } from '../ir/coverage.js';
import type { Design } from '../ir/design.js';
import type { Constant } from '../ir/expression.js';
import { replaceFinishes } from '../ir/finish.js';
import type { Force, Proof, Test } from '../ir/program.js';
import { decodeSource } from '../source/decode.js';
import { DesignError, errorAt, hasErrors } from '../source/diagnostic.js';
import type { Diagnostic, Label } from '../source/diagnostic.js';
import type { SourceFile } from '../source/span.js';
import { allowancesOf } from '../source/warnings.js';
import type { Allowances } from '../source/warnings.js';
import type { ParseResult } from '../syntax/ast.js';
import { Context } from './context.js';
import type { Catalog, HarnessDraft } from './finish/catalog.js';
import { pathTo } from './finish/identifiers.js';
import { Linker } from './finish/link.js';
import { buildModule, finishModule } from './finish/module.js';
import type { ModuleBuilder } from './hardware/builder.js';
import { warnOfUnread } from './hardware/unread.js';
import { runFile } from './interpreter/files.js';
import { defineImports } from './interpreter/imports.js';
import { warnOfUnmetProofs } from './interpreter/inner-proofs.js';
import { Loader } from './loader.js';
import type { LoaderOptions } from './loader.js';
import type { Observer } from './observer.js';
import { isStackOverflow, OUT_OF_STACK } from './reporting/reporter.js';
import { elaborateOthers, elaborateTop } from './top.js';
import type { TopOptions } from './top.js';

export interface ElaborateOptions extends LoaderOptions, TopOptions {
  readonly text?: string;
  readonly onDebug?: (line: string) => void;
  readonly onBigDesign?: () => void;
  readonly observer?: Observer;
  readonly coverage?: 'own' | 'all';
}

/** Raw IR for whatever was built without an error. */
interface Products {
  readonly design?: Design;
  /** The defaults of the top's inputs that are not surely zero. */
  readonly defaults?: ReadonlyMap<string, Constant>;
  readonly tests: readonly Test[];
  readonly proofs: readonly Proof[];
  /** Modules that nothing above uses, which are still worth checking. */
  readonly others: readonly Design[];
  /** The instances and calls that first led to each module, by its name. */
  readonly traces: ReadonlyMap<string, readonly Label[]>;
  readonly boxes?: Catalog['boxes'];
}

export interface Elaboration extends Products {
  readonly diagnostics: readonly Diagnostic[];
  readonly allowed?: Allowances;
  readonly sources: ReadonlyMap<string, SourceFile>;
  readonly trees: ReadonlyMap<string, ParseResult>;
  readonly dependencies: readonly string[];
  readonly coverage?: Coverage;
}

const NOTHING: Products = { tests: [], proofs: [], others: [], traces: new Map() };

/** Runs a file as a program that builds hardware. */
export function elaborate(path: string, options: ElaborateOptions): Elaboration {
  const loader = new Loader(options);
  const context = new Context(loader, options.limits, options.onDebug, options.observer);
  const counts = (file: string): boolean =>
    options.coverage === 'all' || !(loader.isLibrary(file) || loader.isPackaged(file));
  const coverage = options.coverage && { table: new PointTable(), counts };
  context.site.coverage = coverage;
  context.budget.onBigDesign = options.onBigDesign;
  let products = NOTHING;
  try {
    context.site.attempt(() => {
      products = build(context, mainFile(loader, path, options.text), options);
    });
  } catch (error) {
    if (isStackOverflow(error)) context.reporter.add(errorAt(context.reporter.at, 'limit', OUT_OF_STACK));
    else if (error instanceof DesignError) context.reporter.add(error.diagnostic);
    else throw error;
  }
  const files = { sources: loader.sources, trees: loader.trees, dependencies: [...loader.dependencies] };
  // What follows a syntax error is guesswork.
  const unreadable = [...loader.trees.values()].flatMap((parsed) => parsed.diagnostics);
  if (unreadable.length) return { ...NOTHING, ...files, diagnostics: unreadable };
  const allowed = allowancesOf([...loader.trees.values()].flatMap(({ tree }) => tree.comments));
  const tests = products.tests.map((test) => ({ ...test, allowed }));
  return { ...products, ...files, tests, diagnostics: context.reporter.diagnostics, allowed, coverage };
}

function mainFile(loader: Loader, path: string, text: string | undefined): SourceFile {
  const bytes = text === undefined ? loader.read(path) : new TextEncoder().encode(text);
  if (!bytes) throw new DesignError(errorAt(undefined, 'file', `cannot find ${path}`));
  loader.checkSize(path, bytes.length);
  return decodeSource(path, bytes);
}

function build(context: Context, file: SourceFile, options: ElaborateOptions): Products {
  context.reporter.at = { file: file.path, start: 0, end: 0, line: 1, column: 1 };
  let chosen = options.top;
  if (isImportPath(file.path)) {
    context.loader.sources.set(file.path, file);
    const own = topAmong(defineImports(context, file), file.path);
    if (!own) throw new DesignError(errorAt(undefined, 'top', `${file.path} has no module`));
    chosen ??= own.name;
  } else runFile(context, file, context.loader.identify(file.path));
  let top: ModuleBuilder | undefined;
  context.site.attempt(() => {
    top = elaborateTop(context, file, { ...options, top: chosen });
  });
  elaborateOthers(context, file);
  const linker = new Linker();
  const sound = (drafts: Map<string, HarnessDraft>): HarnessDraft[] =>
    [...drafts.values()].filter(({ builder }) => !builder.failed);
  const design = top && !top.failed ? linker.design(top.built!) : undefined;
  const tests = sound(context.catalog.tests).map((draft) => finishTest(context, linker, draft));
  const proofs = sound(context.catalog.proofs).map((draft) => finishProof(context, linker, draft));
  const others: Design[] = [];
  for (const builder of context.catalog.modules.values()) {
    if (builder.failed) continue;
    // It was given a channel, and then no sound module made an instance of it.
    if (!builder.built) buildModule(context.budget, context.catalog, builder);
    if (!linker.linked.has(builder.built!)) others.push(linker.design(builder.built!));
  }
  if (!hasErrors(context.reporter.diagnostics)) warnOfUnread(context.site);
  if (!hasErrors(context.reporter.diagnostics)) warnOfUnmetProofs(context, file);
  const traces = new Map([...linker.linked].map(([{ builder }, { name }]) => [name, builder.trace]));
  const defaults = new Map<string, Constant>();
  for (const { name, port, fallback } of design ? top!.netsOfKind('wire') : [])
    if (port === 'input' && fallback && (fallback.value || !isKnown(fallback))) defaults.set(name!, fallback);
  return { design, defaults, tests, proofs, others, traces, boxes: context.catalog.boxes };
}

function finishTest(context: Context, linker: Linker, { builder, title, program, bound }: HarnessDraft): Test {
  let finished!: Test['program'];
  finishModule(context.site, context.catalog, builder, (renamer) => {
    finished = renamer.program(program!);
  });
  const design = linker.design(builder.built!);
  return {
    name: title,
    design: context.catalog.replaying.has(builder) ? replaceFinishes(design, () => []) : design,
    clocks: [...program!.clocks].map(([net, picoseconds]) => ({ signal: net.name!, picoseconds })),
    reset: builder.implicitPorts.reset!.name!,
    program: finished,
    maxCycles: bound,
    ...(builder.reachesInside && { reachesInside: builder.reachesInside, forces: forcesOf(builder) }),
    at: builder.at,
  };
}

function forcesOf({ forces }: ModuleBuilder): Force[] {
  return [...forces.values()].map(({ targets, mask, value }) => ({
    paths: targets.map(pathTo),
    mask: mask.name!,
    value: value.name!,
  }));
}

function finishProof(
  context: Context,
  linker: Linker,
  { builder, title, bound, mustProve = false, parameters = [], subject }: HarnessDraft,
): Proof {
  finishModule(context.site, context.catalog, builder);
  const { clock, reset } = builder.implicitPorts;
  return {
    name: title,
    design: linker.design(builder.built!),
    clock: clock!.name!,
    reset: reset!.name!,
    depth: bound,
    mustProve,
    parameters,
    ...(subject && { subject }),
    at: builder.at,
  };
}
