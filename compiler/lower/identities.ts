import { bitLength, mask } from '../ir/bits.js';
import { binary, concat, constant, FALSE, isKnown, mux, resize, unary } from '../ir/build.js';
import { isComparison, mapArguments, OPPOSITE } from '../ir/expression.js';
import type { Binary, Expr, Mux, Unary } from '../ir/expression.js';

import { withProductAdded } from './products.js';
import { exactSumRange, isSameExpr, unsignedWidth } from './ranges.js';
import type { Simplifier } from './simplify.js';

/** A simpler expression that is equal in two states, if there is one. The operands are already simplified. */
export function applyIdentity(expr: Expr, simplifier: Simplifier): Expr | undefined {
  switch (expr.op) {
    case 'not':
    case 'neg':
    case 'andr':
    case 'orr':
    case 'xorr':
      return ofUnary(expr, simplifier);
    case 'add':
    case 'sub':
    case 'mul':
      return ofArithmetic(expr, simplifier) ?? withProductAdded(expr, simplifier) ?? withFlatOperands(expr, simplifier);
    case 'and':
    case 'or':
    case 'xor':
      return ofLogic(expr, simplifier) ?? asConcatenation(expr, simplifier) ?? withFlatOperands(expr, simplifier);
    case 'udiv':
    case 'sdiv':
    case 'urem':
    case 'srem':
      return ofDivision(expr, simplifier);
    case 'shl':
    case 'lshr':
    case 'ashr':
      return ofShift(expr, simplifier);
    case 'mux':
      return ofMux(expr, simplifier);
    default:
      return undefined;
  }
}

function is(expr: Expr, value: bigint): boolean {
  return isKnown(expr) && expr.value === value;
}

/** The operands of a commutative operator, with a constant last. */
function constantLast({ args: [left, right] }: Binary): [Expr, Expr] {
  return isKnown(left) ? [right, left] : [left, right];
}

function ofUnary({ op, args: [operand] }: Unary, simplifier: Simplifier): Expr | undefined {
  if (op === 'not' || op === 'neg') {
    if (operand.op === op) return operand.args[0];
    if (op === 'neg') return operand.width === 1 ? operand : undefined;
    return isComparison(operand.op) ? { ...(operand as Binary), op: OPPOSITE[operand.op] } : undefined;
  }
  if (operand.width === 1) return operand;
  if (operand.op !== 'zext') return undefined;
  return op === 'andr' ? FALSE : simplifier.operator(unary(op, operand.args[0]));
}

function ofArithmetic(expr: Binary, simplifier: Simplifier): Expr | undefined {
  if (expr.op === 'sub') {
    const [left, right] = expr.args;
    if (is(right, 0n)) return left;
    if (is(left, 0n)) return simplifier.operator(unary('neg', right));
    return isSameExpr(left, right) ? constant(expr.width, 0) : undefined;
  }
  const [operand, other] = constantLast(expr);
  if (is(other, expr.op === 'add' ? 0n : 1n)) return operand;
  return is(other, 0n) ? constant(expr.width, 0) : undefined;
}

/** Past this width, a wider operator would cost a simulator another word. */
const MAX_FLAT_OPERATOR_WIDTH = 32;

/** Computes the sums inside a sum at its own width, so that `a + b + c` is written as just that; likewise `a ^ b ^ c`. */
function withFlatOperands(expr: Binary, simplifier: Simplifier): Expr | undefined {
  if (expr.op === 'mul' || expr.width > MAX_FLAT_OPERATOR_WIDTH) return undefined;
  return mapArguments(expr, (operand) => {
    if (operand.op !== 'zext' && operand.op !== 'sext') return operand;
    const [[inner], signed, { width }] = [operand.args, operand.op === 'sext', operand];
    const widen = (term: Expr): Expr => simplifier.operator(resize(term, width, signed));
    if (inner.op === 'mux' && isKnown(inner.args[1]) && isKnown(inner.args[2])) {
      return mux(inner.args[0], widen(inner.args[1]), widen(inner.args[2]));
    }
    const isSum = expr.op === 'add' || expr.op === 'sub';
    const isAlike = isSum ? exactSumRange(inner, signed) : inner.op === expr.op && inner.width > 1;
    return isAlike ? simplifier.operator({ ...mapArguments(inner, widen), width }) : operand;
  });
}

/** `(a << n) | b`, where `b` has at most `n` bits. */
function asConcatenation({ op, args: [high, low] }: Binary, simplifier: Simplifier): Expr | undefined {
  if (op === 'and' || high.op !== 'concat') return undefined;
  const zeros = high.args[high.args.length - 1];
  if (!is(zeros, 0n) || unsignedWidth(low) > zeros.width) return undefined;
  return simplifier.operator(concat([...high.args.slice(0, -1), simplifier.bits(low, 0, zeros.width)]));
}

function ofLogic(expr: Binary, simplifier: Simplifier): Expr | undefined {
  const [operand, other] = constantLast(expr);
  const { op, width } = expr;
  if (isSameExpr(operand, other)) return op === 'xor' ? constant(width, 0) : operand;
  const inverts = (left: Expr, right: Expr): boolean => left.op === 'not' && isSameExpr(left.args[0], right);
  if (inverts(operand, other) || inverts(other, operand)) return constant(width, op === 'and' ? 0 : -1);
  const negated = op === 'and' && other.op === 'not' ? other.args[0] : undefined;
  if (negated?.op === 'and' && isSameExpr(negated.args[0], operand)) {
    return simplifier.operator(binary('and', operand, simplifier.operator(unary('not', negated.args[1]))));
  }
  if (!isKnown(other)) return undefined;
  if (op === 'and') {
    const possible = mask(unsignedWidth(operand));
    if ((other.value & possible) === 0n) return constant(width, 0);
    return (other.value & possible) === possible ? operand : undefined;
  }
  if (other.value === 0n) return operand;
  if (other.value !== mask(width)) return undefined;
  return op === 'or' ? constant(width, -1) : simplifier.operator(unary('not', operand));
}

function ofDivision(expr: Binary, simplifier: Simplifier): Expr | undefined {
  const [dividend, divisor] = expr.args;
  if (is(dividend, 0n) || is(divisor, 0n)) return constant(expr.width, 0);
  const op = expr.op.endsWith('div') ? 'udiv' : 'urem';
  const extend = (value: Expr): Expr => simplifier.operator(resize(value, expr.width));
  const width = Math.max(unsignedWidth(dividend), unsignedWidth(divisor));
  if (width < expr.width) {
    return extend(
      simplifier.operator(binary(op, simplifier.bits(dividend, 0, width), simplifier.bits(divisor, 0, width))),
    );
  }
  if (op !== expr.op || !isKnown(divisor) || divisor.value & (divisor.value - 1n)) return undefined;
  const shift = bitLength(divisor.value) - 1;
  if (op === 'udiv') return extend(simplifier.bits(dividend, shift, expr.width - shift));
  return shift === 0 ? constant(expr.width, 0) : extend(simplifier.bits(dividend, 0, shift));
}

function ofShift(expr: Binary, simplifier: Simplifier): Expr | undefined {
  const [operand, amount] = expr.args;
  const { op, width } = expr;
  if (is(operand, 0n) || is(amount, 0n)) return operand;
  if (amount.op === 'zext') return simplifier.operator(binary(op, operand, amount.args[0]));
  if (isKnown(amount) && amount.value >= width) {
    return op === 'ashr'
      ? simplifier.operator(resize(simplifier.bits(operand, width - 1, 1), width, true))
      : constant(width, 0);
  }
  if (op === 'shl' || (operand.op !== 'zext' && !(operand.op === 'sext' && op === 'ashr'))) return undefined;
  const signed = operand.op === 'sext';
  const narrow = simplifier.operator(binary(signed ? 'ashr' : 'lshr', operand.args[0], amount));
  return simplifier.operator(resize(narrow, width, signed));
}

function ofMux({ width, args: [condition, whenTrue, whenFalse] }: Mux, simplifier: Simplifier): Expr | undefined {
  if (isSameExpr(whenTrue, whenFalse)) return whenTrue;
  if (width > 1 || [whenTrue, whenFalse].some((arm) => arm.op === 'const' && arm.label)) return undefined;
  const inverse = (): Expr => simplifier.operator(unary('not', condition));
  if (is(whenTrue, 1n)) return simplifier.operator(binary('or', condition, whenFalse));
  if (is(whenFalse, 0n)) return simplifier.operator(binary('and', condition, whenTrue));
  return is(whenTrue, 0n) && is(whenFalse, 1n) ? inverse() : undefined;
}
