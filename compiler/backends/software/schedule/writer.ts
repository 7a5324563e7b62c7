import { countBelow } from '../../../source/lines.js';
import { appendTo, remember } from '../../../source/maps.js';
import type { Code, Instruction, Local, Word } from '../code.js';
import { put } from '../words.js';
import type { Locals } from '../words.js';

interface OpenBlock {
  readonly opened: number;
  readonly code: Instruction[];
  /** When each instruction was added. */
  readonly times: number[];
  readonly copies: Map<number | string, Local>;
  /** What to insert before the instruction at each index. */
  readonly inserts: Map<number, Instruction[]>;
}

/**
 * Takes code in the order in which it runs, and lets registers be written in place: a word that is read after it may
 * have been written is copied to a local just before the write. So an idle register costs nothing.
 */
export class CodeWriter {
  private readonly open: OpenBlock[] = [];
  /** When each word was first written on some path to here. */
  private readonly written = new Map<number, number>();
  private readonly writeOrder: number[] = [];
  private time = 0;

  constructor(private readonly locals: Locals) {}

  add(instruction: Instruction): void {
    const block = this.open[this.open.length - 1];
    block.code.push(instruction);
    block.times.push(this.time++);
  }

  /** Call it just before adding a write to the word that `key` stands for. */
  noteWrite(key: number): void {
    if (this.written.has(key)) return;
    this.written.set(key, this.time);
    this.writeOrder.push(key);
  }

  /** The word as it was before any write. A long word has two keys. */
  original(low: number, place: Word, high?: number): Word {
    const time = Math.min(this.written.get(low) ?? Infinity, this.written.get(high ?? low) ?? Infinity);
    if (time === Infinity) return place;
    const key = high === undefined ? low : `${low} ${high}`;
    const block = this.open.findLast(({ opened }) => opened <= time)!;
    let copy = block.copies.get(key);
    if (!copy) {
      copy = remember(block.copies, key, this.locals.fresh(high !== undefined));
      const index = countBelow(block.times, time);
      appendTo(block.inserts, index, put(copy, place));
    }
    return copy;
  }

  block(write: () => void): Code {
    const block: OpenBlock = { opened: this.time, code: [], times: [], copies: new Map(), inserts: new Map() };
    this.open.push(block);
    write();
    this.open.pop();
    if (block.inserts.size === 0) return block.code;
    return block.code.flatMap((instruction, index) => [...(block.inserts.get(index) ?? []), instruction]);
  }

  /** Blocks of which only one runs, so that none sees the writes of another. */
  alternatives(count: number, write: (arm: number) => void): Code[] {
    const start = this.writeOrder.length;
    const writes: [key: number, time: number][] = [];
    const arms = Array.from({ length: count }, (_, arm) => {
      const code = this.block(() => write(arm));
      for (const key of this.writeOrder.splice(start)) {
        writes.push([key, this.written.get(key)!]);
        this.written.delete(key);
      }
      return code;
    });
    for (const [key, time] of writes) {
      if (this.written.has(key)) continue;
      this.written.set(key, time);
      this.writeOrder.push(key);
    }
    return arms;
  }
}
