// A *span* says for how long, from now, a forecast is sure to hold. It may be too short, but never too long. With one
// clock it counts edges; with more it counts small units of time (`clocks.ts`).
import { balanced } from '../../../ir/balanced.js';
import { constant } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import { is, isZero, mux, negated, not, op, resize, topBit } from './terms.js';

export const SPAN_WIDTH = 31;
export const NO_TIME: Expr = constant(SPAN_WIDTH, 0);
/** Longer than any jump. */
export const FOREVER = constant(SPAN_WIDTH, 2 ** 29);

/** A slope that picks among no more constants than this gets code for each, in which signs and divisions fold. */
const MAX_KNOWN_SLOPES = 4;

/** The edges of one kind of one clock. */
export interface Pace {
  /** The span in which no more than so many come. */
  within(edges: Expr): Expr;
  /** The span in which each edge comes from a state that is inside the given span. */
  through(span: Expr): Expr;
  /** How many of them the jump stands in for, once its span is settled. */
  readonly skipped: Expr;
}

export function shortest(spans: readonly Expr[]): Expr {
  const limits = [...new Set(spans)].filter((span) => !is(span, FOREVER.value));
  if (limits.some((span) => is(span, 0n))) return NO_TIME;
  return limits.length > 0 ? balanced(limits, (left, right) => mux(op('ult', left, right), left, right)) : FOREVER;
}

export function longest(left: Expr, right: Expr): Expr {
  if (is(left, FOREVER.value) || is(right, 0n)) return left;
  if (is(right, FOREVER.value) || is(left, 0n)) return right;
  return mux(op('ult', left, right), right, left);
}

/** A number of any width, cut down to the longest span. */
export function saturated(count: Expr): Expr {
  const short = resize(count, SPAN_WIDTH);
  return count.width < SPAN_WIDTH - 1 ? short : mux(op('ult', count, Number(FOREVER.value)), short, FOREVER);
}

/** What `make` gives for a slope. */
export function bySlope(slope: Expr, make: (slope: Expr) => Expr): Expr {
  const choices = [slope];
  for (const choice of choices) {
    if (choice.op === 'const') continue;
    if (choice.op !== 'mux' || choices.length >= 2 * MAX_KNOWN_SLOPES - 1) return make(slope);
    choices.push(choice.args[1], choice.args[2]);
  }
  if (slope.op !== 'mux') return make(slope);
  const [condition, whenTrue, whenFalse] = slope.args;
  return mux(condition, bySlope(whenTrue, make), bySlope(whenFalse, make));
}

/** The span in which a value rises by at most `above`, or falls by at most `below`. The slope is signed. */
export function spanInside(slope: Expr, pace: Pace, below: Expr, above: Expr): Expr {
  return bySlope(slope, (known) => {
    const falls = topBit(known);
    const edges = quotient(mux(falls, below, above), mux(falls, negated(known), known));
    return mux(isZero(known), FOREVER, pace.within(edges));
  });
}

/** The span in which an unsigned value does not wrap. */
export function spanUnwrapped(value: Expr, slope: Expr, pace: Pace): Expr {
  return spanInside(slope, pace, value, not(value));
}

/** A division is slow, and far more so past one word. With a small step, a room that is cut short is long enough. */
function quotient(room: Expr, step: Expr): Expr {
  if (room.width <= 32) return saturated(mux(op('eq', step, 1), room, op('udiv', room, step)));
  const roughly = quotient(saturated(room), resize(step, SPAN_WIDTH));
  return mux(op('ult', step, 256), roughly, saturated(op('udiv', room, step)));
}
