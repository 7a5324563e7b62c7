// The routine that tries one jump. It runs when no thread is ready, and the hardware has seen all that they wrote.
import { FALSE } from '../../../ir/build.js';
import type { Complete } from '../../../ir/coverage.js';
import type { Expr } from '../../../ir/expression.js';
import type { Code, Load } from '../code.js';
import { TEST_HEADER } from '../program.js';
import type { Bench } from '../testbench/bench.js';
import { apply, at, call, give, Locals, put, when, isZero } from '../words.js';
import { Circuit } from './circuit.js';
import { anyClocks, oneClock, TIME_WIDTH } from './clocks.js';
import { Forecast } from './hardware.js';
import { Pacing } from './pacing.js';
import { Places } from './places.js';
import { FOREVER, NO_TIME, shortest, SPAN_WIDTH } from './spans.js';
import { all, mux, op } from './terms.js';
import { spanBelow, WaitingThreads } from './threads.js';
import type { JumpContext } from './threads.js';

export interface JumpOptions {
  /** The points that `tick` no longer counts. */
  readonly complete?: Complete;
  /** The trace is a dump, to which an instant with no change adds nothing. */
  readonly isDumped: boolean;
  /** Two words that add up the spans of all jumps. */
  readonly skipped: Load;
}

/** Replaces the routine `run` of a compiled test by one that jumps. */
export function addJumps(bench: Bench, { complete, isDumped, skipped }: JumpOptions): void {
  const { builder, hardware, timeline } = bench;
  const { fused } = timeline;
  const places = new Places(builder);
  const [span, allowance] = [places.variable(SPAN_WIDTH), places.variable(SPAN_WIDTH)];
  const clocks = fused ? oneClock(timeline.clocks[0], span, places) : anyClocks(timeline.clocks, span, places);
  const circuit = new Circuit(hardware.scope, places, complete);
  const forecast = new Forecast(circuit, clocks, fused, places);
  const [cycle, first, last] = traceWindow(places);
  const isTraced = timeline.trace ? all([op('ule', first, cycle), op('ule', cycle, last)]) : FALSE;
  const context: JumpContext = { bench, places, circuit, clocks, forecast, span, isTraced };
  const threads = new WaitingThreads(context);

  const limit = places.at(timeline.limit, TIME_WIDTH);
  const allowed = mux(op('ult', cycle, limit), spanBelow(clocks.all[0], limit), NO_TIME);
  const bound = shortest([allowance, allowed, spanUntraced(context, isDumped), forecast.span]);
  const locals = new Locals();
  const giveUp = when(isZero(places.of(span)), [give()]);
  const jump: Code = [
    ...places.routine('jump_clocks', clocks.before),
    ...places.routine('jump_span', [[span, bound], ...forecast.noting, ...threads.before]),
    giveUp,
    ...threads.limiting(locals),
    giveUp,
    ...places.routine('jump_edges', clocks.counting),
    ...threads.moving(locals),
    put(builder.dozing, 0),
    ...places.routine('jump_counters', [...forecast.moving, ...clocks.moving]),
    ...(fused ? [] : [call(hardware.react)]),
  ];
  // A fused cycle starts with the clock high.
  const canJump = fused ? apply('and', timeline.started, timeline.clocks[0].level) : timeline.started;
  const pacing = new Pacing(bench, clocks, { span: places.of(span), allowance: places.of(allowance), skipped });
  builder.replace('run', pacing.run(canJump, builder.routine('jump', jump)));
}

function traceWindow(places: Places): Expr[] {
  return [TEST_HEADER.cycle, TEST_HEADER.traceFirst, TEST_HEADER.traceLast].map((word) =>
    places.at(at(word), TIME_WIDTH),
  );
}

/** The span in which a trace would gain nothing. The cycles at its ends are always stepped. */
function spanUntraced({ bench, places, circuit, clocks, forecast }: JumpContext, isDumped: boolean): Expr {
  if (!bench.timeline.trace) return FOREVER;
  const [cycle, first, last] = traceWindow(places);
  const [clock] = clocks.all;
  const unchanged = isDumped ? forecast.spanStill([...circuit.shown]) : NO_TIME;
  const isInside = all([op('ult', first, cycle), op('ult', cycle, last)]);
  const traced = mux(isInside, shortest([spanBelow(clock, last), unchanged]), NO_TIME);
  return mux(op('ult', cycle, first), spanBelow(clock, first), mux(op('ult', last, cycle), FOREVER, traced));
}
