/** Sets of integers, kept as a few ranges. Where an answer cannot be exact, it has too many values and never too few. */

import { mask } from '../../../ir/bits.js';
import { greatest, least } from '../../values/rational.js';

/** Both ends are included. */
export type Range = readonly [bigint, bigint];
/** In rising order, with gaps between. A set of bit vectors holds their unsigned values. */
export type Ranges = readonly Range[];

const MAX_RANGES = 16;

export function everyValue(width: number): Ranges {
  return [[0n, mask(width)]];
}

export function union(ranges: readonly Range[]): Ranges {
  const joined: [bigint, bigint][] = [];
  for (const [low, high] of ranges.filter(([low, high]) => low <= high).sort(([a], [b]) => Number(a - b))) {
    const last = joined.at(-1);
    if (last && (low <= last[1] + 1n || joined.length === MAX_RANGES)) last[1] = greatest(last[1], high);
    else joined.push([low, high]);
  }
  return joined;
}

/** What `combine` makes of each pair, unsorted. */
export function pairwise(left: Ranges, right: Ranges, combine: (a: Range, b: Range) => Range): Range[] {
  return left.flatMap((a) => right.map((b) => combine(a, b)));
}

export function intersection(left: Ranges, right: Ranges): Ranges {
  return union(pairwise(left, right, (a, b) => [greatest(a[0], b[0]), least(a[1], b[1])]));
}

/** The low bits of these integers. */
export function toBits(ranges: readonly Range[], width: number): Ranges {
  const top = mask(width);
  const parts = ranges.flatMap(([low, high]): Range[] => {
    if (low > high) return [];
    if (high - low >= top) return [[0n, top]];
    const [first, last] = [low & top, high & top];
    if (first <= last) return [[first, last]];
    return [
      [0n, last],
      [first, top],
    ];
  });
  return union(parts);
}

/** The integers that these bits stand for. */
export function toIntegers(bits: Ranges, width: number, signed: boolean): Ranges {
  if (!signed) return bits;
  const size = 1n << BigInt(width);
  const negative = intersection(bits, [[size / 2n, size]]).map(([low, high]): Range => [low - size, high - size]);
  return union([...negative, ...intersection(bits, [[0n, size / 2n - 1n]])]);
}

/** The lowest and the highest of a set that is not empty. */
export function hull(ranges: Ranges): Range {
  return [ranges[0][0], ranges[ranges.length - 1][1]];
}

export function onlyValue(ranges: Ranges): bigint | undefined {
  return ranges.length === 1 && ranges[0][0] === ranges[0][1] ? ranges[0][0] : undefined;
}

export const sum = (a: Range, b: Range): Range => [a[0] + b[0], a[1] + b[1]];
export const difference = (a: Range, b: Range): Range => [a[0] - b[1], a[1] - b[0]];

/** For an operation that rises or falls with each operand. */
export function atCorners(operate: (a: bigint, b: bigint) => bigint): (a: Range, b: Range) => Range {
  return (a, b) => {
    const corners = a.flatMap((left) => b.map((right) => operate(left, right)));
    return [least(...corners), greatest(...corners)];
  };
}
