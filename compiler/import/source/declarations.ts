/** What a module's text says of its arrays, its constants and its ports. */
import type { ModuleText } from './modules.js';
import { isName } from './tokens.js';
import type { Tokens } from './tokens.js';

/** Each dimension is the index of its `[`. */
export interface ArrayDeclaration {
  readonly index: number;
  readonly isNet: boolean;
  readonly isSigned: boolean;
  /** Those after the name, which pick a word. */
  readonly unpacked: readonly number[];
  /** Those of a word. A type such as `integer` has none. */
  readonly packed: readonly number[];
}

const TYPE = /^(reg|logic|bit|wire|tri|integer|int|byte|shortint|longint|time|input)$/;
const CONSTANT = /^(genvar|parameter|localparam)$/;
const DIRECTION = /^(input|output|inout)$/;

/** The index of each `[` in a row from here, and the index after them all. */
export function selectsFrom(tokens: Tokens, first: number): { opens: number[]; next: number } {
  const opens: number[] = [];
  let next = first;
  for (; tokens.words[next] === '['; next = tokens.after(next)) opens.push(next);
  return { opens, next };
}

export class Declarations {
  private readonly arrays = new Map<string, ArrayDeclaration[]>();
  /** The genvars and parameters. */
  private readonly constants = new Set<string>();
  /** One scope's variable may have the name of another's constant. */
  private readonly variables = new Set<string>();
  private readonly tokens: Tokens;

  constructor({ tokens, start, end }: ModuleText) {
    this.tokens = tokens;
    for (let at = start; at < end; at++) {
      const word = tokens.words[at];
      if (CONSTANT.test(word)) this.readConstants(at);
      else if (TYPE.test(word) && !CONSTANT.test(tokens.words[at - 1])) this.readVariables(at);
    }
    for (const name of this.variables) this.constants.delete(name);
  }

  /** The array that the name here stands for. One whose words have a `typedef`'s type is not known. */
  arrayAt(index: number): ArrayDeclaration | undefined {
    const named = this.arrays.get(this.tokens.words[index]);
    return named?.findLast((array) => array.index <= index) ?? named?.[0];
  }

  /** Whether what the bracket here holds is plainly known while elaborating. */
  isConstant(open: number): boolean {
    const inside = this.tokens.words.slice(open + 1, this.tokens.after(open) - 1);
    return inside.every((word, at) => !isName(word) || this.constants.has(word) || inside[at + 1] === '(');
  }

  private readVariables(type: number): void {
    const { tokens } = this;
    const { words } = tokens;
    const word = selectsFrom(tokens, type + (/^(un)?signed$/.test(words[type + 1]) ? 2 : 1));
    const isNet = words[type] === 'wire' || words[type] === 'tri';
    const isSigned = words[type + 1] === 'signed';
    for (let index = word.next; isName(words[index]); index = tokens.find(index, ',', ';', ')') + 1) {
      const { opens: unpacked, next } = selectsFrom(tokens, index + 1);
      // A keyword starts the next port of a header.
      if (!/^[,;=)]$/.test(words[next])) return;
      this.variables.add(words[index]);
      const others = this.arrays.get(words[index]) ?? [];
      if (unpacked.length > 0)
        this.arrays.set(words[index], [...others, { index, isNet, isSigned, unpacked, packed: word.opens }]);
      if (words[tokens.find(index, ',', ';', ')')] !== ',') return;
    }
  }

  private readConstants(keyword: number): void {
    const { tokens } = this;
    const end = tokens.find(keyword, ';', ')');
    for (let at = keyword + 1; at < end; at = tokens.find(at, ',', ';', ')') + 1)
      this.constants.add(tokens.words[tokens.find(at, '=', ',', ';', ')') - 1]);
  }
}

/** Whether a module's port, given by its name or its position from 0, is an `output` or an `inout`. */
export function drivesPort({ tokens, start, end }: ModuleText, port: string | number): boolean {
  const { words } = tokens;
  const first = tokens.find(start, '(');
  const header = words[first - 1] === '#' ? tokens.after(first) : first;
  const names = itemsIn(tokens, header).map((item) => words[tokens.find(item, '=', ',', ')') - 1]);
  const name = typeof port === 'string' ? port : names[port];
  let direction = '';
  for (let at = header; at < end; at++) {
    if (words[at] === 'function' || words[at] === 'task') at = tokens.find(at, `end${words[at]}`);
    if (DIRECTION.test(words[at])) direction = words[at];
    else if (words[at] === ';') direction = '';
    else if (direction && words[at] === name) return direction !== 'input';
  }
  return false;
}

/** The first index of each item of the list that opens here. */
export function itemsIn(tokens: Tokens, open: number): number[] {
  const items: number[] = [];
  for (let at = open + 1; at < tokens.after(open); at = tokens.find(at, ',', ')') + 1) items.push(at);
  return items;
}
