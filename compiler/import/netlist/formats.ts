/** The text of a `$display`. The IR pads nothing, so padding becomes choices on the size of the value. */
import { constant, FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Text, TextPart } from '../../ir/statement.js';
import { chunkBits, textOf } from '../rtlil.js';
import type { Cell, Chunk, Sig } from '../rtlil.js';
import { choose, cut, fit, isOnes, isZero, op1, op2 } from './bits.js';
import type { Netlist } from './netlist.js';

interface Field {
  readonly sig: Sig;
  /** `<` pads on the right, `>` on the left, and `=` after the sign. */
  readonly justify: string;
  readonly padding: string;
  readonly columns: number;
  /** `b`, `o`, `d` or `h`; `c` for characters; `t` or `r` for the time. */
  readonly base: string;
  readonly flags: string;
}

const DIGIT_BITS: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };

export function formatOf(cell: Cell): (string | Field)[] {
  const rest = [...(cell.ports.get('ARGS') ?? [])];
  const pieces = textOf(cell.parameters.get('FORMAT')).matchAll(
    /\{\{|\}\}|\{(\d+):([<>=])(.)(\d*)(\w)([^}]*)\}|[^{}]+/g,
  );
  return Array.from(pieces, ([text, width, justify, padding, columns, base, flags]) => {
    if (width === undefined) return /^[{}]/.test(text) ? text[0] : fromUtf8(text);
    return {
      sig: take(rest, Number(width)),
      justify,
      padding,
      columns: Number(columns),
      base: base.toLowerCase(),
      flags,
    };
  });
}

function fromUtf8(bytes: string): string {
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/** Removes the lowest bits of a signal, and gives them. */
function take(rest: Chunk[], count: number): Sig {
  const taken: Chunk[] = [];
  for (let left = count; left > 0; left -= taken.at(-1)!.width) {
    const chunk = rest.shift()!;
    const width = Math.min(left, chunk.width);
    taken.push(chunkBits(chunk, 0, width));
    if (width < chunk.width) rest.unshift(chunkBits(chunk, width, chunk.width - width));
  }
  return taken;
}

/** Text that is there only if a bit is 1. */
export function onlyIf(condition: Expr, text: Text, otherwise: Text = []): Text {
  if (isOnes(condition) || isZero(condition)) return isZero(condition) ? otherwise : text;
  return [{ format: 'choice', value: condition, options: [{ value: 1n, text }], otherwise }];
}

export function textOfCell(netlist: Netlist, cell: Cell): Text {
  return formatOf(cell).flatMap((part): Text => {
    if (typeof part === 'string') return [part];
    if (part.base === 't' || part.base === 'r') {
      netlist.warn(netlist.place(cell), 'the time is printed as `?`, since translated logic cannot read it');
      return ['?'];
    }
    if (part.sig.length === 0) return [];
    const value = netlist.read(part.sig);
    return part.base === 'd' ? decimal(value, part) : digits(value, part);
  });
}

/** `isShorter(n)` is 1 if the text has fewer than `n` characters, which is sure if `n` is more than `most`. */
function padded(text: Text, field: Field, most: number, isShorter: (count: number) => Expr): Text {
  const padding = [field.padding.repeat(Math.max(0, field.columns - most))];
  const varying = Array.from({ length: Math.min(most, field.columns) }, (_, index) =>
    onlyIf(isShorter(index + 1), [field.padding]),
  );
  const fill = [...padding.filter(Boolean), ...varying.flat()];
  return field.justify === '<' ? [...text, ...fill] : [...fill, ...text];
}

function decimal(value: Expr, field: Field): Text {
  const signed = field.flags.endsWith('s');
  const isNegative = signed ? cut(value, value.width - 1, 1) : FALSE;
  const magnitude = choose(isNegative, op1('neg', value), value);
  const plus = field.flags.startsWith('+');
  const hasAtMost = (count: number): Expr => {
    if (count < 1) return FALSE;
    const bound = 10n ** BigInt(count);
    return bound >> BigInt(value.width) ? TRUE : op2('ult', magnitude, constant(value.width, bound));
  };
  const isShorter = (count: number): Expr =>
    plus ? hasAtMost(count - 2) : choose(isNegative, hasAtMost(count - 2), hasAtMost(count - 1));
  const most = String(2n ** BigInt(value.width)).length + 1;
  const sign = plus ? onlyIf(isNegative, [], ['+']) : [];
  if (field.justify !== '=')
    return padded([...sign, { format: 'decimal', value, signed, fraction: 0 }], field, most, isShorter);
  const number: TextPart = { format: 'decimal', value: magnitude, signed: false, fraction: 0 };
  return [...onlyIf(isNegative, ['-'], sign), ...padded([number], field, most, isShorter)];
}

/** Leading zeros, and a string's leading null bytes, are padding. */
function digits(value: Expr, field: Field): Text {
  const isString = field.base === 'c';
  const size = isString ? 8 : DIGIT_BITS[field.base];
  const count = Math.ceil(value.width / size);
  const show = (bits: Expr): TextPart => {
    if (isString) return { format: 'char', value: bits };
    if (field.base === 'o') return { format: 'decimal', value: bits, signed: false, fraction: 0 };
    return { format: field.base === 'h' ? 'hex' : 'bin', value: bits };
  };
  const isFull = !isString && field.padding === '0' && field.columns >= count && field.justify !== '<';
  const zeros = isFull && field.columns > count ? ['0'.repeat(field.columns - count)] : [];
  if (isFull && field.base !== 'o') return [...zeros, show(value)];
  const wide = fit(value, count * size);
  const reaches = (digit: number): Expr =>
    isFull || digit === 0 ? TRUE : op1('orr', cut(wide, digit * size, (count - digit) * size));
  const text = Array.from({ length: count }, (_, index) => count - 1 - index).flatMap((digit) =>
    onlyIf(reaches(digit), [show(cut(wide, digit * size, size))]),
  );
  // `%s` alone takes a column for each byte.
  const columns = isString && field.justify === '>' && field.columns === 0 ? count : field.columns;
  return padded(text, { ...field, columns }, count, (length) => op1('not', reaches(length - 1)));
}
