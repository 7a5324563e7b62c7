import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Code, Instruction, Load, Routine } from './code.js';
import type { FailureEvent, SoftwareEvent, SoftwareProgram } from './program.js';
import { outline } from './schedule/outline.js';
import { forEachInstruction } from './walk.js';
import { at, isZero, put, when, word } from './words.js';

const MAX_WORDS = 2 ** 29;

/** A stretch of memory that grows, with its first contents. */
export class Layout {
  readonly data: { address: number; words: readonly number[] }[] = [];

  constructor(public size = 0) {}

  allocate(count: number, words?: readonly number[]): number {
    const address = this.size;
    this.size += count;
    if (this.size > MAX_WORDS) {
      const hint = 'each element of a memory takes at least 4 bytes; make the memories smaller or their elements wider';
      throw new DesignError(errorAt(undefined, 'limit', 'simulating this design needs more than 2 GB', { hint }));
    }
    if (words?.some((value) => value !== 0)) this.data.push({ address, words });
    return address;
  }

  /** Makes room for a copy of another layout. */
  embed(inner: Layout): number {
    const base = this.allocate(inner.size);
    for (const { address, words } of inner.data) this.data.push({ address: base + address, words });
    return base;
  }
}

/** Collects the memory, routines and events of one program. */
export class ProgramBuilder {
  readonly layout: Layout;
  /** 1 after a failure. */
  readonly failed: Load;
  private readonly routines = new Map<string, Routine>();
  private readonly events: SoftwareEvent[] = [];
  private readonly tables = new Map<string, number>();
  private readonly suffixes = new Map<string, number>();
  private scratchArea = { address: 0, size: 0 };

  /** The first `reserved` words are the caller's. */
  constructor(reserved = 0) {
    this.layout = new Layout(reserved);
    this.failed = this.variable();
  }

  variable(words = 1, first?: readonly number[]): Load {
    return at(this.layout.allocate(words, first));
  }

  /** Words that never change. */
  table(words: readonly number[]): number {
    const key = words.join();
    let address = this.tables.get(key);
    if (address === undefined) this.tables.set(key, (address = this.layout.allocate(words.length, words)));
    return address;
  }

  /** Room that everything shares, so it must be filled and used with nothing in between. */
  scratch(size: number): number {
    if (size > this.scratchArea.size) this.scratchArea = { address: this.layout.allocate(2 * size), size: 2 * size };
    return this.scratchArea.address;
  }

  /** Adds a routine after those that it calls, split up if it is too big. Gives its name: `wanted`, the first time. */
  routine(wanted: string, body: Code, { parameters = 0, returns = false } = {}): string {
    const count = this.suffixes.get(wanted) ?? 0;
    this.suffixes.set(wanted, count + 1);
    const name = count === 0 ? wanted : `${wanted}_${count}`;
    for (const part of outline({ name, parameters, returns, body }, () => this.layout.allocate(1))) {
      this.routines.set(part.name, part);
    }
    return name;
  }

  event(event: SoftwareEvent): number {
    return this.events.push(event) - 1;
  }

  /** Tells the host of an event, unless there was a failure. `fill` writes the payload first. */
  report(event: SoftwareEvent, address = 0, size = 0, fill: Code = []): Instruction {
    const tell: Instruction = { kind: 'event', event: this.event(event), address, size: word(size) };
    return when(isZero(this.failed), [...fill, tell, ...(event.kind === 'failure' ? [put(this.failed, 1)] : [])]);
  }

  /** A failure with a fixed message. */
  fail(reason: FailureEvent['reason'], message: string, place?: FailureEvent['at']): Instruction {
    return this.report({ kind: 'failure', reason, message: [message], values: [], at: place });
  }

  /** The program, with only the routines that `entries` reach. */
  finish(entries: readonly string[]): SoftwareProgram {
    const reached = new Set(entries);
    for (const name of reached) {
      forEachInstruction(this.routines.get(name)!.body, (instruction) => {
        if (instruction.kind === 'call') reached.add(instruction.routine);
      });
    }
    const routines = [...this.routines.values()].filter(({ name }) => reached.has(name));
    return { size: this.layout.size, data: this.layout.data, routines, events: this.events };
  }
}
