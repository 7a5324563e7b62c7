import { mask } from '../ir/bits.js';
import { binary, constant, isKnown, unary } from '../ir/build.js';
import type { Binary, CompareOp, Expr } from '../ir/expression.js';
import { isSameExpr, signedWidth, unsignedWidth } from './ranges.js';
import type { Simplifier } from './simplify.js';

// prettier-ignore
export const OPPOSITE: Readonly<Record<CompareOp, CompareOp>> = {
  eq: 'ne', ne: 'eq',
  ult: 'uge', uge: 'ult', ule: 'ugt', ugt: 'ule',
  slt: 'sge', sge: 'slt', sle: 'sgt', sgt: 'sle',
};

/** Compares at the width that the operands really have, and folds a comparison that their widths decide. */
export function simplifyComparison(expr: Binary, simplifier: Simplifier): Expr | undefined {
  const [left, right] = expr.args;
  const op = expr.op as CompareOp;
  const decided = decide(op, left, right);
  if (decided !== undefined) return constant(1, Number(decided));

  const narrowed = (narrowOp: CompareOp, width: number): Expr =>
    simplifier.operator(binary(narrowOp, simplifier.bits(left, 0, width), simplifier.bits(right, 0, width)));
  const unsigned = Math.max(1, unsignedWidth(left), unsignedWidth(right));
  if (unsigned < left.width) return narrowed(op.replace(/^s/, 'u') as CompareOp, unsigned);
  const signed = Math.max(signedWidth(left), signedWidth(right));
  if (signed < left.width) return narrowed(op, signed);

  if (left.width > 1 || (op !== 'eq' && op !== 'ne')) return undefined;
  const [bit, other] = isKnown(left) ? [left, right] : [right, left];
  if (!isKnown(bit) || bit.label) return undefined;
  return (bit.value === 1n) === (op === 'eq') ? other : simplifier.operator(unary('not', other));
}

function decide(op: CompareOp, left: Expr, right: Expr): boolean | undefined {
  if (isSameExpr(left, right)) return op === 'eq' || /[lg]e$/.test(op);
  if (op === 'eq' || op === 'ne') {
    const apart = [false, true].some((signed) => isBelow(left, right, signed) || isBelow(right, left, signed));
    return apart ? op === 'ne' : undefined;
  }
  const [signed, relation] = [op[0] === 's', op.slice(1)];
  const below = relation === 'lt' || relation === 'ge' ? isBelow(left, right, signed) : isBelow(right, left, signed);
  return below === undefined ? undefined : below === (relation === 'lt' || relation === 'gt');
}

function isBelow(left: Expr, right: Expr, signed: boolean): boolean | undefined {
  const [[leftMin, leftMax], [rightMin, rightMax]] = [rangeOf(left, signed), rangeOf(right, signed)];
  if (leftMax < rightMin) return true;
  return leftMin >= rightMax ? false : undefined;
}

function rangeOf(expr: Expr, signed: boolean): [bigint, bigint] {
  if (isKnown(expr)) {
    const value = signed ? BigInt.asIntN(expr.width, expr.value) : expr.value;
    return [value, value];
  }
  if (!signed || expr.op === 'zext') return [0n, mask(unsignedWidth(expr))];
  const max = mask(signedWidth(expr) - 1);
  return [~max, max];
}
