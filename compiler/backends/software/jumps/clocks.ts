// What a span means in time, and how a jump moves the test's clocks.
import { constant } from '../../../ir/build.js';
import type { Clocking } from '../../../ir/design.js';
import type { Expr, Ref } from '../../../ir/expression.js';
import { TIME } from '../testbench/timeline.js';
import type { Clock } from '../testbench/timeline.js';
import type { Places, Update } from './places.js';
import { FOREVER, longest, NO_TIME, saturated, SPAN_WIDTH } from './spans.js';
import type { Pace } from './spans.js';
import { bits, is, mux, not, op, resize } from './terms.js';

export const TIME_WIDTH = 64;
/** With several clocks, a span counts parts of the shortest period. Fewer would round too much of it away. */
const UNITS_PER_CYCLE = 16;

export interface MovingClock extends Record<Clocking['edge'], Pace> {
  readonly level: Ref;
  /** Its count of rising edges, and what the jump adds to that. */
  readonly edges: Ref;
  readonly rises: Expr;
}

export interface Clocks {
  readonly all: readonly MovingClock[];
  /** The picoseconds that a span counts. */
  readonly unit: number;
  /** How many of those the shortest period has. */
  readonly unitsPerCycle: number;
  /** Comes before any span is worked out. */
  readonly before: readonly Update[];
  /** Comes once the span is settled, and before `skipped` or `rises` is read. */
  readonly counting: readonly Update[];
  /** Moves the clocks. One that changes its level has yet to make that edge. */
  readonly moving: readonly Update[];
  /** The span in which every edge comes before a time. */
  until(time: Expr): Expr;
}

/** Where a whole cycle of the only clock is one `tick`. The clock is high. */
export function oneClock(clock: Clock, span: Ref, places: Places): Clocks {
  const [next, edges] = [clock.next, clock.edges].map((place) => places.at(place, TIME_WIDTH));
  const pace: Pace = { within: (count) => count, through: (states) => op('add', states, 1), skipped: span };
  const [cycles, unit] = [resize(span, TIME_WIDTH), 2 * clock.halfPeriod];
  return {
    all: [{ level: places.at(clock.level, 1), rise: pace, fall: pace, edges, rises: span }],
    unit,
    unitsPerCycle: 1,
    before: [],
    counting: [],
    moving: [
      [edges, op('add', edges, cycles)],
      [next, op('add', next, op('mul', cycles, unit))],
    ],
    until: (time) => mux(op('ult', next, time), unitsIn(op('sub', time, next), unit), NO_TIME),
  };
}

/** A jump makes all the edges that come before the end of its span. */
export function anyClocks(clocks: readonly Clock[], span: Ref, places: Places): Clocks {
  const shortestPeriod = 2 * Math.min(...clocks.map(({ halfPeriod }) => halfPeriod));
  const unit = Math.max(1, Math.floor(shortestPeriod / UNITS_PER_CYCLE));
  const now = places.at(TIME, TIME_WIDTH);
  const end = op('add', now, op('mul', resize(span, TIME_WIDTH), unit));
  const [before, counting, moving]: Update[][] = [[], [], []];

  const all = clocks.map((clock): MovingClock => {
    const [next, edges] = [clock.next, clock.edges].map((place) => places.at(place, TIME_WIDTH));
    const [level, toggles] = [places.at(clock.level, 1), places.variable(SPAN_WIDTH)];
    const period = Math.min(Math.floor((2 * clock.halfPeriod) / unit), Number(FOREVER.value));
    const paceOf = (comesFirst: Expr): Pace => {
      const [wait, toNext] = [places.variable(SPAN_WIDTH), op('sub', next, now)];
      before.push([wait, unitsIn(mux(comesFirst, toNext, op('add', toNext, clock.halfPeriod)), unit)]);
      const later = (count: Expr): Expr =>
        saturated(op('add', resize(wait, TIME_WIDTH), op('mul', resize(count, TIME_WIDTH), period)));
      return {
        within: (count) => (is(count, 0n) ? wait : later(count)),
        through: (states) => longest(states, wait),
        skipped: op('lshr', toggles, 1),
      };
    };
    const rises = op('lshr', op('add', toggles, resize(not(level), SPAN_WIDTH)), 1);
    const edge = nextEdge(clock, end, toggles, places);
    counting.push([toggles, mux(op('ult', next, end), edge.count, NO_TIME)]);
    moving.push(...edge.moving, [level, op('xor', level, bits(toggles, 0, 1))]);
    moving.push([edges, op('add', edges, resize(rises, TIME_WIDTH))]);
    return { level, edges, rises, rise: paceOf(not(level)), fall: paceOf(level) };
  });
  const until = (time: Expr): Expr => unitsIn(op('sub', time, now), unit);
  return { all, unit, unitsPerCycle: Math.floor(shortestPeriod / unit), before, counting, moving, until };
}

/** How often a clock changes before an `end` that is after its next change, and where `toggles` changes leave it. */
function nextEdge(clock: Clock, end: Expr, toggles: Expr, places: Places): { count: Expr; moving: Update[] } {
  const next = places.at(clock.next, TIME_WIDTH);
  const { numerator = 0, denominator = 1, owed } = clock.excess ?? {};
  // Times here are in parts of a picosecond.
  const width = owed ? TIME_WIDTH + 32 : TIME_WIDTH;
  const fraction = owed && places.at(owed, 32);
  const half = constant(width, BigInt(clock.halfPeriod) * BigInt(denominator) + BigInt(numerator));
  const start = fraction ? resize(fraction, width) : constant(width, 0);
  const ahead = op('sub', op('mul', resize(op('sub', end, next), width), denominator), start);
  const passed = op('add', start, op('mul', resize(toggles, width), half));
  const moving: Update[] = [[next, op('add', next, resize(op('udiv', passed, denominator), TIME_WIDTH))]];
  if (fraction) moving.push([fraction, resize(op('urem', passed, denominator), 32)]);
  return { count: resize(op('add', op('udiv', op('sub', ahead, 1), half), 1), SPAN_WIDTH), moving };
}

/** At least half the units in a time. Dividing more than a word would be slow. */
function unitsIn(time: Expr, unit: number): Expr {
  const roughly = saturated(op('lshr', time, Math.ceil(Math.log2(unit + 1))));
  if (unit >= 2 ** 32) return roughly;
  return mux(op('ult', time, 2 ** 32), saturated(op('udiv', bits(time, 0, 32), unit)), roughly);
}
