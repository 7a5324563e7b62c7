/** Methods of strings and symbols. */
import type { Call } from '../interpreter/call.js';
import { symbol } from '../values/value.js';
import type { SymbolValue, Value } from '../values/value.js';
import { visit } from './enumerables.js';
import { methods, takes } from './table.js';
import type { Run } from './table.js';

function onText(run: (text: string, call: Call) => Value): Run<string | SymbolValue> {
  return (call, receiver) => {
    const text = typeof receiver === 'string' ? receiver : receiver.name;
    call.context.work(text.length / 8);
    return run(text, call);
  };
}

function padded(text: string, call: Call): string {
  const [size, filler] = [call.context.checkSize(call.count(0)), call.has(1) ? call.string(1) : ' '];
  return call.name === 'ljust' ? text.padEnd(size, filler) : text.padStart(size, filler);
}

function toInteger(text: string, call: Call): bigint {
  const radix = call.name === 'hex' ? 16 : call.has(0) ? radixOf(call) : 10;
  const [, sign, digits] = /^\s*([-+]?)(.*)$/s.exec(radix === 16 ? text.replace(/0x/i, '') : text)!;
  call.context.work(digits.length ** 2 / 256);
  let value = 0n;
  for (const character of digits.replaceAll('_', '')) {
    const digit = parseInt(character, radix);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(radix) + BigInt(digit);
  }
  return sign === '-' ? -value : value;
}

export function radixOf(call: Call): number {
  const radix = call.count(0, 2);
  return radix <= 36 ? radix : call.context.fail(call.spanOf(0), 'argument', 'a radix is at most 36');
}

function replaced(text: string, call: Call): string {
  const [from, to] = [call.string(0), call.string(1)];
  const pieces = text.split(from);
  call.context.checkSize(text.length + pieces.length * to.length);
  return call.name === 'sub' ? text.replace(from, () => to) : pieces.join(to);
}

const bytesOf = (text: string): bigint[] => Array.from(new TextEncoder().encode(text), (byte) => BigInt(byte));
const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

export const STRING_METHODS = methods<string | SymbolValue>({
  'size length': onText((text) => BigInt([...text].length)),
  bytesize: onText((text) => BigInt(bytesOf(text).length)),
  'empty?': onText((text) => text === ''),
  'bytes each_byte': onText((text, call) => visit(call, bytesOf(text), text)),
  'chars each_char': onText((text, call) => visit(call, [...text], text)),
  'lines each_line': onText((text, call) => visit(call, linesOf(text), text)),
  ord: onText((text, call) =>
    BigInt(text.codePointAt(0) ?? call.context.fail(call.span, 'index', 'an empty string has no first character')),
  ),
  upcase: onText((text) => text.toUpperCase()),
  downcase: onText((text) => text.toLowerCase()),
  capitalize: onText((text) => text.slice(0, 1).toUpperCase() + text.slice(1).toLowerCase()),
  reverse: onText((text, call) => (call.context.work(text.length / 2), [...text].reverse().join(''))),
  strip: onText((text) => text.trim()),
  chomp: onText((text) => text.replace(/\n$/, '')),
  to_sym: onText((text) => symbol(text)),
  'to_i hex': takes([0, 1], onText(toInteger)),
  'ljust rjust': takes([1, 2], onText(padded)),
  'include?': takes(
    1,
    onText((text, call) => text.includes(call.string(0))),
  ),
  'start_with?': takes(
    1,
    onText((text, call) => text.startsWith(call.string(0))),
  ),
  'end_with?': takes(
    1,
    onText((text, call) => text.endsWith(call.string(0))),
  ),
  index: takes(
    1,
    onText((text, call) =>
      text.includes(call.string(0)) ? BigInt([...text.slice(0, text.indexOf(call.string(0)))].length) : null,
    ),
  ),
  'sub gsub': takes(2, onText(replaced)),
  delete: takes(
    1,
    onText((text, call) => {
      const unwanted = new Set(call.string(0));
      call.context.work((text.length + call.string(0).length) / 2);
      return [...text].filter((character) => !unwanted.has(character)).join('');
    }),
  ),
  split: takes(
    [0, 1],
    onText((text, call) => {
      const isByWords = !call.has(0) || call.string(0) === ' ';
      const pieces = isByWords ? text.trim().split(/\s+/) : text.split(call.string(0));
      while (pieces.at(-1) === '') pieces.pop();
      return call.context.list(pieces);
    }),
  ),
});
