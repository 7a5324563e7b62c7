import { bitLength, mask } from '../../ir/bits.js';
import type { Pattern } from '../../ir/statement.js';
import type { Budget } from '../reporting/budget.js';
import { concat, slice } from '../values/logic.js';
import { greatest, least } from '../values/rational.js';
import { constantOf, isNumeric } from '../values/scalars.js';
import { wholeWord } from '../values/types.js';
import type { NumberType, ScalarType } from '../values/types.js';
import { is, isHardware, leavesOf, mapLeaves } from '../values/value.js';
import type { Hardware, Value } from '../values/value.js';
import { integersBetween, toHardware } from './coerce.js';
import type { Decision } from './guards.js';
import type { Site } from './site.js';

/** Patterns that match the raw values from `first` to `last`, as far as the type's bits can hold them. */
export function rangePatterns(type: NumberType, first: bigint, last: bigint): Pattern[] {
  const { min, max, width } = wholeWord(type);
  const patterns: Pattern[] = [];
  const end = least(last, max);
  for (let low = greatest(first, min); low <= end;) {
    let size = 1n;
    while (low % (size * 2n) === 0n && low + size * 2n - 1n <= end) size *= 2n;
    patterns.push({ value: BigInt.asUintN(width, low), ...(size > 1n && { ignore: size - 1n }) });
    low += size;
  }
  return patterns;
}

/** The same decision on only the bits that some pattern tests, so that an instruction's operands stay out of its decoder. */
export function onTestedBits(decision: Extract<Decision, { kind: 'case' }>): Decision {
  const { subject, arms } = decision;
  const tested = arms.flatMap(({ patterns }) => patterns).reduce((bits, { ignore = 0n }) => bits | ~ignore, 0n);
  const digitsOf = (bits: bigint): string =>
    BigInt.asUintN(subject.width, bits).toString(2).padStart(subject.width, '0');
  const runs = [...digitsOf(tested).matchAll(/1+/g)].map(({ 0: run, index }) => [index, index + run.length]);
  if (runs.length === 0) return decision;
  const kept = (bits = 0n): bigint => BigInt(`0b${runs.map((run) => digitsOf(bits).slice(...run)).join('')}`);
  const shortened = ({ value, ignore }: Pattern): Pattern => ({
    value: kept(value),
    ...(kept(ignore) > 0n && { ignore: kept(ignore) }),
  });
  return {
    ...decision,
    subject: concat(runs.map(([start, end]) => slice(subject, subject.width - end, end - start))),
    arms: arms.map((arm) => ({ ...arm, patterns: arm.patterns.map(shortened) })),
  };
}

/** Whether the patterns match every value of the type: each member of an enum, and the range of a number. */
export function coversType(budget: Budget, type: ScalarType, patterns: readonly Pattern[]): boolean {
  if (type.kind === 'enumType') {
    const exact = new Set(patterns.map(({ value }) => value));
    return type.ir.members.every(
      ({ value }) =>
        exact.has(value) || patterns.some((pattern) => (value & ~(pattern.ignore ?? 0n)) === pattern.value),
    );
  }
  if (type.kind === 'clockType') return false;
  const whole = wholeWord(type);
  const outside = [...rangePatterns(type, whole.min, type.min - 1n), ...rangePatterns(type, type.max + 1n, whole.max)];
  return coversAll(budget, [...patterns, ...outside], mask(type.width));
}

/** A `case` on several signals is checked value by value, if they have no more than this together. */
const MAX_COMBINATIONS = 1024n;

/** Every value of a bundle, a vector or a list of signals, if there are few. */
export function everyValueOf(site: Site, subject: Value): Hardware[] | undefined {
  const visited = ({ items }: { items: Value[] }): Value[] => {
    site.budget.work(1 + items.length);
    return items;
  };
  const isShape = (value: Value): boolean =>
    is(value, 'list') ? visited(value).every(isShape) : isHardware(value) || isNumeric(value);
  const hasSignal = (value: Value): boolean => (is(value, 'list') ? visited(value).some(hasSignal) : isHardware(value));
  if (is(subject, 'scalar') || !hasSignal(subject) || !isShape(subject)) return undefined;
  const shape = toHardware(site, subject, site.at);
  let rows: bigint[][] = [[]];
  for (const { type } of leavesOf(shape)) {
    if (type.kind === 'clockType') return undefined;
    const count = type.kind === 'enumType' ? BigInt(type.ir.members.length) : type.max - type.min + 1n;
    if (count * BigInt(rows.length) > MAX_COMBINATIONS) return undefined;
    const codes =
      type.kind === 'enumType'
        ? type.ir.members.map(({ value }) => value)
        : integersBetween(site.budget, type.min, type.max + 1n);
    rows = rows.flatMap((row) => codes.map((code) => [...row, code]));
  }
  return rows.map((row) => mapLeaves(shape, ({ type }) => constantOf(type, row.shift()!)));
}

/** A bit that every pattern tests shares them out with no copy. Failing that, the highest does so for ranges. */
function splittingBit(patterns: readonly Pattern[], free: bigint): bigint {
  const byAll = patterns.reduce((bits, { ignore = 0n }) => bits & ~ignore, free);
  const bySome = patterns.reduce((bits, { ignore = 0n }) => bits | (free & ~ignore), 0n);
  return 1n << BigInt(bitLength(byAll || bySome) - 1);
}

/** Splits on one of the `free` bits at a time. */
function coversAll(budget: Budget, patterns: readonly Pattern[], free: bigint): boolean {
  const pending = [{ patterns, free }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { patterns, free } = part;
    budget.work(patterns.length + 1);
    if (patterns.length === 0) return false;
    if (patterns.some(({ ignore = 0n }) => (free & ~ignore) === 0n)) continue;
    const bit = splittingBit(patterns, free);
    for (const level of [0n, bit]) {
      pending.push({
        patterns: patterns.filter(({ value, ignore = 0n }) => ignore & bit || (value & bit) === level),
        free: free ^ bit,
      });
    }
  }
  return true;
}
