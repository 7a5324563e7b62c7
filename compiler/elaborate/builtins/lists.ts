/** What lists and ranges have beyond the enumerables. */

import { asInteger, integersBetween, rangeBounds } from '../hardware/coerce.js';
import { membersIn } from '../hardware/enum-order.js';
import { constantIndex } from '../hardware/indexing.js';
import { keep } from '../hardware/moments.js';
import { warnOfBackwardRange } from '../numbers/backward-range.js';
import { computeConstant } from '../numbers/constants.js';
import { truthValue } from '../numbers/emitter.js';
import { greatest, rational, toRational } from '../values/rational.js';
import type { Rational } from '../values/rational.js';
import { knownNumber } from '../values/scalars.js';
import type { List, Range, Value } from '../values/value.js';
import type { Call } from './call.js';
import { visit } from './enumerables.js';
import { inRange } from './equality.js';
import { checkChange } from './mutation.js';
import { plainArgument } from './numbers.js';
import { ignoreArgument, methods, takes } from './table.js';
import type { Arity, Method } from './table.js';

function changes(count: Arity, change: (call: Call, items: Value[]) => Value | void): Method<List> {
  return takes(count, (call, list) => {
    checkChange(call.site, list);
    const result = change(call, list.items);
    return result === undefined ? list : result;
  });
}

function position(call: Call, items: readonly Value[], spare = 0): number {
  call.budget.work(items.length / 16);
  return constantIndex(call.reporter, call.integer(0), items.length + spare, 'element', call.spanOf(0), true);
}

function insert(call: Call, items: Value[], at: number, added: readonly Value[]): void {
  call.budget.work(added.length + items.length - at);
  for (const item of [...added.map((item) => keep(call.site, item)), ...items.splice(at)]) items.push(item);
}

/** `pop` and `shift`: one element, or a list of so many. */
function removeFromEnd(call: Call, items: Value[]): Value {
  if (!call.has(0)) return (call.name === 'pop' ? items.pop() : items.shift()) ?? null;
  const count = Math.min(call.count(0), items.length);
  return call.site.list(items.splice(call.name === 'pop' ? items.length - count : 0, count));
}

function fetch(call: Call, { items }: List): Value {
  const index = call.integer(0);
  const fallback = fallbackOf(call);
  return fallback && (index >= items.length || index < -items.length) ? fallback() : items[position(call, items)];
}

/** What `fetch` gives for something that is missing, if it was told. */
export function fallbackOf(call: Call): (() => Value) | undefined {
  if (!call.takesBlock()) return call.has(1) ? (): Value => call.get(1) : undefined;
  if (call.has(1)) ignoreArgument(call, 1, 'the block gives the default');
  return () => call.yield(call.get(0));
}

export const LIST_METHODS = methods<List>({
  'push append': changes([1, Infinity], (call, items) => insert(call, items, items.length, call.args)),
  'unshift prepend': changes([1, Infinity], (call, items) => insert(call, items, 0, call.args)),
  concat: changes([0, Infinity], (call, items) => {
    const added = call.args.flatMap((_, index) => call.items(index));
    insert(call, items, items.length, added);
  }),
  insert: changes([2, Infinity], (call, items) => insert(call, items, position(call, items, 1), call.args.slice(1))),
  'pop shift': changes([0, 1], removeFromEnd),
  delete_at: changes(1, (call, items) => items.splice(position(call, items), 1)[0]),
  clear: changes(0, (_, items) => void items.splice(0)),
  values_at: takes([0, Infinity], (call, { items }) => {
    const indexOf = (which: number): number =>
      constantIndex(call.reporter, call.integer(which), items.length, 'element', call.spanOf(which), true);
    return call.site.list(call.args.map((_, which) => items[indexOf(which)]));
  }),
  'at fetch': takes([1, 2], fetch),
});

/** `a.step(b, n)` and `(a..b).step(n)`. The values are fractions if the start, the end or the step is one. */
export function stepping(call: Call, range: Range, step: bigint | Rational, receiver: Value): Value {
  const { site, budget, reporter } = call;
  const ends = [range.from, range.to].map((end) => knownNumber(end) ?? asInteger(site, end, call.span));
  const numbers = [...ends, step];
  const unit = numbers.reduce((product: bigint, number) => product * toRational(number).denominator, 1n);
  const [first, last, stride] = numbers.map(toRational).map((part) => (part.numerator * unit) / part.denominator);
  if (stride === 0n) reporter.fail(call.span, 'argument', 'a step cannot be 0');
  const isCall = call.name !== 'times' && receiver !== range;
  const written = isCall ? ([call.receiverSpan, call.spanOf(0)] as const) : range.written;
  warnOfBackwardRange(reporter, { ...range, written }, stride < 0n ? 'count down' : 'count');
  const beyond = last + (stride < 0n ? -1n : 1n);
  const values = integersBetween(budget, first, range.exclusive ? last : beyond, stride);
  if (numbers.every((number) => typeof number === 'bigint')) return visit(call, values, receiver);
  const fractions = values.map((value) => computeConstant(budget, '/', rational(value), unit));
  return visit(call, fractions, receiver);
}

function stepRange(call: Call, range: Range): Value {
  const step = plainArgument(call);
  if (toRational(step).numerator < 0n)
    call.reporter.fail(call.spanOf(0), 'argument', "a range's step cannot be negative", {
      hint: 'write `first.step(last, -n)`',
    });
  return stepping(call, range, step, range);
}

export const RANGE_METHODS = methods<Range>({
  begin: (_, range) => range.from,
  end: (_, range) => range.to,
  'exclude_end?': (_, range) => range.exclusive,
  'size length': ({ site }, range) => {
    const members = membersIn(site.reporter, range);
    if (members) return BigInt(members.length);
    const [first, end] = rangeBounds(site, range);
    return greatest(end - first, 0n);
  },
  'include? member? cover?': takes(1, (call, range) =>
    truthValue(call.site, inRange(call.context, call.get(0), range)),
  ),
  step: takes(1, stepRange),
});
