/** The methods that walk over a list, range, vector or record, and need no hardware of their own. */

import type { Text } from '../../ir/statement.js';
import type { Context } from '../context.js';
import { asItems, asKnownCondition, itemsOf, toHardware } from '../hardware/coerce.js';
import type { Site } from '../hardware/site.js';
import { stringValue } from '../hardware/text.js';
import type { Reporter } from '../reporting/reporter.js';
import { isBool } from '../values/types.js';
import { is } from '../values/value.js';
import type { List, Value } from '../values/value.js';
import { Call } from './call.js';
import { distinct } from './collection-operators.js';
import { elements, onItems, takesItems } from './elements.js';
import { recordKey } from './mutation.js';
import { methods } from './table.js';
import type { Run } from './table.js';
import { textOf } from './text.js';

/** Gives each item to the block; with no block, gives a list of them, as Ruby gives an enumerator. */
export function visit(call: Call, items: Value[], receiver: Value): Value {
  if (!call.takesBlock()) return call.site.list(items);
  // A loop over nothing is no mistake, even as the whole of a def.
  call.site.effects++;
  for (const item of items) call.perform(item);
  return receiver;
}

/** With no block, the method waits for `with_index` to bring one. */
function resumable(run: (call: Call, items: Value[]) => Value[]): Run<Value> {
  return onItems((call, items) => {
    if (!call.takesBlock()) return { ...call.site.list(items), pending: call.name };
    return call.site.list(run(call, items));
  });
}

function isChosen(call: Call, item: Value): boolean {
  const hint = 'the size of the result cannot depend on a signal: use `count`, `find`, or `map` with `? :`';
  return asKnownCondition(call.site, call.yield(item), call.span, hint);
}

/** A signal cannot decide whether there is a value, nor how many. */
function checkKnownShape(reporter: Reporter, value: Value): void {
  if (!is(value, 'noValue')) return;
  reporter.failHere('type', 'what there is here must be known at compile time, but it depends on a signal', {
    related: [{ span: value.span, text: value.why }],
    hint: 'give every path a value of one shape, as in `c ? x : 0`, or use `count` or `find`',
  });
}

export function isNil(reporter: Reporter, value: Value): boolean {
  checkKnownShape(reporter, value);
  return value === null;
}

function filterMap(call: Call, items: Value[]): Value[] {
  const { reporter } = call;
  const kept = items.map((item) => call.yield(item)).filter((item) => !isNil(reporter, item) && item !== false);
  const isCondition = (item: Value): boolean => is(item, 'scalar') && isBool(item.type);
  if (kept.length && kept.length === items.length && kept.every(isCondition))
    reporter.warn(call.span, 'unlike-ruby', '`filter_map` keeps a Bool signal even while it is false', {
      hint: 'write `count { ... }` to count those that are true, or `map { ... }.compact` to keep them',
    });
  return kept;
}

function groups(call: Call, items: Value[], stride: number, count: number): Value[] {
  const size = call.count(0, 1);
  return Array.from({ length: Math.max(count, 0) }, (_, index) =>
    call.site.list(items.slice(index * stride, index * stride + size)),
  );
}

function flattened(site: Site, items: readonly Value[], depth: number): Value[] {
  site.budget.work(4 + items.length);
  const flat = items.flatMap((item) => {
    if (depth > 0) checkKnownShape(site.reporter, item);
    const inner = depth > 0 && !is(item, 'range') ? itemsOf(site, item) : undefined;
    return inner ? flattened(site, inner, depth - 1) : [item];
  });
  site.budget.checkSize(flat.length);
  return flat;
}

/** A negative depth has no end. */
export function flatten(call: Call, items: readonly Value[], usualDepth: number): Value {
  const depth = call.has(0) ? Number(call.integer(0)) : usualDepth;
  return call.site.list(flattened(call.site, items, depth < 0 ? Infinity : depth));
}

function joined(context: Context, items: readonly Value[], separator: string): Text {
  context.budget.work(4 + items.length);
  const parts = items.flatMap((item, index) => {
    const inner = is(item, 'range') ? undefined : itemsOf(context.site, item);
    return [index ? separator : '', ...(inner ? joined(context, inner, separator) : textOf(context, item))];
  });
  context.budget.checkSize(parts.length / 2);
  return parts;
}

function last(call: Call, items: Value[], receiver: Value): Value {
  if (is(receiver, 'range') && receiver.exclusive && !call.has(0))
    call.reporter.warn(call.span, 'unlike-ruby', "this is the last element, and in Ruby the range's excluded end", {
      hint: 'write `.max` for the one, or `.end` for the other',
    });
  return end(call, items, 'last');
}

function unique(call: Call, items: Value[]): Value {
  const keys = call.takesBlock() ? items.map((item) => call.yield(item)) : items;
  return call.site.list(distinct(call.context, items, keys));
}

function end(call: Call, items: Value[], which: 'first' | 'last'): Value {
  if (!call.has(0)) return items.at(which === 'first' ? 0 : -1) ?? null;
  const count = Math.min(call.count(0), items.length);
  return call.site.list(which === 'first' ? items.slice(0, count) : items.slice(items.length - count));
}

function withIndex(call: Call, items: Value[], receiver: Value): Value {
  const { context, site } = call;
  let index = call.has(0) ? call.integer(0) : 0n;
  const pending = is(receiver, 'list') ? receiver.pending : undefined;
  if (!call.takesBlock()) return site.list(items.map((item) => site.list([item, index++])));
  if (!pending) {
    site.effects++;
    for (const item of items) call.perform(item, index++);
    return receiver;
  }
  const resumed = new Call(context, pending, call.span);
  resumed.block = { kind: 'native', run: ([item]) => call.yield(item, index++) };
  return context.callMethod(receiver, resumed);
}

function zipped(site: Site, rows: readonly (readonly Value[])[]): List[] {
  return rows[0].map((_, index) => site.list(rows.map((row) => row[index] ?? null)));
}

/** Each way to choose some of the items: in their own order for `combination`, and in any for `permutation`. */
function selections(call: Call, items: readonly Value[]): Value[] {
  const { site, budget } = call;
  const isOrdered = call.name === 'combination';
  if (isOrdered) call.check(1);
  const count = call.has(0) ? call.count(0) : items.length;
  let rows: number[][] = count > items.length ? [] : [[]];
  for (let chosen = 0; chosen < count && rows.length; chosen++) {
    budget.work(rows.length * items.length * (chosen + 1));
    const fits = (row: readonly number[], next: number): boolean =>
      isOrdered ? next > (row.at(-1) ?? -1) && items.length - next >= count - chosen : !row.includes(next);
    rows = rows.flatMap((row) => [...items.keys()].filter((next) => fits(row, next)).map((next) => [...row, next]));
  }
  return rows.map((row) => site.list(row.map((index) => items[index])));
}

function leadingCount(call: Call, items: Value[]): number {
  call.callback();
  const index = items.findIndex((item) => !isChosen(call, item));
  return index < 0 ? items.length : index;
}

const size = (site: Site, receiver: Value): number =>
  (is(receiver, 'list') || is(receiver, 'aggregate') ? receiver.items : elements(site, receiver)).length;

export const ENUMERABLE_METHODS = methods<Value>({
  'size length': ({ site }, receiver) => BigInt(size(site, receiver)),
  'empty?': ({ site }, receiver) => size(site, receiver) === 0,
  'to_a entries': onItems(({ site }, items) => site.list(items)),
  'each each_pair': onItems(visit),
  reverse_each: onItems((call, items, receiver) => visit(call, items.reverse(), receiver)),
  each_index: onItems((call, items, receiver) =>
    visit(
      call,
      items.map((_, index) => BigInt(index)),
      receiver,
    ),
  ),
  each_with_index: onItems(withIndex),
  with_index: takesItems([0, 1], withIndex),
  'each_with_object with_object': takesItems(1, (call, items) => {
    if (!call.takesBlock()) return call.site.list(items.map((item) => call.site.list([item, call.get(0)])));
    call.site.effects++;
    for (const item of items) call.perform(item, call.get(0));
    return call.get(0);
  }),
  each_cons: takesItems(1, (call, items, receiver) =>
    visit(call, groups(call, items, 1, items.length - call.count(0, 1) + 1), receiver),
  ),
  each_slice: takesItems(1, (call, items, receiver) =>
    visit(call, groups(call, items, call.count(0, 1), Math.ceil(items.length / call.count(0, 1))), receiver),
  ),
  'map collect': resumable((call, items) => items.map((item) => call.yield(item))),
  'flat_map collect_concat': resumable((call, items) =>
    flattened(
      call.site,
      items.map((item) => call.yield(item)),
      1,
    ),
  ),
  'select filter': resumable((call, items) => items.filter((item) => isChosen(call, item))),
  reject: resumable((call, items) => items.filter((item) => !isChosen(call, item))),
  filter_map: resumable(filterMap),
  partition: resumable((call, items) => {
    const chosen = items.map((item) => isChosen(call, item));
    return [true, false].map((wanted) => call.site.list(items.filter((_, index) => chosen[index] === wanted)));
  }),
  take_while: onItems((call, items) => call.site.list(items.slice(0, leadingCount(call, items)))),
  drop_while: onItems((call, items) => call.site.list(items.slice(leadingCount(call, items)))),
  zip: takesItems([0, Infinity], (call, items) => {
    const rows = zipped(call.site, [items, ...call.args.map((_, index) => call.items(index))]);
    return visit(call, rows, null);
  }),
  chain: takesItems([0, Infinity], (call, items) =>
    call.site.list([
      ...items,
      ...call.args.flatMap((_, index) =>
        is(call.get(index), 'record') ? elements(call.site, call.get(index)) : call.items(index),
      ),
    ]),
  ),
  transpose: onItems((call, items) => {
    const rows = items.map((row) => asItems(call.site, row, call.receiverSpan));
    if (rows.some((row) => row.length !== rows[0].length))
      call.reporter.fail(call.span, 'type', '`transpose` needs rows of one length');
    return call.site.list(rows.length ? zipped(call.site, rows) : []);
  }),
  product: takesItems([0, Infinity], (call, items, receiver) => {
    const factors = [items, ...call.args.map((_, index) => call.items(index))];
    call.budget.checkSize(factors.reduce((count, factor) => count * BigInt(factor.length), 1n));
    const rows = factors.reduce(
      (heads: Value[][], factor) => heads.flatMap((head) => factor.map((item) => [...head, item])),
      [[]],
    );
    return visit(
      call,
      rows.map((row) => call.site.list(row)),
      receiver,
    );
  }),
  first: takesItems([0, 1], (call, items) => end(call, items, 'first')),
  last: takesItems([0, 1], last),
  take: takesItems(1, (call, items) => end(call, items, 'first')),
  drop: takesItems(1, (call, items) => call.site.list(items.slice(call.count(0)))),
  reverse: onItems(({ site, reporter }, items, receiver) => {
    const list = site.list(items.reverse());
    return is(receiver, 'aggregate') ? toHardware(site, list, reporter.at) : list;
  }),
  rotate: takesItems([0, 1], (call, items) => {
    const split = items.length ? Number((call.has(0) ? call.integer(0) : 1n) % BigInt(items.length)) : 0;
    return call.site.list([...items.slice(split), ...items.slice(0, split)]);
  }),
  flatten: takesItems([0, 1], (call, items) => flatten(call, items, Infinity)),
  cycle: takesItems(1, (call, items) => {
    const length = call.budget.checkSize(call.count(0) * items.length);
    return visit(
      call,
      Array.from({ length }, (_, index) => items[index % items.length]),
      null,
    );
  }),
  'combination permutation': takesItems([0, 1], (call, items, receiver) =>
    visit(call, selections(call, items), receiver),
  ),
  tally: onItems(({ context, site, span }, items) => {
    const counts = new Map<string | bigint, bigint>();
    for (const key of items.map((item) => recordKey(context, item, span)))
      counts.set(key, (counts.get(key) ?? 0n) + 1n);
    return site.record(counts);
  }),
  compact: onItems(({ site, reporter }, items) => site.list(items.filter((item) => !isNil(reporter, item)))),
  uniq: onItems(unique),
  join: takesItems([0, 1], (call, items) =>
    stringValue(call.site, joined(call.context, items, call.has(0) ? call.string(0) : '')),
  ),
  to_h: onItems((call, items) => {
    const { context, site, reporter, span } = call;
    const byBlock = call.takesBlock();
    const pairs = items.map((item) => itemsOf(site, byBlock ? call.yield(item) : item));
    return site.record(
      pairs.map((pair) =>
        pair?.length === 2
          ? [recordKey(context, pair[0], span), pair[1]]
          : reporter.fail(span, 'type', '`to_h` needs `[key, value]` pairs'),
      ),
    );
  }),
  group_by: onItems((call, items) => {
    const result = call.site.record([]);
    call.callback();
    for (const item of items) {
      const key = recordKey(call.context, call.yield(item), call.span);
      if (!result.entries.has(key)) result.entries.set(key, call.site.list([]));
      (result.entries.get(key) as List).items.push(item);
    }
    return result;
  }),
});
