// When to look for a jump. The test's fuel runs out where the next look is due, so the plain program needs no change.
import type { Code, Load, Word } from '../code.js';
import { RUN_STATUS } from '../program.js';
import type { Bench } from '../testbench/bench.js';
import { addToCounter } from '../testbench/counters.js';
import { TIME } from '../testbench/timeline.js';
import { after, apply, call, choose, give, increase, isZero, local, put, when } from '../words.js';
import type { Operand } from '../words.js';
import type { Clocks } from './clocks.js';

/** About how many cycles a look takes as long as. */
const LOOK_COST = 12;
/** The wait for the next look doubles with each two that have not paid, this many times. */
const MAX_DOUBLINGS = 14;
/** The spans of one call of `run`. Counters for coverage must not go round in it. */
const MAX_UNITS = 2 ** 28;
/** Times must stay below 2^63 picoseconds, so no jump starts past this one, or is longer. */
const MAX_TIME = 2 ** 62 - 2 ** 60;
/** More passes in one instant than the threads that poll can make. */
const MAX_POLLS = 2 ** 13;

export interface JumpWords {
  /** The length of the jump that was just tried. */
  readonly span: Load;
  /** The longest that it may be. */
  readonly allowance: Load;
  readonly skipped: Load;
}

export class Pacing {
  /** What is left of the fuel that `run` was given. */
  private readonly budget: Load;
  /** How much fuel is to be burnt before the next look. */
  private readonly patience: Load;
  /** The cycles that looks have cost, less those that they saved. */
  private readonly debt: Load;

  constructor(
    private readonly bench: Bench,
    private readonly clocks: Clocks,
    private readonly words: JumpWords,
  ) {
    const { builder } = bench;
    [this.budget, this.patience, this.debt] = [builder.variable(), builder.variable(), builder.variable()];
  }

  /** The body of `run`. `jump` is the routine that tries one, when no thread is ready. */
  run(canJump: Word, jump: string): Code {
    const { bench, budget, patience } = this;
    const { builder, timeline } = bench;
    const { fuel } = timeline;
    const refuel = [put(fuel, least(patience, budget)), decrease(patience, fuel), decrease(budget, fuel)];
    const look = [
      timeline.absorbing(),
      put(patience, 1),
      when(builder.stopped, [], [when(canJump, [call(jump), ...this.accounting()])]),
      ...refuel,
      decrease(budget, LOOK_COST),
      when(isZero(this.words.allowance), [when(this.hasTime(), [put(budget, 0)])]),
    ];
    const most = Math.min(MAX_UNITS, Math.floor(MAX_TIME / this.clocks.unit));
    return bench.running({
      start: [put(budget, local(0)), put(fuel, 0), put(this.words.allowance, choose(this.hasTime(), most, 0))],
      dry: [
        when(apply('le', budget, 0), [give(RUN_STATUS.paused)]),
        when(apply('lt', MAX_POLLS, timeline.passes), [put(patience, MAX_POLLS)]),
        when(patience, refuel),
      ],
      idle: [when(apply('le', fuel, 0), [call(builder.routine('look', look))])],
    });
  }

  private hasTime(): Word {
    return apply('lt', after(TIME), MAX_TIME / 2 ** 32);
  }

  private accounting(): Code {
    const { debt, patience } = this;
    const { span, allowance, skipped } = this.words;
    const counting = [decrease(allowance, span), ...addToCounter(skipped, [span, 0])];
    if (!this.bench.builder.speedups.backOff) return counting;
    const saved = apply('udiv', span, this.clocks.unitsPerCycle);
    return [
      ...counting,
      put(debt, apply('sub', least(apply('add', debt, LOOK_COST), 2 * LOOK_COST * MAX_DOUBLINGS), saved)),
      when(apply('lt', debt, 0), [put(debt, 0)]),
      // An odd wait does not fall into step with a counter.
      put(patience, apply('or', apply('shl', 1, apply('udiv', debt, 2 * LOOK_COST)), 1)),
    ];
  }
}

function least(left: Word, right: Operand): Word {
  return choose(apply('lt', left, right), left, right);
}

function decrease(target: Load, amount: Operand): Code[number] {
  return increase(target, apply('sub', 0, amount));
}
