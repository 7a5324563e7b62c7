import { balanced } from './balanced.js';
import { isComparison } from './expression.js';
import type { BinaryOp, Constant, Expr, Read, Ref, UnaryOp } from './expression.js';
import type { Pattern } from './statement.js';

/** A negative or oversized value wraps. */
export function constant(width: number, value: bigint | number): Constant {
  return { op: 'const', width, value: BigInt.asUintN(width, BigInt(value)) };
}

export const TRUE: Constant = constant(1, 1);
export const FALSE: Constant = constant(1, 0);

export function ref(signal: { readonly name: string; readonly width: number }): Ref {
  return { op: 'ref', width: signal.width, name: signal.name };
}

export function slice(operand: Expr, low: number, width: number): Expr {
  if (width === operand.width) return operand;
  if (operand.op === 'slice') return slice(operand.args[0], operand.low + low, width);
  return { op: 'slice', width, low, args: [operand] };
}

/** Whether an expression is some bits of this signal, from `low` up. */
export function isBitsOf(expr: Expr, name: string, low: number): boolean {
  const [whole, from] = expr.op === 'slice' ? [expr.args[0], expr.low] : [expr, 0];
  return whole.op === 'ref' && whole.name === name && from === low;
}

export function concat(parts: readonly Expr[]): Expr {
  if (parts.length === 1) return parts[0];
  return { op: 'concat', width: parts.reduce((sum, part) => sum + part.width, 0), args: parts };
}

/** Extends, or keeps the low bits. */
export function resize(operand: Expr, width: number, signed = false): Expr {
  if (width <= operand.width) return slice(operand, 0, width);
  return { op: signed ? 'sext' : 'zext', width, args: [operand] };
}

const KEEPS_WIDTH: Record<UnaryOp, boolean> = { not: true, neg: true, andr: false, orr: false, xorr: false };

export function unary(op: UnaryOp, operand: Expr): Expr {
  return { op, width: KEEPS_WIDTH[op] ? operand.width : 1, args: [operand] };
}

export function binary(op: BinaryOp, left: Expr, right: Expr): Expr {
  return { op, width: isComparison(op) ? 1 : left.width, args: [left, right] };
}

/** The bits that are set in any of the parts. */
export function union(parts: readonly Expr[], width: number): Expr {
  return parts.length > 0 ? balanced(parts, (left, right) => binary('or', left, right)) : constant(width, 0);
}

export function mux(condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr {
  return { op: 'mux', width: whenTrue.width, args: [condition, whenTrue, whenFalse] };
}

/** Whether the subject matches a pattern. `finish` sees each operator that is made. */
export function matchTest(subject: Expr, { value, ignore, label }: Pattern, finish = (expr: Expr): Expr => expr): Expr {
  const cared = ignore ? finish(binary('and', subject, constant(subject.width, ~ignore))) : subject;
  return finish(binary('eq', cared, { ...constant(subject.width, value), label }));
}

export function readMemory(memory: { readonly name: string; readonly width: number }, address: Expr): Read {
  return { op: 'read', width: memory.width, memory: memory.name, args: [address] };
}

/** A constant with no `x` or `z` bit. */
export function isKnown(expr: Expr): expr is Constant {
  return expr.op === 'const' && !expr.unknown && !expr.floating;
}

/** The bits that are `x` or `z`. */
export function unknownMask({ unknown = 0n, floating = 0n }: Constant): bigint {
  return unknown | floating;
}

/** One constant is one free value in a proof, however many places use it. A copy is free by itself. */
export function ownCopy(value: Constant): Constant {
  return unknownMask(value) ? { ...value } : value;
}

/** The fields of a signal that starts at this value. */
export function firstValue(value: Constant | undefined): { init?: bigint; initUnknown?: bigint } {
  const initUnknown = value && unknownMask(value);
  return initUnknown ? { init: value.value, initUnknown } : { init: value?.value };
}
