import { bitLength, mask } from '../ir/bits.js';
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

type Range = readonly [min: bigint, max: bigint];

function fullRange(width: number, signed: boolean): Range {
  return signed ? [~mask(width - 1), mask(width - 1)] : [0n, mask(width)];
}

/** Bounds on an expression's value as a signed or unsigned number, from widths and constants alone. */
export function rangeOf(expr: Expr, signed: boolean): Range {
  if (isKnown(expr)) {
    const value = signed ? BigInt.asIntN(expr.width, expr.value) : expr.value;
    return [value, value];
  }
  if (expr.op === 'zext') return rangeOf(expr.args[0], false);
  if (expr.op === 'sext' && signed) return rangeOf(expr.args[0], true);
  return exactSumRange(expr, signed) ?? fullRange(expr.width, signed);
}

/** The range of a sum or difference that cannot wrap; nothing for any other expression. */
export function exactSumRange(expr: Expr, signed: boolean): Range | undefined {
  if (expr.op !== 'add' && expr.op !== 'sub') return undefined;
  const [[leftMin, leftMax], [rightMin, rightMax]] = expr.args.map((argument) => rangeOf(argument, signed));
  const [min, max] =
    expr.op === 'add' ? [leftMin + rightMin, leftMax + rightMax] : [leftMin - rightMax, leftMax - rightMin];
  const [lowest, highest] = fullRange(expr.width, signed);
  return min >= lowest && max <= highest ? [min, max] : undefined;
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
