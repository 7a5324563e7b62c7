/** Making types, and asking them questions. */

import { converted } from '../hardware/connect.js';
import { partOf } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { truthValue } from '../numbers/emitter.js';
import { zeroOf } from '../numbers/stray.js';
import { abridged } from '../reporting/wording.js';
import { spellType } from '../values/describe.js';
import { any } from '../values/logic.js';
import { fromRaw, rawBounds } from '../values/rational.js';
import { refuseValue } from '../values/refusals.js';
import { constantOf, knownNumber } from '../values/scalars.js';
import { BOOL, CLOCK, interval, redirected, tuple, vec, word } from '../values/types.js';
import type { NumberType, Type } from '../values/types.js';
import { is, symbol } from '../values/value.js';
import type { Value } from '../values/value.js';
import { asAnyType, asType } from './call.js';
import type { Call } from './call.js';
import { equality } from './equality.js';
import { collectionType } from './queues.js';
import { methods, takes } from './table.js';

function wordType(call: Call): NumberType {
  const fraction = call.has(1) ? call.count(1) : 0;
  return word(call.budget.checkWidth(call.count(0) + fraction), call.name.startsWith('S'), fraction);
}

function intervalType(call: Call): NumberType {
  const { budget, reporter } = call;
  const range = call.get(0);
  if (!is(range, 'range')) return call.refuse(0, 'a range', 'write it as in `Interval(0..9)`');
  const fraction = call.has('frac') ? budget.checkWidth(call.count('frac')) : 0;
  const [from, to] = [range.from, range.to].map(
    (bound) =>
      knownNumber(bound) ?? refuseValue(reporter, bound, call.spanOf(0), 'bounds that are known at compile time'),
  );
  const [min, max] = rawBounds(from, to, range.exclusive, fraction);
  if (min > max)
    reporter.fail(call.spanOf(0), 'argument', 'this interval holds no value', { hint: 'put the lower bound first' });
  const type = interval(min, max, fraction);
  budget.checkWidth(type.width);
  return type;
}

function vectorType(call: Call): Type {
  const { context, reporter } = call;
  if (typeof call.get(1) === 'bigint' && typeof call.get(0) !== 'bigint')
    reporter.fail(call.span, 'argument', 'the size comes first', { hint: 'write `Vec(size, T)`' });
  return vec(call.count(0), asAnyType(context, call.get(1), call.spanOf(1)));
}

export const TYPE_CONSTRUCTORS = methods<unknown>({
  Bool: () => BOOL,
  Clock: () => CLOCK,
  'UInt SInt': takes(1, wordType),
  'UFixed SFixed': takes(2, wordType),
  Interval: takes(1, intervalType, ['frac']),
  Vec: takes(2, vectorType),
  Queue: takes(1, collectionType),
  Map: takes(2, collectionType),
  Tuple: takes([0, Infinity], (call) => tuple(call.args.map((_, index) => call.type(index)))),
});

function only<K extends Type['kind']>(call: Call, type: Type, kind: K): Extract<Type, { kind: K }> {
  if (type.kind === kind) return type as Extract<Type, { kind: K }>;
  const message = `the type ${spellType(type)} has no method \`${call.name}\``;
  return call.reporter.fail(call.nameSpan, 'unknown-name', message);
}

/** `T.of(5)`, `T.of(1, 2, 3)` or `T.of(hi: 1, lo: 2)`. */
function build(call: Call, type: Type): Value {
  const { context, site, reporter } = call;
  const isSequence = type.kind === 'vecType' || type.kind === 'tupleType';
  const [first] = call.args;
  // A lone argument is the whole value, unless it can only be the one element.
  const isOnlyElement =
    isSequence &&
    (type.kind === 'vecType' ? type.size : type.elements.length) === 1 &&
    !is(first, 'list') &&
    !is(first, 'aggregate');
  const isWhole = call.args.length === 1 && !isOnlyElement;
  if (type.kind === 'bundleType' && call.args.length > 1) {
    reporter.fail(call.spanOf(0), 'argument', "a bundle's fields are given by name", {
      hint: `write \`.of(${abridged(type.fields.map((field) => `${field.name}: ...`).join(', '))})\``,
    });
  }
  if (type.kind !== 'bundleType' || call.args.length) call.check(isSequence ? 0 : 1, isSequence ? Infinity : 1);
  const fromParts = (): Value => (isSequence ? site.list(call.args) : site.record(call.keywords));
  const value = isWhole ? call.get(0) : fromParts();
  return converted(site, value, asType(context, type, call.receiverSpan), {
    span: isWhole ? call.spanOf(0) : call.span,
  });
}

function members(site: Site, type: Extract<Type, { kind: 'enumType' }>): Value {
  return site.list(type.ir.members.map(({ value }) => constantOf(type, value)));
}

function bound(call: Call, type: Type): Value {
  const number = only(call, type, 'numberType');
  return fromRaw(number[call.name as 'min' | 'max'], number.fraction);
}

export const TYPE_METHODS = methods<Type>({
  width: (_, type) => BigInt(type.width),
  'min max': bound,
  zero: (call, type) => zeroOf(asType(call.context, type, call.receiverSpan)),
  of: takes([0, Infinity], build, 'any'),
  'flipped passive': (call, type) => redirected(type, call.name as 'flipped' | 'passive'),
  'signed?': (_, type) => type.kind === 'numberType' && type.signed,
  frac: (call, type) => BigInt(only(call, type, 'numberType').fraction),
  'size length': (call, type) => {
    if (type.kind === 'tupleType') return BigInt(type.elements.length);
    return BigInt(type.kind === 'enumType' ? type.ir.members.length : only(call, type, 'vecType').size);
  },
  element: (call, type) => only(call, type, 'vecType').element,
  fields: (call, type) => call.site.list(only(call, type, 'bundleType').fields.map((field) => symbol(field.name))),
  members: (call, type) => members(call.site, only(call, type, 'enumType')),
  'valid?': takes(1, (call, type) => {
    const { context, site } = call;
    const given = call.get(0);
    const code =
      is(given, 'scalar') && given.type.kind === 'enumType' ? partOf(site, given, 0, word(given.type.width)) : given;
    return truthValue(
      site,
      any(only(call, type, 'enumType').ir.members.map(({ value }) => equality(context, code, value))),
    );
  }),
});
