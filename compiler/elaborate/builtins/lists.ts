/** What lists and ranges have beyond the enumerables. */
import { constantIndex } from '../hardware/indexing.js';
import { keep } from '../hardware/moments.js';
import { truthValue } from '../hardware/scalars.js';
import type { Call } from '../interpreter/call.js';
import { integersBetween, rangeBounds } from '../values/coerce.js';
import { greatest } from '../values/rational.js';
import type { List, Range, Value } from '../values/value.js';
import { visit } from './enumerables.js';
import { inRange } from './equality.js';
import { checkChange } from './mutation.js';
import { methods, takes } from './table.js';
import type { Run } from './table.js';

function changing(change: (call: Call, items: Value[]) => Value | void): Run<List> {
  return (call, list) => {
    checkChange(call.context, list);
    const result = change(call, list.items);
    return result === undefined ? list : result;
  };
}

function position(call: Call, items: readonly Value[], spare = 0): number {
  call.context.work(items.length / 16);
  return constantIndex(call.context, call.integer(0), items.length + spare, 'element', call.spanOf(0), true);
}

function insert(call: Call, items: Value[], at: number, added: readonly Value[]): void {
  call.context.work(added.length + items.length - at);
  for (const item of [...added.map((item) => keep(call.context, item)), ...items.splice(at)]) items.push(item);
}

export const LIST_METHODS = methods<List>({
  'push append': takes(
    [1, Infinity],
    changing((call, items) => insert(call, items, items.length, call.args)),
  ),
  'unshift prepend': takes(
    [1, Infinity],
    changing((call, items) => insert(call, items, 0, call.args)),
  ),
  concat: takes(
    1,
    changing((call, items) => insert(call, items, items.length, call.items(0))),
  ),
  insert: takes(
    [2, Infinity],
    changing((call, items) => insert(call, items, position(call, items, 1), call.args.slice(1))),
  ),
  pop: changing((_, items) => items.pop() ?? null),
  shift: changing((_, items) => items.shift() ?? null),
  delete_at: takes(
    1,
    changing((call, items) => items.splice(position(call, items), 1)[0]),
  ),
  clear: changing((_, items) => void items.splice(0)),
  values_at: takes([0, Infinity], (call, { items }) =>
    call.context.list(
      call.args.map(
        (_, which) =>
          items[constantIndex(call.context, call.integer(which), items.length, 'element', call.spanOf(which), true)],
      ),
    ),
  ),
  'at fetch': takes([1, 2], (call, { items }) =>
    call.has(1) && call.integer(0) >= items.length ? call.get(1) : items[position(call, items)],
  ),
});

/** `a.step(b, n)` and `(a..b).step(n)`. */
export function stepping(call: Call, first: bigint, end: bigint, step: bigint, receiver: Value): Value {
  if (step === 0n) call.context.fail(call.span, 'argument', 'a step cannot be 0');
  return visit(call, integersBetween(call.context, first, end, step), receiver);
}

export const RANGE_METHODS = methods<Range>({
  begin: (_, range) => range.from,
  end: (_, range) => range.to,
  'exclude_end?': (_, range) => range.exclusive,
  'size length': ({ context }, range) => {
    const [first, end] = rangeBounds(context, range);
    return greatest(end - first, 0n);
  },
  'include? member? cover?': takes(1, (call, range) =>
    truthValue(call.context, inRange(call.context, call.get(0), range)),
  ),
  step: takes(1, (call, range) => stepping(call, ...rangeBounds(call.context, range), BigInt(call.count(0)), range)),
});
