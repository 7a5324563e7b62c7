import type { ProgramBuilder } from '../builder.js';
import type { WideInstruction } from '../code.js';
import { at, put } from '../words.js';
import { fit, isNonZero, joinAll, signBit, significant } from './bits.js';
import type { Graph } from './graph.js';
import type { Limbs, Value } from './value.js';

/** Past this many products of two limbs, a loop in the host is better than straight code. */
const MAX_PARTIAL_PRODUCTS = 64;
/** Narrower limbs are equal too often for a branch on that to be predicted. */
const MIN_LAZY_BITS = 6;

// Results wrap at the end of the last limb, so the caller cuts them to their width. The functions that take no
// builder work on long words as they do on limbs.

function addWithCarry(graph: Graph, left: Value, right: Value): [sum: Value, carry: Value] {
  const sum = graph.apply('add', left, right);
  const fits = (left.ones >>> 0) + (right.ones >>> 0) < 2 ** 32;
  return [sum, fits ? graph.zero : graph.apply('ltu', sum, left.op === 'const' ? left : right)];
}

export function add(graph: Graph, left: Limbs, right: Limbs): Limbs {
  let carry = graph.zero;
  return left.map((value, limb) => {
    const [partial, first] = addWithCarry(graph, value, right[limb]);
    const [sum, second] = addWithCarry(graph, partial, carry);
    carry = graph.apply('or', first, second);
    return sum;
  });
}

export function subtract(graph: Graph, left: Limbs, right: Limbs): Limbs {
  let borrow = graph.zero;
  return left.map((value, limb) => {
    const partial = graph.apply('sub', value, right[limb]);
    const difference = graph.apply('sub', partial, borrow);
    borrow = graph.apply('or', graph.apply('ltu', value, right[limb]), graph.apply('ltu', partial, borrow));
    return difference;
  });
}

export function negate(graph: Graph, limbs: Limbs): Limbs {
  return subtract(graph, Array<Value>(limbs.length).fill(graph.zero), limbs);
}

export function multiply(graph: Graph, builder: ProgramBuilder, left: Limbs, right: Limbs): Limbs {
  return isSmallProduct(left, right) ? partialProducts(graph, left, right) : inHost(graph, builder, 'mul', left, right);
}

export function isSmallProduct(left: Limbs, right: Limbs): boolean {
  const [rows, columns] = [significant(left).length, significant(right).length];
  return Math.min(rows, columns) <= 2 || rows * columns <= MAX_PARTIAL_PRODUCTS;
}

export function partialProducts(graph: Graph, left: Limbs, right: Limbs): Limbs {
  const [rows, columns] = [significant(left), significant(right)];
  const product = left.map(() => graph.zero);
  rows.forEach((factor, row) => {
    let carry = graph.zero;
    for (let column = 0; column <= columns.length && row + column < product.length; column++) {
      const other = columns[column] ?? graph.zero;
      const [partial, first] = addWithCarry(graph, product[row + column], graph.apply('mul', factor, other));
      const [sum, second] = addWithCarry(graph, partial, carry);
      product[row + column] = sum;
      carry = graph.apply('add', graph.apply('add', graph.apply('mulhi', factor, other), first), second);
    }
  });
  return product;
}

export function divide(graph: Graph, builder: ProgramBuilder, op: 'udiv' | 'urem', left: Limbs, right: Limbs): Limbs {
  const count = Math.max(significant(left).length, significant(right).length);
  const [dividend, divisor] = [left.slice(0, count), right.slice(0, count)];
  // Any value may be computed outside the branch that guards it, so each division makes its own divisor safe.
  const safe = (limbs: Limbs): Limbs => [
    graph.apply('or', limbs[0], graph.not(isNonZero(graph, limbs))),
    ...limbs.slice(1),
  ];
  let result = fit(graph, [graph.apply(op, dividend[0], safe(divisor.slice(0, 1))[0])], count * 32);
  if (count > 1) {
    const isWide = isNonZero(graph, [...dividend.slice(1), ...divisor.slice(1)]);
    result = graph.branch({ selector: isWide }, [inHost(graph, builder, op, dividend, safe(divisor)), result]);
  }
  result = graph.branch({ selector: isNonZero(graph, divisor) }, [result, result.map(() => graph.zero)]);
  return fit(graph, result, left.length * 32);
}

export function divideSigned(
  graph: Graph,
  builder: ProgramBuilder,
  op: 'sdiv' | 'srem',
  [left, right]: readonly Limbs[],
  width: number,
): Limbs {
  const negateIf = (selector: Value, limbs: Limbs): Limbs =>
    graph.branch({ selector }, [fit(graph, negate(graph, limbs), width), limbs]);
  const [leftSign, rightSign] = [signBit(graph, left, width), signBit(graph, right, width)];
  const unsigned = op === 'sdiv' ? 'udiv' : 'urem';
  const magnitude = divide(graph, builder, unsigned, negateIf(leftSign, left), negateIf(rightSign, right));
  return negateIf(op === 'sdiv' ? graph.apply('xor', leftSign, rightSign) : leftSign, magnitude);
}

function inHost(graph: Graph, builder: ProgramBuilder, op: WideInstruction['op'], left: Limbs, right: Limbs): Limbs {
  const limbs = left.length;
  const start = builder.scratch(4 * limbs + 1);
  const [result, spare] = [start + 2 * limbs, start + 3 * limbs];
  const instruction: WideInstruction = { kind: 'wide', op, limbs, left: start, right: start + limbs, result, spare };
  return graph.opaque(
    {
      inputs: [...left, ...right],
      code: (inputs) => [...inputs.map((input, index) => put(at(start + index), input)), instruction],
      results: left.map((_, limb) => at(result + limb)),
    },
    left.map(() => -1),
  );
}

export function equals(graph: Graph, left: Limbs, right: Limbs): Value {
  if (left.length === 1) return graph.apply('eq', left[0], right[0]);
  const differences = left.map((value, limb) => graph.apply('xor', value, right[limb]));
  return graph.apply('eq', joinAll(graph, 'or', differences), 0);
}

/** `signedWidth` is the width of signed operands. With `isLazy`, a limb is compared only if those above it are equal. */
export function isLess(graph: Graph, left: Limbs, right: Limbs, signedWidth?: number, isLazy = false): Value {
  const lessAt = (limb: number): Value => {
    if (signedWidth === undefined || limb < left.length - 1) return graph.apply('ltu', left[limb], right[limb]);
    const spare = -signedWidth & (left[limb].longOnes === undefined ? 31 : 63);
    return graph.apply('lt', graph.apply('shl', left[limb], spare), graph.apply('shl', right[limb], spare));
  };
  let less = lessAt(0);
  for (let limb = 1; limb < left.length; limb++) {
    const isTied = graph.apply('eq', left[limb], right[limb]);
    const isPredictable = (left[limb].ones | right[limb].ones) >>> MIN_LAZY_BITS !== 0;
    if (isLazy && isPredictable) less = graph.select(isTied, less, lessAt(limb));
    else less = graph.apply('or', lessAt(limb), graph.apply('and', isTied, less));
  }
  return less;
}
