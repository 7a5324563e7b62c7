import type { Annotation, Data } from '../../ir/design.js';
import type { Span } from '../../source/span.js';
import type { Context } from '../context.js';
import { knownNumber } from '../hardware/scalars.js';
import { refuseValue } from './coerce.js';
import type { Rational } from './rational.js';
import { is } from './value.js';
import type { Value } from './value.js';

/** A compile-time value as plain data for the IR. */
export function toData(context: Context, value: Value, span: Span): Data {
  context.work(3);
  if (value === null || typeof value !== 'object') return value;
  if (is(value, 'symbol')) return value.name;
  if (is(value, 'list')) return value.items.map((item) => toData(context, item, span));
  if (is(value, 'record')) return { entries: toAnnotations(context, value.entries, span) };
  const number =
    knownNumber(value) ??
    refuseValue(context, value, span, 'a number, string, symbol, list or record that is known at compile time');
  return typeof number === 'bigint' ? number : toFloat(context, number, span);
}

export function toAnnotations(
  context: Context,
  entries: Iterable<readonly [string | bigint, Value]>,
  span: Span,
): Annotation[] {
  return Array.from(entries, ([key, value]) => ({ key: String(key), value: toData(context, value, span) }));
}

function toFloat(context: Context, { numerator, denominator }: Rational, span: Span): number {
  const places = String(denominator).length + 20;
  const float = Number(`${(numerator * 10n ** BigInt(places)) / denominator}e-${places}`);
  return Number.isFinite(float) ? float : context.fail(span, 'argument', 'this number is too large to be a real');
}
