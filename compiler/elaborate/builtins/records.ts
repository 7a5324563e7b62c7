import { asKnownCondition } from '../hardware/coerce.js';
import { entriesOf } from '../values/value.js';
import type { RecordValue, Value } from '../values/value.js';
import type { Call } from './call.js';
import { elements, keyValue } from './elements.js';
import { flatten, isNil, visit } from './enumerables.js';
import { fallbackOf } from './lists.js';
import { checkChange, recordKey } from './mutation.js';
import { methods, takes } from './table.js';

const keyAt = (call: Call, index: number): string | bigint =>
  recordKey(call.context, call.get(index), call.spanOf(index));
const keysGiven = (call: Call): (string | bigint)[] => call.args.map((_, index) => keyAt(call, index));

function fetch(call: Call, { entries }: RecordValue, key: string | bigint): Value {
  if (entries.has(key)) return entries.get(key)!;
  const message = `this record has no key \`${key}\``;
  return call.reporter.failUnknown(call.span, message, String(key), [...entries.keys()].map(String));
}

function filtered(call: Call, { entries }: RecordValue): Value {
  const { site, span, name } = call;
  call.callback();
  return site.record(
    [...entries].filter(
      ([key, item]) => asKnownCondition(site, call.yield(keyValue(key), item), span) !== (name === 'reject'),
    ),
  );
}

/** A block settles each key that both sides have. */
function merged(call: Call, record: RecordValue): Value {
  const entries = new Map(record.entries);
  const byBlock = call.takesBlock();
  for (const [index, other] of call.args.entries()) {
    for (const [key, item] of entriesOf(other) ?? call.refuse(index, 'a record'))
      entries.set(key, byBlock && entries.has(key) ? call.yield(keyValue(key), entries.get(key)!, item) : item);
  }
  return call.site.record(entries);
}

export const RECORD_METHODS = methods<RecordValue>({
  keys: ({ site }, { entries }) => site.list([...entries.keys()].map(keyValue)),
  values: ({ site }, { entries }) => site.list([...entries.values()]),
  each_key: (call, record) => visit(call, [...record.entries.keys()].map(keyValue), record),
  each_value: (call, record) => visit(call, [...record.entries.values()], record),
  'key? has_key? include? member?': takes(1, (call, { entries }) => entries.has(keyAt(call, 0))),
  fetch: takes([1, 2], (call, record) => {
    const fallback = fallbackOf(call);
    return fallback && !record.entries.has(keyAt(call, 0)) ? fallback() : fetch(call, record, keyAt(call, 0));
  }),
  values_at: takes([0, Infinity], (call, record) =>
    call.site.list(keysGiven(call).map((key) => fetch(call, record, key))),
  ),
  'pick slice': takes([0, Infinity], (call, record) =>
    call.site.record(keysGiven(call).map((key) => [key, fetch(call, record, key)])),
  ),
  except: takes([0, Infinity], (call, { entries }) => {
    const unwanted = new Set(keysGiven(call));
    return call.site.record([...entries].filter(([key]) => !unwanted.has(key)));
  }),
  merge: takes([1, Infinity], merged),
  compact: ({ site, reporter }, { entries }) => site.record([...entries].filter(([, item]) => !isNil(reporter, item))),
  flatten: takes([0, 1], (call, record) => flatten(call, elements(call.site, record), 1)),
  transform_values: (call, { entries }) => {
    call.callback();
    return call.site.record([...entries].map(([key, item]) => [key, call.yield(item)]));
  },
  'select filter reject': filtered,
  delete: takes(1, (call, record) => {
    checkChange(call.site, record);
    const removed = record.entries.get(keyAt(call, 0)) ?? null;
    record.entries.delete(keyAt(call, 0));
    return removed;
  }),
});
