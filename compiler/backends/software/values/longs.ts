// The step `longWords`: an operation on more than 32 bits joins its limbs in pairs, works on those long words, and gives
// their halves. So all else still sees limbs, and memory is laid out as ever. The next operation's `join` cancels the halves.
import { mask } from '../../../ir/bits.js';
import type { Binary, Expr } from '../../../ir/expression.js';
import { limbCount } from '../program.js';
import { add, equals, isLess, isSmallProduct, negate, partialProducts, subtract } from './arithmetic.js';
import { constantLimbs, isBelow, joinAll, significant } from './bits.js';
import type { Expressions } from './expressions.js';
import type { Graph } from './graph.js';
import { isLongLoad } from './value.js';
import type { Limbs, Value } from './value.js';

/** Nothing where limbs do as well. `args` has the limbs of each argument. */
export function computeLong(expressions: Expressions, expr: Expr, args: readonly Limbs[]): Limbs | undefined {
  const { graph } = expressions;
  const { width } = expr;
  const [first] = args;
  if (expr.op === 'slice') {
    const isInTwoLimbs = expr.low >>> 5 !== (expr.low + width - 1) >>> 5;
    const long = isInTwoLimbs ? sliceOf(expressions, expr) : undefined;
    return long && split(graph, [long], width);
  }
  if (width <= 32) return undefined;
  if (expr.op === 'concat') return concatenate(expressions, expr.args, width);
  if (expr.op === 'neg') return split(graph, negate(graph, paired(graph, first)), width);
  if (expr.op === 'not') return bitwise(graph, 'xor', [first, constantLimbs(graph, width, mask(width))]);
  if (expr.op !== 'sext') return undefined;
  const longs = paired(graph, first);
  const top = spreadSign(graph, longs[longs.length - 1], expr.args[0].width);
  const fill = Array<Value>(Math.ceil(width / 64) - longs.length).fill(graph.apply('sar', top, 63));
  return split(graph, [...longs.slice(0, -1), top, ...fill], width);
}

/** The same for an operator whose operands have more than 32 bits. */
export function binaryLong(graph: Graph, { op, args }: Binary, left: Limbs, right: Limbs): Limbs | undefined {
  const { width } = args[0];
  const [a, b] = [paired(graph, left), paired(graph, right)];
  const signedWidth = op.startsWith('s') ? width : undefined;
  const cut = (longs: Limbs): Limbs => split(graph, longs, width);
  // prettier-ignore
  switch (op) {
    case 'add': return cut(add(graph, a, b));
    case 'sub': return cut(subtract(graph, a, b));
    case 'mul': return isSmallProduct(a, b) ? cut(partialProducts(graph, a, b)) : undefined;
    case 'udiv': case 'urem':
      return significant(a).length + significant(b).length === 2 ? cut([divide(graph, op, a[0], b[0])]) : undefined;
    case 'sdiv': case 'srem': return width <= 64 ? cut([divideSigned(graph, op, a[0], b[0], width)]) : undefined;
    case 'and': case 'or': case 'xor': return bitwise(graph, op, [left, right]);
    case 'shl': case 'lshr': case 'ashr': return width <= 64 ? cut([shift(graph, op, a[0], width, right)]) : undefined;
    case 'eq': return [equals(graph, a, b)];
    case 'ne': return [graph.not(equals(graph, a, b))];
    case 'ult': case 'slt': return [isLess(graph, a, b, signedWidth)];
    case 'ugt': case 'sgt': return [isLess(graph, b, a, signedWidth)];
    case 'ule': case 'sle': return [graph.not(isLess(graph, b, a, signedWidth))];
    case 'uge': case 'sge': return [graph.not(isLess(graph, a, b, signedWidth))];
  }
}

/** Does work that treats each position alike, on long words where the operands come as such, and elsewhere on limbs. */
export function wherePaired(graph: Graph, operands: readonly Limbs[], work: (words: Limbs[]) => Limbs): Limbs {
  const words = operands.map((): Value[] => []);
  for (let limb = 0; limb < operands[0].length; limb += 2) {
    const pairs = operands.map((limbs) => limbs.slice(limb, limb + 2));
    const longs = pairs.map((pair) => paired(graph, pair)[0]);
    const isWorthIt = pairs[0].length === 2 && longs.some((long) => long.op !== 'join' || isLongLoad(long));
    words.forEach((each, index) => each.push(...(isWorthIt ? [longs[index]] : pairs[index])));
  }
  return work(words).flatMap((word) => (word.longOnes === undefined ? word : split(graph, [word], 64)));
}

function bitwise(graph: Graph, op: 'and' | 'or' | 'xor', operands: readonly Limbs[]): Limbs {
  return wherePaired(graph, operands, ([left, right]) => left.map((word, at) => graph.apply(op, word, right[at])));
}

function paired(graph: Graph, limbs: Limbs): Limbs {
  return Array.from({ length: Math.ceil(limbs.length / 2) }, (_, at) =>
    graph.apply('join', limbs[2 * at], limbs[2 * at + 1] ?? graph.zero),
  );
}

/** The limbs of some long words, cut or zero-extended to a width. */
function split(graph: Graph, longs: Limbs, width: number): Limbs {
  return Array.from({ length: limbCount(width) }, (_, limb) => {
    const ones = graph.long(mask(Math.min(64, width - 64 * (limb >>> 1))));
    return graph.apply('half', graph.apply('and', longs[limb >>> 1] ?? graph.zero, ones), limb & 1);
  });
}

function spreadSign(graph: Graph, top: Value, width: number): Value {
  return graph.apply('sar', graph.apply('shl', top, -width & 63), -width & 63);
}

/** A slice that lies in one whole long word. */
function sliceOf(expressions: Expressions, { args, low, width }: Expr & { op: 'slice' }): Value | undefined {
  const { graph } = expressions;
  const first = 2 * (low >>> 6);
  const pair = expressions.limbs(args[0]).slice(first, first + 2);
  if (pair.length < 2 || (low & 63) + width > 64) return undefined;
  return graph.apply('and', graph.apply('shr', paired(graph, pair)[0], low & 63), graph.long(mask(width)));
}

/** Shifts and rotations by a constant come as this. */
function concatenate(expressions: Expressions, parts: readonly Expr[], width: number): Limbs | undefined {
  const { graph } = expressions;
  if (width > 64 || parts.every((part) => part.width === 32)) return undefined;
  const slices = parts.map((part) => (part.op === 'slice' ? sliceOf(expressions, part) : undefined));
  if (parts.every((part, index) => part.width <= 32 && !slices[index])) return undefined;
  // A value that is repeated takes one product.
  const places = new Map<Value, bigint>();
  let low = width;
  parts.forEach((part, index) => {
    low -= part.width;
    const long = slices[index] ?? paired(graph, expressions.limbs(part))[0];
    places.set(long, (places.get(long) ?? 0n) | (1n << BigInt(low)));
  });
  const pieces = [...places].map(([long, bits]) => graph.apply('mul', long, graph.long(bits)));
  return split(graph, [joinAll(graph, 'or', pieces)], width);
}

function shift(graph: Graph, op: 'shl' | 'lshr' | 'ashr', long: Value, width: number, amount: Limbs): Value {
  const [bits, inRange] = [graph.apply('and', amount[0], 63), isBelow(graph, amount, 64)];
  if (op === 'ashr') {
    return graph.apply('sar', spreadSign(graph, long, width), graph.select(inRange, bits, graph.constant(63)));
  }
  return graph.select(inRange, graph.apply(op === 'shl' ? 'shl' : 'shr', long, bits), graph.long(0n));
}

function divide(graph: Graph, op: 'udiv' | 'urem', left: Value, right: Value): Value {
  const isZero = graph.apply('eq', right, 0);
  // Any value may be computed outside the branch that guards it, so the division makes its own divisor safe.
  return graph.select(isZero, graph.long(0n), graph.apply(op, left, graph.apply('or', right, isZero)));
}

function divideSigned(graph: Graph, op: 'sdiv' | 'srem', left: Value, right: Value, width: number): Value {
  const negateIf = (long: Value, sign: Value): Value => graph.apply('sub', graph.apply('xor', long, sign), sign);
  const [a, b] = [left, right].map((long) => spreadSign(graph, long, width));
  const [aSign, bSign] = [a, b].map((long) => graph.apply('sar', long, 63));
  const magnitude = divide(graph, op === 'sdiv' ? 'udiv' : 'urem', negateIf(a, aSign), negateIf(b, bSign));
  return negateIf(magnitude, op === 'sdiv' ? graph.apply('xor', aSign, bSign) : aSign);
}
