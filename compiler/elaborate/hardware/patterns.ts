import { mask } from '../../ir/bits.js';
import type { Pattern } from '../../ir/statement.js';
import type { Context } from '../context.js';
import { greatest, least } from '../values/rational.js';
import { wholeWord } from '../values/types.js';
import type { NumberType, ScalarType } from '../values/types.js';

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

/** Whether the patterns match every value of the type: each member of an enum, and the range of a number. */
export function coversType(context: Context, type: ScalarType, patterns: readonly Pattern[]): boolean {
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
  return coversAll(context, [...patterns, ...outside], mask(type.width));
}

/** Splits on one of the `free` bits at a time. */
function coversAll(context: Context, patterns: readonly Pattern[], free: bigint): boolean {
  const pending = [{ patterns, free }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { patterns, free } = part;
    context.work(patterns.length + 1);
    if (patterns.length === 0) return false;
    if (patterns.some(({ ignore = 0n }) => (free & ~ignore) === 0n)) continue;
    const cared = free & ~(patterns[0].ignore ?? 0n);
    const bit = cared & -cared;
    for (const level of [0n, bit]) {
      pending.push({
        patterns: patterns.filter(({ value, ignore = 0n }) => ignore & bit || (value & bit) === level),
        free: free ^ bit,
      });
    }
  }
  return true;
}
