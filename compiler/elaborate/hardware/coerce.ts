/** Turning a value into what an operation needs, or saying why it cannot be. */

import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import { warnOfBackwardRange } from '../numbers/backward-range.js';
import { numberScalar } from '../numbers/operands.js';
import { asDeclared } from '../numbers/stray.js';
import type { Budget } from '../reporting/budget.js';
import { abridged } from '../reporting/wording.js';
import { truthOf } from '../values/logic.js';
import { isOpen } from '../values/ranges.js';
import { refuseValue } from '../values/refusals.js';
import { isNumeric, knownInteger } from '../values/scalars.js';
import { bundle, isBool, sequence } from '../values/types.js';
import type { BundleType, Type } from '../values/types.js';
import { is, isHardware } from '../values/value.js';
import type { Hardware, Range, RecordValue, Value } from '../values/value.js';
import { contentsOf, isContainer } from '../values/views.js';
import { membersIn } from './enum-order.js';
import { memoryWord } from './memories.js';
import { operand, read } from './places.js';
import type { Site } from './site.js';

export function asInteger(site: Site, value: Value, span: Span): bigint {
  const integer = knownInteger(value);
  if (integer !== undefined) return integer;
  if (is(value, 'rational'))
    return refuseValue(site.reporter, value, span, 'an integer', 'round it with `.floor`, `.ceil` or `.round`');
  if (!is(value, 'scalar')) return refuseValue(site.reporter, value, span, 'an integer');
  return site.reporter.fail(span, 'type', 'this must be known at compile time, but it is a signal', {
    hint: site.program
      ? '`for i in 0...n` is a loop that runs while the design does'
      : 'make it a parameter of the module',
  });
}

/** A size, width or count. */
export function asCount(site: Site, value: Value, span: Span, least = 0): number {
  const count = asInteger(site, value, span);
  if (count < least)
    site.reporter.fail(span, 'argument', `this must be at least ${least}, but it is ${abridged(String(count))}`);
  if (count > Number.MAX_SAFE_INTEGER) site.reporter.fail(span, 'limit', `${abridged(String(count))} is too large`);
  return Number(count);
}

/** `true` or `false` if it is known, else one bit. */
export function asCondition(site: Site, value: Value, span: Span): boolean | Expr {
  if (typeof value === 'boolean' || value === null) return value === true;
  if (value === 0n || value === 1n) return value === 1n;
  if (is(value, 'scalar') && isBool(value.type)) return truthOf(read(site, value));
  if (is(value, 'scalar') && value.stray?.declared && isBool(value.stray.declared))
    return asCondition(site, asDeclared(site, operand(site, value), span), span);
  const source = abridged(site.reporter.excerpt(span));
  const term = /^[\w.?[\]]+$/.test(source) ? source : `(${source})`;
  let hint = `write \`!${term}.nil?\` to ask whether there is a value`;
  if (isNumeric(value)) hint = `write \`${term} != 0\``;
  else if (is(value, 'scalar'))
    hint = value.type.kind === 'clockType' ? `write \`${term}.as(Bool)\`` : 'compare it with a member, or use `case`';
  return refuseValue(site.reporter, value, span, 'a Bool', hint);
}

export function asKnownCondition(site: Site, value: Value, span: Span, hint?: string): boolean {
  const condition = asCondition(site, value, span);
  if (typeof condition === 'boolean') return condition;
  return site.reporter.fail(span, 'type', 'this condition must be known at compile time, but it depends on a signal', {
    hint,
  });
}

/** The first integer of a range and the one after its last. */
export function rangeBounds(site: Site, range: Range, span = site.at): [bigint, bigint] {
  const { from, to, exclusive } = range;
  if (isOpen(range))
    site.reporter.fail(span, 'type', `this range has no ${from === null ? 'start' : 'end'}, so it cannot be walked`, {
      hint: 'write both of its ends',
    });
  warnOfBackwardRange(site.reporter, range, 'count');
  return [asInteger(site, from, span), asInteger(site, to, span) + (exclusive ? 0n : 1n)];
}

export function integersBetween(budget: Budget, first: bigint, end: bigint, step = 1n): bigint[] {
  const count = (end - first + step - (step > 0n ? 1n : -1n)) / step;
  return Array.from({ length: budget.checkSize(count > 0n ? count : 0) }, (_, index) => first + BigInt(index) * step);
}

/** The elements of a list, range, vector, tuple or memory. */
export function itemsOf(site: Site, value: Value): readonly Value[] | undefined {
  if (is(value, 'list')) return value.items;
  if (is(value, 'aggregate')) return value.type.kind === 'bundleType' ? undefined : value.items;
  if (is(value, 'range'))
    return membersIn(site.reporter, value) ?? integersBetween(site.budget, ...rangeBounds(site, value));
  if (is(value, 'memory'))
    return integersBetween(site.budget, 0n, BigInt(value.type.size)).map((index) => memoryWord(site, value, index));
  return undefined;
}

export function asItems(site: Site, value: Value, span: Span): readonly Value[] {
  const hint = isNumeric(value) && is(value, 'scalar') ? 'write `.to_a` for its bits' : undefined;
  return itemsOf(site, value) ?? refuseValue(site.reporter, value, span, 'a list', hint);
}

/** The bundle that has a field for each key of a record. */
export function bundleOfRecord({ entries }: RecordValue, types: readonly Type[]): BundleType {
  const fields = [...entries.keys()].map((key, index) => ({ name: String(key), type: types[index], flipped: false }));
  return bundle(`{${abridged(fields.map((field) => field.name).join(', '))}}`, fields);
}

/** A number, list or record as a signal of the type that suits it. */
export function toHardware(site: Site, value: Value, span: Span): Hardware {
  site.budget.work(1);
  if (isHardware(value)) return value;
  if (isNumeric(value)) return numberScalar(site.budget, value, span);
  if (is(value, 'record')) {
    const items = [...value.entries.values()].map((item) => toHardware(site, item, span));
    const types = items.map((item) => item.type);
    return { kind: 'aggregate', type: bundleOfRecord(value, types), items };
  }
  const items = (itemsOf(site, value) ?? refuseValue(site.reporter, value, span, 'a signal')).map((item) =>
    toHardware(site, item, span),
  );
  return { kind: 'aggregate', type: sequence(items.map((item) => item.type)), items };
}

/** Lists and records copied, so that later changes to them do not reach the copy. */
export function copied(site: Site, value: Value): Value {
  site.budget.work(4);
  if (!isContainer(value)) return value;
  const contents = contentsOf(value).map((item) => copied(site, item));
  return site.containerLike(value, contents);
}

export function conditionBit(site: Site, value: Value, span: Span): Expr {
  const condition = asCondition(site, value, span);
  if (typeof condition !== 'boolean') return condition;
  return condition ? TRUE : FALSE;
}
