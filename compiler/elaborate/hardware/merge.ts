import { bitLength } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import type { Text } from '../../ir/statement.js';
import { choiceAmong } from '../numbers/choice.js';
import type { ZeroOption } from '../numbers/choice.js';
import { dontCareOfChoice, withSomeBit } from '../numbers/dont-care.js';
import { computed } from '../numbers/emitter.js';
import { numberScalar } from '../numbers/operands.js';
import type { Reporter } from '../reporting/reporter.js';
import { describe } from '../values/describe.js';
import { literal, mux, unknownBits } from '../values/logic.js';
import { isNumeric } from '../values/scalars.js';
import { membersOf, sameKind, sameType, sequence, withFieldTypes, word } from '../values/types.js';
import type { AggregateType, NumberType, ScalarType } from '../values/types.js';
import { entriesOf, is, isHardware, isText, sameCollectionType } from '../values/value.js';
import type { Hardware, Scalar, TestCollection, TextValue, Traits, Value } from '../values/value.js';
import { itemsOf } from './coerce.js';
import type { Arms } from './decisions.js';
import { checkOwner, convertedBits, load } from './places.js';
import type { Site } from './site.js';
import { plainText } from './text.js';

/** Says why some values have no common type. */
export class Unmergeable {
  constructor(readonly why: string) {}
}

/** Makes the one scalar that stands for several. An option is missing where the value was `dont_care`. */
export type LeafMerger = (options: readonly (Scalar | undefined)[], type: ScalarType, traits: Traits) => Scalar;

/** One value of the shape that all of `values` share. */
export function mergeShapes(site: Site, values: readonly Value[], mergeLeaf: LeafMerger, zero?: ZeroOption): Value {
  site.budget.work(2 * values.length);
  const given = values.filter((value) => !is(value, 'dontCare'));
  const [first] = given;
  if (first === undefined) return values[0];
  const differ = (other: Value): never => {
    throw new Unmergeable(`one value is ${describe(first)} and another is ${describe(other)}`);
  };
  if (isNumeric(first) || is(first, 'scalar')) {
    const options = values.map((value) => {
      if (is(value, 'dontCare')) return undefined;
      if (isNumeric(value)) return numberScalar(site.budget, value, site.at);
      return is(value, 'scalar') ? value : differ(value);
    });
    const known = options.filter((option) => option !== undefined);
    for (const option of known) if (!sameKind(option.type, known[0].type)) differ(option);
    const [type, traits] = choiceAmong(site.budget, known, zero);
    const needsBit = known.length < options.length && known.some(({ indefinite }) => indefinite);
    return mergeLeaf(options, needsBit ? withSomeBit(type) : type, traits);
  }
  const keys = [...(entriesOf(first)?.keys() ?? itemsOf(site, first)?.keys() ?? [])];
  const partsOf = (value: Value): readonly Value[] => {
    if (is(value, 'dontCare')) return keys.map(() => value);
    const entries = entriesOf(value);
    if (!entries !== !entriesOf(first)) differ(value);
    const parts = entries ? keys.map((key) => entries.get(key as string)) : itemsOf(site, value);
    if (!parts || (entries?.size ?? parts.length) !== keys.length || parts.some((part) => part === undefined))
      return differ(value);
    return parts as Value[];
  };
  if (!entriesOf(first) && !itemsOf(site, first))
    throw new Unmergeable(`${describe(first)} cannot be chosen by a signal`);
  const rows = values.map(partsOf);
  const items = keys.map((_, index) =>
    mergeShapes(
      site,
      rows.map((row) => row[index]),
      mergeLeaf,
      zero,
    ),
  );
  const model = given.find((value) => is(value, 'aggregate'));
  if (!model || !items.every(isHardware))
    return entriesOf(first) ? site.record(keys.map((key, index) => [key as string, items[index]])) : site.list(items);
  const ordered =
    model.type.kind === 'bundleType' ? model.type.fields.map((field) => items[keys.indexOf(field.name)]) : items;
  return { kind: 'aggregate', type: retyped(model.type, ordered), items: ordered };
}

/** `type`, or its like if the items no longer have its members' types. */
function retyped(type: AggregateType, items: readonly Hardware[]): AggregateType {
  const types = items.map((item) => item.type);
  if (membersOf(type).every((member, index) => sameType(member.type, types[index]))) return type;
  return type.kind === 'bundleType' ? withFieldTypes(type, types) : sequence(types);
}

/** The value of a hardware `if` or `case`. Throws `Unmergeable`. */
export function mergeArms(site: Site, { results, spans, choose }: Arms<Value>): Value {
  const [first] = results;
  if (results.every((result) => result === first)) return first;
  if (results.every(isText)) return mergeTexts(site, results, choose);
  if (results.every((result) => is(result, 'collection'))) return mergeCollections(site, results, choose);
  return mergeShapes(site, results, (options, type, traits) => {
    const bits = options.map((option) =>
      option ? convertedBits(load(site, option), type) : unknownBits(type.width, site.at),
    );
    spans?.forEach((span, arm) => {
      const value = options[arm];
      if (span && value?.type.kind === 'numberType')
        site.builder?.writtenArms.set(bits[arm], { span, value: value as Scalar<NumberType> });
    });
    const dontCare = dontCareOfChoice(site, options, type, choose);
    return computed(site, type, choose(bits, type), { ...traits, dontCare });
  });
}

export function mergeTexts(site: Site, values: readonly (string | TextValue)[], choose: Arms<Value>['choose']): Value {
  const type = word(Math.max(1, bitLength(BigInt(values.length - 1))));
  const arms = values.map((_, arm) => literal(type.width, arm));
  const value = site.hold(choose(arms, type));
  const texts: Text[] = values.map((text) => plainText(site, text));
  const options = texts.slice(0, -1).map((text, arm) => ({ value: BigInt(arm), text }));
  return {
    kind: 'text',
    parts: [{ format: 'choice', value, options, otherwise: texts[texts.length - 1] }],
    owner: site.builder,
  };
}

/** Throws `Unmergeable`. */
export function mergeCollections(
  site: Site,
  options: readonly TestCollection[],
  choose: Arms<Value>['choose'],
): TestCollection {
  const [first] = options;
  for (const other of options) {
    checkOwner(site, other.owner);
    if (!sameCollectionType(first.type, other.type))
      throw new Unmergeable(`one value is ${describe(first)} and another is ${describe(other)}`);
  }
  const handles = options.map(({ handle }) => handle);
  return { ...first, handle: site.hold(choose(handles, word(first.handle.width))) };
}

/** `condition ? whenTrue : whenFalse`, for values that are computed already. */
export function pick(site: Site, condition: boolean | Expr, whenTrue: Value, whenFalse: Value): Value {
  if (typeof condition === 'boolean') return condition ? whenTrue : whenFalse;
  return orTypeError(site.reporter, () =>
    mergeArms(site, { results: [whenTrue, whenFalse], choose: ([a, b]) => mux(condition, a, b) }),
  );
}

export function orTypeError<T>(reporter: Reporter, merge: () => T): T {
  try {
    return merge();
  } catch (error) {
    if (!(error instanceof Unmergeable)) throw error;
    return reporter.failHere('type', `a signal cannot choose between these: ${error.why}`);
  }
}
