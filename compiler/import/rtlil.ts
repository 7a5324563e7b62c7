/** Reads RTLIL, the text form of Yosys's netlists. Names keep their first character: `\` if the source gave it, else `$`. */

export type Attributes = ReadonlyMap<string, Value>;

/** A string, or bits with the highest first. A bit is one of `01xz`, or `-` where a pattern takes any. */
export type Value = { readonly text: string } | { readonly bits: string };

export interface Wire {
  readonly name: string;
  readonly width: number;
  readonly signed: boolean;
  readonly port?: { readonly direction: 'input' | 'output' | 'inout'; readonly position: number };
  readonly attributes: Attributes;
}

export type Chunk =
  | { readonly wire: Wire; readonly low: number; readonly width: number }
  | { readonly wire?: undefined; readonly bits: string; readonly width: number };

/** The lowest chunk comes first, and none is empty. */
export type Sig = readonly Chunk[];

export interface Connection {
  readonly target: Sig;
  readonly value: Sig;
}

export interface RtlilMemory {
  readonly name: string;
  readonly width: number;
  readonly size: number;
  /** The address of its first word. */
  readonly offset: number;
  readonly attributes: Attributes;
}

export interface Cell {
  readonly type: string;
  readonly name: string;
  readonly parameters: Map<string, Value>;
  readonly ports: Map<string, Sig>;
  readonly attributes: Attributes;
}

/** The assignments come before the switches, and the last to a bit wins. With no pattern, it is the default. */
export interface CaseRule {
  readonly patterns: readonly Sig[];
  readonly assignments: Connection[];
  readonly switches: SwitchRule[];
  readonly attributes: Attributes;
}

export interface SwitchRule {
  readonly subject: Sig;
  readonly cases: CaseRule[];
  readonly attributes: Attributes;
}

export interface MemoryWrite {
  readonly memory: string;
  readonly address: Sig;
  readonly data: Sig;
  /** One for each bit of the data. */
  readonly enable: Sig;
  readonly attributes: Attributes;
}

/** When the values of a process's temporaries reach their signals. */
export interface SyncRule {
  readonly kind: string;
  readonly signal: Sig;
  readonly updates: Connection[];
  readonly writes: MemoryWrite[];
}

export interface RtlilProcess {
  readonly name: string;
  readonly root: CaseRule;
  readonly syncs: SyncRule[];
  readonly attributes: Attributes;
}

export interface RtlilModule {
  readonly name: string;
  readonly wires: Map<string, Wire>;
  readonly memories: RtlilMemory[];
  readonly cells: Cell[];
  readonly processes: RtlilProcess[];
  readonly connections: Connection[];
  readonly attributes: Attributes;
}

export function widthOf(sig: Sig): number {
  return sig.reduce((sum, { width }) => sum + width, 0);
}

/** Some bits of a chunk, from its bit `low` up. */
export function chunkBits(chunk: Chunk, low: number, width: number): Chunk {
  if (chunk.wire) return { wire: chunk.wire, low: chunk.low + low, width };
  return { bits: chunk.bits.slice(chunk.width - low - width, chunk.width - low), width };
}

export function textOf(value: Value | undefined): string {
  return value && 'text' in value ? value.text : '';
}

export function bitsOf(value: Value | undefined): string {
  return value && 'bits' in value ? value.bits : '';
}

/** A parameter of 32 bits is signed. */
export function numberOf(value: Value | undefined): number {
  return Number(BigInt.asIntN(32, BigInt(`0b0${bitsOf(value).replace(/[^01]/g, '0')}`)));
}

/** The name that the source gave a module, which RTLIL adds parameters to. */
export function sourceNameOf({ name, attributes }: RtlilModule): string {
  return textOf(attributes.get('hdlname')) || name.slice(1).replace(/\$hdlc_top.*/, '');
}

/** Yosys numbers its cells as it makes them. */
export function serialOf({ name }: Cell): number {
  return Number(/\$(\d+)$/.exec(name)?.[1] ?? Number.MAX_SAFE_INTEGER);
}

export function readRtlil(text: string): Map<string, RtlilModule> {
  return new Reader(text).modules();
}

const NO_ATTRIBUTES: Attributes = new Map();
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t' };

class Reader {
  private readonly lines: readonly string[];
  private position = 0;
  /** What is left of the current line. */
  private words: string[] = [];
  private attributes = NO_ATTRIBUTES;
  private wires = new Map<string, Wire>();

  constructor(text: string) {
    this.lines = text.split('\n');
  }

  modules(): Map<string, RtlilModule> {
    const modules = new Map<string, RtlilModule>();
    for (let keyword = this.line(); keyword; keyword = this.line()) {
      if (keyword !== 'module') continue;
      const module = this.module();
      modules.set(module.name, module);
    }
    return modules;
  }

  /** Moves to the next statement, with the attributes in front of it, and gives its first word. */
  private line(): string | undefined {
    let attributes: Map<string, Value> | undefined;
    while (this.position < this.lines.length) {
      const line = this.lines[this.position++];
      this.words = line.match(/"(?:\\.|[^"\\])*"|\S+/g)?.reverse() ?? [];
      const keyword = this.words.pop();
      if (keyword === 'attribute') {
        attributes ??= new Map();
        attributes.set(this.word().slice(1), this.value());
      } else if (keyword && !keyword.startsWith('#')) {
        this.attributes = attributes ?? NO_ATTRIBUTES;
        return keyword;
      }
    }
    return undefined;
  }

  /** As `line`, inside something that must end. */
  private innerLine(): string {
    const keyword = this.line();
    if (!keyword) throw new Error('the RTLIL ends early');
    return keyword;
  }

  private word(): string {
    const word = this.words.pop();
    if (word === undefined) throw new Error(`line ${this.position} of the RTLIL ends early`);
    return word;
  }

  private module(): RtlilModule {
    this.wires = new Map();
    const { wires, attributes } = this;
    const name = this.word();
    const module: RtlilModule = { name, attributes, wires, memories: [], cells: [], processes: [], connections: [] };
    for (let keyword = this.innerLine(); keyword !== 'end'; keyword = this.innerLine()) {
      if (keyword === 'wire') this.wire();
      else if (keyword === 'memory') module.memories.push(this.memory());
      else if (keyword === 'cell') module.cells.push(this.cell());
      else if (keyword === 'process') module.processes.push(this.process());
      else if (keyword === 'connect') module.connections.push(this.connection());
      else if (keyword !== 'parameter') throw new Error(`unknown RTLIL statement \`${keyword}\``);
    }
    return module;
  }

  /** The number after a word of the current line. */
  private option(name: string): number | undefined {
    const index = this.words.indexOf(name);
    return index < 0 ? undefined : Number(this.words[index - 1]);
  }

  private wire(): void {
    const [name] = this.words;
    const direction = (['input', 'output', 'inout'] as const).find((word) => this.words.includes(word));
    this.wires.set(name, {
      name,
      width: this.option('width') ?? 1,
      signed: this.words.includes('signed'),
      port: direction && { direction, position: this.option(direction)! },
      attributes: this.attributes,
    });
  }

  private memory(): RtlilMemory {
    const [width, size, offset] = [this.option('width') ?? 1, this.option('size') ?? 0, this.option('offset') ?? 0];
    return { name: this.words[0], width, size, offset, attributes: this.attributes };
  }

  private cell(): Cell {
    const { attributes } = this;
    const cell: Cell = { type: this.word(), name: this.word(), parameters: new Map(), ports: new Map(), attributes };
    for (let keyword = this.innerLine(); keyword !== 'end'; keyword = this.innerLine()) {
      while (['signed', 'real', 'unsized'].includes(this.words.at(-1)!)) this.words.pop();
      const name = this.word().replace(/^\\/, '');
      if (keyword === 'parameter') cell.parameters.set(name, this.value());
      else cell.ports.set(name, this.sig());
    }
    return cell;
  }

  private process(): RtlilProcess {
    const { attributes } = this;
    const root: CaseRule = { patterns: [], assignments: [], switches: [], attributes };
    const process: RtlilProcess = { name: this.word(), root, syncs: [], attributes };
    for (let keyword = this.caseBody(root); keyword !== 'end'; keyword = this.innerLine()) {
      if (keyword === 'sync') {
        const kind = this.word();
        process.syncs.push({ kind, signal: this.words.length > 0 ? this.sig() : [], updates: [], writes: [] });
      } else if (keyword === 'update') process.syncs.at(-1)!.updates.push(this.connection());
      else process.syncs.at(-1)!.writes.push(this.memoryWrite());
    }
    return process;
  }

  private memoryWrite(): MemoryWrite {
    const { attributes } = this;
    return { memory: this.word(), address: this.sig(), data: this.sig(), enable: this.sig(), attributes };
  }

  /** Gives the first word of the statement that follows the body. */
  private caseBody(rule: CaseRule): string {
    for (;;) {
      const keyword = this.innerLine();
      if (keyword === 'assign') rule.assignments.push(this.connection());
      else if (keyword === 'switch') rule.switches.push(this.switchRule());
      else return keyword;
    }
  }

  private switchRule(): SwitchRule {
    const rule: SwitchRule = { attributes: this.attributes, subject: this.sig(), cases: [] };
    for (let keyword = this.innerLine(); keyword === 'case'; keyword = this.caseBody(rule.cases.at(-1)!)) {
      const patterns: Sig[] = [];
      while (this.words.length > 0) {
        if (this.words.at(-1) === ',') this.words.pop();
        patterns.push(this.sig());
      }
      rule.cases.push({ patterns, assignments: [], switches: [], attributes: this.attributes });
    }
    return rule;
  }

  private connection(): Connection {
    return { target: this.sig(), value: this.sig() };
  }

  private sig(): Chunk[] {
    if (this.words.at(-1) === '{') {
      this.words.pop();
      const parts: Chunk[][] = [];
      while (this.words.at(-1) !== '}') parts.push(this.sig());
      this.words.pop();
      return parts.reverse().flat();
    }
    const wire = this.wires.get(this.words.at(-1)!);
    if (!wire) {
      const value = this.value();
      const bits = 'bits' in value ? value.bits : bitsOfText(value.text);
      return bits ? [{ bits, width: bits.length }] : [];
    }
    this.words.pop();
    const range = /^\[(\d+)(?::(\d+))?\]$/.exec(this.words.at(-1) ?? '');
    if (!range) return wire.width > 0 ? [{ wire, low: 0, width: wire.width }] : [];
    this.words.pop();
    const low = Number(range[2] ?? range[1]);
    return [{ wire, low, width: Number(range[1]) - low + 1 }];
  }

  private value(): Value {
    const word = this.word();
    if (word.startsWith('"')) {
      const unescape = (_: string, octal?: string, letter = ''): string =>
        octal ? String.fromCharCode(parseInt(octal, 8)) : (ESCAPES[letter] ?? letter);
      return { text: word.slice(1, -1).replace(/\\(?:([0-7]{1,3})|(.))/g, unescape) };
    }
    const sized = /^(\d+)'s?(.*)$/.exec(word);
    if (!sized) return { bits: BigInt.asUintN(32, BigInt(word)).toString(2).padStart(32, '0') };
    const [width, digits] = [Number(sized[1]), sized[2]];
    return { bits: width > 0 ? digits.padStart(width, /^[xz-]/.test(digits) ? digits[0] : '0') : '' };
  }
}

function bitsOfText(text: string): string {
  return Array.from(text, (character) => character.charCodeAt(0).toString(2).padStart(8, '0')).join('');
}
