/** Methods of every signal, and of bundles and memories. */

import { isKnown } from '../../ir/build.js';
import type { Span } from '../../source/span.js';
import { conditionBit, toHardware } from '../hardware/coerce.js';
import { readAfterEdge } from '../hardware/memories.js';
import { joined, partOf, read } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { formatted } from '../hardware/text.js';
import { needWidth } from '../numbers/operands.js';
import { typeToHold } from '../numbers/stray.js';
import type { Reporter } from '../reporting/reporter.js';
import { describe, spellType } from '../values/describe.js';
import { asName, refuseValue } from '../values/refusals.js';
import { assemble, constantOf } from '../values/scalars.js';
import { bundle, tuple, vec, word } from '../values/types.js';
import type { BundleType, EnumType, Field, Type } from '../values/types.js';
import { is, leavesOf } from '../values/value.js';
import type { Aggregate, Hardware, MemoryValue, Scalar, Value } from '../values/value.js';
import type { Call } from './call.js';
import { hasUnknownBits } from './forcing.js';
import { convertExactly } from './numbers.js';
import { methods, takes } from './table.js';

/** The leaves from the highest bits down: a bundle's first field, and a vector's last element. */
function leavesFromTop(value: Hardware, found: Scalar[] = []): Scalar[] {
  if (value.kind === 'scalar') found.push(value);
  else
    for (const item of value.type.kind === 'bundleType' ? value.items : value.items.toReversed())
      leavesFromTop(item, found);
  return found;
}

/** The leaves of a value whose bits are wanted, highest first. */
export function definiteLeaves(site: Site, value: Value, what: string, span: Span): Scalar[] {
  const leaves = leavesFromTop(toHardware(site, value, span));
  for (const leaf of leaves) needWidth(site.reporter, leaf, what, span);
  return leaves;
}

function bitsOf(call: Call, value: Value): Scalar {
  const leaves = definiteLeaves(call.site, value, `\`${call.name}\``, call.receiverSpan);
  return leaves.length === 1 ? partOf(call.site, leaves[0], 0, word(leaves[0].type.width)) : joined(call.site, leaves);
}

function reinterpret(call: Call, given: Value): Value {
  const { site, reporter } = call;
  const type = call.type(0);
  const isCode = typeof given === 'bigint' && given >= 0n && given >> BigInt(type.width) === 0n;
  const value = isCode ? constantOf(word(type.width), given) : given;
  // The type states the width, so it cannot change unseen.
  const bits = bitsOf(call, is(value, 'scalar') ? { ...value, sizedByConstants: false } : value);
  if (bits.type.width !== type.width) {
    const message = `\`as\` keeps the bits, but this has ${bits.type.width} and ${spellType(type)} has ${type.width}`;
    reporter.fail(call.span, 'type', message, {
      hint:
        type.kind === 'numberType'
          ? 'write `.to(T)`, `.wrap(T)` or `.clip(T)` to change the width'
          : 'take a slice first, or `.pad` it',
    });
  }
  const enumsAlready = leavesOf(toHardware(site, value, call.receiverSpan)).map((leaf) => leaf.type);
  const isChecked = call.get('unchecked') !== true;
  return assemble(type, (leaf, low) => {
    const part = partOf(site, bits, low, leaf);
    if (leaf.kind !== 'enumType') return part;
    const known = part.expr && isKnown(part.expr) ? constantOf(leaf, part.expr.value) : undefined;
    const isSafe = known
      ? 'label' in known.expr
      : leaf.ir.members.length === 2 ** leaf.width || (enumsAlready.length === 1 && enumsAlready[0] === leaf);
    if (isChecked && !isSafe) warnOfBadCode(reporter, leaf, call.span);
    return known ?? part;
  });
}

function warnOfBadCode(reporter: Reporter, { name }: EnumType, span: Span): void {
  reporter.warn(span, 'enum-cast', `these bits may not be a code of ${name}`, {
    hint: `check them with \`${name}.valid?(x)\`, and pass \`unchecked: true\``,
  });
}

function hexOrBinary(call: Call, value: Value): Value {
  const leaves = leavesFromTop(toHardware(call.site, value, call.receiverSpan));
  return formatted(call.site, call.name as 'hex' | 'bin', read(call.site, joined(call.site, leaves)));
}

function typeOf(call: Call, value: Value): Type {
  return typeToHold(toHardware(call.site, value, call.receiverSpan));
}

/** Numbers, lists and records have these too, as the signals that they would make. */
export const HARDWARE_METHODS = methods<Value>({
  type: typeOf,
  width: (call, value) => BigInt(typeOf(call, value).width),
  bits: bitsOf,
  as: takes(1, reinterpret, ['unchecked']),
  to: takes(1, (call, value) => convertExactly(call, value)),
  'hex bin': hexOrBinary,
  'x? z? unknown?': hasUnknownBits,
});

type Bundle = Aggregate & { readonly type: BundleType };

function fieldIndex(call: Call, value: Bundle, name: string, span: Span): number {
  const names = value.type.fields.map((field) => field.name);
  return names.includes(name)
    ? names.indexOf(name)
    : call.reporter.failUnknown(span, `${describe(value)} has no field \`${name}\``, name, names);
}

function viewOf(name: string, parts: readonly { field: Field; item: Hardware }[]): Aggregate {
  return {
    kind: 'aggregate',
    type: bundle(
      name,
      parts.map(({ field, item }) => ({ ...field, type: item.type })),
    ),
    items: parts.map(({ item }) => item),
  };
}

function view(call: Call, value: Bundle, type: BundleType): Aggregate {
  const parts = type.fields.map((field) => {
    const item = value.items[fieldIndex(call, value, field.name, call.spanOf(0))];
    return {
      field,
      item:
        field.type.kind === 'bundleType' && item.type.kind === 'bundleType'
          ? view(call, item as Bundle, field.type)
          : item,
    };
  });
  const result = viewOf(type.name, parts);
  return { ...result, type: { ...type, fields: (result.type as BundleType).fields, width: result.type.width } };
}

/** The leaves that flow one way, with no flips left. */
function flowing(value: Hardware, backward: boolean): Hardware | undefined {
  if (is(value, 'scalar')) return backward ? undefined : value;
  const { type } = value;
  if (type.kind !== 'bundleType') {
    const items = value.items.flatMap((item) => flowing(item, backward) ?? []);
    return items.length
      ? {
          kind: 'aggregate',
          type: type.kind === 'vecType' ? vec(items.length, items[0].type) : tuple(items.map((item) => item.type)),
          items,
        }
      : undefined;
  }
  const parts = type.fields.flatMap((field, index) => {
    const item = flowing(value.items[index], backward !== field.flipped);
    return item ? [{ field: { ...field, flipped: false }, item }] : [];
  });
  return parts.length ? viewOf(`${type.name}.${backward ? 'backward' : 'forward'}`, parts) : undefined;
}

export const BUNDLE_METHODS = methods<Bundle>({
  view: takes(1, (call, value) => {
    const type = call.type(0);
    return type.kind === 'bundleType'
      ? view(call, value, type)
      : refuseValue(call.reporter, type, call.spanOf(0), 'a bundle');
  }),
  pick: takes([1, Infinity], (call, value) => {
    const indexes = call.args.map((name, index) =>
      fieldIndex(call, value, asName(call.reporter, name, call.spanOf(index)), call.spanOf(index)),
    );
    return viewOf(
      `${value.type.name}.pick`,
      [...new Set(indexes)].map((index) => ({ field: value.type.fields[index], item: value.items[index] })),
    );
  }),
  'forward backward': ({ name }, value) =>
    flowing(value, name === 'backward') ?? viewOf(`${value.type.name}.${name}`, []),
  to_h: ({ site }, { type, items }) => site.record(type.fields.map((field, index) => [field.name, items[index]])),
});

function readPort(call: Call, memory: MemoryValue): Value {
  const enable = call.has('en') ? conditionBit(call.site, call.get('en'), call.spanOf('en')) : undefined;
  const mode = call.choice('mode', ['old', 'new'], 'old');
  return readAfterEdge(call.site, memory, call.get(0), enable, mode, call.spanOf(0));
}

export const MEMORY_METHODS = methods<MemoryValue>({
  read: takes(1, readPort, ['en', 'mode']),
  'size length': (_, { type }) => BigInt(type.size),
  type: (_, { type }) => type,
  width: (_, { type }) => BigInt(type.width),
});
