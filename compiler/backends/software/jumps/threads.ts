// The test's part in a jump. A thread that sleeps ends the span before it wakes; one that polls is taken along.
import { constant } from '../../../ir/build.js';
import type { Expr, Ref } from '../../../ir/expression.js';
import { appendTo, getOrAdd } from '../../../source/maps.js';
import type { Code, SwitchCase } from '../code.js';
import type { Bench } from '../testbench/bench.js';
import { TIME } from '../testbench/timeline.js';
import { put } from '../words.js';
import type { Locals } from '../words.js';
import type { Circuit } from './circuit.js';
import { TIME_WIDTH } from './clocks.js';
import type { Clocks, MovingClock } from './clocks.js';
import { advanced, slopesOf, spanSteady } from './counters.js';
import type { Forecast } from './hardware.js';
import { Motions, spanStill } from './motion.js';
import type { Motion } from './motion.js';
import type { Places, Update } from './places.js';
import { Pass, pollsIn, WORDS } from './polling.js';
import type { Poll } from './polling.js';
import { FOREVER, NO_TIME, saturated, shortest } from './spans.js';
import { all, is, isZero, mux, op, resize } from './terms.js';

export interface JumpContext {
  readonly bench: Bench;
  readonly places: Places;
  readonly circuit: Circuit;
  readonly clocks: Clocks;
  readonly forecast: Forecast;
  /** Each part of a jump shortens it. */
  readonly span: Ref;
  /** Whether this cycle is in a trace. */
  readonly isTraced: Expr;
}

/** The span in which a clock's count of edges stays below a goal that is above it. */
export function spanBelow({ rise, edges }: MovingClock, goal: Expr): Expr {
  return rise.within(saturated(op('sub', op('sub', goal, edges), 1)));
}

export class WaitingThreads {
  /** Comes before `limiting`. */
  readonly before: Update[];
  private readonly limits: SwitchCase[] = [];
  private readonly moves: SwitchCase[] = [];
  private readonly goal: Ref;
  private readonly pulses = new Map<Expr, Expr>();
  /** Whether some thread pulses an input again. */
  private readonly renewed = new Map<Expr, Ref>();
  /** A bit for each shared variable that the threads so far change, and that they use. Variables may share a bit. */
  private readonly changed: Ref;
  private readonly used: Ref;
  private readonly variableBits = new Map<string, number>();

  constructor(private readonly context: JumpContext) {
    const { bench, places, circuit } = context;
    this.goal = places.at(bench.threads.wait.goal, TIME_WIDTH);
    [this.changed, this.used] = [places.variable(32), places.variable(32)];
    places.addMemory(WORDS, 0);
    for (const [name, { until }] of bench.inputs.pulsed) {
      this.pulses.set(circuit.signal(name), places.at(until, 32));
      this.renewed.set(circuit.signal(name), places.variable(1));
    }
    const polls = new Map<object, Poll[]>();
    for (const poll of pollsIn(bench.test.program)) appendTo(polls, poll.pause, poll);
    for (const [poll, ...copies] of polls.values()) {
      const states = bench.pauses.get(poll.pause);
      if (copies.length === 0 && states?.length === 1) this.addPoll(poll, states[0]);
    }
    const marks = this.limits.length > 0 ? [this.changed, this.used, ...this.renewed.values()] : [];
    this.before = marks.map((mark) => [mark, constant(mark.width, 0)]);
  }

  /** Shortens the span to what every thread allows. */
  limiting(locals: Locals): Code {
    const { bench, places, clocks, span } = this.context;
    const source = places.at(bench.threads.wait.source, 32);
    const asleep = clocks.all.reduce(
      (other, clock) => mux(op('eq', source, places.of(clock.edges).address), spanBelow(clock, this.goal), other),
      mux(op('eq', source, TIME.address), clocks.until(this.goal), FOREVER),
    );
    const isKept = all([...this.pulses].map(([input, until]) => op('or', isZero(until), this.renewed.get(input)!)));
    return [
      ...this.forEach(locals, this.limits, places.routine('jump_sleep', [[span, shortest([span, asleep])]])),
      ...places.routine('jump_pulses', this.pulses.size > 0 ? [[span, mux(isKept, span, NO_TIME)]] : []),
    ];
  }

  /** Makes the passes of the threads that poll. It must come before the hardware moves. */
  moving(locals: Locals): Code {
    return this.moves.length > 0 ? this.forEach(locals, this.moves, []) : [];
  }

  private forEach(locals: Locals, cases: readonly SwitchCase[], otherwise: Code): Code {
    const { threads, storage } = this.context.bench;
    const byState: Code = cases.length > 0 ? [{ kind: 'switch', subject: storage.state, cases, otherwise }] : otherwise;
    return threads.forEach(locals, ({ source }) => [
      ...(storage.thread ? [put(storage.thread, source.index!)] : []),
      ...byState,
    ]);
  }

  private addPoll(poll: Poll, state: number): void {
    const { bench, places, circuit, clocks, forecast, span, isTraced } = this.context;
    const { test, storage } = bench;
    const position = test.clocks.findIndex(({ signal }) => signal === (poll.pause.clock ?? test.clocks[0].signal));
    const { rise: pace, rises } = clocks.all[position];
    const pass = new Pass(poll, {
      storage,
      places,
      circuit,
      pulses: this.pulses,
      ownPulse: position + 1,
      isWatched: (input) =>
        op('or', known(forecast.controls.has(input)), op('and', known(circuit.shown.has(input)), isTraced)),
      sample: (signal) => forecast.afterEdge(signal, pace),
    });
    if (is(pass.comesRound, 0n)) return;

    const slopes = slopesOf(pass.next, (name) => forecast.motionOf(name)?.slope !== undefined);
    const counters = new Map<Expr, Motion>();
    for (const [value, slope] of slopes) counters.set(value, { value, span: FOREVER, slope, pace });
    const motions = new Motions((name) => counters.get(name) ?? forecast.motionOf(name));
    const pulsing = [...pass.pulsed.values()].map((pulses) => pace.through(spanStill(motions.of(pulses))));

    // Each thread's forecast takes the variables of the others to stand still.
    const changing = pass.defers ? pass.next : slopes;
    const [changes, uses] = [this.maskOf(pass, changing), this.maskOf(pass, pass.shared)];
    const isAlone = isZero(op('or', op('and', this.changed, uses), op('and', this.used, changes)));
    const limit = mux(isAlone, shortest([span, spanSteady(pass, pace, motions), ...pulsing]), NO_TIME);
    const renewals = [...pass.pulsed].map(([input, pulses]): Update => {
      const renewed = this.renewed.get(input)!;
      return [renewed, op('or', renewed, pulses)];
    });
    const marks: Update[] = [
      [this.changed, op('or', this.changed, changes)],
      [this.used, op('or', this.used, uses)],
    ];
    this.limits.push({ values: [state], body: places.routine('jump_poll', [[span, limit], ...marks, ...renewals]) });

    const moves = [...slopes].map(([variable, slope]) => advanced(variable, slope, rises));
    moves.push([this.goal, op('add', this.goal, resize(rises, TIME_WIDTH))]);
    this.moves.push({ values: [state], body: places.routine('jump_passes', moves) });
  }

  /** The bits of the shared variables among some. */
  private maskOf({ shared }: Pass, among: ReadonlyMap<Ref, unknown>): number {
    const names = [...shared].flatMap(([stored, name]) => (among.has(stored) ? [name] : []));
    const positions = names.map((name) => getOrAdd(this.variableBits, name, () => this.variableBits.size % 32));
    return positions.reduce((mask, position) => mask | (1 << position), 0);
  }
}

function known(truth: boolean): Expr {
  return constant(1, Number(truth));
}
