/** Builds expressions and conditions with constants folded, so that logic which a parameter turns off reads nothing. */
import { mask } from '../../ir/bits.js';
import { ifThen } from '../../ir/body.js';
import { binary, concat, constant, isKnown, mux, slice, TRUE, unary } from '../../ir/build.js';
import { argumentsOf } from '../../ir/expression.js';
import type { BinaryOp, Constant, Expr, UnaryOp } from '../../ir/expression.js';
import { operate } from '../../ir/operate.js';
import type { Statement } from '../../ir/statement.js';

/** From digits of `01xz`, the highest first. */
export function literal(bits: string): Constant {
  const where = (others: RegExp): bigint => BigInt(`0b${bits.replace(others, '0').replace(/[^0]/g, '1')}`);
  const known = constant(bits.length, where(/[^1]/g));
  if (/^[01]*$/.test(bits)) return known;
  return { ...known, unknown: where(/[1z]/g) || undefined, floating: where(/[^z]/g) || undefined };
}

export function unknown(width: number): Constant {
  return { op: 'const', width, value: 0n, unknown: mask(width) };
}

export function ones(width: number): Constant {
  return constant(width, -1);
}

/** A run of bits, as a mask. */
export function bitsAt(low: number, width: number): bigint {
  return mask(width) << BigInt(low);
}

export function isZero(expr: Expr): boolean {
  return isKnown(expr) && expr.value === 0n;
}

export function isOnes(expr: Expr): boolean {
  return isKnown(expr) && expr.value === mask(expr.width);
}

/** Some bits of an expression, from only those parts that hold them. */
export function cut(expr: Expr, low: number, width: number): Expr {
  if (width === expr.width) return expr;
  if (expr.op === 'const') {
    const part = (bits = 0n): bigint => (bits >> BigInt(low)) & mask(width);
    const known = constant(width, part(expr.value));
    const [unknown, floating] = [part(expr.unknown) || undefined, part(expr.floating) || undefined];
    return unknown || floating ? { ...known, unknown, floating } : known;
  }
  if (expr.op !== 'concat') return slice(expr, low, width);
  const parts: Expr[] = [];
  for (const { part, position } of partsOf(expr)) {
    const [start, end] = [Math.max(low, position), Math.min(low + width, position + part.width)];
    if (start < end) parts.push(cut(part, start - position, end - start));
  }
  return join(parts);
}

/** The parts of a concatenation with their lowest bits, the lowest first. */
export function partsOf(expr: Expr): { part: Expr; position: number }[] {
  let next = 0;
  return (expr.op === 'concat' ? expr.args.toReversed() : [expr]).map((part) => {
    const position = next;
    next += part.width;
    return { part, position };
  });
}

/** The lowest part comes first. */
export function join(parts: readonly Expr[]): Expr {
  return fold(concat(parts.toReversed()));
}

/** Keeps the low bits, or extends. */
export function fit(expr: Expr, width: number, signed = false): Expr {
  if (width <= expr.width) return cut(expr, 0, width);
  return fold({ op: signed ? 'sext' : 'zext', width, args: [expr] });
}

/** Folds the outermost operator, in ways that also hold for unknown bits. */
export function fold(expr: Expr): Expr {
  if (expr.op === 'const' || expr.op === 'ref' || expr.op === 'read') return expr;
  const args = argumentsOf(expr);
  if (args.every(isKnown)) {
    const values = args.map(({ value }) => value);
    return constant(expr.width, operate(expr, values));
  }
  if (expr.op === 'concat' && args.every((part) => part.op === 'const')) {
    const joined = (field: 'value' | 'unknown' | 'floating'): bigint =>
      operate(
        expr,
        args.map((part) => part[field] ?? 0n),
      );
    const [unknown, floating] = [joined('unknown') || undefined, joined('floating') || undefined];
    return { ...constant(expr.width, joined('value')), unknown, floating };
  }
  if (expr.op === 'mux' && isKnown(args[0])) return args[0].value ? args[1] : args[2];
  if (expr.op === 'and') return args.find(isZero) ?? expr;
  if (expr.op === 'or') return args.find(isOnes) ?? expr;
  const isOfOneBit = (expr.op === 'orr' || expr.op === 'andr') && args[0].width === 1;
  return isOfOneBit ? args[0] : expr;
}

export function op2(op: BinaryOp, left: Expr, right: Expr): Expr {
  return fold(binary(op, left, right));
}

export function op1(op: UnaryOp, operand: Expr): Expr {
  return fold(unary(op, operand));
}

export function choose(condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr {
  return fold(mux(condition, whenTrue, whenFalse));
}

/** A bound on an unsigned value. */
export function largestOf(expr: Expr): number {
  const any = 2 ** expr.width - 1;
  if (isKnown(expr)) return Number(expr.value);
  if (expr.op === 'zext') return largestOf(expr.args[0]);
  if (expr.op === 'concat') return expr.args.reduce((high, part) => high * 2 ** part.width + largestOf(part), 0);
  if (expr.op === 'mul' && isKnown(expr.args[1]))
    return Math.min(any, largestOf(expr.args[0]) * largestOf(expr.args[1]));
  return any;
}

export function allOf(conditions: readonly Expr[]): Expr {
  const [first = TRUE, ...others] = conditions.filter((condition) => !isOnes(condition));
  return others.reduce((all, next) => op2('and', all, next), first);
}

/** A statement under all these conditions. */
export function when(conditions: readonly Expr[], statement: Statement): Statement[] {
  const condition = allOf(conditions);
  if (isOnes(condition)) return [statement];
  return isZero(condition) ? [] : [ifThen(condition, [statement])];
}
