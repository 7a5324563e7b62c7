/** Padding and digits for numbers that are signals. The IR's text has neither, so they become choices on the value. */

import { bitLength } from '../../ir/bits.js';
import { isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Text, TextPart } from '../../ir/statement.js';
import { binary, literal, mux, resize, slice, unary } from '../values/logic.js';
import { signOf } from './arithmetic.js';
import type { Emitter } from './emitter.js';

const LENGTH_WIDTH = 32;

const count = (value: number): Expr => literal(LENGTH_WIDTH, value);

export function textIf(condition: Expr, text: Text, otherwise: Text = []): Text {
  if (isKnown(condition)) return condition.value ? text : otherwise;
  if (text.length + otherwise.length === 0) return [];
  return [{ format: 'choice', value: condition, options: [{ value: 1n, text }], otherwise }];
}

/** The text as it is. With four states, one `x` stands for all of it if any of the bits is unknown. */
export function textIfKnown(emitter: Emitter, bits: Expr, text: Text): Text {
  return [{ format: 'choice', value: emitter.hold(unary('xorr', bits)), options: [], otherwise: text }];
}

export function unsignedDecimal(value: Expr): TextPart {
  return { format: 'decimal', value, signed: false, fraction: 0 };
}

/** Digits of `size` bits each, highest first. `isShown` is given the lowest bit of each. */
export function digitsOf(
  emitter: Emitter,
  bits: Expr,
  size: number,
  isUpperCase: boolean,
  isShown: (low: number) => Expr,
): Text {
  const parts: Text[] = [];
  for (let low = 0; low < bits.width; low += size) {
    const digit = slice(bits, low, Math.min(size, bits.width - low));
    const code = resize(digit, 8);
    const upperCase = (): Expr =>
      binary('add', code, mux(binary('ult', code, literal(8, 10)), literal(8, 48), literal(8, 55)));
    const part: TextPart = isUpperCase ? { format: 'char', value: upperCase() } : { format: 'hex', value: digit };
    parts.push(textIf(emitter.hold(isShown(low)), [part]));
  }
  return parts.reverse().flat();
}

/** As many of a character as `text` is short of `width`. */
export function paddingFor(emitter: Emitter, text: Text, width: number, character: string): Text {
  if (width <= 0) return [];
  const length = lengthOf(emitter, text, width);
  const lack = mux(binary('ult', length, count(width)), binary('sub', count(width), length), count(0));
  if (isKnown(lack)) return [character.repeat(Number(lack.value))];
  const bits = emitter.hold(resize(lack, bitLength(BigInt(width))));
  const pieces = Array.from({ length: bits.width }, (_, bit) =>
    textIf(slice(bits, bit, 1), [character.repeat(2 ** bit)]),
  );
  return pieces.flat();
}

/** The characters in a text, or any count from `enough` up if there are so many. */
function lengthOf(emitter: Emitter, text: Text, enough: number): Expr {
  const lengths = text.map((part) => lengthOfPart(emitter, part, enough));
  const known = lengths.reduce((sum, length) => sum + (isKnown(length) ? Number(length.value) : 0), 0);
  return lengths
    .filter((length) => !isKnown(length))
    .reduce((sum, length) => emitter.hold(binary('add', sum, length)), count(known));
}

function lengthOfPart(emitter: Emitter, part: TextPart, enough: number): Expr {
  if (typeof part === 'string') return count([...part].length);
  const { value } = part;
  switch (part.format) {
    case 'char':
      return count(1);
    case 'bin':
      return count(value.width);
    case 'hex':
      return count(Math.ceil(value.width / 4));
    case 'decimal':
      return lengthOfDecimal(emitter, part, enough);
    case 'choice':
      return part.options.reduceRight(
        (rest, option) => {
          const isChosen = binary('eq', value, literal(value.width, option.value));
          return emitter.hold(mux(isChosen, lengthOf(emitter, option.text, enough), rest));
        },
        lengthOf(emitter, part.otherwise, enough),
      );
  }
}

function lengthOfDecimal(
  emitter: Emitter,
  { value, signed, fraction }: Extract<TextPart, { format: 'decimal' }>,
  enough: number,
): Expr {
  const isNegative = signed ? signOf(value) : literal(1, 0);
  const magnitude = emitter.hold(mux(isNegative, unary('neg', value), value));
  let whole = count(1);
  for (let digits = 1; digits < enough; digits++) {
    const bound = (10n ** BigInt(digits)) << BigInt(fraction);
    if (bitLength(bound) > value.width) break;
    whole = emitter.hold(mux(binary('uge', magnitude, literal(value.width, bound)), count(digits + 1), whole));
  }
  // Each binary place takes one decimal place, down to the last that is not zero.
  let places = count(0);
  for (let bit = Math.min(fraction, value.width) - 1; bit >= 0; bit--)
    places = emitter.hold(mux(slice(magnitude, bit, 1), count(1 + fraction - bit), places));
  const unsigned = fraction > 0 ? binary('add', whole, places) : whole;
  return signed ? binary('add', unsigned, resize(isNegative, LENGTH_WIDTH)) : unsigned;
}
