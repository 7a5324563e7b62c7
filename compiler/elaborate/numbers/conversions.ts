import { mask } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import { binary, literal, mux, resize, slice } from '../values/logic.js';
import { roundedQuotient } from '../values/rational.js';
import type { Rounding } from '../values/rational.js';
import { constantOf } from '../values/scalars.js';
import { fillsItsBits, fits, resultType, sameType, wholeWord, withFraction, word } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import { add, compare, modulo, multiply, signOf } from './arithmetic.js';
import { spreadDontCare } from './dont-care.js';
import { computed } from './emitter.js';
import type { Emitter } from './emitter.js';
import { needWidth, scaled } from './operands.js';
import type { Operand } from './operands.js';
import { declaredType } from './stray.js';

/** Beyond so many, a remainder is no larger. */
const MAX_WRAP_STEPS = 4n;

export function withPrecision(emitter: Emitter, value: Operand, fraction: number, rounding: Rounding): Operand {
  const { type, indefinite, sizedByConstants, dontCare } = value;
  const dropped = type.fraction - fraction;
  if (dropped <= 0) {
    const wider = withFraction(type, fraction);
    return dropped
      ? computed(emitter, wider, scaled(value, fraction, emitter.budget.checkWidth(wider.width)), {
          indefinite,
          sizedByConstants,
          dontCare,
        })
      : value;
  }
  const [min, max] = [type.min, type.max].map((bound) => roundedQuotient(bound, 1n << BigInt(dropped), rounding));
  const result =
    rounding === 'floor'
      ? resultType(min, max, fraction, type.width - dropped, type.signed)
      : resultType(min, max, fraction);
  const bits = scaled(value, type.fraction, Math.max(result.width, 1) + dropped);
  const bias = roundingBias(bits, dropped, type.signed ? signOf(value.expr) : literal(1, 0), rounding);
  const expr = slice(bias ? binary('add', bits, bias) : bits, dropped, result.width);
  const rounded = computed(emitter, result, expr, { indefinite: indefinite || rounding !== 'floor', sizedByConstants });
  return spreadDontCare(emitter, [value], rounded);
}

/** What to add so that dropping the low bits rounds as asked. */
function roundingBias(bits: Expr, dropped: number, isNegative: Expr, rounding: Rounding): Expr | undefined {
  const of = (value: bigint): Expr => literal(bits.width, value);
  const half = 1n << BigInt(dropped - 1);
  // prettier-ignore
  switch (rounding) {
    case 'floor': return undefined;
    case 'ceil': return of(mask(dropped));
    case 'zero': return mux(isNegative, of(mask(dropped)), of(0n));
    case 'half_up': return of(half);
    case 'half_even': return mux(slice(bits, dropped, 1), of(half), of(half - 1n));
  }
}

/** A declared interval's bits may hold other values, and the conversions deal with those too. */
function prepared(emitter: Emitter, value: Operand, target: NumberType, rounding: Rounding): Operand {
  const anyBits = value.bare ? value : { ...value, type: wholeWord(value.type) };
  const rounded = withPrecision(emitter, anyBits, target.fraction, rounding);
  if (!rounded.dontCare) return rounded;
  // `dont_care` may be any value of the target, but is then brought into its range like any other.
  const type = word(Math.max(rounded.type.width, target.width) + 1, true, target.fraction);
  return computed(emitter, type, scaled(rounded, type.fraction, type.width));
}

export function bound(raw: bigint, fraction: number): Operand {
  return { bare: true, ...constantOf(resultType(raw, raw, fraction), raw) };
}

export function keepingLowBits(emitter: Emitter, value: Operand, target: NumberType): Operand {
  return computed(emitter, target, scaled(value, value.type.fraction, target.width));
}

export function wrap(emitter: Emitter, value: Operand, target: NumberType, rounding: Rounding = 'floor'): Operand {
  const { min, max, fraction } = target;
  if (fillsItsBits(target)) return keepingLowBits(emitter, withPrecision(emitter, value, fraction, rounding), target);
  const rounded = prepared(emitter, value, target, rounding);
  if (fits(rounded.type, target)) return keepingLowBits(emitter, rounded, target);
  const size = max - min + 1n;
  const stepped = (size & (size - 1n)) === 0n ? undefined : wrapInSteps(emitter, rounded, target);
  if (stepped) return stepped;
  const offset = min === 0n ? rounded : add(emitter, rounded, bound(min, fraction), '-');
  const rest = modulo(emitter, offset, bound(size, fraction));
  return keepingLowBits(emitter, min === 0n ? rest : add(emitter, rest, bound(min, fraction)), target);
}

/** A comparison and a subtraction for each time that the range passes an end of the target, unless those are many. */
function wrapInSteps(emitter: Emitter, value: Operand, target: NumberType): Operand | undefined {
  const { min, max, fraction, width } = target;
  const size = max - min + 1n;
  const [first, last] = [value.type.min, value.type.max].map((end) => roundedQuotient(end - min, size, 'floor'));
  if (last - first > MAX_WRAP_STEPS || width === 0) return undefined;
  const bits = scaled(value, fraction, width);
  const lowered = (turns: bigint): Expr => (turns ? binary('sub', bits, literal(width, turns * size)) : bits);
  let expr = lowered(first);
  for (let turns = first + 1n; turns <= last; turns++)
    expr = mux(compare(value, bound(min + turns * size, fraction), '>='), lowered(turns), expr);
  return computed(emitter, target, expr);
}

export function clip(emitter: Emitter, value: Operand, target: NumberType, rounding: Rounding): Operand {
  const rounded = prepared(emitter, value, target, rounding);
  const { min, max, fraction, width } = target;
  let expr = resize(rounded.expr, width, rounded.type.signed);
  if (rounded.type.max > max) expr = mux(compare(rounded, bound(max, fraction), '>'), literal(width, max), expr);
  if (rounded.type.min < min) expr = mux(compare(rounded, bound(min, fraction), '<'), literal(width, min), expr);
  return computed(emitter, target, expr);
}

/** `+% -% *%`: into the type of the wider operand, the left on a tie, the signal beside a constant. */
export function wrapping(emitter: Emitter, left: Operand, right: Operand, operator: '+%' | '-%' | '*%'): Operand {
  const isLeft = !left.bare && (right.bare || declaredType(left).width >= declaredType(right).width);
  const [model, other] = isLeft ? [left, right] : [right, left];
  const target = wrappingType(model);
  const isConfirmed = !other.indefinite && !other.sizedByConstants && sameType(wrappingType(other), target);
  if (model.indefinite || !isConfirmed) needWidth(emitter.reporter, model, `\`${operator}\``);
  const result =
    operator === '*%' ? multiply(emitter, left, right) : add(emitter, left, right, operator === '+%' ? '+' : '-');
  if (operator === '*%' || result.dontCare || fillsItsBits(target)) return wrap(emitter, result, target);
  // The operands are taken at their word, so the sum is at most a step or two outside the `Interval`.
  const sum = withPrecision(emitter, result, target.fraction, 'floor');
  const counts = other.bare && (isLeft || operator === '+%') && result.type.fraction === target.fraction;
  const counted = counts ? countAround(emitter, model, sum, target) : undefined;
  return counted ?? wrapInSteps(emitter, sum, target) ?? wrap(emitter, result, target);
}

/** One step up or down leaves the range from only one value, so it is `n == max ? min : n + 1`, or the reverse. */
function countAround(emitter: Emitter, count: Operand, next: Operand, target: NumberType): Operand | undefined {
  const { min, max, fraction, width } = target;
  const step = next.type.min - min;
  if (count.type.min !== min || count.type.max !== max || (step !== 1n && step !== -1n)) return undefined;
  const [last, first] = step === 1n ? [max, min] : [min, max];
  const isLast = compare(count, bound(last, fraction), '==');
  return computed(emitter, target, mux(isLast, literal(width, first), scaled(next, fraction, width)));
}

function wrappingType(value: Operand): NumberType {
  const declared = declaredType(value);
  return declared.form === 'interval' ? declared : wholeWord(value.type);
}
