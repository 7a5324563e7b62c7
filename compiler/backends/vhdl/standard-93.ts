// What VHDL-1993 lacks of VHDL-2008, as far as the printed code uses it.
import { spellHex } from '../../ir/bits.js';
import type { Module } from '../../ir/design.js';
import { namesReadIn } from '../../ir/module.js';

/** A comment and a string come first, so that nothing inside one is taken for code. */
const TOKENS = /--.*|"[^"]*"|\b(\d+)([dx])"(\w+)"|[A-Za-z]\w*/g;

/** Spells `5d"3"` as `"00011"`. */
export function withoutSizedLiterals(line: string): string {
  return line.replace(TOKENS, (token, size?: string, base?: string, digits?: string) => {
    if (!size) return token;
    const [width, value] = [Number(size), BigInt(base === 'x' ? `0x${digits}` : digits!)];
    if (width % 4 === 0) return `x"${spellHex(width, value)}"`;
    return `"${value.toString(2).padStart(width, '0')}"`;
  });
}

/** The words of some printed code, for the list that stands for `all`. Printing adds signals that the IR does not have. */
export function wordsIn(lines: readonly string[]): Set<string> {
  return new Set(lines.flatMap((line) => line.match(TOKENS) ?? []));
}

/** The outputs that an architecture may read: a register can be made to hold its own value. */
export function outputsRead(module: Module): Set<string> {
  const read = namesReadIn(module);
  const outputs = module.signals.filter(({ port }) => port === 'output');
  return new Set(outputs.filter(({ name, kind }) => kind === 'register' || read.has(name)).map(({ name }) => name));
}
