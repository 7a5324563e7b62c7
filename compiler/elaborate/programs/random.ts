/** Random values. The words that each form takes from the generator are fixed, so that a seed keeps its meaning. */

import { bitLength, mask } from '../../ir/bits.js';
import { assign } from '../../ir/body.js';
import { isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Text } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import { chooseElement } from '../hardware/indexing.js';
import { emitGuard } from '../hardware/messages.js';
import { refTo } from '../hardware/nets.js';
import { operand } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { plainText, tidy, withoutSignals } from '../hardware/text.js';
import { add, compare } from '../numbers/arithmetic.js';
import { wrap } from '../numbers/conversions.js';
import { computed } from '../numbers/emitter.js';
import { scaled } from '../numbers/operands.js';
import type { Operand } from '../numbers/operands.js';
import { binary, isFalse, literal, mux, resize } from '../values/logic.js';
import { rangeOf } from '../values/ranges.js';
import { assemble, constantOf } from '../values/scalars.js';
import { fillsItsBits, interval, word } from '../values/types.js';
import type { NumberType, Type } from '../values/types.js';
import type { Hardware, Range, Scalar, Value } from '../values/value.js';
import { repeat } from './loops.js';
import { runningTest } from './running.js';
import { breakIf } from './steps.js';

/** Spare bits that make the bias of a remainder too small to matter. */
const SPARE_RANDOM_BITS = 24;

function randomBits(site: Site, type: NumberType): Operand {
  const program = runningTest(site, '`random`');
  const net = program.addVariable(type, { hint: 'random' });
  if (net.width) program.emit({ kind: 'random', target: net.id });
  return computed(site, type, refTo(net));
}

export function randomOfType(site: Site, type: Type): Hardware {
  const within = (range: NumberType): Operand =>
    fillsItsBits(range)
      ? randomBits(site, range)
      : wrap(site, randomBits(site, word(range.width + SPARE_RANDOM_BITS, false, range.fraction)), range);
  return assemble(type, (leaf) => {
    if (leaf.kind === 'numberType') return within(leaf);
    if (leaf.kind === 'clockType') return site.reporter.failHere('type', 'a clock cannot be random');
    const members = leaf.ir.members.map(({ value }) => constantOf(leaf, value));
    return chooseElement(site, members, within(interval(0n, BigInt(members.length - 1), 0)), site.at) as Scalar;
  });
}

/** From zero to `most`, with no bias: it draws as many bits as `most` has, until they are no greater. */
function randomUpTo(site: Site, most: Expr): Expr {
  const type = word(most.width);
  if (isKnown(most) && most.value === mask(most.width)) return randomBits(site, type).expr;
  let needed = most;
  for (let shift = 1; shift < most.width; shift *= 2)
    needed = site.hold(binary('or', needed, binary('lshr', needed, literal(32, shift))));
  let drawn!: Expr;
  repeat(site, site.at, () => {
    drawn = site.hold(binary('and', randomBits(site, type).expr, needed));
    site.program!.emit(breakIf(binary('ule', drawn, most)));
  });
  return drawn;
}

/** Fails while compiling if the condition is known to be false, and else fails the test when it is. */
function demand(site: Site, condition: Expr, message: Text, span: Span): void {
  if (isFalse(condition)) site.reporter.fail(span, 'argument', withoutSignals(message));
  emitGuard(site, condition, tidy(message));
}

export function randomInRange(site: Site, { from, to, exclusive }: Range, span: Span): Operand {
  const [first, end] = [from, to].map((bound) => operand(site, bound, span));
  if (first.type.fraction || end.type.fraction) {
    site.reporter.fail(span, 'type', '`random` takes a range of integers', {
      hint: 'for fractions, write `random(Interval(0.5..1.5, frac: 8))`',
    });
  }
  const last = exclusive ? add(site, end, operand(site, 1n), '-') : end;
  const written = [...plainText(site, first), exclusive ? '...' : '..', ...plainText(site, end)];
  const holdsSome = first.type.min > last.type.max ? literal(1, 0) : compare(first, last, '<=');
  demand(site, holdsSome, ['`random` has nothing to choose from: the range ', ...written, ' is empty'], span);
  const distance = add(site, last, first, '-');
  const type = interval(first.type.min, last.type.max, 0);
  const width = site.budget.checkWidth(bitLength(distance.type.max));
  const offset = width > 0 ? randomUpTo(site, site.hold(resize(distance.expr, width))) : literal(1, 0);
  const bits = binary('add', scaled(first, 0, type.width), resize(offset, type.width));
  return computed(site, type, bits, { indefinite: !isKnown(first.expr) || !isKnown(last.expr) });
}

/** A position among the weights, each as likely as its share of their sum. */
export function randomByWeight(site: Site, weights: readonly Operand[], span: Span): Operand {
  const zero = operand(site, 0n);
  const sums = [zero];
  for (const weight of weights) {
    const message = ['a weight of `random` is ', ...plainText(site, weight), ', which is negative'];
    if (weight.type.min < 0n) demand(site, compare(weight, zero, '>='), message, span);
    sums.push(add(site, sums.at(-1)!, weight));
  }
  const total = sums.pop()!;
  demand(site, compare(total, zero, '>'), ['`random` has nothing to choose from: every weight is zero'], span);
  const drawn = randomInRange(site, rangeOf(0n, total, true), span);
  const type = interval(0n, BigInt(weights.length - 1), 0);
  let position: Expr = literal(type.width, 0);
  for (let index = 1; index < sums.length; index++)
    position = site.hold(mux(compare(drawn, sums[index], '>='), literal(type.width, index), position));
  return computed(site, type, position);
}

/** Draws until a value is accepted. After so many `tries` the test fails. */
export function randomUntil(site: Site, tries: number, draw: () => Value, accepts: (value: Value) => Expr): Value {
  const program = runningTest(site, '`random`');
  const { at } = site;
  const width = bitLength(BigInt(tries));
  const left = program.addVariable(word(width), {}, literal(width, tries));
  const message =
    `\`random\` found no value that meets its condition in ${tries.toLocaleString('en-US')} tries; if such values ` +
    'are only rare, draw from a narrower range, compute the value from a random one, or raise `tries:`';
  let value: Value = null;
  repeat(site, at, () => {
    value = draw();
    program.emit(breakIf(accepts(value)));
    site.reporter.at = at;
    program.emit(assign(left.id, binary('sub', refTo(left), literal(width, 1))));
    emitGuard(site, binary('ne', refTo(left), literal(width, 0)), [message]);
  });
  return value;
}
