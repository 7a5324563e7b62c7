/**
 * The operators, methods and functions that need no definition. Each family is a table in a file of its own, so a new
 * method is one entry, and the editor's completions and the "did you mean" hints come from the same tables.
 *
 * A built-in gets a `Call`, whose arguments have been evaluated. It runs a block or a user's def through the functions
 * that the `Context` carries, and does not import the interpreter.
 */

import { isNumeric, isPlainNumber } from '../values/scalars.js';
import { is, isHardware, isType } from '../values/value.js';
import type { TestCollection, Value } from '../values/value.js';
import { BUNDLE_METHODS, HARDWARE_METHODS, MEMORY_METHODS } from './aggregates.js';
import { BIT_METHODS } from './bits.js';
import { asAnyType, isRecordOfTypes } from './call.js';
import { ENUMERABLE_METHODS } from './enumerables.js';
import { ARRAY_METHODS } from './functions.js';
import { KIND_METHODS } from './kinds.js';
import { LIST_METHODS, RANGE_METHODS } from './lists.js';
import { MATH_METHODS } from './math.js';
import { CONSTANT_METHODS, ENUM_METHODS, NUMBER_METHODS } from './numbers.js';
import { ANY_METHODS, BLOCK_METHODS, DEFINITION_METHODS, INSTANCE_METHODS, SEQUENCER_METHODS } from './objects.js';
import { FILE_FUNCTIONS, FILE_METHODS } from './output.js';
import { COLLECTION_METHODS, MAP_METHODS, QUEUE_METHODS } from './queues.js';
import { RECORD_METHODS } from './records.js';
import { REDUCTION_METHODS } from './reductions.js';
import { STRING_METHODS } from './strings.js';
import type { Method, Methods } from './table.js';
import { TYPE_METHODS } from './types.js';

/** Each table's methods take the kind of value that it is chosen for here. */
export function tablesFor(value: Value): readonly Methods<never>[] {
  const sequence = [ENUMERABLE_METHODS, REDUCTION_METHODS];
  if (isPlainNumber(value)) return [CONSTANT_METHODS, NUMBER_METHODS, BIT_METHODS, HARDWARE_METHODS];
  if (isNumeric(value)) return [NUMBER_METHODS, BIT_METHODS, HARDWARE_METHODS];
  if (typeof value === 'string' || is(value, 'symbol')) return [STRING_METHODS];
  if (isType(value)) return [TYPE_METHODS];
  if (is(value, 'namespace'))
    return { Math: [MATH_METHODS], Array: [ARRAY_METHODS], File: [FILE_FUNCTIONS], String: [] }[value.name];
  if (isHardware(value)) {
    if (value.type.kind === 'bundleType') return [HARDWARE_METHODS, BUNDLE_METHODS];
    if (value.type.kind === 'enumType') return [ENUM_METHODS, HARDWARE_METHODS];
    return value.kind === 'aggregate' ? [HARDWARE_METHODS, ...sequence] : [HARDWARE_METHODS];
  }
  // prettier-ignore
  switch (typeof value === 'object' ? value?.kind : undefined) {
    case 'list': return [LIST_METHODS, ...sequence, HARDWARE_METHODS];
    case 'range': return [RANGE_METHODS, ...sequence];
    case 'record': return [RECORD_METHODS, ...sequence, HARDWARE_METHODS];
    case 'memory': return [MEMORY_METHODS, ...sequence];
    case 'block': case 'native': return [BLOCK_METHODS];
    case 'definition': return [DEFINITION_METHODS];
    case 'instance': return [INSTANCE_METHODS];
    case 'sequencer': return [SEQUENCER_METHODS];
    case 'collection': return [(value as TestCollection).type.key ? MAP_METHODS : QUEUE_METHODS, COLLECTION_METHODS];
    case 'file': return [FILE_METHODS];
    case 'duration': case 'pattern': case 'dontCare': case 'noValue': case 'def': case 'routine': case 'template':
    case 'branch': case 'self': case 'text': case 'collectionType': case undefined: return [];
  }
}

/** These are younger than the first release, so a user's lambda of the same name comes first. */
const GIVE_WAY = new Set(['chain', 'with_object', ...KIND_METHODS.keys()]);

function hasOwn(value: Value, name: string): boolean {
  if (is(value, 'record')) return value.entries.has(name);
  if (is(value, 'instance')) return !!(value.branch ?? value.draft.child).scope?.bindings.has(name);
  if (!is(value, 'definition')) return false;
  const { parameters, parent, body } = value.template.node;
  const defs = body.flatMap((node) => (node.kind === 'def' ? node.name : []));
  return !!parent || [...parameters, ...defs].some((own) => own.name === name);
}

/** A record of types has the methods of the bundle that it stands for, but keeps its own `size`, `min` and `max`. */
function asTypeMethod(value: Value, name: string): Method<Value> | undefined {
  const method = is(value, 'record') ? TYPE_METHODS.get(name) : undefined;
  if (!method || ENUMERABLE_METHODS.has(name) || REDUCTION_METHODS.has(name) || !isRecordOfTypes(value))
    return undefined;
  return { ...method, run: (call) => method.run(call, asAnyType(call.context, value, call.receiverSpan)) };
}

export function builtIn(value: Value, name: string): Method<Value> | undefined {
  if (GIVE_WAY.has(name) && hasOwn(value, name)) return undefined;
  const ofType = asTypeMethod(value, name);
  if (ofType) return ofType;
  for (const table of tablesFor(value)) if (table.has(name)) return table.get(name) as Method<Value>;
  return ANY_METHODS.get(name) ?? KIND_METHODS.get(name);
}
