// Yosys's JSON, and the way from its names and `src` attributes back to the user's source.
import type { MappedFile } from '../../compiler/backends/verilog/source-map.js';
import type { Span } from '../../compiler/source/span.js';

/** The number of a net, or a constant as `0`, `1`, `x` or `z`. */
export type Bit = number | string;

interface Attributed {
  readonly attributes: Readonly<Record<string, string | undefined>>;
}

export interface Cell extends Attributed {
  readonly type: string;
  readonly parameters: Readonly<Record<string, string>>;
  readonly port_directions?: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

export interface Net extends Attributed {
  readonly bits: readonly Bit[];
  readonly offset?: number;
  readonly upto?: number;
}

export interface NetlistMemory extends Attributed {
  readonly width: number;
  readonly size: number;
}

export interface NetlistModule extends Attributed {
  readonly ports: Readonly<Record<string, { readonly direction: string; readonly bits: readonly Bit[] }>>;
  readonly cells: Readonly<Record<string, Cell>>;
  readonly netnames: Readonly<Record<string, Net>>;
  readonly memories?: Readonly<Record<string, NetlistMemory>>;
}

export type Netlist = ReadonlyMap<string, NetlistModule>;

export function netlistOf(json: Buffer): Netlist {
  return new Map(Object.entries(JSON.parse(json.toString()).modules));
}

/** The names of a net's bits, as nextpnr spells them. */
export function bitNames(name: string, { bits, offset = 0, upto }: Net): string[] {
  if (bits.length === 1 && offset === 0) return [name];
  return bits.map((_, index) => `${name}[${offset + (upto ? bits.length - 1 - index : index)}]`);
}

/** Each instance below `name`, itself first, with the prefix that flattening gives to what is in it. */
export function* instancesOf(
  netlist: Netlist,
  name: string,
  prefix = '',
): Generator<{ name: string; prefix: string; module: NetlistModule }> {
  const module = netlist.get(name);
  if (!module || module.attributes.blackbox || module.attributes.whitebox) return;
  yield { name, prefix, module };
  for (const [label, { type }] of Object.entries(module.cells)) yield* instancesOf(netlist, type, `${prefix}${label}.`);
}

const RANGE = /^(?:\.\/)?(.*):(\d+)(?:\.(\d+)-(\d+)\.(\d+))?$/;
const COLUMNS_IN_LINE = 10_000;

export class SourceMap {
  private readonly files: ReadonlyMap<string, MappedFile>;

  constructor(files: readonly MappedFile[]) {
    this.files = new Map(files.map((file) => [file.path, file]));
  }

  at(path: string, line: number): Span | undefined {
    return this.files.get(path)?.places[line - 1];
  }

  /** A cell may list several ranges of the Verilog, such as an `if` and its condition. The narrowest says most. */
  placeOf({ attributes }: Attributed): Span | undefined {
    let best: { at: Span; size: number } | undefined;
    for (const range of attributes.src?.split('|') ?? []) {
      const [, path, line, column = 0, endLine = line, endColumn = 0] = RANGE.exec(range) ?? [];
      const at = this.at(path, Number(line));
      const size = (Number(endLine) - Number(line)) * COLUMNS_IN_LINE + Number(endColumn) - Number(column);
      if (at && size < (best?.size ?? Infinity)) best = { at, size };
    }
    return best?.at;
  }
}
