/** Methods that treat a number as a value, rather than as bits. */

import { bitLength } from '../../ir/bits.js';
import { asInteger } from '../hardware/coerce.js';
import { converted } from '../hardware/connect.js';
import { neighbourOf } from '../hardware/enum-order.js';
import { bitsAt } from '../hardware/indexing.js';
import { operand } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { squeeze } from '../hardware/squeeze.js';
import { absolute, modulo } from '../numbers/arithmetic.js';
import { checkIntegerBits, computeConstant, flooredModulo } from '../numbers/constants.js';
import type { Plain } from '../numbers/constants.js';
import { clip, withPrecision, wrap } from '../numbers/conversions.js';
import { truthValue } from '../numbers/emitter.js';
import type { Operand } from '../numbers/operands.js';
import { followingDeclared } from '../numbers/stray.js';
import { abridged } from '../reporting/wording.js';
import {
  abs,
  compareNumbers,
  gcd,
  rational,
  roundedQuotient,
  ROUNDINGS,
  spellNumber,
  toRational,
} from '../values/rational.js';
import type { Rational, Rounding } from '../values/rational.js';
import { refuseValue } from '../values/refusals.js';
import { isOpen, rangeOf } from '../values/ranges.js';
import { isPlainNumber, knownNumber } from '../values/scalars.js';
import type { EnumType, NumberType } from '../values/types.js';
import { is } from '../values/value.js';
import type { Range, Scalar, Value } from '../values/value.js';
import { weighed, weighSpelling } from '../values/weight.js';
import type { Call } from './call.js';
import { duration } from './collection-operators.js';
import { inRange } from './equality.js';
import { stepping } from './lists.js';
import { applyBinary } from './operators.js';
import { extremeOf } from './reductions.js';
import { radixOf } from './strings.js';
import { ignoreArgument, methods, takes } from './table.js';
import type { Method, Methods } from './table.js';

export function self(call: Call, receiver: Value): Operand {
  return operand(call.site, receiver, call.receiverSpan);
}

function numberType(call: Call): NumberType {
  const type = call.type(0);
  return type.kind === 'numberType'
    ? type
    : refuseValue(
        call.reporter,
        type,
        call.spanOf(0),
        'a number type',
        'write `.as(T)` to take the same bits as another type',
      );
}

const roundingOf = (call: Call): Rounding => call.choice('round', ROUNDINGS, 'floor');

function conversion(
  convert: (site: Site, value: Operand, type: NumberType, rounding: Rounding) => Operand,
): Method<Value> {
  return takes(1, (call, value) => convert(call.site, self(call, value), numberType(call), roundingOf(call)), [
    'round',
  ]);
}

function precision(call: Call, value: Value): Value {
  return followingDeclared([self(call, value)], (number) =>
    withPrecision(call.site, number, call.budget.checkWidth(call.count(0)), roundingOf(call)),
  );
}

/** `x.to(T)`, which never loses a bit. */
export function convertExactly(call: Call, value: Value): Value {
  const type = call.type(0);
  return converted(call.site, value, type, { span: call.receiverSpan, exact: true });
}

export function extremeAmong(call: Call, values: readonly Value[], which: 'min' | 'max'): Value {
  const entries = values.map((item) => ({ key: item, item }));
  return extremeOf(call.context, entries, which);
}

function clamp(call: Call, value: Value): Value {
  const range = call.get(0);
  const isByRange = is(range, 'range') && !range.exclusive;
  if (is(range, 'range') && range.exclusive)
    call.refuse(0, 'a range that has its end', 'write `low..high`, with two dots');
  if (!isByRange) call.check(2);
  else if (call.has(1)) ignoreArgument(call, 1, 'the range has both bounds');
  const [low, high] = isByRange ? [range.from, range.to] : call.args;
  if (isByRange && isOpen(range)) return extremeAmong(call, [value, low ?? high], low === null ? 'min' : 'max');
  const [least, most] = [knownNumber(low), knownNumber(high)];
  if (least !== undefined && most !== undefined && compareNumbers(least, most) > 0)
    call.reporter.warn(call.span, 'unlike-ruby', 'the lower bound is above the upper, so this is always the upper', {
      hint: 'write the lower bound first',
    });
  return extremeAmong(call, [extremeAmong(call, [value, low], 'max'), high], 'min');
}

function isOdd(call: Call, value: Value): Value {
  const number = self(call, value);
  if (number.type.fraction) call.reporter.fail(call.span, 'type', 'only an integer is odd or even');
  const lowest = bitsAt(call.site, { ...number, indefinite: true }, 0, 1);
  return applyBinary(call.context, call.name === 'odd?' ? '!=' : '==', lowest, 0n);
}

/** For signals and constants alike. */
export const NUMBER_METHODS = methods<Value>({
  abs: (call, value) => followingDeclared([self(call, value)], (number) => absolute(call.site, number)),
  min: takes([1, Infinity], (call, value) => extremeAmong(call, [value, ...call.args], 'min')),
  max: takes([1, Infinity], (call, value) => extremeAmong(call, [value, ...call.args], 'max')),
  clamp: takes([1, 2], clamp),
  'mod modulo': takes(1, (call, value) => {
    const divisor = call.get(0);
    return isPlainNumber(value) && isPlainNumber(divisor)
      ? flooredModulo(call.budget, value, divisor)
      : followingDeclared([self(call, value), operand(call.site, divisor, call.spanOf(0))], (a, b) =>
          modulo(call.site, a, b),
        );
  }),
  'zero?': ({ context }, value) => applyBinary(context, '==', value, 0n),
  'positive?': ({ context }, value) => applyBinary(context, '>', value, 0n),
  'negative?': ({ context }, value) => applyBinary(context, '<', value, 0n),
  'odd? even?': isOdd,
  'between?': takes(2, (call, value) => {
    const written = [call.spanOf(0), call.spanOf(1)] as const;
    const range: Range = { kind: 'range', from: call.get(0), to: call.get(1), exclusive: false, written };
    return truthValue(call.site, inRange(call.context, value, range));
  }),
  wrap: conversion(wrap),
  clip: conversion(clip),
  squeeze: conversion(squeeze),
  precision: takes(1, precision, ['round']),
});

export const ENUM_METHODS: Methods<Scalar<EnumType>> = new Map([
  ...[...NUMBER_METHODS].filter(([name]) => ['min', 'max', 'clamp', 'between?'].includes(name)),
  ...methods<Scalar<EnumType>>({
    'succ next': ({ site }, value) => neighbourOf(site, value, 1),
    pred: ({ site }, value) => neighbourOf(site, value, -1),
  }),
]);

const integer = (call: Call, value: Plain): bigint => asInteger(call.site, value, call.receiverSpan);

export function plainArgument(call: Call, index = 0): Plain {
  return knownNumber(call.get(index)) ?? call.integer(index);
}

/** Rounds to so many decimal places. Only a fraction that keeps some places stays a fraction. */
function rounded(rounding: Rounding | 'half_away'): Method<Plain> {
  return takes([0, 1], (call, value) => {
    const { numerator, denominator } = toRational(value);
    const places = call.has(0) ? call.integer(0) : 0n;
    const scale = 10n ** BigInt(call.budget.checkWidth(abs(places)));
    if (places <= 0n) return roundedQuotient(numerator, denominator * scale, rounding) * scale;
    if (typeof value === 'bigint') return value;
    return rational(roundedQuotient(numerator * scale, denominator, rounding), scale);
  });
}

function digitsOf(call: Call, value: Plain): Value {
  const { site, budget, reporter } = call;
  const number = integer(call, value);
  const radix = call.has(0) ? call.integer(0) : 10n;
  if (radix < 2n) reporter.fail(call.spanOf(0), 'argument', 'a radix is at least 2');
  if (number < 0n)
    reporter.warn(call.span, 'unlike-ruby', '`digits` drops the sign of a negative number', {
      hint: 'write `.abs.digits`',
    });
  const digits: bigint[] = [];
  let rest = abs(number);
  do {
    weighed(budget, rest);
    digits.push(rest % radix);
    rest /= radix;
  } while (rest > 0n);
  return site.list(digits);
}

function character(call: Call, value: Plain): string {
  const code = integer(call, value);
  const isSurrogate = code >= 0xd800n && code <= 0xdfffn;
  if (code < 0n || code > 0x10ffffn || isSurrogate)
    call.reporter.fail(call.span, 'argument', `${abridged(String(code))} is not the code of a character`);
  return String.fromCodePoint(Number(code));
}

function quotient(call: Call, value: Plain, rounding: Rounding): bigint {
  const { numerator, denominator } = toRational(
    computeConstant(call.budget, '/', toRational(value), plainArgument(call)),
  );
  return roundedQuotient(numerator, denominator, rounding);
}

function toFix(call: Call, value: Plain): Rational {
  const fraction = call.budget.checkWidth(call.count(0));
  const { numerator, denominator } = toRational(value);
  const rounding = call.has('round') ? roundingOf(call) : 'half_even';
  return {
    ...rational(roundedQuotient(numerator << BigInt(fraction), denominator, rounding), 1n << BigInt(fraction)),
    fraction,
  };
}

function power(call: Call, value: Plain): Value {
  const { budget, reporter } = call;
  if (!call.has(1)) return computeConstant(budget, '**', value, plainArgument(call));
  const modulus = call.integer(1);
  let result = flooredModulo(budget, 1n, modulus) as bigint;
  if (call.integer(0) < 0n) reporter.fail(call.spanOf(0), 'argument', 'this exponent cannot be negative');
  for (const digit of call.integer(0).toString(2)) {
    checkIntegerBits(budget, bitLength(abs(modulus)));
    const product = computeConstant(budget, '*', result * (digit === '1' ? integer(call, value) : 1n), result);
    result = flooredModulo(budget, product, modulus) as bigint;
  }
  return result;
}

function commonDivisor(call: Call, value: Plain): bigint {
  call.budget.work((bitLength(abs(integer(call, value))) / 16) ** 2);
  return gcd(integer(call, value), call.integer(0));
}

const UNITS = { ps: 1n, ns: 1_000n, us: 1_000_000n, ms: 1_000_000_000n, s: 1_000_000_000_000n };

/** For numbers that are known at compile time. */
export const CONSTANT_METHODS = methods<Plain>({
  abs: (_, value) => (typeof value === 'bigint' ? abs(value) : { ...value, numerator: abs(value.numerator) }),
  times: (call, value) => stepping(call, rangeOf(0n, integer(call, value), true), 1n, value),
  upto: takes(1, (call, value) => stepping(call, rangeOf(integer(call, value), call.integer(0)), 1n, value)),
  downto: takes(1, (call, value) => stepping(call, rangeOf(integer(call, value), call.integer(0)), -1n, value)),
  step: takes([1, 2], (call, value) =>
    stepping(call, rangeOf(value, plainArgument(call)), call.has(1) ? plainArgument(call, 1) : 1n, value),
  ),
  floor: rounded('floor'),
  ceil: rounded('ceil'),
  round: rounded('half_away'),
  'to_i truncate': rounded('zero'),
  'to_r to_f': (_, value) => toRational(value),
  to_fix: takes(1, toFix, ['round']),
  numerator: (_, value) => toRational(value).numerator,
  denominator: (_, value) => toRational(value).denominator,
  'integer?': (_, value) => typeof value === 'bigint',
  'succ next': (call, value) => integer(call, value) + 1n,
  pred: (call, value) => integer(call, value) - 1n,
  pow: takes([1, 2], power),
  div: takes(1, (call, value) => quotient(call, value, 'floor')),
  ceildiv: takes(1, (call, value) => quotient(call, value, 'ceil')),
  'fdiv quo': takes(1, (call, value) => computeConstant(call.budget, '/', toRational(value), plainArgument(call))),
  divmod: takes(1, (call, value) =>
    call.site.list([quotient(call, value, 'floor'), flooredModulo(call.budget, value, plainArgument(call))]),
  ),
  gcd: takes(1, commonDivisor),
  lcm: takes(1, (call, value) => abs(integer(call, value) * call.integer(0)) / (commonDivisor(call, value) || 1n)),
  bit_length: (call, value) =>
    BigInt(bitLength(integer(call, value) < 0n ? ~integer(call, value) : integer(call, value))),
  digits: takes([0, 1], digitsOf),
  chr: character,
  to_s: takes([0, 1], (call, value) => {
    weighSpelling(call.budget, value);
    return call.has(0) ? integer(call, value).toString(radixOf(call)) : spellNumber(value);
  }),
  'ps ns us ms s': ({ budget, reporter, name }, value) =>
    duration(reporter, computeConstant(budget, '*', value, UNITS[name as keyof typeof UNITS])),
});
