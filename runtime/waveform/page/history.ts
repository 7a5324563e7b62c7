import { limbCount } from '../../../compiler/backends/software/program.js';
import type { Instant, ObservedSignal } from '../../simulator/observer.js';
import type { Bits } from './data.js';

/** A run of entries: a net and its words, or `TIME` and the two halves of a time. */
interface Block {
  readonly entries: Int32Array;
  length: number;
  /** The words of values in it. */
  weight: number;
}

const TIME = -1;
const BLOCK_WORDS = 2 ** 16;
const HALF = 2 ** 30;

/** The latest changes of a run, in bounded memory. Older ones are folded into the values that it starts from. */
export class History {
  /** The time of the first values held, or nothing if there are none yet. */
  start?: number;
  /** Whether earlier changes were dropped. */
  isWindow = false;
  private readonly widths: number[] = [];
  private readonly offsets: number[] = [];
  private readonly first: Int32Array[] = [];
  private readonly blocks: Block[] = [];
  private weight = 0;
  /** With four states, a value's words are followed by those of its unknown bits. */
  private planes = 1;

  /** `capacity` counts a change once for each 32 bits. */
  constructor(
    signals: readonly ObservedSignal[],
    private readonly capacity: number,
  ) {
    for (const { net, signal, offset } of signals) [this.widths[net], this.offsets[net]] = [signal.width, offset];
  }

  get netCount(): number {
    return this.widths.length;
  }

  add(instant: Instant): void {
    const { time, changes, changeCount } = instant;
    if (this.start === undefined) return this.begin(instant);
    if (changeCount === 0) return;
    let weight = 0;
    for (let position = 0; position < changeCount; position++) weight += limbCount(this.widths[changes[position]]);
    const block = this.blockWithRoom(3 + changeCount + weight * this.planes);
    const { entries } = block;
    let end = block.length;
    entries[end++] = TIME;
    entries[end++] = time % HALF;
    entries[end++] = time / HALF;
    for (let position = 0; position < changeCount; position++) {
      entries[end] = changes[position];
      end = this.copy(instant, changes[position], entries, end + 1);
    }
    block.length = end;
    block.weight += weight;
    this.weight += weight;
  }

  /** Gives every net's first value, then each change in order. */
  replay(visit: (net: number, time: number, bits: Bits) => void): void {
    this.first.forEach((words, net) => visit(net, this.start!, this.bits(net, words, 0)));
    for (const block of this.blocks) {
      this.scan(block, (net, time, at) => visit(net, time, this.bits(net, block.entries, at)));
    }
  }

  private begin(instant: Instant): void {
    this.start = instant.time;
    this.planes = instant.unknowns ? 2 : 1;
    for (let net = 0; net < this.netCount; net++)
      this.copy(instant, net, (this.first[net] = new Int32Array(this.sizeOf(net))), 0);
  }

  /** Returns where the copy ends. */
  private copy({ words, unknowns }: Instant, net: number, target: Int32Array, at: number): number {
    const first = this.offsets[net];
    const end = first + limbCount(this.widths[net]);
    for (let word = first; word < end; word++) target[at++] = words[word];
    if (unknowns) for (let word = first; word < end; word++) target[at++] = unknowns[word];
    return at;
  }

  private bits(net: number, words: Int32Array, at: number): Bits {
    const width = this.widths[net];
    const unknownAt = at + limbCount(width);
    if (this.planes === 1 || hexOf(words, unknownAt, width) === '0') return hexOf(words, at, width);
    const bit = (from: number, position: number): number => (words[from + (position >>> 5)] >>> position) & 1;
    let digits = '?';
    for (let position = width - 1; position >= 0; position--)
      digits += '01xz'[bit(at, position) + 2 * bit(unknownAt, position)];
    return digits;
  }

  private sizeOf(net: number): number {
    return limbCount(this.widths[net]) * this.planes;
  }

  private blockWithRoom(needed: number): Block {
    const last = this.blocks.at(-1);
    if (last && last.length + needed <= last.entries.length) return last;
    while (this.blocks.length > 0 && this.weight - this.blocks[0].weight >= this.capacity) this.dropOldest();
    const block = { entries: new Int32Array(Math.max(needed, BLOCK_WORDS)), length: 0, weight: 0 };
    this.blocks.push(block);
    return block;
  }

  private dropOldest(): void {
    const block = this.blocks.shift()!;
    this.isWindow = true;
    this.weight -= block.weight;
    this.start = this.scan(block, (net, _time, at) => {
      const words = this.first[net];
      for (let word = 0; word < words.length; word++) words[word] = block.entries[at + word];
    });
  }

  /** Returns the block's last time. */
  private scan({ entries, length }: Block, visit: (net: number, time: number, at: number) => void): number {
    let time = 0;
    for (let at = 0; at < length;) {
      const net = entries[at++];
      if (net === TIME) time = entries[at] + entries[at + 1] * HALF;
      else visit(net, time, at);
      at += net === TIME ? 2 : this.sizeOf(net);
    }
    return time;
  }
}

function hexOf(words: Int32Array, at: number, width: number): Bits {
  const top = (width - 1) >>> 5;
  const spare = -width & 31;
  let hex = ((words[at + top] << spare) >>> spare).toString(16);
  if (top === 0) return hex;
  for (let word = top - 1; word >= 0; word--) hex += (words[at + word] >>> 0).toString(16).padStart(8, '0');
  return hex.replace(/^0+(?=.)/, '');
}
