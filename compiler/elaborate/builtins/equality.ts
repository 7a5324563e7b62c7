/** Comparing any two values. Each result is one bit, which is a constant if it is known. */

import { FALSE, isKnown, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Pattern } from '../../ir/statement.js';
import type { BinaryNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { conditionBit, itemsOf } from '../hardware/coerce.js';
import { fieldsFor } from '../hardware/connect.js';
import { matches } from '../hardware/decisions.js';
import { isEnum, membersIn, rankOf } from '../hardware/enum-order.js';
import { operand, read } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { warnOfComparedUnknown } from '../hardware/unknown-bits.js';
import { compare } from '../numbers/arithmetic.js';
import type { Comparison } from '../numbers/arithmetic.js';
import { warnOfBackwardRange } from '../numbers/backward-range.js';
import { needWidth, numberScalar } from '../numbers/operands.js';
import type { Reporter } from '../reporting/reporter.js';
import { describe } from '../values/describe.js';
import { all, binary, isFalse, mux, not } from '../values/logic.js';
import { isOpenEnd } from '../values/ranges.js';
import { compareNumbers } from '../values/rational.js';
import { refuseValue } from '../values/refusals.js';
import { isNumeric, isPlainNumber, knownNumber } from '../values/scalars.js';
import { sameKind, sameType } from '../values/types.js';
import type { Type } from '../values/types.js';
import { entriesOf, is, isHardware, isType } from '../values/value.js';
import type { BitPattern, Range, Scalar, Value } from '../values/value.js';
import { weighPair } from '../values/weight.js';
import { Call, asAnyType, standsForType, userOperator } from './call.js';

const bit = (truth: boolean): Expr => (truth ? TRUE : FALSE);

function byUserOperator(context: Context, operator: string, left: Value, right: Value): Expr | undefined {
  const custom = userOperator(left, operator);
  const { at } = context.reporter;
  return (
    custom && conditionBit(context.site, context.callValue(custom, new Call(context, operator, at).add(right)), at)
  );
}

export function equality(context: Context, left: Value, right: Value): Expr {
  weighPair(context.budget, left, right);
  warnOfComparedUnknown(context.site, left, right);
  if (isPlainNumber(left) && isPlainNumber(right)) return bit(compareNumbers(left, right) === 0);
  if (isNumeric(left) && isNumeric(right))
    return compare(operand(context.site, left), operand(context.site, right), '==');
  if (is(left, 'pattern') !== is(right, 'pattern')) {
    const [subject, pattern] = (is(left, 'pattern') ? [right, left] : [left, right]) as [Value, BitPattern];
    if (typeof subject === 'bigint') return bit((subject & ~pattern.ignore) === pattern.value);
    const scalar = is(subject, 'scalar') ? subject : numberScalar(context.budget, subject, context.reporter.at);
    return matches(read(context.site, scalar), asPatternFor(context.reporter, scalar, pattern));
  }
  for (const side of [left, right])
    if (is(side, 'noValue') || is(side, 'dontCare') || is(side, 'text'))
      refuseValue(context.reporter, side, context.reporter.at, 'something to compare');
  if ((is(left, 'collection') || is(right, 'collection')) && left !== null && right !== null)
    context.reporter.failHere('type', 'a queue or map cannot be compared at once', {
      hint: 'compare its `size`, and its elements in a `for`',
    });
  if (is(left, 'scalar') && is(right, 'scalar') && sameKind(left.type, right.type))
    return binary('eq', read(context.site, left), read(context.site, right));
  const pairs = byUserOperator(context, '==', left, right) ?? partsToCompare(context.site, left, right);
  if (pairs && !Array.isArray(pairs)) return pairs;
  if (pairs) {
    const results = pairs.map(([a, b]) => equality(context, a, b));
    return results.some(isFalse)
      ? FALSE
      : all(results.filter((result) => !isKnown(result)).map((result) => context.site.hold(result)));
  }
  if ((isHardware(left) || isHardware(right)) && left !== null && right !== null)
    refuseComparison(context.reporter, left, right);
  if (isType(left) || isType(right)) {
    const isTypeLike = (side: Value): boolean =>
      standsForType(side) && !(is(side, 'template') && side.node.parameters.length > 0);
    const typeOf = (side: Value): Type => asAnyType(context, side, context.reporter.at);
    return bit(isTypeLike(left) && isTypeLike(right) && sameType(typeOf(left), typeOf(right)));
  }
  warnOfRespelling(context, left, right);
  warnOfRespelling(context, right, left);
  return bit(context.keys.of(left) === context.keys.of(right));
}

function refuseComparison(reporter: Reporter, left: Value, right: Value): never {
  const type = [left, right].find(isEnum)?.type;
  const hint = type && `compare with a member, such as \`${type.name}.${type.ir.members[0].name}\`, or take \`.bits\``;
  return reporter.failHere('type', `cannot compare ${describe(left)} with ${describe(right)}`, { hint });
}

function warnOfRespelling(context: Context, text: Value, name: Value): void {
  if (!is(name, 'symbol') || name.name !== text || !context.respelled.has(text)) return;
  context.reporter.warnHere('unlike-ruby', `the symbol :${text} is not equal to the string "${text}"`, {
    hint: "a record's key comes back as a symbol, and a symbol's `upcase` as a string: compare the `.to_s` of each",
  });
}

function partsToCompare(site: Site, left: Value, right: Value): [Value, Value][] | undefined {
  if (is(right, 'aggregate') && is(left, 'record')) return partsToCompare(site, right, left);
  if (is(left, 'aggregate') && left.type.kind === 'bundleType') {
    return (
      entriesOf(right) &&
      fieldsFor(site.reporter, right, left.type, site.at).map((field, index) => [left.items[index], field])
    );
  }
  if (is(left, 'record') && is(right, 'record')) {
    const isAlike =
      left.entries.size === right.entries.size && [...left.entries.keys()].every((key) => right.entries.has(key));
    return isAlike ? [...left.entries].map(([key, item]) => [item, right.entries.get(key)!]) : undefined;
  }
  if (is(left, 'range') || is(right, 'range')) return undefined;
  const [ours, theirs] = [itemsOf(site, left), itemsOf(site, right)];
  return ours && ours.length === theirs?.length ? ours.map((item, index) => [item, theirs[index]]) : undefined;
}

export function asPatternFor(reporter: Reporter, subject: Scalar, { width, value, ignore }: BitPattern): Pattern {
  // The pattern states the width, so it cannot change unseen.
  if (subject.indefinite) needWidth(reporter, subject, 'matching a pattern');
  if (subject.type.width === width) return { value, ignore };
  return reporter.failHere('type', `the pattern has ${width} bits, but the value has ${subject.type.width}`, {
    hint: 'write a `?` for each bit that does not matter',
  });
}

type Order = Exclude<Comparison, '==' | '!='>;

export function ordering(context: Context, operator: Order, left: Value, right: Value, written?: BinaryNode): Expr {
  weighPair(context.budget, left, right);
  warnOfComparedUnknown(context.site, left, right);
  const holds = (sign: number): Expr => bit(sign === 0 ? operator.length === 2 : sign < 0 === operator.startsWith('<'));
  if (isPlainNumber(left) && isPlainNumber(right)) return holds(compareNumbers(left, right));
  if (typeof left === 'string' && typeof right === 'string')
    return holds(Buffer.compare(Buffer.from(left), Buffer.from(right)));
  if (is(left, 'symbol') && is(right, 'symbol')) return ordering(context, operator, left.name, right.name);
  if (is(left, 'duration') && is(right, 'duration')) return holds(compareNumbers(left.picoseconds, right.picoseconds));
  if (is(left, 'list') && is(right, 'list')) {
    const shared = left.items.slice(0, right.items.length);
    return shared.reduceRight(
      (rest: Expr, item, index) =>
        context.site.hold(
          mux(equality(context, item, right.items[index]), rest, ordering(context, operator, item, right.items[index])),
        ),
      holds(left.items.length - right.items.length),
    );
  }
  if (isEnum(left) && isEnum(right) && sameKind(left.type, right.type))
    return compare(rankOf(context.site, left), rankOf(context.site, right), operator);
  if ((isEnum(left) || isEnum(right)) && !is(left, 'aggregate') && !is(right, 'aggregate'))
    refuseComparison(context.reporter, left, right);
  const custom = byUserOperator(context, operator, left, right) ?? fromLessThan(context, operator, left, right);
  const { site } = context;
  return (
    custom ?? compare(operand(site, left, written?.left.span), operand(site, right, written?.right.span), operator)
  );
}

/** A bundle that defines only `<` has the other orders too. */
function fromLessThan(context: Context, operator: Order, left: Value, right: Value): Expr | undefined {
  const less =
    operator === '>=' ? byUserOperator(context, '<', left, right) : byUserOperator(context, '<', right, left);
  return less && (operator === '>' ? less : not(less));
}

export function inRange(context: Context, value: Value, range: Range): Expr {
  const { from, to, exclusive } = range;
  const use = knownNumber(value) === undefined ? 'match a signal' : 'match a constant';
  warnOfBackwardRange(context.reporter, range, use);
  if (isEnum(value)) membersIn(context.reporter, range);
  const bounds = [
    ['>=', from],
    [exclusive ? '<' : '<=', to],
  ] as const;
  return all(bounds.flatMap(([order, end]) => (isOpenEnd(range, end) ? [] : ordering(context, order, value, end))));
}
