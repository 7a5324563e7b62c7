/**
 * Turns existing Verilog into raw IR, and VHDL by way of Verilog. Yosys parses and elaborates it, so nothing here knows
 * the language's rules of width, sign or scope. `source/` prepares the text for Yosys, and `netlist/` translates the
 * RTLIL that comes back.
 */
import { basename } from 'node:path';
import type { PointTable } from '../ir/coverage.js';
import type { ExternalParameter, ExternalSource, ImportedFile } from '../ir/design.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Limits } from '../source/limits.js';
import { LineIndex } from '../source/lines.js';
import { getOrAdd } from '../source/maps.js';
import type { SourceFile, Span } from '../source/span.js';
import { CELL_MODELS, Library } from './library.js';
import type { Translated } from './netlist/instances.js';
import { Reader } from './reading.js';
import type { Outcome } from './reading.js';
import type { ReadText } from './source/files.js';
import { Listing } from './source/listing.js';
import type { ModuleText } from './source/modules.js';
import { macroLines } from './source/preprocess.js';
import type { Written } from './source/preprocess.js';
import { Tools } from './tools.js';
import type { ToolRunner } from './tools.js';
import { entitiesIn, synthesise } from './vhdl/entities.js';
import type { Entity } from './vhdl/entities.js';
import { Yosys } from './yosys.js';

export { tellsOfStub } from './netlist/checks.js';
export type { ToolRunner, Translated };

export type ImportedModule = ModuleText | Entity;
export type Language = 'verilog' | 'vhdl';

export interface ImportOptions {
  /** Runs Yosys. Without it, no Verilog can be read. */
  readonly runTool?: ToolRunner;
  /** Verilog's macros, each as `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** A Yosys that has `read_slang`, for SystemVerilog. */
  readonly yosys?: string;
  readonly include: readonly string[];
  readonly limits: Limits;
}

export interface Import {
  /** Missing after an error. */
  readonly top?: Translated;
  readonly diagnostics: readonly Diagnostic[];
  readonly language: Language;
  /** The file that holds the module. */
  readonly source: ExternalSource;
  /** All that another tool needs to read it. */
  readonly files: readonly ImportedFile[];
}

const MACRO_FILE = 'hdlc_defines.v';

/** The module of a file that is meant as its top: one that no other uses, with the file's name, or else the last. */
export function topAmong(modules: readonly ImportedModule[], path: string): ImportedModule | undefined {
  const named = modules.find(({ name }) => name === basename(path).replace(/\.\w+$/, ''));
  const isUsed = (module: ImportedModule): boolean =>
    modules.some((other) => other !== module && other.mentions.has(module.name));
  return named ?? modules.findLast((module) => !isUsed(module)) ?? modules.at(-1);
}

export class Importer {
  private readonly tools: Tools;
  private readonly library: Library;
  private readonly boxSources = new Map<string, readonly ImportedModule[]>();
  /** The entities of each VHDL file that was loaded, in their order. */
  private readonly vhdlFiles = new Map<string, { readonly source: Written; readonly entities: readonly Entity[] }>();

  constructor(
    read: ReadText,
    private readonly identify: (path: string) => string,
    private readonly options: ImportOptions,
  ) {
    this.tools = new Tools(options.runTool, options.limits.readSeconds);
    const yosys = new Yosys(this.tools, options.yosys);
    this.library = new Library(read, identify, yosys, options.include, options.defines ?? []);
  }

  /** The modules of a file, or of a list of files. Throws a `DesignError` if it cannot tell. */
  load(file: SourceFile, at?: Span): readonly ImportedModule[] {
    if (!/\.vhdl?$/.test(file.path)) return this.library.load(file, at);
    const source = { path: file.path, listing: Listing.of(file) };
    return getOrAdd(this.vhdlFiles, this.identify(file.path), () => ({ source, entities: entitiesIn(source) }))
      .entities;
  }

  /** As `load`, for the source of a black box. If that is a string, `at` is its place in `host`. */
  loadBox(
    language: Language,
    { path, text }: ExternalSource,
    host: SourceFile | undefined,
    at: Span,
  ): readonly ImportedModule[] {
    return getOrAdd(this.boxSources, `${path}\n${text}`, () => {
      const listing = path === undefined ? inlineListing(text, host, at) : Listing.of({ path, text });
      const source = { path: path ?? at.file, listing };
      return language === 'vhdl' ? entitiesIn(source) : this.addPrivate(source, at);
    });
  }

  /** `mayBeForced` asks for the slower reading that a test needs to force its signals. */
  translate(
    module: ImportedModule,
    parameters: readonly ExternalParameter[],
    mayBeForced: boolean,
    at?: Span,
    table?: PointTable,
  ): Import {
    if (!('tokens' in module)) return this.translateEntity(module, parameters, at);
    const outcome = new Reader(this.library, module, parameters, this.options.limits, at, table, mayBeForced).read();
    const { sources } = this.library.unitOf(module);
    const own = sources.find(({ path }) => path === module.at?.file) ?? sources[0];
    return { ...outcome, language: 'verilog', source: sourceOf(own), files: filesOf(outcome) };
  }

  /** An entity may use whatever was loaded before its own file. */
  private translateEntity(entity: Entity, parameters: readonly ExternalParameter[], at?: Span): Import {
    const loaded = [...this.vhdlFiles.values()].map(({ source }) => source);
    const position = loaded.indexOf(entity.source);
    const sources = [...(position < 0 ? loaded : loaded.slice(0, position)), entity.source];
    const listing = synthesise(this.tools, entity, sources, parameters);
    const module = this.addPrivate({ path: `${entity.source.path}.v`, listing }, at).at(-1)!;
    const { top, diagnostics } = new Reader(this.library, module, [], this.options.limits, at).read();
    const files = sources.map(sourceOf).map(sourceFile);
    return {
      top: top && withSigns(top, entity),
      diagnostics,
      language: 'vhdl',
      source: sourceOf(entity.source),
      files,
    };
  }

  private addPrivate(source: Written, at?: Span): readonly ModuleText[] {
    return this.library.add([source], { folders: [], defines: [] }, true, at).modules;
  }
}

function withSigns(top: Translated, { signedPorts }: Entity): Translated {
  const type = { kind: 'number', signed: true, fraction: 0 } as const;
  const signals = top.module.signals.map((signal) =>
    signal.port && signedPorts.has(signal.name.toLowerCase()) ? { ...signal, type } : signal,
  );
  return { ...top, module: { ...top.module, signals } };
}

function sourceFile({ path, text }: Required<ExternalSource>): ImportedFile {
  return { name: basename(path), text, role: 'source' };
}

function sourceOf({ path, listing }: Written): Required<ExternalSource> {
  return { path, text: listing.text };
}

function filesOf({ units, images }: Outcome): ImportedFile[] {
  const needed = [...new Set(units.flatMap((unit) => [...unit.earlier, unit]))];
  const macros = macroLines([...new Set(needed.flatMap(({ defines }) => defines))]);
  // The tools of a chip bring its cells.
  const sources = needed.flatMap((unit) => unit.sources.filter(({ path }) => path !== CELL_MODELS)).map(sourceOf);
  if (macros.length > 0) sources.unshift({ path: MACRO_FILE, text: `${macros.join('\n')}\n` });
  const includes = needed.flatMap((unit) => [...unit.includes]);
  return [
    ...sources.map(sourceFile),
    ...includes.map(([name, { listing }]): ImportedFile => ({ name, text: listing.text, role: 'data' })),
    ...[...images].map(([name, { text }]): ImportedFile => ({ name, text, role: 'data' })),
  ];
}

/** A heredoc has its lines after the one that opens it, and any other string starts on that line. */
function inlineListing(text: string, host: SourceFile | undefined, at: Span): Listing {
  const lines = new LineIndex(host ?? { path: at.file, text: '' });
  const first = at.line + Number(host?.text.startsWith('<<', at.start));
  const isLiteral = /^(<<|["'])/.test(host?.text.slice(at.start, at.start + 2) ?? '');
  const lineOf = (index: number): number => Math.min(isLiteral ? first + index : at.line, lines.count);
  return new Listing(
    text,
    text.split('\n').map((_, index) => ({ lines, line: lineOf(index) })),
  );
}
