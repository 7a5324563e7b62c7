// What `fold.ts` and `Graph` know of words, for long words. A long constant is the `join` of two constants.
import { mask } from '../../../ir/bits.js';
import type { WordOp } from '../code.js';
import type { Graph } from './graph.js';
import type { Value } from './value.js';

const ALL = mask(64);

export function constantOf(value: Value): bigint | undefined {
  const isKnown = value.op === 'join' && value.left.op === 'const' && value.right.op === 'const';
  // A constant's possible ones are its value.
  return isKnown || value.op === 'const' ? onesOf(value) : undefined;
}

function onesOf({ ones, longOnes }: Value): bigint {
  return longOnes ?? BigInt(ones >>> 0);
}

/** The bits that may be 1 in the result of an operation that makes or takes a long word. */
export function possibleLongOnes(op: WordOp, left: Value, right: Value): bigint {
  const [most, other] = [onesOf(left), onesOf(right)];
  const upTo = (limit: bigint): bigint => (limit === 0n ? 0n : mask(Math.min(64, limit.toString(2).length)));
  const isFixed = right.op === 'const';
  // prettier-ignore
  switch (op) {
    case 'join': case 'half': case 'and': return fold(op, most, other);
    case 'or': case 'xor': return most | other;
    case 'add': case 'mul': case 'mulhi': return upTo(exactly(op, most, other));
    case 'sub': return ALL;
    case 'udiv': return upTo(most);
    case 'urem': return upTo(most < other ? most : other);
    case 'shl': return isFixed ? fold(op, most, other) : ALL;
    case 'shr': case 'sar': return isFixed ? fold(op, most, other) : upTo(most);
    case 'eq': case 'ne': case 'lt': case 'le': case 'ltu': case 'leu': return 1n;
  }
}

function fold(op: WordOp, left: bigint, right: bigint): bigint {
  return exactly(op, left, right) & ALL;
}

function exactly(op: WordOp, left: bigint, right: bigint): bigint {
  const signed = (bits: bigint): bigint => BigInt.asIntN(64, bits);
  // prettier-ignore
  switch (op) {
    case 'join': return left | (right << 32n);
    case 'half': return BigInt.asUintN(32, left >> (32n * right));
    case 'add': return left + right;
    case 'sub': return left - right;
    case 'mul': return left * right;
    case 'mulhi': return (left * right) >> 64n;
    case 'udiv': return left / right;
    case 'urem': return left % right;
    case 'and': return left & right;
    case 'or': return left | right;
    case 'xor': return left ^ right;
    case 'shl': return left << right;
    case 'shr': return left >> right;
    case 'sar': return signed(left) >> right;
    case 'eq': return BigInt(left === right);
    case 'ne': return BigInt(left !== right);
    case 'lt': return BigInt(signed(left) < signed(right));
    case 'le': return BigInt(signed(left) <= signed(right));
    case 'ltu': return BigInt(left < right);
    case 'leu': return BigInt(left <= right);
  }
}

/** The result of an operation on long words, if it is the same for all their values. */
export function foldLong(op: WordOp, left: Value, right: Value): bigint | undefined {
  const [first, second] = [constantOf(left), constantOf(right)];
  if (first !== undefined && second !== undefined) return fold(op, first, second);
  if (op === 'ltu' && (left === right || second === 0n)) return 0n;
  return possibleLongOnes(op, left, right) === 0n ? 0n : undefined;
}

/** A cheaper value for an operation that makes or takes a long word. */
export function simplerLong(graph: Graph, op: WordOp, left: Value, right: Value): Value | undefined {
  if (op === 'join') {
    const [whole] = [left, right].flatMap((part) => (part.op === 'half' ? part.left : []));
    return whole && graph.apply('half', whole, 0) === left && graph.apply('half', whole, 1) === right
      ? whole
      : undefined;
  }
  const known = constantOf(right);
  if (known === undefined) return undefined;
  if (op === 'half' && left.op === 'join') return known === 0n ? left.left : left.right;
  if (known === 0n && ['add', 'sub', 'or', 'xor', 'shl', 'shr', 'sar'].includes(op)) return left;
  if (op === 'and' && (onesOf(left) & ~known) === 0n) return left;
  if (op === 'mul' && (known & (known - 1n)) === 0n) return graph.apply('shl', left, known.toString(2).length - 1);
  // Without the mask, a C compiler sees that two shifts are a rotation.
  const isMaskShiftedOut =
    op === 'shl' && left.op === 'and' && ((constantOf(left.right) ?? 0n) | ~(ALL >> known)) === -1n;
  return isMaskShiftedOut ? graph.apply('shl', left.left, right) : undefined;
}
