/** Verilog's words and brackets. That is enough to find modules and statements, and their meaning is left to Yosys. */
import type { Span } from '../../source/span.js';
import type { Listing } from './listing.js';

const UNSYNTHESISED = /\/[/*][ \t]*(?:synopsys|synthesis|pragma)[ \t]+translate_off[^]*?translate_on(?:[ \t]*\*\/)?/;

/** Comments, attributes and directives that no simulator acts on. Yosys would act on some. */
export const INERT =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|\(\*(?!\s*\))[^]*?\*\)|`timescale.*|`default_nettype\s+\w+|`(?:resetall|(?:end)?celldefine)\b/;

export const STRING = /"(?:\\.|[^"\\\n])*"/;

const WORD = /\\\S+|'[sS]?[bodhBODH]\s*[\w?]+|\d[\d_]*\.\d\w*|`?[\w$]+|[<>=!]=+|::|##|\S/;

// prettier-ignore
const CLOSERS: ReadonlyMap<string, string> = new Map([
  ['(', ')'], ['[', ']'], ['{', '}'], ['begin', 'end'], ['case', 'endcase'], ['casex', 'endcase'], ['casez', 'endcase'],
]);

/** These come before a statement, with something in brackets. */
const HEADS = new Set(['if', 'for', 'while', 'repeat', 'foreach', 'wait']);
const PREFIXES = new Set(['forever', 'unique', 'unique0', 'priority']);
export const ALWAYS = /^always(_ff|_comb|_latch)?$/;
export const GATE = /^(n?and|n?or|xn?or|not|buf|(buf|not)if[01])$/;
export const CLAIMS = new Set(['assert', 'assume', 'cover']);

export function isName(word: string | undefined): boolean {
  return word !== undefined && /^[A-Za-z_\\]/.test(word);
}

/** The indices of a stretch of words: its first, and the one after its last. */
export type Stretch = readonly [start: number, end: number];

export class Tokens {
  readonly words: string[] = [];
  readonly starts: number[] = [];
  /** For each bracket, `begin` or `case`, its closer, and the other way round. */
  readonly partners = new Map<number, number>();

  /** A simulator runs what lies between `translate_off` and `translate_on`, and synthesis skips it. */
  constructor(
    readonly listing: Listing,
    forSynthesis: boolean,
  ) {
    const skipped = forSynthesis ? `${UNSYNTHESISED.source}|${INERT.source}` : INERT.source;
    const open: number[] = [];
    for (const found of listing.text.matchAll(new RegExp(`${skipped}|(${STRING.source}|${WORD.source})`, 'g'))) {
      const word = found[1];
      if (!word) continue;
      const index = this.words.length;
      if (CLOSERS.has(word)) open.push(index);
      else if (open.length > 0 && word === CLOSERS.get(this.words[open.at(-1)!])) {
        const opener = open.pop()!;
        this.partners.set(opener, index).set(index, opener);
      }
      this.words.push(word);
      this.starts.push(found.index);
    }
  }

  span(index: number): Span | undefined {
    return this.listing.span(this.starts[index], this.starts[index] + this.words[index].length);
  }

  /** The index after a word, or after all that it opens. */
  after(index: number): number {
    return Math.max(index, this.partners.get(index) ?? index) + 1;
  }

  /** The first of these words from `index` on, outside any brackets that open there. */
  find(index: number, ...wanted: string[]): number {
    let at = index;
    while (at < this.words.length && !wanted.includes(this.words[at])) at = this.after(at);
    return at;
  }

  /** The index after the statement that starts here. */
  statementEnd(start: number): number {
    const { words } = this;
    const word = words[start];
    if (word === '@' || word === '#') return this.statementEnd(this.after(start + 1));
    if (PREFIXES.has(word)) return this.statementEnd(start + 1);
    if (word === 'begin' || /^case[xz]?$/.test(word)) return this.afterLabel(this.after(start));
    if (isName(word) && words[start + 1] === ':') return this.statementEnd(start + 2);
    if (!HEADS.has(word) && !CLAIMS.has(word)) return Math.min(this.find(start, ';') + 1, words.length);
    const body = this.after(this.find(start, '('));
    const end = words[body] === 'else' ? body : this.statementEnd(body);
    return (word === 'if' || CLAIMS.has(word)) && words[end] === 'else' ? this.statementEnd(end + 1) : end;
  }

  /** Skips a `: name`, as may follow `begin` or `end`. */
  afterLabel(index: number): number {
    return this.words[index] === ':' ? index + 2 : index;
  }

  /** Some words on one line, with some of them renamed. */
  spell(start: number, end: number, renamed?: ReadonlyMap<string, string>): string {
    const pieces = this.words.slice(start, end).map((word, offset) => {
      const isApart = this.starts[start + offset + 1] > this.starts[start + offset] + word.length;
      return (renamed?.get(word) ?? word) + (isApart ? ' ' : '');
    });
    return pieces.join('');
  }

  /** The text with these words in place of its own, on the same lines, and with spaces for all else. */
  print(words: readonly string[]): string {
    const { text } = this.listing;
    const pieces: string[] = [];
    let end = 0;
    for (const [index, word] of words.entries()) {
      if (!word) continue;
      pieces.push(text.slice(end, this.starts[index]).replace(/\S/g, ' '), word);
      end = this.starts[index] + this.words[index].length;
    }
    pieces.push(text.slice(end).replace(/\S/g, ' '));
    return pieces.join('').replace(/(?<! ) +$/gm, '');
  }
}
