import { limbCount } from '../../compiler/backends/software/program.js';
import { limbsOf } from '../../compiler/backends/software/words.js';

/** The unsigned value of `width` bits at an offset. */
export function readBits(words: Int32Array, offset: number, width: number): bigint {
  if (width <= 32) return BigInt(words[offset] >>> 0);
  let hex = '0x';
  for (let limb = limbCount(width) - 1; limb >= 0; limb--)
    hex += (words[offset + limb] >>> 0).toString(16).padStart(8, '0');
  return BigInt(hex);
}

/** A negative or oversized value wraps. */
export function writeBits(words: Int32Array, offset: number, width: number, value: bigint): void {
  words.set(limbsOf(BigInt.asUintN(width, value), limbCount(width)), offset);
}

/** A count in two words. */
export function readCount(words: Int32Array, offset: number): number {
  return (words[offset] >>> 0) + words[offset + 1] * 2 ** 32;
}
