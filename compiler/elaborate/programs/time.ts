/** The statements that take time. */

import { TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import type { Span } from '../../source/span.js';
import type { Net } from '../hardware/nets.js';
import { operand } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { compare } from '../numbers/arithmetic.js';
import type { Reporter } from '../reporting/reporter.js';
import { literal, mux } from '../values/logic.js';
import { refuseValue } from '../values/refusals.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { runningProgram } from './running.js';
import { breakIf } from './steps.js';

/** Waits for edges of `clock`, or of the current domain's. */
export function pauseStep(site: Site, count: Expr = TRUE, clock?: Net): Step {
  const { program, domain, at } = site;
  return program?.kind === 'test'
    ? { kind: 'pause', count, clock: (clock ?? program.testClock(domain!.clock())).id, at: site.reporter.userLine(at) }
    : { kind: 'pause', count, at };
}

/** `step count`. A sequencer pauses at least once; a test passes no edge for a count of zero or less. */
export function step(site: Site, count: Value, span: Span, clock?: Net): void {
  const program = runningProgram(site, '`step`');
  const edges = operand(site, count, span);
  if (edges.type.fraction) site.reporter.fail(span, 'type', '`step` counts whole edges');
  if (edges.bare && edges.type.min < 0n) site.reporter.fail(span, 'argument', '`step` cannot go back in time');
  const least = program.kind === 'test' ? 0n : 1n;
  const isShort = compare(edges, operand(site, least), '<');
  const bits = least || edges.type.signed ? mux(isShort, literal(edges.expr.width, least), edges.expr) : edges.expr;
  program.emit(pauseStep(site, bits, clock));
}

/** The loop of a `wait_until`: `attempt` runs on each cycle until the condition that it gives holds. */
export function waitUntil(site: Site, attempt: readonly Step[], condition: Expr, clock?: Net): void {
  const program = runningProgram(site, '`wait_until`');
  const { at } = site;
  const handOver: Step[] = program.kind === 'sequencer' ? [{ kind: 'sync', waiting: true, at }] : [];
  program.emit({
    kind: 'loop',
    body: [...attempt, breakIf(condition, at)],
    tail: [pauseStep(site, TRUE, clock), ...handOver],
    at,
  });
}

export function asPicoseconds(reporter: Reporter, value: Value, span: Span): number {
  if (!is(value, 'duration')) return refuseValue(reporter, value, span, 'a time', 'give it a unit, as in `10.ns`');
  if (value.picoseconds < 0n || value.picoseconds > 10n ** 15n)
    reporter.fail(span, 'argument', 'a time must be between 0 and 1000 seconds');
  return Number(value.picoseconds);
}
