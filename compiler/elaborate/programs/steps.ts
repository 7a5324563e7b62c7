import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import type { Span } from '../../source/span.js';
import { not } from '../values/logic.js';

/** With no place, it is no branch of the source. */
export function stepsIf(condition: Expr, body: readonly Step[], at?: Span): Step {
  return { kind: 'if', arms: [{ condition, body, at }], otherwise: [] };
}

export function breakIf(condition: Expr, at?: Span): Step {
  return stepsIf(condition, [{ kind: 'break' }], at);
}

export function breakUnless(condition: Expr, at: Span): Step {
  return breakIf(not(condition), at);
}
