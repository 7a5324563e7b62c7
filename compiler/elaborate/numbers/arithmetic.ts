/** Exact arithmetic on signals. Each result's range comes from its operands' types. */

import { bitLength } from '../../ir/bits.js';
import { isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Reporter } from '../reporting/reporter.js';
import { binary, literal, mux, resize, slice, unary } from '../values/logic.js';
import { abs, greatest, least } from '../values/rational.js';
import { resultType, withFraction } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import type { Traits } from '../values/value.js';
import { anyIndefinite, isSizedByConstants, unionType } from './choice.js';
import { spreadDontCare, unknownWhen, withoutWidth } from './dont-care.js';
import { computed } from './emitter.js';
import type { Emitter } from './emitter.js';
import { growthOf, growthOfSum } from './fit.js';
import { aligned, scaled } from './operands.js';
import type { Operand } from './operands.js';
import { asDeclared } from './stray.js';

/** A result in the fewest bits. `build` is asked for that many, and never for none. */
export function exact(
  emitter: Emitter,
  bounds: readonly bigint[],
  fraction: number,
  build: (width: number) => Expr,
  traits?: Traits,
): Operand {
  const type = resultType(least(...bounds), greatest(...bounds), fraction);
  emitter.budget.work(emitter.budget.checkWidth(type.width) / 256);
  return computed(emitter, type, type.width ? build(type.width) : literal(0, 0), { indefinite: true, ...traits });
}

function alignedTypes(left: Operand, right: Operand): [NumberType, NumberType, number] {
  const fraction = Math.max(left.type.fraction, right.type.fraction);
  return [withFraction(left.type, fraction), withFraction(right.type, fraction), fraction];
}

export function add(emitter: Emitter, left: Operand, right: Operand, operator: '+' | '-' = '+'): Operand {
  const [a, b, fraction] = alignedTypes(left, right);
  const bounds = operator === '+' ? [a.min + b.min, a.max + b.max] : [a.min - b.max, a.max - b.min];
  const build = (width: number): Expr =>
    binary(operator === '+' ? 'add' : 'sub', scaled(left, fraction, width), scaled(right, fraction, width));
  const wraps = operator === '+' ? growthOfSum(left, right) : growthOf(left, right);
  const result = exact(emitter, bounds, fraction, build, { wraps, madeBy: operator });
  return spreadDontCare(emitter, [left, right], result);
}

export function negate(emitter: Emitter, value: Operand): Operand {
  const { min, max, fraction } = value.type;
  const result = exact(emitter, [-max, -min], fraction, (width) => unary('neg', scaled(value, fraction, width)), {
    wraps: growthOf(value),
  });
  return spreadDontCare(emitter, [value], result);
}

export function multiply(emitter: Emitter, left: Operand, right: Operand): Operand {
  const [a, b] = [left.type, right.type];
  const corners = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
  const build = (width: number): Expr =>
    binary('mul', scaled(left, a.fraction, width), scaled(right, b.fraction, width));
  const result = exact(emitter, corners, a.fraction + b.fraction, build, { madeBy: '*' });
  return spreadDontCare(emitter, [left, right], result);
}

function refuseZero(reporter: Reporter, divisor: Operand): void {
  if (divisor.bare && divisor.type.max === 0n) reporter.failHere('divide-by-zero', 'this divides by the constant zero');
}

/** The quotient has the dividend's fraction bits. */
export function divide(emitter: Emitter, left: Operand, right: Operand): Operand {
  refuseZero(emitter.reporter, right);
  const fraction = left.type.fraction + right.type.fraction;
  const a = withFraction(left.type, fraction);
  const b = right.type;
  const divisors = [b.min, b.max, -1n, 1n].filter((divisor) => divisor !== 0n && divisor >= b.min && divisor <= b.max);
  const bounds = divisors.flatMap((divisor) => [a.min / divisor, a.max / divisor]);
  if (b.min <= 0n && b.max >= 0n) bounds.push(0n);
  const dividend: Operand = { ...left, type: { ...a, fraction: 0 }, expr: scaled(left, fraction, a.width) };
  // The spare bit holds the lowest number divided by -1.
  const raw = aligned(dividend, { ...right, type: { ...b, fraction: 0 } }, a.signed && b.signed ? 1 : 0);
  const result = exact(emitter, bounds, left.type.fraction, (width) =>
    resize(binary(raw.signed ? 'sdiv' : 'udiv', raw.left, raw.right), width, raw.signed),
  );
  return spreadDontCare(emitter, [left, ...withoutWidth(right)], result);
}

/** `%`, with the dividend's sign. */
export function remainder(emitter: Emitter, left: Operand, right: Operand): Operand {
  refuseZero(emitter.reporter, right);
  const [a, b, fraction] = alignedTypes(left, right);
  const largest = greatest(abs(b.min), abs(b.max), 1n) - 1n;
  const bounds = [greatest(least(a.min, 0n), -largest), least(greatest(a.max, 0n), largest)];
  const raw = aligned(left, right);
  const result = exact(emitter, bounds, fraction, (width) =>
    resize(binary(raw.signed ? 'srem' : 'urem', raw.left, raw.right), width, raw.signed),
  );
  return spreadDontCare(emitter, withoutWidth(left, right), result);
}

/** `mod`, with the divisor's sign. */
export function modulo(emitter: Emitter, left: Operand, right: Operand): Operand {
  const [a, b, fraction] = alignedTypes(left, right);
  if (!a.signed && !b.signed) return remainder(emitter, left, right);
  refuseZero(emitter.reporter, right);
  const raw = aligned(left, right);
  const result = exact(emitter, [least(b.min + 1n, 0n), greatest(b.max - 1n, 0n)], fraction, (width) => {
    if (isKnown(raw.right) && b.min > 0n && b.min === b.max && (b.min & (b.min - 1n)) === 0n)
      return slice(raw.left, 0, width);
    const rest = binary('srem', raw.left, raw.right);
    const zero = literal(rest.width, 0);
    const signsDiffer = b.signed
      ? binary('and', binary('ne', rest, zero), binary('xor', signOf(rest), signOf(raw.right)))
      : signOf(rest);
    return resize(mux(signsDiffer, binary('add', rest, raw.right), rest), width, true);
  });
  return spreadDontCare(emitter, withoutWidth(right), result);
}

export function signOf(bits: Expr): Expr {
  return slice(bits, bits.width - 1, 1);
}

export function absolute(emitter: Emitter, value: Operand): Operand {
  const { min, max, fraction, signed } = value.type;
  const smallest = greatest(greatest(min, -max), 0n);
  const result = exact(emitter, [smallest, greatest(abs(min), abs(max))], fraction, (width) =>
    resize(signed ? mux(signOf(value.expr), unary('neg', value.expr), value.expr) : value.expr, width),
  );
  return spreadDontCare(emitter, [value], result);
}

export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';

/** Only the bits decide, never a declared range. */
export function compare(left: Operand, right: Operand, operator: Comparison): Expr {
  const raw = aligned(left, right);
  if (operator === '==' || operator === '!=') return binary(operator === '==' ? 'eq' : 'ne', raw.left, raw.right);
  const relation = ({ '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' } as const)[operator];
  const holds = binary(`${raw.signed ? 's' : 'u'}${relation}`, raw.left, raw.right);
  return withoutWidth(left, right).reduce((bit: Expr, { dontCare }) => unknownWhen(dontCare, bit), holds);
}

export function extreme(emitter: Emitter, left: Operand, right: Operand, which: 'min' | 'max'): Operand {
  const [a, b, fraction] = alignedTypes(left, right);
  const better = which === 'min' ? least : greatest;
  const [min, max] = [better(a.min, b.min), better(a.max, b.max)];
  const union = unionType(emitter.budget, [left.type, right.type], !anyIndefinite([left, right]));
  // Where the range is that of both operands, so is the width, and it is no accident.
  const isUnion = union.min === min && union.max === max && !anyIndefinite([left, right]);
  const takesRight = compare(right, left, which === 'min' ? '<' : '>');
  const build = (width: number): Expr => mux(takesRight, scaled(right, fraction, width), scaled(left, fraction, width));
  const result = isUnion
    ? computed(emitter, union, build(union.width), {
        sizedByConstants: isSizedByConstants(emitter.reporter, union, [left, right]),
      })
    : exact(emitter, [min, max], fraction, build);
  return spreadDontCare(emitter, withoutWidth(left, right), result);
}

function shiftAmount(emitter: Emitter, given: Operand): Operand {
  const amount = given.type.min < 0n ? asDeclared(emitter, given) : given;
  const { type, bare } = amount;
  if (type.min >= 0n && type.fraction === 0) return amount;
  return emitter.reporter.failHere('type', 'a shift amount must be an unsigned integer', {
    hint: bare
      ? 'shift the other way'
      : 'this one may be negative or have a fraction: convert it with `.wrap(UInt(n))` or `.clip(UInt(n))`',
  });
}

export function shiftLeft(emitter: Emitter, value: Operand, by: Operand): Operand {
  const amount = shiftAmount(emitter, by);
  const { min, max, fraction } = value.type;
  const [fewest, most] = [amount.type.min, amount.type.max];
  if (most > emitter.budget.limits.width) {
    const message = `a shift by ${amount.bare ? 'this' : `a ${amount.type.width}-bit`} amount needs more than the ${emitter.budget.limits.width} bits that a number may have`;
    emitter.reporter.failHere('limit', message, {
      hint: `use only the amount's low bits, as in \`n[${Math.max(bitLength(BigInt(value.type.width - 1)), 1) - 1}..0]\`, or \`n.min(${value.type.width})\``,
    });
  }
  const build = (width: number): Expr =>
    isKnown(amount.expr)
      ? scaled(value, fraction + Number(amount.expr.value), width)
      : binary('shl', scaled(value, fraction, width), amount.expr);
  const result = exact(emitter, [min << fewest, min << most, max << fewest, max << most], fraction, build, {
    wraps: growthOf(value),
    invertedBits: value.invertedBits && value.invertedBits + Number(fewest),
  });
  return spreadDontCare(emitter, [value, amount], result);
}

/** The range narrows, but the width and signedness stay. */
export function shiftRight(emitter: Emitter, value: Operand, by: Operand): Operand {
  const amount = shiftAmount(emitter, by);
  const { min, max, fraction, width, signed } = value.type;
  const amounts = [amount.type.min, amount.type.max].map((count) => least(count, BigInt(width)));
  const bounds = amounts.flatMap((count) => [min >> count, max >> count]);
  const type = resultType(least(...bounds), greatest(...bounds), fraction, width, signed);
  const result = computed(emitter, type, binary(signed ? 'ashr' : 'lshr', value.expr, amount.expr), {
    indefinite: anyIndefinite([value.bare ? amount : value]),
    sizedByConstants: isSizedByConstants(emitter.reporter, type, [value]),
    invertedBits: value.invertedBits,
  });
  return spreadDontCare(emitter, [value, ...withoutWidth(amount)], result);
}
