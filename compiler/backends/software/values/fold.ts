import type { WordOp } from '../code.js';
import { lowBits } from './value.js';
import type { Value } from './value.js';

type ShortOp = Exclude<WordOp, 'join' | 'half'>;

export function foldConstants(op: ShortOp, left: number, right: number): number {
  // prettier-ignore
  switch (op) {
    case 'add': return (left + right) | 0;
    case 'sub': return (left - right) | 0;
    case 'mul': return Math.imul(left, right);
    case 'mulhi': return Number((BigInt(left >>> 0) * BigInt(right >>> 0)) >> 32n) | 0;
    case 'udiv': return ((left >>> 0) / (right >>> 0)) | 0;
    case 'urem': return ((left >>> 0) % (right >>> 0)) | 0;
    case 'and': return left & right;
    case 'or': return left | right;
    case 'xor': return left ^ right;
    case 'shl': return left << right;
    case 'shr': return (left >>> right) | 0;
    case 'sar': return left >> right;
    case 'eq': return Number(left === right);
    case 'ne': return Number(left !== right);
    case 'lt': return Number(left < right);
    case 'le': return Number(left <= right);
    case 'ltu': return Number(left >>> 0 < right >>> 0);
    case 'leu': return Number(left >>> 0 <= right >>> 0);
  }
}

/** The bits that may be 1 in an operation's result. */
export function possibleOnes(op: ShortOp, left: Value, right: Value): number {
  const [most, other] = [left.ones >>> 0, right.ones >>> 0];
  // prettier-ignore
  switch (op) {
    case 'add': return upTo(most + other);
    case 'sub': return -1;
    case 'mul': return upTo(most * other);
    case 'mulhi': return upTo((most * other) / 2 ** 32);
    case 'udiv': return upTo(most);
    case 'urem': return upTo(Math.min(most, other));
    case 'and': return left.ones & right.ones;
    case 'or': case 'xor': return left.ones | right.ones;
    case 'shl': return right.op === 'const' ? left.ones << right.value : upTo(most * 2 ** Math.min(other, 31));
    case 'shr': return right.op === 'const' ? (most >>> right.value) | 0 : upTo(most);
    case 'sar': return right.op === 'const' ? left.ones >> right.value : upTo(most);
    case 'eq': case 'ne': case 'lt': case 'le': case 'ltu': case 'leu': return 1;
  }
}

/** Every bit up to the highest of `most`. */
export function upTo(most: number): number {
  return most >= 2 ** 31 ? -1 : lowBits(32 - Math.clz32(most));
}
