import { mask } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import type { Budget } from '../reporting/budget.js';
import type { Reporter } from '../reporting/reporter.js';
import { abridged, counted } from '../reporting/wording.js';
import { concat, literal, resize } from '../values/logic.js';
import { binaryPlaces, spellNumber, toRational } from '../values/rational.js';
import { refuseValue } from '../values/refusals.js';
import { constantOf, isPlainNumber } from '../values/scalars.js';
import type { Computed } from '../values/scalars.js';
import { BOOL, resultType } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import { is, isHardware } from '../values/value.js';
import type { Scalar, Value } from '../values/value.js';
import { unknownWhen } from './dont-care.js';
import { withStrayOfType } from './stray.js';

/** A number that is ready for an operator. */
export type Operand = Computed<NumberType>;

/** Any number as a scalar. A constant is an interval of one value. */
export function numberScalar(budget: Budget, value: Value, span: Span): Scalar<NumberType> {
  if (is(value, 'scalar') && value.type.kind === 'numberType') return withStrayOfType(value as Scalar<NumberType>);
  if (typeof value === 'boolean') return constantOf(BOOL, BigInt(value));
  if (!isPlainNumber(value)) {
    const hint = isHardware(value) ? 'write `.bits` for its bits' : undefined;
    return refuseValue(budget.reporter, value, span, 'a number', hint);
  }
  if (typeof value === 'bigint') return bareConstant(budget, value, 0);
  const number = toRational(value);
  const fraction = number.fraction ?? binaryPlaces(number);
  if (fraction === undefined) {
    return budget.reporter.fail(span, 'type', `${abridged(spellNumber(number))} has no finite binary form`, {
      hint: 'choose its fraction bits, as in `.to_fix(16)`',
    });
  }
  return bareConstant(budget, (number.numerator << BigInt(fraction)) / number.denominator, fraction);
}

function bareConstant(budget: Budget, raw: bigint, fraction: number): Scalar<NumberType> {
  const type = resultType(raw, raw, fraction);
  budget.checkWidth(type.width);
  return { kind: 'scalar', type, expr: literal(type.width, raw), bare: true, indefinite: true };
}

/** The raw bits with `fraction` fraction bits, which is no fewer than it has, extended or cut to `width`. */
export function scaled(value: Pick<Operand, 'type' | 'expr' | 'dontCare'>, fraction: number, width: number): Expr {
  const { type, expr, dontCare } = value;
  const extra = fraction - type.fraction;
  if (width <= extra) return literal(width, 0);
  const whole = resize(expr, width - extra, type.signed);
  const bits = extra ? concat([whole, literal(extra, 0)]) : whole;
  return dontCare ? unknownWhen(dontCare, bits, mask(width) & ~(mask(type.width) << BigInt(extra))) : bits;
}

/** The bits that hold whatever the type's bits hold, in this format. */
export function widthIn(type: NumberType, signed: boolean, fraction: number): number {
  return type.width + fraction - type.fraction + (signed && !type.signed ? 1 : 0);
}

/** Both operands in one format that holds them. */
export function aligned(left: Operand, right: Operand, spareBits = 0): { left: Expr; right: Expr; signed: boolean } {
  const signed = left.type.signed || right.type.signed;
  const fraction = Math.max(left.type.fraction, right.type.fraction);
  const width = Math.max(1, widthIn(left.type, signed, fraction), widthIn(right.type, signed, fraction)) + spareBits;
  return { left: scaled(left, fraction, width), right: scaled(right, fraction, width), signed };
}

/** Refuses a number whose width is an accident, or warns if only bare numbers have made it one. */
export function needWidth(reporter: Reporter, value: Scalar, what: string, span = reporter.at): void {
  if ((!value.indefinite && !value.sizedByConstants) || value.type.kind !== 'numberType') return;
  const { signed, width, fraction } = value.type;
  const type = fraction
    ? `${signed ? 'S' : 'U'}Fixed(${Math.max(width - fraction, 0)}, ${fraction})`
    : `${signed ? 'S' : 'U'}Int(${Math.max(width, 1)})`;
  if (!value.indefinite) {
    return reporter.warnCaller(span, 'accidental-width', `${what} depends on a width that comes from bare numbers`, {
      label: `${counted(width, 'bit')}, which other numbers would change`,
      hint: `say which width you mean, as with \`.to(${type})\``,
    });
  }
  if (value.bare) {
    reporter.fail(span, 'type', `${what} needs a width, and a bare number has none`, {
      hint: `give it one, as in \`${type}.of(...)\` or \`b"0101"\``,
    });
  }
  reporter.fail(span, 'type', `${what} needs a definite width, and this result's is an accident of its range`, {
    label: `${width} bits, as it happens`,
    hint: `say which width you mean: \`.to(${type})\` keeps the value, and \`.wrap(T)\` or a slice keeps the low bits`,
  });
}
