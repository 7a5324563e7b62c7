/** The IR's builders, giving a constant when every argument is one, so that known values stay known. */

import { balanced } from '../../ir/balanced.js';
import { mask } from '../../ir/bits.js';
import * as build from '../../ir/build.js';
import { argumentsOf } from '../../ir/expression.js';
import type { BinaryOp, Constant, Expr, UnaryOp } from '../../ir/expression.js';
import { operate } from '../../ir/operate.js';
import type { Operation } from '../../ir/operate.js';
import type { Span } from '../../source/span.js';

function folded(expr: Expr): Expr {
  if (expr.op === 'const' || expr.op === 'ref' || expr.op === 'read') return expr;
  const args = argumentsOf(expr);
  return args.every(isConstant) ? constantFrom(expr, args) : expr;
}

function isConstant(expr: Expr): expr is Constant {
  return expr.op === 'const';
}

function constantFrom(expr: Operation, args: readonly Constant[]): Expr {
  const result = (bits: 'value' | 'unknown' | 'floating'): bigint =>
    operate(
      expr,
      args.map((argument) => argument[bits] ?? 0n),
    );
  if (args.every((argument): boolean => build.isKnown(argument))) return build.constant(expr.width, result('value'));
  if (!['slice', 'concat', 'zext', 'sext'].includes(expr.op)) return expr;
  const at = args.find((argument) => argument.at)?.at;
  return vague(expr.width, result('value'), result('unknown'), result('floating'), at);
}

/** A constant that may have `x` and `z` bits. */
export function vague(width: number, value: bigint, unknown: bigint, floating: bigint, at?: Span): Constant {
  if (!unknown && !floating) return build.constant(width, value);
  return { op: 'const', width, value, ...(unknown ? { unknown } : {}), ...(floating ? { floating } : {}), at };
}

export function unknownBits(width: number, at: Span): Constant {
  return vague(Math.max(width, 1), 0n, mask(width), 0n, at);
}

/** `width` may be 0. */
export function literal(width: number, value: bigint | number): Constant {
  return width === 0 ? build.FALSE : build.constant(width, value);
}

export function slice(operand: Expr, low: number, width: number): Expr {
  return width === 0 ? build.FALSE : folded(build.slice(operand, low, width));
}

export function concat(parts: readonly Expr[]): Expr {
  return parts.length === 0 ? build.FALSE : folded(build.concat(parts));
}

export function resize(operand: Expr, width: number, signed = false): Expr {
  if (width === 0) return build.FALSE;
  if (build.isKnown(operand) && !signed && width !== operand.width) return build.constant(width, operand.value);
  // `b"z"` releases a pin of any width.
  if (operand.op === 'const' && operand.floating === mask(operand.width))
    return vague(width, 0n, 0n, mask(width), operand.at);
  return folded(build.resize(operand, width, signed));
}

export function unary(op: UnaryOp, operand: Expr): Expr {
  return folded(build.unary(op, operand));
}

export function not(operand: Expr): Expr {
  return unary('not', operand);
}

export function binary(op: BinaryOp, left: Expr, right: Expr): Expr {
  return folded(build.binary(op, left, right));
}

export function mux(condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr {
  if (build.isKnown(condition)) return condition.value ? whenTrue : whenFalse;
  return build.mux(condition, whenTrue, whenFalse);
}

export function all(conditions: readonly Expr[]): Expr {
  return conditions.length ? balanced(conditions, (left, right) => binary('and', left, right)) : build.TRUE;
}

export function any(conditions: readonly Expr[]): Expr {
  return conditions.length ? balanced(conditions, (left, right) => binary('or', left, right)) : build.FALSE;
}

export function isTrue(bit: Expr): boolean {
  return build.isKnown(bit) && bit.value === 1n;
}

export function isFalse(bit: Expr): boolean {
  return build.isKnown(bit) && bit.value === 0n;
}

/** `true` or `false` if the bit is known, else the bit. */
export function truthOf(bit: Expr): boolean | Expr {
  return build.isKnown(bit) ? bit.value === 1n : bit;
}
