// Whether an index can pass the end of its signal or memory, and so needs a check.
import { mask } from '../../ir/bits.js';
import { binary, constant } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';

/** The condition that `position` is below `count`, unless it always is. */
export function isBelow(position: Expr, count: number): Expr | undefined {
  return upperBound(position) < BigInt(count) ? undefined : binary('ult', position, constant(position.width, count));
}

function upperBound(expr: Expr): bigint {
  if (expr.op === 'const') return expr.value;
  if (expr.op === 'zext') return upperBound(expr.args[0]);
  if (expr.op === 'mul' || expr.op === 'add') {
    const [left, right] = expr.args.map(upperBound);
    const bound = expr.op === 'mul' ? left * right : left + right;
    if (bound <= mask(expr.width)) return bound;
  }
  if (expr.op !== 'concat') return mask(expr.width);
  return expr.args.reduce((high, part) => (high << BigInt(part.width)) | upperBound(part), 0n);
}
