import type { Test, TestClock } from '../../../ir/program.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Word } from '../code.js';
import type { Hardware } from '../hardware/hardware.js';
import { stepsOf } from '../procedural/storage.js';
import { TEST_HEADER } from '../program.js';
import { after, apply, at, call, give, increase, isZero, local, Locals, loopWhile, put, when, word } from '../words.js';
import { addToCounter, amountOf, copyCounter, counter, distanceRoutine, isBefore } from './counters.js';
import type { Inputs } from './inputs.js';
import type { Threads } from './threads.js';
import { compileTrace } from './trace.js';
import type { Trace, Tracing } from './trace.js';

/** The levels of `Timeline.dirty`. */
const STALE = 1;
const UNSEEN = 2;

export const TIME = at(TEST_HEADER.time);
const CYCLE = at(TEST_HEADER.cycle);

export interface Clock {
  readonly level: Load;
  readonly halfPeriod: number;
  /** `owed` counts the parts of a picosecond by which `next` is early. */
  readonly excess?: TestClock['excess'] & { readonly owed: Load };
  /** When it next changes. */
  readonly next: Load;
  /** Rising edges since the reset. */
  readonly edges: Load;
}

/** Moves a test's hardware through time. */
export class Timeline {
  readonly trace?: Trace;
  /** A counter that becomes 1 when the reset is over. */
  readonly started: Load;
  /** What is left of this call of `run`. */
  readonly fuel: Load;
  /** Passes through loops since time last moved. */
  readonly passes: Load;
  /** `STALE` if the wires that the test reads may be wrong; `UNSEEN` if the hardware has also yet to react to a write. */
  readonly dirty: Load;
  /** Notes that the test wrote an input or a memory. */
  readonly written: Code;
  /** Lets the hardware react to such writes. Empty if it never has anything to do. */
  readonly absorb: Code;
  readonly clocks: readonly Clock[];
  readonly limit: Load;
  /** There is one clock, and a whole cycle of it is one `tick`. */
  readonly fused: boolean;
  private readonly react: string;

  constructor(
    private readonly test: Test,
    private readonly builder: ProgramBuilder,
    private readonly hardware: Hardware,
    tracing?: Tracing,
  ) {
    this.clocks = test.clocks.map(({ signal, picoseconds, excess }, index) => ({
      level: hardware.cell(signal) ?? builder.variable(),
      halfPeriod: picoseconds / 2,
      excess: excess && { ...excess, owed: builder.variable(1, [excess.numerator]) },
      next: counter(builder, picoseconds / 2),
      edges: index === 0 ? CYCLE : counter(builder),
    }));
    const [first] = this.clocks;
    [this.started, this.limit] = [counter(builder), counter(builder, Math.min(test.maxCycles, 2 ** 53))];
    [this.fuel, this.passes, this.dirty] = [builder.variable(), builder.variable(), builder.variable(1, [UNSEEN])];
    const levels = this.clocks.map(({ level }) => level);
    this.trace = tracing && compileTrace(builder, hardware, levels, tracing);
    const reset = hardware.cell(test.reset);
    if (reset) builder.layout.data.push({ address: reset.address, words: [1] });

    const drivesClock = stepsOf(test.program).some((step) => {
      const action = step.kind === 'pulse' ? step.assign : step;
      return action.kind === 'assign' && action.target === test.clocks[0].signal;
    });
    this.fused = this.clocks.length === 1 && !drivesClock && hardware.isOnlyClock(first.level);
    const reacts = !this.fused || hardware.hasAsyncReset || tracing !== undefined;
    this.react = builder.routine('absorb', [put(this.dirty, STALE), call(hardware.react), ...(this.trace?.all ?? [])]);
    this.written = [put(this.dirty, reacts ? UNSEEN : STALE)];
    this.absorb = reacts ? [this.absorbing()] : [];
  }

  edgesOf(clock = this.test.clocks[0].signal): Load {
    return this.clocks[this.test.clocks.findIndex(({ signal }) => signal === clock)].edges;
  }

  /** A routine for when no thread is ready. It goes to the next instant, or through many cycles that nobody looks at. */
  advance(threads: Threads, inputs: Inputs, tooLong: Code, atFinish: Code): string {
    const { builder } = this;
    const locals = new Locals();
    const code = [
      this.absorbing(),
      when(builder.failed, [give()]),
      ...(builder.finished ? [when(builder.finished, [...atFinish, give()])] : []),
      put(this.passes, 0),
      put(this.dirty, STALE),
      ...(this.fused ? this.leap(locals, threads, inputs) : []),
      call(builder.routine('instant', this.instant(threads, inputs, tooLong))),
    ];
    return builder.routine('advance', code);
  }

  /**
   * For a test with one thread that waits only for edges: a routine that makes one cycle with no trip through the
   * scheduler, and returns whether it did.
   */
  stride(inputs: Inputs): string | undefined {
    const { builder, fuel } = this;
    const [{ next, halfPeriod }] = this.clocks;
    if (!this.fused || this.trace) return undefined;
    if (stepsOf(this.test.program).some(({ kind }) => kind === 'wait' || kind === 'fork')) return undefined;
    const code = [
      ...this.absorb,
      when(apply('or', builder.stopped, apply('le', fuel, 0)), [give(0)]),
      when(isBefore(CYCLE, this.limit), [], [give(0)]),
      ...this.hardware.edge(),
      ...addToCounter(CYCLE, [1, 0]),
      ...[TIME, next].flatMap((time) => addToCounter(time, amountOf(2 * halfPeriod))),
      ...[increase(fuel, -1), put(this.passes, 0), put(this.dirty, STALE)],
      ...inputs.endPulses(0, this.written),
      give(isZero(builder.failed)),
    ];
    return builder.routine('stride', code, { returns: true });
  }

  /** As `absorb`, but it also lets the hardware see the end of the reset. */
  absorbing(): Code[number] {
    return when(apply('eq', this.dirty, UNSEEN), [call(this.react)]);
  }

  private leap(locals: Locals, threads: Threads, inputs: Inputs): Code {
    const [{ level, next, halfPeriod }] = this.clocks;
    const [count, low] = [locals.fresh(), locals.fresh()];
    const distance = distanceRoutine(this.builder);
    const nearer = ({ address, index }: Load): Code[number] =>
      call(distance, [count, index ? apply('add', index, address) : address, CYCLE.address], count);
    const unobserved = when(isZero(isBefore(at(TEST_HEADER.traceLast), CYCLE)), [
      ...[increase(count), nearer(at(TEST_HEADER.traceFirst)), increase(count, -1)],
    ]);
    const [period, periodHigh] = amountOf(2 * halfPeriod);
    const high = apply('add', apply('mulhi', count, period), apply('mul', count, periodHigh));
    const cycles = [
      call(this.hardware.cycles(level), [count], count),
      increase(this.fuel, apply('sub', 0, count)),
      ...addToCounter(CYCLE, [count, 0]),
      put(low, apply('mul', count, period)),
      ...addToCounter(next, [low, high]),
      ...copyCounter(TIME, next),
      ...addToCounter(TIME, [-halfPeriod | 0, -Math.ceil(halfPeriod / 2 ** 32)]),
      ...inputs.endPulses(0, this.written),
      give(),
    ];
    const plan = [
      put(count, this.fuel),
      ...(inputs.pulsing ? [when(inputs.pulsing, [put(count, 1)])] : []),
      nearer(this.limit),
      ...threads.forEach(locals, ({ source, goal }) => [
        when(
          apply('eq', source, CYCLE.address),
          [nearer(goal)],
          [when(apply('eq', source, TIME.address), [put(count, 0)])],
        ),
      ]),
      ...(this.trace
        ? [put(low, count), unobserved, when(apply('le', count, 0), this.watch(this.trace, low, inputs))]
        : []),
    ];
    return [when(apply('and', level, this.started), [...plan, when(apply('lt', 0, count), cycles)])];
  }

  /** Makes so many cycles and reports their instants, with no trip through the scheduler. */
  private watch(trace: Trace, count: Word, inputs: Inputs): Code {
    if (!this.builder.speedups.quickWatching) return [];
    const [{ level, next, halfPeriod }] = this.clocks;
    const done = local(1);
    const edge = (to: number): Code => [
      put(level, to),
      ...copyCounter(TIME, next),
      ...addToCounter(next, amountOf(halfPeriod)),
    ];
    const cycle = [
      ...[...edge(0), ...trace.falls],
      ...[...edge(1), ...addToCounter(CYCLE, [1, 0]), ...this.hardware.edge(), ...trace.all],
      ...[increase(done), increase(this.fuel, -1)],
      when(this.builder.stopped, [{ kind: 'break' }]),
    ];
    const routine = this.builder.routine('watch', [loopWhile(apply('lt', done, local(0)), cycle)], { parameters: 1 });
    return [when(apply('lt', 0, count), [call(routine, [count]), ...inputs.endPulses(0, this.written), give()])];
  }

  private instant(threads: Threads, inputs: Inputs, tooLong: Code): Code {
    const { builder, clocks, started, trace } = this;
    const [first] = clocks;
    const locals = new Locals();
    const soonest = counter(builder);
    const consider = (time: Load): Code[number] => when(isBefore(time, soonest), copyCounter(soonest, time));
    const isNow = (time: Load): ReturnType<typeof apply> =>
      apply('and', apply('eq', time, soonest), apply('eq', after(time), after(soonest)));
    const rose = clocks.map(() => locals.fresh());
    const risen = clocks.map(() => builder.variable());
    const toggles = clocks.map(({ level, next, halfPeriod, excess, edges }, index) =>
      when(isNow(next), [
        put(level, apply('xor', level, 1)),
        ...addToCounter(next, amountOf(halfPeriod)),
        ...(excess ? catchUp(next, excess) : []),
        when(level, [put(rose[index], 1), put(risen[index], 1), ...addToCounter(edges, [started, 0])]),
      ]),
    );
    const reset = this.hardware.cell(this.test.reset);
    const start = [
      ...risen.map((flag) => when(isZero(flag), [give()])),
      ...[put(started, 1), ...(reset ? [put(reset, 0)] : []), ...this.written],
    ];
    return [
      ...copyCounter(soonest, first.next),
      ...clocks.slice(1).map(({ next }) => consider(next)),
      ...threads.forEach(locals, ({ source, goal }) => [when(apply('eq', source, TIME.address), [consider(goal)])]),
      when(apply('and', isNow(first.next), apply('and', isZero(first.level), started)), [
        when(isBefore(CYCLE, this.limit), [], [...tooLong, give()]),
      ]),
      ...copyCounter(TIME, soonest),
      increase(this.fuel, -1),
      ...rose.map((flag) => put(flag, 0)),
      ...toggles,
      call(this.hardware.react),
      ...(trace
        ? [
            when(
              rose.reduce<Word>((any, flag) => apply('or', any, flag), word(0)),
              trace.all,
              trace.falls,
            ),
          ]
        : []),
      ...rose.flatMap((flag, index) => (inputs.pulsing ? [when(flag, inputs.endPulses(index, this.written))] : [])),
      when(isZero(started), start),
    ];
  }
}

/** Adds a picosecond to the time of the next edge whenever the fractions of one have come to that. */
function catchUp(next: Load, { numerator, denominator, owed }: NonNullable<Clock['excess']>): Code {
  return [
    increase(owed, numerator),
    when(apply('le', denominator, owed), [increase(owed, -denominator), ...addToCounter(next, [1, 0])]),
  ];
}
