/** The Verilog that one compilation has loaded. Modules and macros are shared, as on a simulator's command line. */
import type { Span, SourceFile } from '../source/span.js';
import { findFile, readFileList } from './source/files.js';
import type { FileList, ReadText } from './source/files.js';
import { Listing } from './source/listing.js';
import { modulesIn } from './source/modules.js';
import type { ModuleText } from './source/modules.js';
import { preprocess } from './source/preprocess.js';
import type { Preprocessed, Written } from './source/preprocess.js';
import { Tokens } from './source/tokens.js';
import type { Yosys } from './yosys.js';

/** Files that were preprocessed together. */
export interface Unit extends Pick<Preprocessed, 'includes'> {
  readonly sources: readonly Written[];
  readonly folders: readonly string[];
  readonly defines: readonly string[];
  readonly tokens: Tokens;
  readonly modules: readonly ModuleText[];
  /** Those whose macros it may use. */
  readonly earlier: readonly Unit[];
  readonly isSystemVerilog: boolean;
  /** It is the source of an `extern module`, and shares nothing but its modules. */
  readonly isPrivate: boolean;
}

/** Yosys's models of the iCE40's cells, where the bundled Yosys sees them. Their lines have no place. */
export const CELL_MODELS = '/share/ice40/cells_sim.v';

export class Library {
  private readonly units: Unit[] = [];
  private readonly paths = new Set<string>();

  constructor(
    readonly read: ReadText,
    private readonly identify: (path: string) => string,
    readonly yosys: Yosys,
    private readonly folders: readonly string[],
    private readonly defines: readonly string[],
  ) {}

  /** A Verilog file or a list of them. Gives the modules of its files, which are read once however often they are named. */
  load(file: SourceFile, at?: Span): ModuleText[] {
    const empty: FileList = { files: [], folders: [], defines: [] };
    const list = file.path.endsWith('.f') ? readFileList(this.read, file, empty) : { ...empty, files: [file] };
    const files = new Map(list.files.map((each) => [this.identify(each.path), each]));
    const known = this.units.filter((unit) => !unit.isPrivate).flatMap(({ modules }) => modules);
    const again = known.filter((module) => files.has(this.identify(module.at?.file ?? '')));
    const fresh = [...files].filter(([identity]) => !this.paths.has(identity));
    if (fresh.length === 0) return again;
    const sources = fresh.map(([, each]) => ({ path: each.path, listing: Listing.of(each) }));
    const { modules } = this.add(sources, list, false, at);
    for (const [identity] of fresh) this.paths.add(identity);
    return [...again, ...modules];
  }

  add(sources: readonly Written[], list: Pick<FileList, 'folders' | 'defines'>, isPrivate: boolean, at?: Span): Unit {
    const hasMacros = (unit: Unit): boolean =>
      unit.sources.some(({ listing }) => /`(define|include)/.test(listing.text));
    const shared = isPrivate ? [] : this.units.filter((unit) => !unit.isPrivate);
    const earlier = shared.filter(hasMacros);
    const folders = [...new Set([...list.folders, ...shared.flatMap((unit) => unit.folders), ...this.folders, '.'])];
    const defines = [...new Set([...shared.flatMap((unit) => unit.defines), ...list.defines, ...this.defines])];
    const { read, yosys } = this;
    const options = { read, yosys, folders, defines, earlier: earlier.flatMap((unit) => unit.sources), at };
    const { listing, includes } = preprocess(sources, options);
    const tokens = new Tokens(
      listing,
      defines.some((define) => /^SYNTHESIS(=|$)/.test(define)),
    );
    const isSystemVerilog = sources.some(({ path }) => /\.svh?$/.test(path));
    const unit = {
      sources,
      folders,
      defines,
      includes,
      tokens,
      modules: modulesIn(tokens),
      earlier,
      isSystemVerilog,
      isPrivate,
    };
    this.units.push(unit);
    return unit;
  }

  /** Loads `name.v` or `name.sv`, or the models of the iCE40's cells. Tells whether that brought the module. */
  loadByName(name: string, folders: readonly string[], at?: Span): boolean {
    const file = findFile(this.read, `${name}.v`, folders, at) ?? findFile(this.read, `${name}.sv`, folders, at);
    if (file) return this.load(file, at).some((module) => module.name === name);
    if (!name.startsWith('SB_')) return false;
    if (this.paths.has(CELL_MODELS)) return this.moduleNames().includes(name);
    this.paths.add(CELL_MODELS);
    const source = { path: CELL_MODELS, listing: new Listing(`\`include "${CELL_MODELS}"`, [undefined]) };
    this.add([source], { folders: [], defines: [] }, true, at);
    return this.moduleNames().includes(name);
  }

  /** What a name means below `top`: a module of its own unit comes first. */
  moduleFor(name: string, top: ModuleText): ModuleText | undefined {
    const units = [this.unitOf(top), ...this.units];
    for (const { modules } of units) {
      const found = modules.find((module) => module.name === name);
      if (found) return found;
    }
    return undefined;
  }

  moduleNames(): string[] {
    return this.units.flatMap(({ modules }) => modules.map(({ name }) => name));
  }

  /** The units of these modules, and those that have packages or other declarations, in the order of loading. */
  unitsFor(used: ReadonlySet<ModuleText>): Unit[] {
    const declares = ({ tokens, modules }: Unit): boolean =>
      tokens.words.length > modules.reduce((sum, { start, end }) => sum + end - start, 0);
    return this.units.filter(
      (unit) => unit.modules.some((module) => used.has(module)) || (!unit.isPrivate && declares(unit)),
    );
  }

  usesSlang(top: ModuleText): boolean {
    return this.yosys.program !== undefined && this.unitOf(top).isSystemVerilog;
  }

  /** What else to try when Yosys cannot read some units. */
  hintFor(units: readonly Unit[], isSyntaxError: boolean): string | undefined {
    const hints: string[] = [];
    if (!this.yosys.program && units.some((unit) => unit.isSystemVerilog)) {
      hints.push(
        'the bundled Yosys reads only part of SystemVerilog: name one that has `read_slang` with `--yosys PATH`',
      );
    } else if (isSyntaxError) hints.push('Yosys reads the Verilog that can be synthesised');
    const texts = units.flatMap(({ sources }) => sources.map(({ listing }) => listing.text));
    if (!this.defines.includes('SYNTHESIS') && texts.some((text) => /\bSYNTHESIS\b|translate_off/.test(text))) {
      hints.push('`-D SYNTHESIS` leaves out code that is only for simulators');
    }
    return hints.join('; ') || undefined;
  }

  unitOf(module: ModuleText): Unit {
    return this.units.find(({ tokens }) => tokens === module.tokens)!;
  }
}
