/**
 * An address outside an array must reach no word. Yosys drops its high bits where it splits the array into registers, and
 * lets an inner index of several run on into the next row. This checks such addresses in the text.
 */
import { getOrAdd } from '../../source/maps.js';
import { sourceNameOf } from '../rtlil.js';
import type { RtlilModule } from '../rtlil.js';
import { selectsFrom } from './declarations.js';
import type { Declarations } from './declarations.js';
import type { Tokens } from './tokens.js';

/** An array that a reading has shown Yosys to split into registers. */
export interface SplitArray {
  /** Whether a variable address writes it. */
  isWritten: boolean;
  /** The lines of the design on which a variable address reads it. */
  readonly readOn: Set<number>;
}

/** By the name of the module, and then of the array. */
export type SplitArrays = Map<string, Map<string, SplitArray>>;

export function noteSplitArrays(modules: Iterable<RtlilModule>, into: SplitArrays): void {
  for (const module of modules) {
    for (const wire of module.wires.keys()) {
      const access = /^\$mem2reg_(rd|wr)\$\\(?:[^$]*\.)?(\w+)\$[^:]*:(\d+)/.exec(wire);
      const name = access?.[2] ?? /^\\(?:.*\.)?(\w+)\[\d+\]$/.exec(wire)?.[1];
      if (!name) continue;
      const arrays = getOrAdd(into, sourceNameOf(module), () => new Map());
      const array = getOrAdd(arrays, name, () => ({ isWritten: false, readOn: new Set<number>() }));
      if (access?.[1] === 'wr') array.isWritten = true;
      if (access?.[1] === 'rd') array.readOn.add(Number(access[3]));
    }
  }
}

/** What goes before an expression, with `})` after it, to give it a sign bit and keep its own width and value. */
export function signOpener(expression: string): string {
  return `$signed({(${expression}) < 1'sb0, `;
}

/** The index of the `:` that makes a range of the bracket here, if one does. */
export function colonIn(tokens: Tokens, open: number): number | undefined {
  let choices = 0;
  for (let at = open + 1; at < tokens.after(open) - 1; at = tokens.after(at)) {
    if (tokens.words[at] === '?') choices++;
    if (tokens.words[at] !== ':') continue;
    if (choices === 0) return at;
    choices--;
  }
  return undefined;
}

/** How many elements a select takes. */
function countOf(tokens: Tokens, open: number): string {
  const colon = colonIn(tokens, open);
  if (colon === undefined) return '1';
  const [left, right] = [`(${tokens.spell(open + 1, colon)})`, `(${tokens.spell(colon + 1, tokens.after(open) - 1)})`];
  if (/^[-+]$/.test(tokens.words[colon - 1])) return right;
  return `((${left} > ${right} ? ${left} - ${right} : ${right} - ${left}) + 1)`;
}

/** The width of what the selects after a name take. */
export function selectedWidth(tokens: Tokens, name: number): string {
  const array = tokens.spell(name, name + 1);
  const { opens } = selectsFrom(tokens, name + 1);
  const sizes = opens.map((_, dimension) => ` / $size(${array}, ${dimension + 1})`);
  return `$bits(${array})${sizes.join('')} * ${countOf(tokens, opens.at(-1)!)}`;
}

/** The condition that the address after a name lies within these dimensions, which count from 0. */
function isInside(tokens: Tokens, name: number, dimensions: readonly number[]): string {
  const { opens } = selectsFrom(tokens, name + 1);
  const bounds = dimensions.map((dimension) => {
    const index = tokens.spell(opens[dimension] + 1, tokens.after(opens[dimension]) - 1);
    const [address, array] = [`${signOpener(index)}${index}})`, `${tokens.spell(name, name + 1)}, ${dimension + 1}`];
    return `${address} >= $signed($low(${array})) && ${address} <= $signed($high(${array}))`;
  });
  return bounds.join(' && ');
}

/** Each method takes the index of a name, and leaves it alone unless an address that may vary follows. */
export class AddressGuards {
  constructor(
    private readonly tokens: Tokens,
    private readonly words: string[],
    private readonly declarations: Declarations,
  ) {}

  write(name: number, semicolon: number): void {
    const dimensions = this.variableDimensions(name);
    if (dimensions.length === 0) return;
    this.words[name] = `begin if (${isInside(this.tokens, name, dimensions)}) ${this.words[name]}`;
    this.words[semicolon] += ' end ';
  }

  read(name: number): void {
    const { tokens, words } = this;
    const dimensions = this.variableDimensions(name);
    if (dimensions.length === 0) return;
    const { next } = selectsFrom(tokens, name + 1);
    words[name] = `(${isInside(tokens, name, dimensions)} ? ${words[name]}`;
    words[next - 1] += ` : $signed({(${selectedWidth(tokens, name)}){1'bx}}))`;
  }

  /** Moves the first index past the last row while a later one is outside its own, in a read or a write. */
  row(name: number): void {
    const { tokens, words } = this;
    const inner = this.variableDimensions(name).filter((dimension) => dimension > 0);
    if (inner.length === 0) return;
    const past = `$signed($high(${tokens.spell(name, name + 1)})) + 1`;
    const close = tokens.after(name + 1) - 1;
    words[name + 1] += `${isInside(tokens, name, inner)} ? ${signOpener(tokens.spell(name + 2, close))}`;
    words[close] = `}) : ${past}${words[close]}`;
  }

  private variableDimensions(name: number): number[] {
    const { tokens, declarations } = this;
    const array = declarations.arrayAt(name);
    const count = array?.unpacked.length ?? 1;
    const address = selectsFrom(tokens, name + 1).opens.slice(0, count);
    const isOther = !this.words[name] || array?.index === name || /^[.\]]$/.test(tokens.words[name - 1]);
    if (isOther || address.length < count || address.some((open) => colonIn(tokens, open) !== undefined)) return [];
    return [...address.keys()].filter((dimension) => !declarations.isConstant(address[dimension]));
  }
}
