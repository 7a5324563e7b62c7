import type { Port, Report } from '../data.js';
import { bitsOf, wordCount } from './port-values.js';

/** For each port. A power of two. */
const MAX_CHANGES = 1024;
const TICKS_IN_CYCLE = 1024;

/** The latest changes of some ports. */
export class Traces {
  private readonly rings: readonly Ring[];
  /** For each word of those ports. */
  private readonly owners: readonly Ring[];
  private readonly addresses: Int32Array;
  private readonly seen: Int32Array;

  constructor(
    private readonly memory: Int32Array,
    ports: readonly Port[],
  ) {
    this.rings = ports.map((port) => new Ring(memory, port.address, wordCount(port)));
    this.owners = this.rings.flatMap((ring) => Array<Ring>(ring.size).fill(ring));
    const addresses = this.rings.flatMap(({ address, size }) =>
      Array.from({ length: size }, (_, word) => address + word),
    );
    this.addresses = Int32Array.from(addresses);
    this.seen = this.addresses.map((address) => memory[address]);
    for (const ring of this.rings) ring.record(0);
  }

  observe(now: number): void {
    const { memory, addresses, seen } = this;
    for (let word = 0; word < addresses.length; word++) {
      const value = memory[addresses[word]];
      if (value === seen[word]) continue;
      seen[word] = value;
      this.owners[word].record(now);
    }
  }

  /** For each bit of a port of one word, the share of the time for which it was 1, as far back as is known. */
  duties(trace: number, width: number, start: number, end: number): number[] {
    const ring = this.rings[trace];
    const sums = Array<number>(width).fill(0);
    let until = end;
    for (const slot of ring.slotsSince(start)) {
      const from = Math.max(start, ring.times[slot]);
      for (let bit = 0; bit < width; bit++) sums[bit] += ((ring.words[slot] >>> bit) & 1) * (until - from);
      until = from;
    }
    return sums.map((sum) => sum / (end - until));
  }

  report(start: number, end: number): Report['waves'] {
    return { start, end, tick: 1 / TICKS_IN_CYCLE, traces: this.rings.map((ring) => ring.encode(start)) };
  }
}

class Ring {
  readonly times = new Float64Array(MAX_CHANGES).fill(Infinity);
  readonly words: Int32Array;
  private latest = 0;

  constructor(
    private readonly memory: Int32Array,
    readonly address: number,
    readonly size: number,
  ) {
    this.words = new Int32Array(MAX_CHANGES * size);
  }

  /** Of several changes at one time, the last stays. */
  record(now: number): void {
    const { memory, address, size } = this;
    if (this.times[this.latest] !== now) this.latest = (this.latest + 1) & (MAX_CHANGES - 1);
    this.times[this.latest] = now;
    for (let word = 0; word < size; word++) this.words[this.latest * size + word] = memory[address + word];
  }

  /** The latest first, back to the one that was in force at `start`. */
  slotsSince(start: number): number[] {
    const slots = [this.latest];
    while (this.times[slots.at(-1)!] > start && slots.length < MAX_CHANGES)
      slots.push((slots.at(-1)! - 1) & (MAX_CHANGES - 1));
    return slots;
  }

  /** As `PageData.traces`. It begins later than `start` if the changes before that are lost. */
  encode(start: number): string {
    const { times, size } = this;
    const slots = this.slotsSince(start);
    let before = 0;
    const changes = slots.reverse().map((slot) => {
      const ticks = Math.max(0, Math.round((times[slot] - start) * TICKS_IN_CYCLE));
      const step = ticks - before;
      before = ticks;
      return `${step.toString(36)}:${bitsOf(this.words.subarray(slot * size, (slot + 1) * size))}`;
    });
    return changes.join(' ');
  }
}
