import type { Complete } from '../../ir/coverage.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { getOrAdd } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import type { Code, Instruction, Load, Routine, Word } from './code.js';
import type { FailureEvent, Heap, SoftwareEvent, SoftwareProgram } from './program.js';
import { outline } from './schedule/outline.js';
import { DEFAULT_SPEEDUPS } from './speedups.js';
import type { Speedups } from './speedups.js';
import { forEachInstruction } from './walk.js';
import { apply, at, isZero, put, when, word } from './words.js';

const MAX_WORDS = 2 ** 29;

type Improvement = (complete?: Complete) => Code | undefined;

/** A stretch of memory that grows, with its first contents. */
export class Segment {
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
  embed(inner: Segment): number {
    const base = this.allocate(inner.size);
    for (const { address, words } of inner.data) this.data.push({ address: base + address, words });
    return base;
  }
}

/** Collects the memory, routines and events of one program. */
export class ProgramBuilder {
  readonly layout: Segment;
  readonly speedups: Speedups;
  /** 1 after a failure. */
  readonly failed: Load;
  /** Only if the design has a `finish`. It is 0, until it counts from 1 to the place of the first that acted. */
  finished?: Load;
  readonly finishPlaces: (Span | undefined)[] = [];
  heap?: Heap;
  /** Each routine comes last among its parts. */
  private readonly routines = new Map<string, readonly Routine[]>();
  private readonly improvements = new Map<string, Improvement>();
  private dozingWord?: Load;
  private isTuned = false;
  private readonly events = new Map<SoftwareEvent, number>();
  private readonly tables = new Map<string, number>();
  private readonly suffixes = new Map<string, number>();
  private scratchArea = { address: 0, size: 0 };

  /** The first `reserved` words are the caller's. */
  constructor(reserved = 0, speedups: Partial<Speedups> = {}) {
    this.speedups = { ...DEFAULT_SPEEDUPS, ...speedups };
    this.layout = new Segment(reserved);
    this.failed = this.variable();
  }

  variable(words = 1, first?: readonly number[]): Load {
    return at(this.layout.allocate(words, first));
  }

  /** Words that never change. */
  table(words: readonly number[]): number {
    const key = words.join();
    return getOrAdd(this.tables, key, () => this.layout.allocate(words.length, words));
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
    this.define({ name, parameters, returns, body });
    return name;
  }

  /** Offers a better body for a routine, which takes a while to work out. It may call what the routine does. */
  improveLater(name: string, improve: Improvement): void {
    this.improvements.set(name, improve);
  }

  /** Gives a new body to a routine that no other calls. It may call those that were added since. */
  replace(name: string, body: Code): void {
    const before = this.routines.get(name)!.at(-1)!;
    this.routines.delete(name);
    this.define({ ...before, body });
  }

  /** Gives a routine a new body, which may call the old one, and any that were added since. */
  wrap(name: string, body: (old: string) => Code): void {
    const parts = this.routines.get(name)!;
    const [routine, old] = [parts.at(-1)!, `${name}_plain`];
    this.routines.set(old, [...parts.slice(0, -1), { ...routine, name: old }]);
    this.routines.set(name, [{ ...routine, locals: routine.parameters, body: body(old) }]);
  }

  private define(routine: Omit<Routine, 'locals'>): void {
    this.routines.set(
      routine.name,
      outline(routine, (words) => this.layout.allocate(words)),
    );
  }

  event(event: SoftwareEvent): number {
    return getOrAdd(this.events, event, () => this.events.size);
  }

  /** Tells the host of an event, unless there was a failure. `fill` writes the payload first. */
  report(event: SoftwareEvent, address = 0, size = 0, fill: Code = []): Instruction {
    const tell: Instruction = { kind: 'event', event: this.event(event), address, size: word(size) };
    const stops = event.kind === 'failure' && !event.advisory;
    // After the design's own `finish` there is no next edge for a claim to fail at. What is still owed is reported.
    const isAboutNextEdge = event.kind === 'failure' && event.advisory && event.reason !== 'expect';
    return when(isZero(isAboutNextEdge ? this.stopped : this.failed), [
      ...fill,
      tell,
      ...(stops ? [put(this.failed, 1)] : []),
    ]);
  }

  /** A failure with a fixed message. */
  fail(reason: FailureEvent['reason'], message: string, place?: FailureEvent['at']): Instruction {
    return this.report({ kind: 'failure', reason, message: [message], values: [], at: place });
  }

  /** A `finish` in the design. */
  endSimulation(place: Span | undefined): Instruction {
    this.finished ??= this.variable();
    if (!this.finishPlaces.includes(place)) this.finishPlaces.push(place);
    return when(isZero(this.finished), [put(this.finished, this.finishPlaces.indexOf(place) + 1)]);
  }

  /** A word that is 1 while parts may be asleep. Whatever changes state outside `tick` must clear it. */
  get dozing(): Load {
    this.dozingWord ??= this.variable();
    return this.dozingWord;
  }

  /** Not zero when no more cycles may be made. */
  get stopped(): Word {
    return this.finished ? apply('or', this.failed, this.finished) : this.failed;
  }

  /** The program, with only the routines that `entries` reach. A draft leaves the improvements for its `tune`. */
  finish(entries: readonly string[], isDraft = false): SoftwareProgram {
    if (isDraft)
      return { ...this.assemble(entries), tune: () => (this.improve(entries) ? this.assemble(entries) : undefined) };
    this.improve(entries);
    return this.assemble(entries);
  }

  /** See `TestProgram.without`. */
  without(entries: readonly string[], complete: Complete): SoftwareProgram {
    this.improve(entries, complete);
    return this.assemble(entries);
  }

  private improve(entries: readonly string[], complete?: Complete): boolean {
    if (this.isTuned && !complete) return false;
    this.isTuned = true;
    let improved = false;
    for (const name of this.reachedFrom(entries)) {
      const body = this.improvements.get(name)?.(complete);
      if (body) this.define({ ...this.routines.get(name)!.at(-1)!, body });
      improved ||= body !== undefined;
    }
    return improved;
  }

  private assemble(entries: readonly string[]): SoftwareProgram {
    const reached = this.reachedFrom(entries);
    const [routines, placed] = [new Array<Routine>(), new Set<string>()];
    const place = (name: string): void => {
      if (placed.has(name) || !this.routines.has(name)) return;
      placed.add(name);
      this.calledBy(name).forEach(place);
      routines.push(...this.routines.get(name)!);
    };
    for (const name of this.routines.keys()) if (reached.has(name)) place(name);
    return {
      size: this.layout.size,
      data: this.layout.data,
      heap: this.heap,
      routines,
      events: [...this.events.keys()],
    };
  }

  private reachedFrom(entries: readonly string[]): Set<string> {
    const reached = new Set(entries);
    for (const name of reached) for (const called of this.calledBy(name)) reached.add(called);
    return reached;
  }

  private calledBy(name: string): string[] {
    const called: string[] = [];
    for (const { body } of this.routines.get(name) ?? []) {
      forEachInstruction(body, (instruction) => instruction.kind === 'call' && called.push(instruction.routine));
    }
    return called;
  }
}
