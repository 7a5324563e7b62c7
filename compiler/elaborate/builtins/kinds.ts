/** `is_a?` and `constant?`, which let a def ask what it was given. */

import { isBool, sameType } from '../values/types.js';
import type { BundleType, NumberType, Type } from '../values/types.js';
import { is, isHardware, isText, isType } from '../values/value.js';
import type { Definition, Value } from '../values/value.js';
import { isPlainNumber } from '../values/scalars.js';
import { contentsOf, isContainer } from '../values/views.js';
import { isRecordOfTypes } from './call.js';
import type { Call } from './call.js';
import { methods, takes } from './table.js';

type Test = (value: Value) => boolean;

function typeOf(value: Value): Type | undefined {
  return isHardware(value) ? value.type : undefined;
}

function isNumber(test: (type: NumberType) => boolean): Test {
  return (value) => {
    const type = typeOf(value);
    return type?.kind === 'numberType' && test(type);
  };
}

/** What `is_a?` takes beside types and modules. Outside it, these names mean nothing or need arguments. */
export const KINDS: ReadonlyMap<string, Test> = new Map<string, Test>([
  ['Integer', (value) => typeof value === 'bigint'],
  ['Float', (value) => is(value, 'rational')],
  ['Rational', (value) => is(value, 'rational')],
  ['Numeric', isPlainNumber],
  ['String', isText],
  ['Symbol', (value) => is(value, 'symbol')],
  ['Array', (value) => is(value, 'list')],
  ['Hash', (value) => is(value, 'record')],
  ['Range', (value) => is(value, 'range')],
  ['Proc', (value) => is(value, 'block') || is(value, 'native')],
  ['UInt', isNumber(({ signed, fraction }) => !signed && !fraction)],
  ['SInt', isNumber(({ signed, fraction }) => signed && !fraction)],
  ['UFixed', isNumber(({ signed, fraction }) => !signed && fraction > 0)],
  ['SFixed', isNumber(({ signed, fraction }) => signed && fraction > 0)],
  ['Interval', isNumber(({ form }) => form === 'interval')],
  ['Vec', (value) => typeOf(value)?.kind === 'vecType'],
  ['Tuple', (value) => typeOf(value)?.kind === 'tupleType'],
  ['Queue', (value) => is(value, 'collection') && !value.type.key],
  ['Map', (value) => is(value, 'collection') && !!value.type.key],
]);

/** A bundle, its parent, and so on. */
function lineage(type: BundleType | undefined): BundleType[] {
  return type ? [type, ...lineage(type.parent)] : [];
}

function isA(call: Call, value: Value): boolean {
  const kind = call.get(0);
  const named = is(kind, 'symbol') || is(kind, 'namespace') ? KINDS.get(kind.name) : undefined;
  if (named) return named(value);
  const type = typeOf(value);
  const bundles = lineage(type?.kind === 'bundleType' ? type : undefined);
  if (is(kind, 'template') && kind.node.kind === 'bundle') return bundles.some(({ node }) => node === kind.node);
  if (is(kind, 'template') || is(kind, 'definition')) {
    const isMeant = (own: Definition | undefined): boolean =>
      !!own &&
      ((is(kind, 'template') ? own.template.node === kind.node : own.key === kind.key) ||
        isMeant(call.context.parents.get(own.key)));
    return is(value, 'instance') && isMeant(value.draft.child.definition);
  }
  if (!isType(kind) && !isRecordOfTypes(kind))
    return call.refuse(0, 'a type, a module or a kind of value', `the kinds are ${[...KINDS.keys()].join(', ')}`);
  const wanted = call.type(0);
  if (typeof value === 'boolean') return isBool(wanted) && wanted.width === 1;
  if (wanted.kind !== 'bundleType') return !!type && sameType(type, wanted);
  return bundles.some((bundle) => sameType(bundle, wanted));
}

/** Whether nothing in the value depends on a signal. */
function isConstant(call: Call, value: Value): boolean {
  const all = (parts: readonly Value[]): boolean => parts.every((part) => isConstant(call, part));
  call.budget.work(1);
  if (is(value, 'scalar')) return value.expr?.op === 'const';
  if (is(value, 'aggregate')) return all(value.items);
  if (isContainer(value)) return all(contentsOf(value));
  if (is(value, 'range')) return all([value.from, value.to]);
  return !(['memory', 'text', 'collection', 'instance', 'sequencer', 'self', 'noValue'] as const).some((kind) =>
    is(value, kind),
  );
}

export const KIND_METHODS = methods<Value>({
  'is_a? kind_of?': takes(1, isA),
  'constant?': isConstant,
});
