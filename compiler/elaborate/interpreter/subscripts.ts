/** `x[i]`, `x[a..b]` and `x[start, count]`. */

import type { Span } from '../../source/span.js';
import type { IndexNode, Node } from '../../syntax/ast.js';
import { Call, userOperator } from '../builtins/call.js';
import { recordKey } from '../builtins/mutation.js';
import { applyBinary } from '../builtins/operators.js';
import type { Context } from '../context.js';
import { asCount, asInteger, itemsOf, toHardware } from '../hardware/coerce.js';
import { bitsAt, bitsFrom, chooseElement, constantIndex } from '../hardware/indexing.js';
import { memoryWord } from '../hardware/memories.js';
import { keptAcross } from '../hardware/moments.js';
import type { Site } from '../hardware/site.js';
import { warnOfBackwardRange } from '../numbers/backward-range.js';
import { needWidth, numberScalar } from '../numbers/operands.js';
import { zeroOf } from '../numbers/stray.js';
import type { Reporter } from '../reporting/reporter.js';
import { describe } from '../values/describe.js';
import { isOpen, isOpenEnd } from '../values/ranges.js';
import { asName, refuseValue } from '../values/refusals.js';
import { isNumeric, knownInteger } from '../values/scalars.js';
import type { Scope } from '../values/scope.js';
import { is, isHardware } from '../values/value.js';
import type { Range, Value } from '../values/value.js';
import { callValue } from './dispatch.js';
import { indexCollection } from './entries.js';
import { callDef } from './invoke.js';
import { userMember, userMemberNames } from './members.js';
import { isNegativeLiteral } from './written.js';

export function evaluateIndex(context: Context, node: IndexNode, scope: Scope): Value {
  return subscript(context, node, ...evaluateIndexParts(context, node, scope));
}

/** What is indexed, and the indexes. */
export function evaluateIndexParts(context: Context, node: IndexNode, scope: Scope): [Value, Call] {
  const given = context.evaluate(node.receiver, scope);
  const call = new Call(context, '[]', node.span);
  const gather = (): void =>
    node.args.forEach((argument) => call.add(context.evaluate(argument, scope), argument.span));
  // A number, or a list that is written out, is an operand. An element of anything else is read once its index is known.
  const isOperand = is(given, 'scalar') || node.receiver.kind === 'list';
  const [kept] = keptAcross(context.site, isOperand ? given : null, gather);
  return [isOperand ? kept : given, call];
}

export function subscript(context: Context, node: IndexNode, receiver: Value, call: Call): Value {
  context.reporter.at = node.span;
  const custom = userOperator(receiver, '[]');
  if (custom) return callDef(context, custom, call);
  if (is(receiver, 'block')) return callValue(context, receiver, call);
  if (is(receiver, 'collection')) return indexCollection(context, receiver, call, node);
  call.check(1, is(call.get(0), 'range') ? 1 : 2);
  const index = call.get(0);
  if (is(receiver, 'record')) return receiver.entries.get(recordKey(context, index, call.spanOf(0))) ?? null;
  if (typeof index === 'string' || is(index, 'symbol'))
    return memberByName(context, receiver, asName(context.reporter, index, node.span), call.spanOf(0));
  if (isNumeric(receiver)) return indexBits(context.site, receiver, call, node);
  if (is(receiver, 'memory') && node.args.length === 1 && !is(index, 'range')) {
    return memoryWord(
      context.site,
      receiver,
      isNegativeLiteral(node.args[0])
        ? BigInt(constantIndex(context.reporter, index as bigint, receiver.type.size, 'word', call.spanOf(0), true))
        : index,
      call.spanOf(0),
    );
  }
  const items = typeof receiver === 'string' ? [...receiver] : itemsOf(context.site, receiver);
  if (!items) {
    const hint = isHardware(receiver) ? 'write `.bits` for its bits' : undefined;
    return refuseValue(context.reporter, receiver, node.receiver.span, 'a number, a vector or a list', hint);
  }
  if (
    is(receiver, 'aggregate') &&
    receiver.type.kind === 'vecType' &&
    !items.length &&
    isSignalIndex(index) &&
    !call.has(1)
  )
    return zeroOf(receiver.type.element);
  const result = indexItems(context, items, call, node, is(receiver, 'aggregate'));
  if (node.args.length === 1 && !is(index, 'range')) return result[0];
  if (typeof receiver === 'string') return result.join('');
  return is(receiver, 'aggregate')
    ? toHardware(context.site, context.site.list(result), node.span)
    : context.site.list(result);
}

/** `dut["lane_#{i}"]`, for names that are built from strings. */
function memberByName(context: Context, receiver: Value, name: string, span: Span): Value {
  return (
    userMember(context, receiver, name) ??
    context.reporter.failUnknown(span, `${describe(receiver)} has no \`${name}\``, name, userMemberNames(receiver))
  ).value;
}

/** The positions that a range's ends name. An end that is excluded may lie one past the last. */
function rangeEnds(site: Site, range: Range, written: Node, size: number): [bigint, bigint] {
  const ends = written.kind === 'range' ? [written.from ?? written, written.to ?? written] : [written, written];
  const [from, to] = [range.from, range.to].map((end, side) => {
    if (isOpenEnd(range, end)) return side === 0 ? 0n : BigInt(size) - (range.exclusive ? 0n : 1n);
    if (is(end, 'scalar') && knownInteger(end) === undefined)
      site.reporter.fail(ends[side].span, 'type', "a slice's ends must be known at compile time", {
        hint: 'write `x[start, count]`, whose start may be a signal',
      });
    const position = asInteger(site, end, ends[side].span);
    return position < 0n && isNegativeLiteral(ends[side]) ? position + BigInt(size) : position;
  });
  return [from, to];
}

/** Ruby would count the end from the back. Only `0..n - 1` with no elements is plainly meant to be empty. */
function warnOfNegativeEnd(reporter: Reporter, written: Node, first: bigint, beyond: bigint): void {
  if (first === beyond && written.kind === 'range' && written.to?.kind === 'binary') return;
  const message = 'this slice is empty, since only a literal such as `-1` counts from the end';
  reporter.warn(written.span, 'unlike-ruby', message, { hint: 'add the size to the end, or write `x[start, count]`' });
}

/** The first position and the count of a slice. A range that runs downward is the same as its reverse. */
function span(
  site: Site,
  call: Call,
  written: Node,
  size: number,
  unit: string,
  isReversible: boolean,
): [number, number] {
  const index = call.get(0);
  let [first, count] = [0n, 0n];
  if (is(index, 'range')) {
    const [from, to] = rangeEnds(site, index, written, size);
    const excluded = index.exclusive ? 1n : 0n;
    if ((!isReversible || isOpen(index)) && from > to && knownInteger(index.to) === to) {
      if (to < 0n && from + excluded <= to + BigInt(size))
        warnOfNegativeEnd(site.reporter, written, from, to + 1n - excluded);
      else warnOfBackwardRange(site.reporter, index, 'slice');
    }
    if (from <= to) [first, count] = [from, to - from + 1n - excluded];
    else if (isReversible && !isOpen(index)) [first, count] = [to + excluded, from - to + 1n - excluded];
    else first = from;
  } else {
    [first, count] = [call.integer(0), call.has(1) ? BigInt(call.count(1)) : 1n];
    if (first < 0n)
      first = BigInt(constantIndex(site.reporter, first, size, unit, written.span, isNegativeLiteral(written)));
  }
  if (count === 0n && first >= 0n && first <= size) return [Number(first), 0];
  for (const end of [first, first + count - 1n])
    constantIndex(site.reporter, end, size, unit, call.has(1) ? call.span : written.span, false);
  return [Number(first), Number(count)];
}

function isSignalIndex(index: Value): boolean {
  return is(index, 'scalar') && knownInteger(index) === undefined;
}

function indexBits(site: Site, receiver: Value, call: Call, node: IndexNode): Value {
  const value = numberScalar(site.budget, receiver, node.receiver.span);
  const [written] = node.args;
  if (isSignalIndex(call.get(0)))
    return bitsFrom(
      site,
      value,
      call.get(0),
      site.budget.checkWidth(call.has(1) ? asCount(site, call.get(1), call.spanOf(1)) : 1),
      written.span,
    );
  const ends = written.kind === 'range' ? [written.from, written.to] : [written];
  if (ends.some((end) => end && isNegativeLiteral(end)))
    needWidth(site.reporter, value, 'counting from the top bit', node.receiver.span);
  const index = call.get(0);
  if (is(index, 'range') && isOpenEnd(index, index.to))
    needWidth(site.reporter, value, 'a slice up to the top bit', node.receiver.span);
  const [low, count] = span(
    site,
    call,
    written,
    value.indefinite ? site.budget.limits.width : value.type.width,
    'bit',
    true,
  );
  return bitsAt(site, value, low, count);
}

function indexItems(
  context: Context,
  items: readonly Value[],
  call: Call,
  node: IndexNode,
  isVector: boolean,
): Value[] {
  const index = call.get(0);
  const [written] = node.args;
  if (isSignalIndex(index)) {
    const count = context.budget.checkSize(call.has(1) ? call.count(1) : 1);
    // An exact sum, so that the elements past the end read as zero rather than wrap around.
    const offsetBy = (offset: number): Value =>
      offset
        ? {
            ...numberScalar(context.budget, applyBinary(context, '+', index, BigInt(offset)), written.span),
            madeBy: undefined,
          }
        : index;
    return Array.from({ length: count }, (_, offset) =>
      chooseElement(context.site, items, offsetBy(offset), written.span),
    );
  }
  const [first, count] = span(context.site, call, written, items.length, 'element', isVector);
  context.budget.work(count);
  return items.slice(first, first + count);
}
