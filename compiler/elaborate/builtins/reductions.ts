import { balanced } from '../../ir/balanced.js';
import { FALSE, isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Context } from '../context.js';
import { conditionBit, toHardware } from '../hardware/coerce.js';
import { onlyIf } from '../hardware/decisions.js';
import { pick } from '../hardware/merge.js';
import { duplicate, fold, keep, keptAcross } from '../hardware/moments.js';
import { operand } from '../hardware/places.js';
import { testInTurn } from '../hardware/short-circuit.js';
import type { Site } from '../hardware/site.js';
import { extreme } from '../numbers/arithmetic.js';
import { truthValue } from '../numbers/emitter.js';
import { followingDeclared, mayReadZero, zeroOf } from '../numbers/stray.js';
import { all, any, binary, isFalse, isTrue, not } from '../values/logic.js';
import { asName, refuseValue } from '../values/refusals.js';
import { constantOf, isNumeric } from '../values/scalars.js';
import { isBool } from '../values/types.js';
import { is, isHardware, isType } from '../values/value.js';
import type { Value } from '../values/value.js';
import { Call } from './call.js';
import { onItems, takesItems } from './elements.js';
import { equality, inRange, ordering } from './equality.js';
import { applyBinary } from './operators.js';
import { ignoreArgument, ignoreBlock, methods } from './table.js';
import type { Method } from './table.js';

/** Sums, searches, extremes and sorting: computed at compile time on constants, and built as trees on signals. */

function heldTruth(site: Site, condition: Expr): boolean | Expr {
  return isKnown(condition) ? condition.value === 1n : site.hold(condition);
}

const TAKE_PATTERNS = ['all?', 'any?', 'none?', 'one?'];

/** Whether an item is the argument. As a pattern, a range matches what it holds, and a lambda what it accepts. */
function matchesArgument(call: Call, item: Value): Expr {
  const { context, site, span } = call;
  const wanted = call.get(0);
  if (TAKE_PATTERNS.includes(call.name)) {
    if (is(wanted, 'range') && !is(item, 'range')) return inRange(context, item, wanted);
    if (is(wanted, 'block')) return conditionBit(site, context.callBlock(wanted, [item], span), span);
    if (isType(wanted) && !isType(item))
      call.refuse(0, 'a value or a range', 'write a block, such as `{ |x| x.type == T }`');
  }
  return equality(context, item, wanted);
}

/** A condition for each item: a match with the argument, the block's, or the item itself. A search ends at `deciding`. */
function conditions(call: Call, items: readonly Value[], deciding?: boolean): Expr[] {
  const { site, span } = call;

  const hasPattern = call.has(0) && call.name !== 'find' && call.name !== 'detect';
  if (call.takesBlock() && hasPattern) ignoreBlock(call);
  const test = (item: Value): Expr =>
    hasPattern ? matchesArgument(call, item) : conditionBit(site, call.block ? call.yield(item) : item, span);
  if (deciding === undefined) return items.map((item) => site.hold(test(item)));
  return testInTurn(site, items, deciding, test);
}

function anyOf(found: readonly Expr[]): Expr {
  return found.find(isTrue) ?? any(found.filter((condition) => !isFalse(condition)));
}

/** What one item reduces to is a value, like the result for several. */
function captured(site: Site, result: Value): Value {
  return isHardware(result) ? duplicate(site, result) : result;
}

export function sum(context: Context, items: readonly Value[]): Value {
  if (items.length === 1 && typeof items[0] === 'boolean') return BigInt(items[0]);
  if (items.length === 0) return 0n;
  const total = balanced(items, (left, right) => applyBinary(context, '+', left, right));
  if (is(total, 'scalar') && total.wraps?.count) return { ...total, madeBy: 'count' };
  return captured(context.site, total);
}

function sumOf(call: Call, items: readonly Value[]): Value {
  const { context, site } = call;
  if (!call.takesBlock()) return sum(context, [...call.args, ...items]);
  const [start, terms] = keptAcross(site, call.get(0), () => items.map((item) => call.yield(item)));
  return sum(context, call.has(0) ? [start, ...terms] : terms);
}

function count(call: Call, items: readonly Value[]): Value {
  return sum(
    call.context,
    conditions(call, items)
      .filter((condition) => !isFalse(condition))
      .map((condition) => truthValue(call.site, condition)),
  );
}

/** A choice among so few constants is a chain, which synthesis makes no larger than a tree, and which reads as a list. */
const MAX_CHAIN = 64;

/** The result for the first item that matches. Constants give `nil` when none does, and signals `nothing()`. */
function firstMatch(
  site: Site,
  found: readonly Expr[],
  resultFor: (index: number) => Value,
  nothing: (sample: Value) => Value,
): Value {
  const candidates = found.flatMap((matches, index) =>
    isFalse(matches) ? [] : [{ matches, result: resultFor(index) }],
  );
  if (candidates.length === 0) return null;
  if (candidates.length <= MAX_CHAIN && candidates.every(({ result }) => typeof result === 'bigint')) {
    const last = candidates.at(-1)!;
    return candidates.reduceRight(
      (later, { matches, result }) => pick(site, heldTruth(site, matches), result, later),
      isTrue(last.matches) ? last.result : nothing(last.result),
    );
  }
  const { matches, result } = balanced(candidates, (early, late) => ({
    matches: isTrue(late.matches) ? late.matches : site.hold(binary('or', early.matches, late.matches)),
    result: pick(site, heldTruth(site, early.matches), early.result, late.result),
  }));
  return isTrue(matches) ? result : pick(site, matches, result, nothing(result));
}

/** The fallback is a value or, as in Ruby, a lambda that gives one. */
function find(call: Call, items: readonly Value[]): Value {
  const { context, site, span } = call;
  call.callback();
  const given = call.get(0);
  const found = conditions(call, items, true);
  const itemAt = (index: number): Value => items[index];
  if (given === null) return firstMatch(site, found, itemAt, (sample) => zeroLike(site, sample));

  const isFound = heldTruth(site, anyOf(found));
  const fallback = (): Value => (is(given, 'block') ? context.callBlock(given, [], span) : given);
  if (isFound === false) return fallback();
  if (isFound === true) return firstMatch(site, found, itemAt, (sample) => sample);
  let otherwise: Value = null;
  onlyIf(site, not(isFound), () => {
    otherwise = keep(site, fallback());
  });
  return firstMatch(site, found, itemAt, () => otherwise);
}

function zeroLike(site: Site, sample: Value): Value {
  if (is(sample, 'list')) return site.list(sample.items.map((item) => zeroLike(site, item)));
  if (is(sample, 'scalar') && sample.type.kind === 'numberType' && sample.type.form === 'interval')
    return mayReadZero(constantOf(sample.type, 0n), 'index');
  return isNumeric(sample) ? 0n : zeroOf(toHardware(site, sample, site.at).type);
}

interface Keyed {
  readonly key: Value;
  readonly item: Value;
}

function keyed(call: Call, items: readonly Value[]): Keyed[] {
  const byBlock = call.name.endsWith('_by');
  if (byBlock) call.callback();
  return items.map((item) => ({ item, key: byBlock ? call.yield(item) : item }));
}

function either(site: Site, condition: boolean | Expr, whenTrue: Keyed, whenFalse: Keyed): Keyed {
  const key = pick(site, condition, whenTrue.key, whenFalse.key);
  return {
    key,
    item:
      whenTrue.item === whenTrue.key && whenFalse.item === whenFalse.key
        ? key
        : pick(site, condition, whenTrue.item, whenFalse.item),
  };
}

/** Whether the first key comes before the second (`<`) or after it (`>`). */
type Comparer = (order: '<' | '>', first: Value, second: Value) => Expr;

/** The order that the block gives, as in `sort { |a, b| b <=> a }`. A block of one parameter compares nothing. */
function comparerOf(call: Call): Comparer | undefined {
  const { block, context, reporter } = call;
  if (call.name.endsWith('_by') || !is(block, 'block') || block.node.parameters.length < 2) return undefined;
  call.callback();
  return (order, first, second) => {
    const sign = call.yield(first, second);
    if (!isNumeric(sign) || typeof sign === 'boolean' || (is(sign, 'scalar') && isBool(sign.type))) {
      const hint = 'compare with `a <=> b`, or with `b <=> a` for the other order';
      refuseValue(reporter, sign, block.node.span, 'a number below, at or above zero', hint);
    }
    return ordering(context, order, sign, 0n);
  };
}

/** The first of the least or greatest. */
export function extremeOf(
  context: Context,
  entries: readonly Keyed[],
  which: 'min' | 'max',
  comparer?: Comparer,
): Value {
  const compare = comparer ?? ordering.bind(undefined, context);
  if (entries.length === 0) return null;
  if (entries.length === 1) return captured(context.site, entries[0].item);
  return balanced(entries, (early, late): Keyed => {
    const arePlainSignals =
      [early, late].every(({ key, item }) => key === item && isNumeric(key)) &&
      (isHardware(early.key) || isHardware(late.key));
    if (comparer || !arePlainSignals) {
      const isBetter = compare(which === 'min' ? '<' : '>', late.key, early.key);
      return either(context.site, heldTruth(context.site, isBetter), late, early);
    }
    const operands = [early, late].map(({ key }) => operand(context.site, key));
    const key = followingDeclared(operands, (a, b) => extreme(context.site, a, b, which));
    return { key, item: key };
  }).item;
}

/** The pairs that Batcher's merge exchange compares, which sorts any count of items. */
function* sortingNetwork(size: number): Generator<[number, number]> {
  const top = 2 ** Math.ceil(Math.log2(size)) / 2;
  for (let stride = top; stride >= 1; stride /= 2) {
    for (let reach = top, phase = 0, distance = stride; ; reach /= 2) {
      for (let low = 0; low + distance < size; low++) if ((low & stride) === phase) yield [low, low + distance];
      if (reach === stride) break;
      distance = reach - stride;
      phase = stride;
    }
  }
}

function holdsSignal(value: Value): boolean {
  return is(value, 'list')
    ? value.items.some(holdsSignal)
    : is(value, 'aggregate') || (is(value, 'scalar') && value.expr?.op !== 'const');
}

function sorted(call: Call, items: readonly Value[]): Value[] {
  const { context, site } = call;
  const entries = keyed(call, items);
  const compare = comparerOf(call) ?? ordering.bind(undefined, context);
  const isBefore = (a: Keyed, b: Keyed): Expr => compare('<', a.key, b.key);
  if (!entries.some(({ key }) => holdsSignal(key))) {
    // A block may compare constants by signals, as when it sorts indexes.
    let isSettled = true;
    const precedes = (a: Keyed, b: Keyed): boolean => {
      const answer = isSettled ? isBefore(a, b) : FALSE;
      isSettled &&= isKnown(answer);
      return isTrue(answer);
    };
    const ordered = entries.toSorted((a, b) => (precedes(a, b) ? -1 : Number(precedes(b, a))));
    if (isSettled) return ordered.map(({ item }) => item);
  }
  for (const [low, high] of sortingNetwork(entries.length)) {
    const [first, second] = [entries[low], entries[high]];
    const swaps = heldTruth(site, isBefore(second, first));
    [entries[low], entries[high]] = [either(site, swaps, second, first), either(site, swaps, first, second)];
  }
  return entries.map(({ item }) => item);
}

function reduce(call: Call, items: Value[]): Value {
  const { context, site, reporter } = call;
  const last = call.args.length - 1;
  const method = call.block || last < 0 ? undefined : asName(reporter, call.get(last), call.spanOf(last));
  if (!method) call.callback();
  if (!method && call.has(1)) ignoreArgument(call, 1, 'the block combines the values');
  const combine = (total: Value, item: Value): Value => {
    if (!method) return call.yield(total, item);
    return context.callMethod(total, new Call(context, method, call.span).add(item));
  };
  const values = [...call.args.slice(0, method ? last : 1), ...items];
  if (values.length === 1) return captured(site, values[0]);
  return values.length ? fold(site, values, combine) : null;
}

function extremes(which: 'min' | 'max'): Method<Value> {
  return takesItems([0, 1], (call, items) => {
    if (!call.has(0)) return extremeOf(call.context, keyed(call, items), which, comparerOf(call));
    const ascending = sorted(call, items);
    return call.site.list((which === 'min' ? ascending : ascending.reverse()).slice(0, call.count(0)));
  });
}

export const REDUCTION_METHODS = methods<Value>({
  'reduce inject': takesItems([0, 2], reduce),
  sum: takesItems([0, 1], sumOf),
  count: takesItems([0, 1], (call, items) => (call.block || call.has(0) ? count(call, items) : BigInt(items.length))),
  'all?': takesItems([0, 1], (call, items) => {
    const found = conditions(call, items, false);
    return truthValue(call.site, found.some(isFalse) ? FALSE : all(found.filter((condition) => !isTrue(condition))));
  }),
  'any?': takesItems([0, 1], (call, items) => truthValue(call.site, anyOf(conditions(call, items, true)))),
  'include? member?': takesItems(1, (call, items) => truthValue(call.site, anyOf(conditions(call, items, true)))),
  'none?': takesItems([0, 1], (call, items) => truthValue(call.site, not(anyOf(conditions(call, items, true))))),
  'one?': takesItems([0, 1], (call, items) => applyBinary(call.context, '==', count(call, items), 1n)),
  'find detect': takesItems([0, 1], find),
  'find_index index': takesItems([0, 1], (call, items) =>
    firstMatch(call.site, conditions(call, items, true), BigInt, () => -1n),
  ),
  'min min_by': extremes('min'),
  'max max_by': extremes('max'),
  'minmax minmax_by': onItems((call, items) => {
    const entries = keyed(call, items);
    return call.site.list(
      (['min', 'max'] as const).map((which) => extremeOf(call.context, entries, which, comparerOf(call))),
    );
  }),
  'sort sort_by': onItems((call, items) => call.site.list(sorted(call, items))),
});
