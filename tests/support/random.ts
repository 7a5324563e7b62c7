import { createHash } from 'node:crypto';

/** Seeded choices for property tests. */
export class Random {
  private pool = Buffer.alloc(0);
  private block = 0;

  constructor(private readonly seed: number | string) {}

  private word() {
    if (this.pool.length === 0) this.pool = createHash('sha512').update(`${this.seed}/${this.block++}`).digest();
    const word = this.pool.readUInt32LE(0);
    this.pool = this.pool.subarray(4);
    return word;
  }

  /** From `low` to `high`, both included. */
  between(low: number, high: number) {
    return low + (this.word() % (high - low + 1));
  }

  chance(probability: number) {
    return this.word() / 2 ** 32 < probability;
  }

  pick<T>(items: readonly T[]) {
    return items[this.between(0, items.length - 1)];
  }

  /** Unsigned bits, often a corner case. */
  bits(width: number) {
    if (width === 0) return 0n;
    const top = 1n << BigInt(width - 1);
    if (this.chance(0.3))
      return BigInt.asUintN(width, this.pick([0n, 1n, -1n, top, top - 1n, BigInt(this.between(0, 70))]));
    let value = 0n;
    for (let filled = 0; filled < width; filled += 32) value = (value << 32n) | BigInt(this.word());
    return BigInt.asUintN(width, value);
  }
}
