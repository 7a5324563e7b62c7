/** One module at one set of parameters, from its text to the IR. Yosys runs again each time that it lacks something. */
import { dirname } from 'node:path';
import type { PointTable } from '../ir/coverage.js';
import type { ExternalParameter } from '../ir/design.js';
import { DesignError, errorAt, hasErrors } from '../source/diagnostic.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Limits } from '../source/limits.js';
import { getOrAdd } from '../source/maps.js';
import type { SourceFile, Span } from '../source/span.js';
import { closestName } from '../source/suggest.js';
import { withoutBuffers } from './buffers.js';
import { CELL_MODELS } from './library.js';
import type { Library, Unit } from './library.js';
import { tellsOfStub } from './netlist/checks.js';
import type { Translated } from './netlist/instances.js';
import { translateModule } from './netlist/module.js';
import type { Reading } from './netlist/module.js';
import { readRtlil, textOf } from './rtlil.js';
import type { RtlilModule } from './rtlil.js';
import { adapt } from './source/adapt.js';
import { noteSplitArrays } from './source/addresses.js';
import type { SplitArrays } from './source/addresses.js';
import { mendAssignments } from './source/assignments.js';
import { readAfterBlocking } from './source/blocking.js';
import { braceElements, initialisedArrays } from './source/elements.js';
import { findFile, toolPath, notFound } from './source/files.js';
import { respellFills } from './source/fills.js';
import { Listing } from './source/listing.js';
import { markBlocks } from './source/marks.js';
import { modulesBelow } from './source/modules.js';
import type { ModuleText } from './source/modules.js';
import { Log, WRAPPER, wrapperOf } from './yosys.js';
import type { Dialect } from './yosys.js';

/** `top` is missing after an error. */
export interface Outcome {
  readonly top?: Translated;
  readonly diagnostics: readonly Diagnostic[];
  /** Those that hold its modules, or what they may use. */
  readonly units: readonly Unit[];
  /** By the names that the source gives them. */
  readonly images: ReadonlyMap<string, SourceFile>;
}

/** The text that Yosys is given. */
interface Prepared extends Pick<
  Reading,
  'listing' | 'sensitivities' | 'initialised' | 'forwarded' | 'diagnostics' | 'coverage'
> {
  readonly units: readonly Unit[];
  readonly fills: readonly string[];
  readonly conditionalErrors: readonly (readonly [string, Diagnostic])[];
}

export class Reader {
  private readonly images = new Map<string, SourceFile>();
  private readonly unrolled = new Set<string>();
  private readonly splitArrays: SplitArrays = new Map();
  private diagnostics: Diagnostic[] = [];
  private units: readonly Unit[] = [];

  constructor(
    private readonly library: Library,
    private readonly top: ModuleText,
    private readonly parameters: readonly ExternalParameter[],
    private readonly limits: Limits,
    /** The place that asked for it. */
    private readonly at: Span | undefined,
    /** Only for `--coverage`. */
    private readonly table?: PointTable,
    private readonly mayBeForced = false,
  ) {}

  read(): Outcome {
    let top: Translated | undefined;
    try {
      while (!top && !hasErrors(this.diagnostics)) top = this.attempt();
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      this.diagnostics.push(error.diagnostic);
    }
    const diagnostics = this.diagnostics.flatMap((diagnostic) => this.placed(diagnostic));
    return { top, diagnostics, units: this.units, images: this.images };
  }

  /** A cell's model has no place. It tests for `z` only on inputs that have defaults, so only an empty one is news. */
  private placed(diagnostic: Diagnostic): Diagnostic[] {
    const usesCells = this.units.some(({ sources }) => sources[0].path === CELL_MODELS);
    if (!usesCells || diagnostic.span || diagnostic.severity === 'error') return [diagnostic];
    return tellsOfStub(diagnostic) ? [{ ...diagnostic, span: this.top.at ?? this.at }] : [];
  }

  /** Gives nothing if it has learnt what the next attempt needs, or has met an error. */
  private attempt(): Translated | undefined {
    const { library } = this;
    const usesSlang = library.usesSlang(this.top);
    const keepsReads = this.mayBeForced && !usesSlang;
    const prepared = this.prepare(!usesSlang);
    const { listing, fills } = prepared;
    this.units = prepared.units;
    this.diagnostics = prepared.diagnostics;
    if (hasErrors(this.diagnostics)) return undefined;
    this.guessImages(listing);
    const images = Object.fromEntries([...this.images].map(([name, { text }]) => [toolPath(name), text]));
    const run = (dialect: Dialect): { rtlil?: string; log: Log } => {
      const { ending, stdout, stderr } = library.yosys.elaborate(
        listing.text,
        images,
        dialect,
        keepsReads,
        this.top.at ?? this.at,
      );
      return { rtlil: ending === 'done' ? stdout : undefined, log: new Log(stderr, listing) };
    };
    let { rtlil, log } = run(usesSlang ? 'slang' : 'systemverilog');
    if (log.isSyntaxError() && !this.units.some((unit) => unit.isSystemVerilog)) {
      // Older Verilog may use SystemVerilog's keywords as names.
      const older = run('verilog');
      if (!older.log.isSyntaxError() || older.log.errorLine() > log.errorLine()) ({ rtlil, log } = older);
    }
    if (log.lacksSlang()) {
      const hint = 'use a recent build of Yosys, or leave out `--yosys` to read this with the bundled one';
      throw new DesignError(
        errorAt(this.top.at, 'unsupported', `${library.yosys.program} has no \`read_slang\``, { hint }),
      );
    }
    if (rtlil === undefined) return this.recover(log, fills);
    for (const [wire, error] of prepared.conditionalErrors) {
      // `read_slang` need not keep a wire that nothing uses.
      if (usesSlang || rtlil.includes(wire)) this.diagnostics.push(error);
    }
    if (hasErrors(this.diagnostics)) return undefined;
    const modules = readRtlil(rtlil);
    if (keepsReads) for (const [name, module] of modules) modules.set(name, withoutBuffers(module));
    if (!usesSlang) noteSplitArrays(modules.values(), this.splitArrays);
    if (this.loadMissing(modules, listing)) return undefined;
    if (this.splitArrays.size > 0 && this.prepare(true).listing.text !== listing.text) return undefined;
    this.diagnostics.push(...log.warnings(this.top.at));
    const refusedFills: string[] = [];
    const top = this.translate(modules, {
      ...prepared,
      limits: this.limits,
      refusedFills,
      keepsReads,
      implicitWires: log.implicitWires(),
    });
    for (const name of refusedFills) this.unrolled.add(name);
    return refusedFills.length > 0 ? undefined : top;
  }

  /** Modules that are not used are left out, so a testbench may share a file with a design. */
  private prepare(isBundled: boolean): Prepared {
    const find = (name: string): ModuleText | undefined => this.library.moduleFor(name, this.top);
    const used = modulesBelow(this.top, find);
    const units = this.library.unitsFor(used);
    const diagnostics: Diagnostic[] = [];
    const fills: string[] = [];
    const conditionalErrors: [string, Diagnostic][] = [];
    const sensitivities = new Map<number, ReadonlySet<string>>();
    const coverage = this.table && { table: this.table, blocks: [] };
    let linesBefore = 0;
    const listings = units.map(({ tokens, modules }) => {
      const words = [...tokens.words];
      const lineOf = (index: number): number => linesBefore + tokens.listing.lines.lineAt(tokens.starts[index]);
      for (const module of modules) {
        if (!used.has(module)) {
          words.fill('', module.start, module.end);
          continue;
        }
        if (isBundled) fills.push(...respellFills(module, words, this.unrolled));
        if (isBundled) diagnostics.push(...mendAssignments(module, words, this.splitArrays.get(module.name), lineOf));
        const adapted = adapt(module, words);
        if (isBundled) braceElements(module, words, find);
        if (coverage) markBlocks(module, words, coverage.blocks);
        diagnostics.push(...adapted.diagnostics);
        conditionalErrors.push(...adapted.conditionalErrors);
        for (const { index, names } of adapted.lists) sensitivities.set(lineOf(index), names);
      }
      linesBefore += tokens.listing.lines.count;
      return new Listing(tokens.print(words), tokens.listing.origins);
    });
    const initialised = new Map([...used].map((module) => [module.name, initialisedArrays(module)]));
    const wrapper = new Listing(wrapperOf(this.top.name, this.parameters), [undefined]);
    return {
      listing: Listing.joining([...listings, wrapper]),
      units,
      diagnostics,
      fills,
      conditionalErrors,
      initialised,
      forwarded: new Map([...used].map((module) => [module.name, readAfterBlocking(module)])),
      sensitivities,
      coverage,
    };
  }

  private get folders(): string[] {
    const own = this.units.flatMap(({ sources, folders }) => [...sources.map(({ path }) => dirname(path)), ...folders]);
    return [...new Set([dirname(this.top.at?.file ?? '.'), dirname(this.at?.file ?? '.'), ...own])];
  }

  /** Strings that look like the names of images save a run for each. */
  private guessImages({ text }: Listing): void {
    if (!text.includes('$readmem')) return;
    const strings = this.parameters.flatMap(({ value }) => (typeof value === 'string' ? [value] : []));
    for (const name of [...strings, ...Array.from(text.matchAll(/"([^"\\%\s]+)"/g), (found) => found[1])]) {
      if (/\.(hex|mem|vmem|dat|txt|vh|init)$/i.test(name)) this.addImage(name);
    }
  }

  private addImage(name: string): boolean {
    const file = this.images.get(name) ?? findFile(this.library.read, name, this.folders, this.at);
    const twin = [...this.images].find(
      ([other, { text }]) => toolPath(other) === toolPath(name) && text !== file?.text,
    );
    if (twin)
      throw new DesignError(errorAt(this.at, 'file', `Yosys cannot tell the images ${name} and ${twin[0]} apart`));
    if (file) this.images.set(name, file);
    return file !== undefined;
  }

  private recover(log: Log, fills: readonly string[]): undefined {
    const error = log.error(this.top.at ?? this.at, this.library.hintFor(this.units, log.isSyntaxError()));
    const image = log.missingImage();
    if (image !== undefined) {
      if (!image || this.images.has(image) || !this.addImage(image)) throw notFound(image, this.folders, error.span);
    } else if (fills.length > 0) for (const name of fills) this.unrolled.add(name);
    else this.diagnostics.push(error);
    return undefined;
  }

  /** Looks for each module that is instantiated and unknown in a file of its name. Tells whether there was any. */
  private loadMissing(modules: ReadonlyMap<string, RtlilModule>, listing: Listing): boolean {
    const cells = [...modules.values()].flatMap(({ cells }) => cells);
    const missing = cells.filter(({ type }) => type.startsWith('\\') && !modules.has(type));
    for (const [name, cell] of new Map(missing.map((cell) => [cell.type.slice(1), cell]))) {
      const at = listing.spanOf(textOf(cell.attributes.get('src'))) ?? this.at;
      const isDeclared = listing.text.match(/(?<=\bmodule\s+)\S+/g)?.includes(name);
      if (!isDeclared && this.library.loadByName(name, this.folders, at)) continue;
      const closest = closestName(name, this.library.moduleNames());
      const hint = closest
        ? `did you mean \`${closest}\`?`
        : `\`require\` its file, or put ${name}.v beside this one or in a \`-I\` folder. For a cell of a chip, that file needs only its parameters and ports`;
      throw new DesignError(errorAt(at, 'unknown-name', `there is no Verilog module \`${name}\``, { hint }));
    }
    return missing.length > 0;
  }

  private translate(modules: ReadonlyMap<string, RtlilModule>, shared: Omit<Reading, 'childOf'>): Translated {
    const done = new Map<string, Translated>();
    const reading: Reading = {
      ...shared,
      childOf: (type) =>
        modules.has(type) ? getOrAdd(done, type, () => translateModule(modules.get(type)!, reading, false)) : undefined,
    };
    const [{ type }] = modules.get(`\\${WRAPPER}`)!.cells;
    return translateModule(modules.get(type)!, reading, true);
  }
}
