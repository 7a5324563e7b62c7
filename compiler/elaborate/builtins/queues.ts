/** `Queue(T)` and `Map(K, V)`, and their methods. */

import { assign } from '../../ir/body.js';
import type { Expr } from '../../ir/expression.js';
import { HANDLE_WIDTH } from '../../ir/program.js';
import type { Text } from '../../ir/statement.js';
import { refTo } from '../hardware/nets.js';
import { operand } from '../hardware/places.js';
import { tidy } from '../hardware/text.js';
import { add, compare } from '../numbers/arithmetic.js';
import { computed, truthValue } from '../numbers/emitter.js';
import type { Operand } from '../numbers/operands.js';
import {
  deleteEntry,
  lookUpEntry,
  operate,
  pack,
  push,
  readEntry,
  repeatOverEntries,
  sizeOf,
  unpack,
} from '../programs/collections.js';
import type { Entry } from '../programs/collections.js';
import { runningTest } from '../programs/running.js';
import { binary, literal, mux, resize } from '../values/logic.js';
import { redirected, word } from '../values/types.js';
import type { Type } from '../values/types.js';
import type { CollectionType, List, TestCollection, Value } from '../values/value.js';
import type { Call } from './call.js';
import { methods, takes } from './table.js';
import type { Run } from './table.js';
import { textOf } from './text.js';

const COUNT = word(HANDLE_WIDTH);

export function collectionType(call: Call): CollectionType {
  const typeOf = (index: number): Type => redirected(call.type(index), 'passive');
  if (call.name === 'Queue') return { kind: 'collectionType', element: typeOf(0) };
  return { kind: 'collectionType', key: typeOf(0), element: typeOf(1) };
}

function size({ site }: Call, collection: TestCollection): Operand {
  return computed(site, COUNT, sizeOf(site, collection));
}

function failure({ reporter, span }: Call, why: Text): Text {
  return tidy([`${reporter.excerpt(span)} failed: `, ...why]);
}

/** The entry that a call's first argument names. */
export function entryOf(call: Call, collection: TestCollection, countsFromEnd = false): Entry {
  const { context, site } = call;
  const { key } = collection.type;
  if (key) {
    const where = pack(site, call.get(0), key, call.spanOf(0));
    const missing = failure(call, ['the map has no key ', ...textOf(context, unpack(site, where, key))]);
    return { collection, where, missing };
  }
  const [given, count] = [operand(site, call.get(0), call.spanOf(0)), size(call, collection)];
  if (given.type.fraction) call.refuse(0, 'an integer');
  const index = countsFromEnd ? add(site, count, given) : given;
  const isInside = binary('and', compare(index, operand(site, 0n), '>='), compare(index, count, '<'));
  const where = site.hold(mux(isInside, resize(index.expr, HANDLE_WIDTH), literal(HANDLE_WIDTH, -1)));
  const why = ['the index is ', ...textOf(context, given), ", and the queue's size is ", ...textOf(context, count)];
  return { collection, where, missing: failure(call, why) };
}

/** Reads the element at one end of a queue, and may take it out. */
function end(side: 'front' | 'back', removal?: 'shift' | 'pop'): Run<TestCollection> {
  return (call, collection) => {
    const { site } = call;
    const where: Expr =
      side === 'front' ? literal(HANDLE_WIDTH, 0) : binary('sub', sizeOf(site, collection), literal(HANDLE_WIDTH, 1));
    const value = readEntry(site, { collection, where, missing: failure(call, ['the queue is empty']) });
    if (removal) operate(site, collection, removal);
    return value;
  };
}

function fetch(call: Call, map: TestCollection): Value {
  const { site } = call;
  const { element } = map.type;
  const entry = entryOf(call, map);
  if (!call.has(1)) return readEntry(site, entry);
  const fallback = pack(site, call.get(1), element, call.spanOf(1));
  const { found, bits } = lookUpEntry(site, entry);
  return unpack(site, site.hold(mux(found, bits, fallback)), element);
}

/** A method that is a `for` over the collection. `argumentsFor` gives what its block gets in each pass. */
function walks(argumentsFor: (element: Value, index: Value) => Value[]): Run<TestCollection> {
  return (call, collection) => {
    const { context, site, span } = call;
    const block = call.callback();
    const counter = runningTest(site, 'this loop').addVariable(COUNT, {}, literal(HANDLE_WIDTH, -1));
    repeatOverEntries(site, collection, span, (element, loop) => {
      const index = site.hold(binary('add', refTo(counter), literal(HANDLE_WIDTH, 1)));
      site.program!.emit(assign(counter.id, index));
      context.callBlock(block, argumentsFor(element, computed(site, COUNT, index)), span, true, loop);
    });
    return collection;
  };
}

export const COLLECTION_METHODS = methods<TestCollection>({
  'dup clone': ({ reporter }) =>
    reporter.failHere('type', 'a queue or map cannot be copied at once', {
      hint: 'declare another with `var`, and fill it in a `for`',
    }),
  'size length': size,
  each: walks((element) => [element]),
  each_with_index: walks((element, index) => [element, index]),
  'empty?': ({ site }, collection) =>
    truthValue(site, binary('eq', sizeOf(site, collection), literal(HANDLE_WIDTH, 0))),
  clear: ({ site }, collection) => {
    operate(site, collection, 'clear');
    return null;
  },
});

export const QUEUE_METHODS = methods<TestCollection>({
  push: takes(1, (call, queue) => push(call.site, queue, call.get(0), call.spanOf(0))),
  each_index: walks((_, index) => [index]),
  first: end('front'),
  last: end('back'),
  shift: end('front', 'shift'),
  pop: end('back', 'pop'),
});

export const MAP_METHODS = methods<TestCollection>({
  'key?': takes(1, (call, map) => {
    const { where } = entryOf(call, map);
    return truthValue(call.site, operate(call.site, map, 'get', [where], [1])[0]);
  }),
  each_pair: walks((pair) => [pair]),
  each_key: walks((pair) => [(pair as List).items[0]]),
  each_value: walks((pair) => [(pair as List).items[1]]),
  fetch: takes([1, 2], fetch),
  delete: takes(1, (call, map) => deleteEntry(call.site, entryOf(call, map))),
});
