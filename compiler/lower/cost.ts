import { isKnown } from '../ir/build.js';
import { argumentsOf, isComparison } from '../ir/expression.js';
import type { Expr } from '../ir/expression.js';

/** Picks or pads bits, and computes nothing. */
export function isWiring(expr: Expr): expr is Extract<Expr, { op: 'slice' | 'zext' | 'sext' }> {
  return expr.op === 'slice' || expr.op === 'zext' || expr.op === 'sext';
}

/** Bits of a signal or a constant. An unknown constant is not, since each copy would be free on its own in a proof. */
function isOperand(expr: Expr): boolean {
  if (isWiring(expr) || expr.op === 'not') return isOperand(expr.args[0]);
  return expr.op === 'ref' || isKnown(expr);
}

/** Whether an expression is better written out at each use than given a name. */
export function isCheap(expr: Expr): boolean {
  if (isOperand(expr)) return true;
  if (isWiring(expr) || expr.op === 'not') return isCheap(expr.args[0]);
  const args = argumentsOf(expr);
  if (isComparison(expr.op)) return args.some(isKnown) && args.every(isOperand);
  return expr.width === 1 && (expr.op === 'and' || expr.op === 'or') && args.every(isOperand);
}

/** Whether a tree is at most this deep. */
export function isShallow(expr: Expr, depth: number): boolean {
  return depth > 0 && argumentsOf(expr).every((argument) => isShallow(argument, depth - 1));
}

/** Visits each node of a tree before its operands, which are skipped if `visit` returns false. */
export function walkTree(expr: Expr, visit: (expr: Expr) => boolean | void): void {
  if (visit(expr) !== false) for (const argument of argumentsOf(expr)) walkTree(argument, visit);
}
