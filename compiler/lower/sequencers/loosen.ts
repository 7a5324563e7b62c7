// Some values matter only in the cycles that assign them: a load of the timer, or the address of a read. Conditions
// that choose between such a value and none cost logic for nothing.
import type { Expr } from '../../ir/expression.js';
import type { Assign, Statement } from '../../ir/statement.js';
import { forEachStep, mapBodies, ownExprs, someStep } from '../../ir/traverse.js';
import { isSameExpr } from '../ranges.js';

/**
 * Takes a body that assigns all of one signal and nothing else. Wherever it assigns a value, so does the result, which
 * may assign one elsewhere too. The conditions that `mustStay` still hold it back.
 */
export function loosened(body: readonly Statement[], mustStay: (expr: Expr) => boolean = () => false): Statement[] {
  const assigns: Assign[] = [];
  forEachStep(body, (step) => {
    if (step.kind === 'assign') assigns.push(step);
  });
  if (assigns.length === 0) return [];
  const isUniform = assigns.every(({ value }) => isSameExpr(value, assigns[0].value));
  if (isUniform && !someStep(body, (step) => ownExprs(step).some(mustStay))) return [assigns[0]];
  // A later statement overrides those before it, so it keeps its conditions.
  const [first, ...rest] = body;
  return [mapBodies(first, (arm) => loosened(arm, mustStay)), ...rest];
}
