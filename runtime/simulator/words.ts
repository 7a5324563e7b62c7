import { limbCount } from '../../compiler/backends/software/program.js';
import { limbsOf } from '../../compiler/backends/software/words.js';
import type { Execution } from './engine.js';

/** Words that lie between values are read with them, unless there are more than this. */
const MAX_GAP = 4096;

export interface StoredBits {
  readonly address: number;
  readonly width: number;
}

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

/** Some values of a run, by their addresses. It sorts `places`. */
export async function readAll(execution: Execution, places: StoredBits[]): Promise<Map<number, bigint>> {
  const values = new Map<number, bigint>();
  places.sort((a, b) => a.address - b.address);
  let first = 0;
  for (const [index, { address, width }] of places.entries()) {
    const end = address + limbCount(width);
    if (index + 1 < places.length && places[index + 1].address - end <= MAX_GAP) continue;
    const start = places[first].address;
    const words = await execution.read(start, end - start);
    for (const each of places.slice(first, index + 1))
      values.set(each.address, readBits(words, each.address - start, each.width));
    first = index + 1;
  }
  return values;
}
