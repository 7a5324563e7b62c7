/** A number's field of `format`, where the number is a signal. It spells what `format.ts` does for a constant. */

import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Text } from '../../ir/statement.js';
import type { Site } from '../hardware/site.js';
import { divide, multiply, remainder, signOf } from '../numbers/arithmetic.js';
import { bound, withPrecision } from '../numbers/conversions.js';
import { computed } from '../numbers/emitter.js';
import type { Operand } from '../numbers/operands.js';
import { digitsOf, paddingFor, textIf, unsignedDecimal } from '../numbers/spelling.js';
import { mux, not, resize, slice, unary } from '../values/logic.js';
import { word } from '../values/types.js';

/** What follows one `%`. */
export interface FormatField {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly letter: string;
}

export const RADIXES: Record<string, number> = { d: 10, i: 10, u: 10, x: 16, X: 16, o: 8, b: 2, B: 2 };

/** The width that the `0` flag fills. */
export function filledWidth({ flags, width }: FormatField): number {
  return flags.includes('0') && !flags.includes('-') ? width : 0;
}

/** What stands before a number that is not negative. */
export function plusSign({ flags }: FormatField): string {
  return ['+', ' '].find((flag) => flags.includes(flag)) ?? '';
}

export function radixPrefix({ flags, letter }: FormatField): string {
  return flags.includes('#') && /[xb]/i.test(letter) ? `0${letter}` : '';
}

interface Parts {
  readonly isNegative: Expr;
  readonly sign: Text;
  readonly magnitude: Expr;
}

function partsOf(site: Site, { type, expr }: Operand, field: FormatField): Parts {
  const isNegative = type.signed ? signOf(expr) : FALSE;
  const sign = textIf(isNegative, ['-'], plusSign(field) ? [plusSign(field)] : []);
  return { isNegative, sign, magnitude: site.hold(mux(isNegative, unary('neg', expr), expr)) };
}

function hasBitFrom(bits: Expr, low: number): Expr {
  return low < bits.width ? unary('orr', slice(bits, low, bits.width - low)) : FALSE;
}

/** The text, if the field is just all the bits after some zeros, as with `%08x`. */
export function spellAllBits({ type, expr }: Operand, field: FormatField): Text | undefined {
  const { letter, flags, precision } = field;
  const zeros = filledWidth(field) - (letter === 'x' ? Math.ceil(expr.width / 4) : expr.width);
  if (!/[xb]/.test(letter) || flags !== '0' || precision !== undefined || type.signed || zeros < 0) return undefined;
  return ['0'.repeat(zeros), { format: letter === 'x' ? 'hex' : 'bin', value: expr }];
}

export function spellIntegerSignal(site: Site, number: Operand, field: FormatField): Text {
  const { flags, precision, letter } = field;
  const radix = RADIXES[letter];
  const { isNegative, sign, magnitude } = partsOf(site, number, field);
  const isNonZero = site.hold(hasBitFrom(magnitude, 0));
  const isShown = (low: number): Expr => (low === 0 ? TRUE : hasBitFrom(magnitude, low));
  const all =
    radix === 10 ? [unsignedDecimal(magnitude)] : digitsOf(site, magnitude, Math.log2(radix), letter === 'X', isShown);
  const octalZero = flags.includes('#') && radix === 8 ? textIf(precision === 0 ? TRUE : isNonZero, ['0']) : [];
  const digits = [...octalZero, ...(precision === 0 ? textIf(isNonZero, all) : all)];
  const head = [...sign, ...(radixPrefix(field) ? textIf(isNonZero, [radixPrefix(field)]) : [])];
  const filled = precision === undefined ? [...head, ...digits] : digits;
  const plain = [...head, ...paddingFor(site, filled, precision ?? filledWidth(field), '0'), ...digits];
  if (!number.type.signed || radix === 10 || plusSign(field)) return plain;
  return textIf(isNegative, spellComplement(site, number.expr, field), plain);
}

/** Two's complement, in which `..f` stands for endless ones. */
function spellComplement(site: Site, bits: Expr, field: FormatField): Text {
  const { precision, letter } = field;
  const [radix, prefix] = [RADIXES[letter], radixPrefix(field)];
  const size = Math.log2(radix);
  const ones = letter === 'X' ? 'F' : (radix - 1).toString(radix);
  const whole = site.hold(resize(bits, Math.ceil(bits.width / size) * size, true));
  const inverse = site.hold(not(whole));
  const digits = [ones, ...digitsOf(site, whole, size, letter === 'X', (low) => hasBitFrom(inverse, low))];
  const padding = paddingFor(site, digits, (precision ?? filledWidth(field) - prefix.length) - 2, ones);
  return [`${prefix}..`, ...padding, ...digits];
}

export function spellFractionSignal(site: Site, number: Operand, field: FormatField): Text {
  const places = field.precision ?? 6;
  const { sign, magnitude } = partsOf(site, number, field);
  const unit = bound(10n ** BigInt(places), 0);
  const unsigned = computed(site, word(magnitude.width, false, number.type.fraction), magnitude);
  const scaled = withPrecision(site, multiply(site, unsigned, unit), 0, 'half_even');
  const decimals = places > 0 ? [unsignedDecimal(remainder(site, scaled, unit).expr)] : [];
  const digits = [
    unsignedDecimal(divide(site, scaled, unit).expr),
    places > 0 || field.flags.includes('#') ? '.' : '',
    ...paddingFor(site, decimals, places, '0'),
    ...decimals,
  ];
  return [...sign, ...paddingFor(site, [...sign, ...digits], filledWidth(field), '0'), ...digits];
}
