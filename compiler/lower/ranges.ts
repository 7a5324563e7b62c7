import { bitLength } from '../ir/bits.js';
import { isKnown } from '../ir/build.js';
import { argumentsOf } from '../ir/expression.js';
import type { Expr } from '../ir/expression.js';

/** How many low bits of an expression may be other than zero, judging by its shape alone. */
export function unsignedWidth(expr: Expr): number {
  if (isKnown(expr)) return bitLength(expr.value);
  return expr.op === 'zext' ? expr.args[0].width : expr.width;
}

/** The fewest bits from which sign extension gives the expression, judging by its shape alone. */
export function signedWidth(expr: Expr): number {
  if (isKnown(expr)) {
    const value = BigInt.asIntN(expr.width, expr.value);
    return bitLength(value < 0n ? ~value : value) + 1;
  }
  if (expr.op === 'zext') return expr.args[0].width + 1;
  return expr.op === 'sext' ? expr.args[0].width : expr.width;
}

/** Whether two expressions are written alike, and so have one value. */
export function isSameExpr(left: Expr, right: Expr): boolean {
  if (left.op !== right.op || left.width !== right.width) return false;
  if (left.op === 'const') return isKnown(left) && isKnown(right) && left.value === right.value;
  if (left === right) return true;
  if (left.op === 'ref') return left.name === (right as typeof left).name;
  if (left.op === 'slice' && left.low !== (right as typeof left).low) return false;
  if (left.op === 'read' && left.memory !== (right as typeof left).memory) return false;
  const others = argumentsOf(right);
  return (
    left.args.length === others.length && left.args.every((argument, index) => isSameExpr(argument, others[index]))
  );
}
