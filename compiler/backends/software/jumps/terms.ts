// Expressions that fold as they are built. Here wires have no names: each is replaced by its logic, so an expression
// may be of any depth, and is walked with `inOrder` rather than by recursion.
import { balanced } from '../../../ir/balanced.js';
import { mask } from '../../../ir/bits.js';
import * as build from '../../../ir/build.js';
import { argumentsOf } from '../../../ir/expression.js';
import type { BinaryOp, Expr } from '../../../ir/expression.js';
import { foldConstants } from '../../../ir/operate.js';

export function is(expr: Expr, value: bigint): boolean {
  return expr.op === 'const' && expr.value === value;
}

export function zero({ width }: Expr): Expr {
  return build.constant(width, 0);
}

/** A number stands for a constant as wide as `left`. */
export function op(name: BinaryOp, left: Expr, operand: Expr | number): Expr {
  const right = typeof operand === 'number' ? build.constant(left.width, operand) : operand;
  if (name === 'eq' && left === right) return build.TRUE;
  if (name === 'and' || name === 'or') {
    const [neutral, decisive] = name === 'and' ? [mask(left.width), 0n] : [0n, mask(left.width)];
    if (is(left, neutral) || is(right, decisive)) return right;
    if (is(right, neutral) || is(left, decisive)) return left;
  }
  if ((name === 'add' || name === 'sub') && is(right, 0n)) return left;
  if (name === 'add' && is(left, 0n)) return right;
  if (name === 'udiv' && is(right, 1n)) return left;
  return foldConstants(build.binary(name, left, right));
}

export function not(operand: Expr): Expr {
  return operand.op === 'not' ? operand.args[0] : foldConstants(build.unary('not', operand));
}

export function negated(operand: Expr): Expr {
  return op('sub', zero(operand), operand);
}

export function isZero(operand: Expr): Expr {
  return op('eq', operand, 0);
}

export function mux(condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr {
  const isSame = whenTrue === whenFalse || (whenTrue.op === 'const' && is(whenFalse, whenTrue.value));
  return isSame ? whenTrue : foldConstants(build.mux(condition, whenTrue, whenFalse));
}

export function resize(operand: Expr, width: number, signed = false): Expr {
  return foldConstants(build.resize(operand, width, signed));
}

/** Some bits. Of a concatenation it takes only the parts that hold them, so the others do not seem to matter. */
export function bits(operand: Expr, low: number, width: number): Expr {
  if (operand.op !== 'concat' || width === operand.width) return foldConstants(build.slice(operand, low, width));
  const parts = partsOf(operand).flatMap(({ part, position }) => {
    const [from, to] = [Math.max(low, position), Math.min(low + width, position + part.width)];
    return from < to ? [bits(part, from - position, to - from)] : [];
  });
  return build.concat(parts);
}

/** The arguments of a concatenation, each with the place of its lowest bit. */
export function partsOf(whole: Expr): { part: Expr; position: number }[] {
  let position = whole.width;
  return argumentsOf(whole).map((part) => {
    position -= part.width;
    return { part, position };
  });
}

export function topBit(operand: Expr): Expr {
  return bits(operand, operand.width - 1, 1);
}

export function all(conditions: readonly Expr[]): Expr {
  return balanced([build.TRUE, ...conditions], (left, right) => op('and', left, right));
}

export function any(conditions: readonly Expr[]): Expr {
  return balanced([build.FALSE, ...conditions], (left, right) => op('or', left, right));
}

/** The expressions in some roots, each after its arguments, but for those that are `known` and all inside them. */
export function inOrder(roots: readonly Expr[], known?: { has(expr: Expr): boolean }): Set<Expr> {
  const order = new Set<Expr>();
  const isDone = (expr: Expr): boolean => order.has(expr) || !!known?.has(expr);
  const stack = roots.filter((root) => !isDone(root));
  while (stack.length > 0) {
    const { length } = stack;
    for (const argument of argumentsOf(stack[length - 1])) if (!isDone(argument)) stack.push(argument);
    if (stack.length === length) order.add(stack.pop()!);
  }
  return order;
}
