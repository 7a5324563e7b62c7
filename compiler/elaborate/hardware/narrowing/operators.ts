/** The values that each operator may give, and those that its arguments must have had. */

import { bitLength, mask } from '../../../ir/bits.js';
import { greatest, least } from '../../values/rational.js';
import { atCorners, difference, everyValue, hull, intersection, onlyValue } from './ranges.js';
import { pairwise, sum, toBits, toIntegers, union } from './ranges.js';
import type { Range, Ranges } from './ranges.js';
import type { Term } from './terms.js';

const ZERO: Ranges = [[0n, 0n]];

/** `args` has the values of each argument, and none of them is empty. */
export function resultsOf(term: Term, args: readonly Ranges[]): Ranges {
  const { op, width, value } = term;
  const [left, right] = args;
  const signed = (index: number): Ranges => toIntegers(args[index], term.args[index].width, true);
  const each = (a: Ranges, b: Ranges, combine: (a: Range, b: Range) => Range): Ranges =>
    toBits(pairwise(a, b, combine), width);
  const amount = (count: bigint): bigint => least(count, BigInt(width));
  const shiftedRight = atCorners((a, b) => a >> amount(b));
  // prettier-ignore
  switch (op) {
    case 'const': return [[value, value]];
    case 'zext': return left;
    case 'sext': return toBits(signed(0), width);
    case 'slice': return toBits(left.map(([low, high]) => [low >> value, high >> value]), width);
    case 'concat': return args.reduce((high, low, index) => {
      const shift = BigInt(term.args[index].width);
      return each(high, low, (a, b) => sum([a[0] << shift, a[1] << shift], b));
    });
    case 'not': return each([[-1n, -1n]], left, difference);
    case 'neg': return each(ZERO, left, difference);
    case 'add': return each(left, right, sum);
    case 'sub': return each(left, right, difference);
    case 'mul': return each(signed(0), signed(1), atCorners((a, b) => a * b));
    case 'shl': return each(signed(0), right, atCorners((a, b) => a << amount(b)));
    case 'lshr': return each(left, right, shiftedRight);
    case 'ashr': return each(signed(0), right, shiftedRight);
    case 'udiv': return each(left, right, quotient);
    case 'sdiv': return each(signed(0), signed(1), quotient);
    case 'urem': return each(left, right, remainder);
    case 'srem': return each(signed(0), signed(1), remainder);
    case 'and': return [[0n, least(hull(left)[1], hull(right)[1])]];
    case 'or': case 'xor': return everyValue(bitLength(hull(left)[1] | hull(right)[1]));
    default:
      op satisfies 'signal' | 'choice' | 'andr' | 'orr' | 'xorr' | 'eq' | 'ne' | `${'u' | 's'}${'lt' | 'le' | 'gt' | 'ge'}`;
      return everyValue(width);
  }
}

function quotient(a: Range, b: Range): Range {
  if (b[0] > 0n || b[1] < 0n) return atCorners((dividend, divisor) => dividend / divisor)(a, b);
  const largest = greatest(-a[0], a[1]);
  return b[0] < 0n ? [-largest, largest] : [least(a[0], 0n), greatest(a[1], 0n)];
}

function remainder(a: Range, b: Range): Range {
  const largest = greatest(-b[0], b[1], 1n) - 1n;
  return [greatest(least(a[0], 0n), -largest), least(greatest(a[1], 0n), largest)];
}

/** What the first arguments must be for the term to be one of `results`. `valuesOf` gives what is known of one already. */
export function argumentsFor(term: Term, results: Ranges, valuesOf: (term: Term) => Ranges): Ranges[] | undefined {
  const { op, width, value, args } = term;
  const [left, right] = args;
  const each = (a: Ranges, b: Ranges, combine: (a: Range, b: Range) => Range): Ranges =>
    toBits(pairwise(a, b, combine), width);
  // prettier-ignore
  switch (op) {
    case 'zext': return [results];
    case 'sext': {
      const half = 1n << BigInt(left.width - 1);
      return [toBits(intersection(toIntegers(results, width, true), [[-half, half - 1n]]), left.width)];
    }
    case 'slice': {
      const top = value + BigInt(width);
      const above = onlyValue(union(valuesOf(left).map(([low, high]) => [low >> top, high >> top])));
      if (above === undefined) return [];
      return [results.map(([low, high]) => [(above << top) + (low << value), (above << top) + ((high + 1n) << value) - 1n])];
    }
    case 'concat': {
      const shift = BigInt(width - left.width);
      const rest = args.length === 2 && right.op === 'const' ? [right.value, right.value] : [0n, (1n << shift) - 1n];
      return [union(results.map(([low, high]) => [-((rest[1] - low) >> shift), (high - rest[0]) >> shift]))];
    }
    case 'not': return [each([[-1n, -1n]], results, difference)];
    case 'neg': return [each(ZERO, results, difference)];
    case 'add': return [each(results, valuesOf(right), difference), each(results, valuesOf(left), difference)];
    case 'sub': return [each(results, valuesOf(right), sum), each(valuesOf(left), results, difference)];
    case 'and': {
      // A pattern. Unless the bits that it ignores are the lowest, it says little of a value that does not match.
      if (right.op !== 'const') return [];
      const ignored = mask(width) ^ right.value;
      const isLow = (ignored & (ignored + 1n)) === 0n;
      return [union(results.map(([low, high]) => isLow ? [(low + ignored) & ~ignored, high | ignored] : [low, high + ignored]))];
    }
    case 'orr': return onlyValue(results) === undefined ? [] : [onlyValue(results) ? [[1n, mask(left.width)]] : ZERO];
    case 'andr': return onlyValue(results) === 0n ? [[[0n, mask(left.width) - 1n]]] : [];
    default: return undefined;
  }
}
