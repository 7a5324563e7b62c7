/** The statements that take time. */
import { TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import type { Span } from '../../source/span.js';
import type { Context } from '../context.js';
import type { Net } from '../hardware/builder.js';
import { literal, mux, not } from '../hardware/logic.js';
import { compare } from '../numbers/arithmetic.js';
import { operand } from '../numbers/operands.js';
import { refuseValue } from '../values/coerce.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import type { ProgramBuilder } from './builder.js';

export function runningProgram(context: Context, what: string): ProgramBuilder {
  return (
    context.program ??
    context.fail(context.at, 'misplaced', `${what} belongs in a sequencer or a test`, {
      hint: 'put it in `sequencer do ... end` or `test "name" do ... end`',
    })
  );
}

export function runningTest(context: Context, what: string): ProgramBuilder {
  if (context.program?.kind === 'test') return context.program;
  return context.fail(context.at, 'misplaced', `${what} belongs in a test`, {
    hint: what === '`expect`' ? 'write `assert` in hardware and in proofs' : undefined,
  });
}

/** Waits for edges of `clock`, or of the current domain's. */
export function pauseStep(context: Context, count: Expr = TRUE, clock?: Net): Step {
  const { program, domain, at } = context;
  return program?.kind === 'test'
    ? { kind: 'pause', count, clock: (clock ?? program.testClock(domain!.clock())).id, at }
    : { kind: 'pause', count, at };
}

/** `step count`. A sequencer pauses at least once; a test passes no edge for a count of zero or less. */
export function step(context: Context, count: Value, span: Span, clock?: Net): void {
  const program = runningProgram(context, '`step`');
  const edges = operand(context, count, span);
  if (edges.type.fraction) context.fail(span, 'type', '`step` counts whole edges');
  if (edges.bare && edges.type.min < 0n) context.fail(span, 'argument', '`step` cannot go back in time');
  const least = program.kind === 'test' ? 0n : 1n;
  const isShort = compare(edges, operand(context, least), '<');
  program.emit(
    pauseStep(
      context,
      least || edges.type.signed ? mux(isShort, literal(edges.expr.width, least), edges.expr) : edges.expr,
      clock,
    ),
  );
}

/** The loop of a `wait_until`: `attempt` runs on each cycle until the condition that it gives holds. */
export function waitUntil(context: Context, attempt: readonly Step[], condition: Expr, clock?: Net): void {
  const program = runningProgram(context, '`wait_until`');
  const { at } = context;
  const handOver: Step[] = program.kind === 'sequencer' ? [{ kind: 'sync', waiting: true, at }] : [];
  program.emit({
    kind: 'loop',
    body: [...attempt, breakIf(condition, at)],
    tail: [pauseStep(context, TRUE, clock), ...handOver],
    at,
  });
}

export function breakIf(condition: Expr, at: Span): Step {
  return { kind: 'if', arms: [{ condition, body: [{ kind: 'break' }], at }], otherwise: [] };
}

export function breakUnless(condition: Expr, at: Span): Step {
  return breakIf(not(condition), at);
}

export function asPicoseconds(context: Context, value: Value, span: Span): number {
  if (!is(value, 'duration')) return refuseValue(context, value, span, 'a time', 'give it a unit, as in `10.ns`');
  if (value.picoseconds < 0n || value.picoseconds > 10n ** 15n)
    context.fail(span, 'argument', 'a time must be between 0 and 1000 seconds');
  return Number(value.picoseconds);
}
