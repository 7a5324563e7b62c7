import { entriesOf } from '../hardware/connect.js';
import type { Call } from '../interpreter/call.js';
import { asKnownCondition, refuseValue } from '../values/coerce.js';
import type { RecordValue, Value } from '../values/value.js';
import { keyValue } from './elements.js';
import { visit } from './enumerables.js';
import { checkChange, recordKey } from './mutation.js';
import { methods, takes } from './table.js';

const keyAt = (call: Call, index: number): string | bigint =>
  recordKey(call.context, call.get(index), call.spanOf(index));
const keysGiven = (call: Call): (string | bigint)[] => call.args.map((_, index) => keyAt(call, index));

function fetch(call: Call, { entries }: RecordValue, key: string | bigint): Value {
  if (entries.has(key)) return entries.get(key)!;
  return call.context.failUnknown(
    call.span,
    `this record has no key \`${key}\``,
    String(key),
    [...entries.keys()].map(String),
  );
}

function filtered(call: Call, { entries }: RecordValue): Value {
  const { context, span, name } = call;
  call.callback();
  return context.record(
    [...entries].filter(
      ([key, item]) => asKnownCondition(context, call.yield(keyValue(key), item), span) !== (name === 'reject'),
    ),
  );
}

export const RECORD_METHODS = methods<RecordValue>({
  keys: ({ context }, { entries }) => context.list([...entries.keys()].map((key) => keyValue(key))),
  values: ({ context }, { entries }) => context.list([...entries.values()]),
  each_key: (call, record) =>
    visit(
      call,
      [...record.entries.keys()].map((key) => keyValue(key)),
      record,
    ),
  each_value: (call, record) => visit(call, [...record.entries.values()], record),
  'key? has_key? include? member?': takes(1, (call, { entries }) => entries.has(keyAt(call, 0))),
  fetch: takes([1, 2], (call, record) =>
    call.has(1) && !record.entries.has(keyAt(call, 0)) ? call.get(1) : fetch(call, record, keyAt(call, 0)),
  ),
  values_at: takes([1, Infinity], (call, record) =>
    call.context.list(keysGiven(call).map((key) => fetch(call, record, key))),
  ),
  'pick slice': takes([1, Infinity], (call, record) =>
    call.context.record(keysGiven(call).map((key) => [key, fetch(call, record, key)])),
  ),
  except: takes([1, Infinity], (call, { entries }) => {
    const unwanted = new Set(keysGiven(call));
    return call.context.record([...entries].filter(([key]) => !unwanted.has(key)));
  }),
  merge: takes(1, (call, { entries }) =>
    call.context.record([
      ...entries,
      ...(entriesOf(call.get(0)) ?? refuseValue(call.context, call.get(0), call.spanOf(0), 'a record')),
    ]),
  ),
  transform_values: (call, { entries }) => (
    call.callback(),
    call.context.record([...entries].map(([key, item]) => [key, call.yield(item)]))
  ),
  'select filter reject': filtered,
  delete: takes(1, (call, record) => {
    checkChange(call.context, record);
    const removed = record.entries.get(keyAt(call, 0)) ?? null;
    record.entries.delete(keyAt(call, 0));
    return removed;
  }),
});
