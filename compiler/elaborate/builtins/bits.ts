/** Methods that treat a number as a row of bits. Bit 0 is the lowest. */

import { TRUE } from '../../ir/build.js';
import { bitsAt } from '../hardware/indexing.js';
import { joined, operand, partOf, read } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { formatted } from '../hardware/text.js';
import { modulo } from '../numbers/arithmetic.js';
import { computed, truthValue } from '../numbers/emitter.js';
import { wrapsInto } from '../numbers/fit.js';
import { needWidth, numberScalar, scaled } from '../numbers/operands.js';
import { asDeclared, declaredType, followingDeclared } from '../numbers/stray.js';
import { concat, resize, unary } from '../values/logic.js';
import { knownInteger } from '../values/scalars.js';
import { BOOL, fits, word } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import type { Scalar, Value } from '../values/value.js';
import type { Call } from './call.js';
import { self } from './numbers.js';
import { applyBinary } from './operators.js';
import { sum } from './reductions.js';
import { methods, takes } from './table.js';

function definite(call: Call, receiver: Value): Scalar<NumberType> {
  const value = numberScalar(call.budget, receiver, call.receiverSpan);
  needWidth(call.reporter, value, `\`${call.name}\``, call.receiverSpan);
  return value;
}

/** For what only the ones decide, a number that is not negative needs no width. */
function countable(call: Call, receiver: Value): Scalar<NumberType> {
  const value = numberScalar(call.budget, receiver, call.receiverSpan);
  if (!value.type.signed) return value;
  return declaredType(value).signed ? definite(call, receiver) : asDeclared(call.site, self(call, value));
}

function bitsOf(site: Site, value: Scalar): Scalar[] {
  site.budget.work(6 * value.type.width);
  return Array.from({ length: value.type.width }, (_, bit) => partOf(site, value, bit, BOOL));
}

function countWithin(call: Call, { type }: Scalar): number {
  const count = call.count(0);
  return count <= type.width ? count : call.reporter.fail(call.spanOf(0), 'index', `there are only ${type.width} bits`);
}

function rotate(call: Call, receiver: Value): Value {
  const { context, site, budget, reporter } = call;
  const value = definite(call, receiver);
  const { width } = value.type;
  if (width === 0) return value;
  const amount = operand(site, call.get(0), call.spanOf(0));
  if (amount.type.fraction) reporter.fail(call.spanOf(0), 'type', 'a rotation is by whole bits');
  const turn =
    amount.type.min >= 0n && 2 ** amount.type.width <= width
      ? amount
      : modulo(site, amount, operand(site, BigInt(width)));
  const known = knownInteger(turn);
  if (known !== undefined) {
    const split = call.name === 'rotate_right' ? Number(known) : width - Number(known);
    return joined(site, [partOf(site, value, 0, word(split)), partOf(site, value, split, word(width - split))]);
  }
  const bits = read(site, value);
  const twice = computed(site, word(budget.checkWidth(width * 2)), concat([bits, bits]));
  const [operator, low] = call.name === 'rotate_right' ? (['>>', 0] as const) : (['<<', width] as const);
  return bitsAt(site, numberScalar(budget, applyBinary(context, operator, twice, turn), call.span), low, width);
}

function pad(call: Call, receiver: Value): Value {
  const { site, budget, reporter } = call;
  const given = self(call, receiver);
  const wanted = budget.checkWidth(call.count(0));
  const value = given.indefinite && wanted < given.type.width ? asDeclared(site, given) : given;
  if (wanted < value.type.width) needWidth(reporter, value, `\`pad(${wanted})\``, call.receiverSpan);
  return followingDeclared([value], (number) => {
    const { signed, fraction } = number.type;
    const width = Math.max(wanted, number.type.width);
    return computed(site, word(width, signed, fraction), scaled(number, fraction, width));
  });
}

function reinterpret(call: Call, receiver: Value): Value {
  const value = definite(call, receiver);
  return partOf(call.site, value, 0, word(value.type.width, call.name === 'signed', value.type.fraction));
}

export const BIT_METHODS = methods<Value>({
  'signed unsigned': reinterpret,
  to_a: (call, receiver) => call.site.list(bitsOf(call.site, definite(call, receiver))),
  reverse: (call, receiver) => joined(call.site, bitsOf(call.site, definite(call, receiver))),
  repeat: takes(1, (call, receiver) => {
    const value = self(call, definite(call, receiver));
    call.budget.checkWidth(call.count(0) * Math.max(value.type.width, 1));
    return joined(call.site, Array<Scalar>(call.count(0)).fill(value));
  }),
  'rotate_left rotate_right': takes(1, rotate),
  head: takes(1, (call, receiver) => {
    const value = definite(call, receiver);
    return partOf(call.site, value, value.type.width - countWithin(call, value), word(call.count(0)));
  }),
  tail: takes(1, (call, receiver) => {
    const value = definite(call, receiver);
    return partOf(call.site, value, 0, word(value.type.width - countWithin(call, value)));
  }),
  pad: takes(1, pad),
  and_r: (call, receiver) => {
    const { type, expr } = self(call, definite(call, receiver));
    return truthValue(call.site, type.width ? unary('andr', expr) : TRUE);
  },
  or_r: (call, receiver) => truthValue(call.site, unary('orr', self(call, receiver).expr)),
  xor_r: (call, receiver) => truthValue(call.site, unary('xorr', self(call, countable(call, receiver)).expr)),
  count_ones: (call, receiver) => {
    const value = countable(call, receiver);
    const total = sum(call.context, bitsOf(call.site, value));
    return value.bare ? knownInteger(total)! : total;
  },
  char: (call, receiver) => {
    const value = self(call, receiver);
    const { type, expr } = value;
    if (type.width > 8 && !fits(declaredType(value), word(8)) && !wrapsInto(value, word(8)))
      call.reporter.fail(call.receiverSpan, 'type', `a character has 8 bits, and this has ${type.width}`, {
        hint: 'write `x[7..0].char`',
      });
    return formatted(call.site, 'char', resize(expr, 8));
  },
});
