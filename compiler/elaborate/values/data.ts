import type { Annotation, Data } from '../../ir/design.js';
import type { Span } from '../../source/span.js';
import type { Budget } from '../reporting/budget.js';
import type { Reporter } from '../reporting/reporter.js';
import type { Rational } from './rational.js';
import { refuseValue } from './refusals.js';
import { knownNumber } from './scalars.js';
import { is } from './value.js';
import type { Duration, Value } from './value.js';

/** A compile-time value as plain data for the IR. */
export function toData(budget: Budget, value: Value, span: Span): Data {
  budget.work(3);
  if (value === null || typeof value !== 'object') return value;
  if (is(value, 'symbol')) return value.name;
  if (is(value, 'duration')) return spellDuration(value);
  if (is(value, 'list')) return value.items.map((item) => toData(budget, item, span));
  if (is(value, 'record')) return { entries: toAnnotations(budget, value.entries, span) };
  const number =
    knownNumber(value) ??
    refuseValue(budget.reporter, value, span, 'a number, string, symbol, list or record that is known at compile time');
  return typeof number === 'bigint' ? number : toFloat(budget.reporter, number, span);
}

export function spellDuration({ picoseconds }: Duration): string {
  return picoseconds % 1000n ? `${picoseconds} ps` : `${picoseconds / 1000n} ns`;
}

export function toAnnotations(
  budget: Budget,
  entries: Iterable<readonly [string | bigint, Value]>,
  span: Span,
): Annotation[] {
  return Array.from(entries, ([key, value]) => ({ key: String(key), value: toData(budget, value, span) }));
}

function toFloat(reporter: Reporter, { numerator, denominator }: Rational, span: Span): number {
  const places = String(denominator).length + 20;
  const float = Number(`${(numerator * 10n ** BigInt(places)) / denominator}e-${places}`);
  return Number.isFinite(float) ? float : reporter.fail(span, 'argument', 'this number is too large to be a real');
}
