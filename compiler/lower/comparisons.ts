import { binary, constant, isKnown, unary } from '../ir/build.js';
import type { Binary, CompareOp, Expr } from '../ir/expression.js';
import { isSameExpr, rangeOf, signedWidth, unsignedWidth } from './ranges.js';
import type { Simplifier } from './simplify.js';

/** Puts a constant last, compares at the width that the operands really have, and folds a comparison that their widths decide. */
export function simplifyComparison(expr: Binary, simplifier: Simplifier): Expr | undefined {
  const [left, right] = expr.args;
  const op = expr.op as CompareOp;
  if (isKnown(left)) return simplifier.operator(binary(MIRRORED[op], right, left));
  const decided = decide(op, left, right);
  if (decided !== undefined) return constant(1, Number(decided));

  const narrowed = (narrowOp: CompareOp, width: number): Expr =>
    simplifier.operator(binary(narrowOp, simplifier.bits(left, 0, width), simplifier.bits(right, 0, width)));
  const unsigned = Math.max(1, unsignedWidth(left), unsignedWidth(right));
  if (unsigned < left.width) return narrowed(op.replace(/^s/, 'u') as CompareOp, unsigned);
  const signed = Math.max(signedWidth(left), signedWidth(right));
  if (signed < left.width) return narrowed(op, signed);

  // A carry, as in `sum > 255`, or a sign, as in `difference < 0`. Synthesis would build a subtractor for it.
  if (isKnown(right) && op !== 'eq' && op !== 'ne') {
    const [isSigned, isLess] = [op[0] === 's', op[1] === 'l'];
    const threshold = BigInt.asUintN(left.width, /lt|ge/.test(op) ? right.value : right.value + 1n);
    if (threshold === (isSigned ? 0n : 1n << BigInt(left.width - 1))) {
      const top = simplifier.bits(left, left.width - 1, 1);
      return isSigned === isLess ? top : simplifier.operator(unary('not', top));
    }
  }

  if (left.width > 1 || (op !== 'eq' && op !== 'ne') || !isKnown(right) || right.label) return undefined;
  return (right.value === 1n) === (op === 'eq') ? left : simplifier.operator(unary('not', left));
}

/** The comparison that gives the same answer when its operands change places. */
// prettier-ignore
const MIRRORED: Readonly<Record<CompareOp, CompareOp>> = {
  eq: 'eq', ne: 'ne', ult: 'ugt', ugt: 'ult', ule: 'uge', uge: 'ule', slt: 'sgt', sgt: 'slt', sle: 'sge', sge: 'sle',
};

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
