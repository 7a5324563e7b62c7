// A DSP block can add one term to its product, but Yosys gives it no subtraction.
import { bitLength, mask } from '../ir/bits.js';
import { binary, resize } from '../ir/build.js';
import type { Binary, Expr } from '../ir/expression.js';
import { rangeOf } from './ranges.js';
import type { Simplifier } from './simplify.js';

/** `a * b - x + y` as `a * b + y - x`, which leaves one adder outside the block instead of two. */
export function withProductAdded({ op, width, args }: Binary, simplifier: Simplifier): Expr | undefined {
  const [left, added] = args;
  const difference = unextended(left);
  if (op !== 'add' || difference.op !== 'sub' || unextended(added).op === 'mul') return undefined;
  if (unextended(difference.args[0]).op !== 'mul' || left.op === 'zext') return undefined;
  if (left !== difference && bitsOfResult(difference) > difference.width) return undefined;
  const widen = (term: Expr): Expr => simplifier.operator(resize(term, width, true));
  const [product, taken] = difference.args.map(widen);
  const sum = binary('add', product, added);
  // At one width, Yosys would merge the two adders into a tree that has no carry chain.
  const narrow = simplifier.bits(sum, 0, Math.min(bitsOfResult(sum), width));
  return simplifier.operator(binary('sub', widen(narrow), taken));
}

function unextended(expr: Expr): Expr {
  return expr.op === 'sext' || expr.op === 'zext' ? expr.args[0] : expr;
}

/** How many bits the signed result of an operator would take if it did not wrap. */
function bitsOfResult(expr: Expr): number {
  return bitsToHold(unwrapped(expr));
}

function bitsToHold(bounds: readonly bigint[]): number {
  return Math.max(...bounds.map((bound) => bitLength(bound < 0n ? ~bound : bound))) + 1;
}

/** Values that the signed result lies among. Unlike `rangeOf` it follows products, so other rewrites leave their sums apart. */
function unwrapped(expr: Expr): readonly bigint[] {
  if (expr.op === 'sext') return extremes(expr.args[0]);
  if (expr.op === 'concat') {
    const low = expr.width - expr.args[0].width;
    return extremes(expr.args[0]).flatMap((high) => [high << BigInt(low), (high << BigInt(low)) + mask(low)]);
  }
  if (expr.op !== 'add' && expr.op !== 'sub' && expr.op !== 'mul') return rangeOf(expr, true);
  const [lefts, rights] = expr.args.map(extremes);
  if (expr.op === 'mul') return lefts.flatMap((left) => rights.map((right) => left * right));
  return lefts.flatMap((left) => rights.map((right) => (expr.op === 'add' ? left + right : left - right)));
}

function extremes(expr: Expr): readonly bigint[] {
  const values = unwrapped(expr).toSorted((a, b) => Number(a - b));
  return bitsToHold(values) > expr.width ? rangeOf(expr, true) : [values[0], values[values.length - 1]];
}
