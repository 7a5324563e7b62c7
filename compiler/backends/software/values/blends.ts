// The step `blendChoices`. A choice on the sign of a sample, or on which of two is greater, goes either way at random, and a
// mispredicted branch costs more than some dozens of operations. So if its arms are cheap, both are computed and masked.
import type { Expr } from '../../../ir/expression.js';
import { blend } from './bits.js';
import type { Graph } from './graph.js';
import { constantOf } from './long-fold.js';
import type { Limbs, Value } from './value.js';

const ORDERINGS: ReadonlySet<Expr['op']> = new Set(['ult', 'ule', 'ugt', 'uge', 'slt', 'sle', 'sgt', 'sge']);
/** Anything narrower is more likely to be control than data. */
const MIN_DATA_BITS = 8;
/** Operations that only one arm needs. */
const MAX_WASTE = 16;
const MAX_VISITS = 100;

/** Knows which conditions are hard to predict. */
export class Blends {
  /** How much may be wasted to avoid a branch on each. */
  private readonly budgets = new Map<Value, number>();

  constructor(private readonly graph: Graph) {}

  /** Takes each condition as it is computed. */
  note(expr: Expr, condition: Value): void {
    if (!('args' in expr) || expr.args[0].width < MIN_DATA_BITS) return;
    const [{ width }] = expr.args;
    const isSign = expr.op === 'slice' && expr.low === width - 1 && width > MIN_DATA_BITS;
    const isOrdering = ORDERINGS.has(expr.op) && expr.args.every(({ op }) => op !== 'const');
    if (!isSign && !isOrdering) return;
    // Masks cost more on many limbs, so there they only pay for the lesser or greater of the two.
    const budget = isOrdering && width > 32 ? 0 : MAX_WASTE;
    for (const value of [condition, this.graph.not(condition)]) this.budgets.set(value, budget);
  }

  /** The chosen arm, or nothing if a branch is better. */
  choose(selector: Value, arms: readonly Limbs[]): Limbs | undefined {
    const budget = this.budgets.get(selector);
    if (budget === undefined || selector.op === 'const') return undefined;
    // That is a counter that wraps or a value that saturates, which is rare; or the graph has a better way.
    if (arms.some((arm) => arm.every((word) => constantOf(word) !== undefined))) return undefined;
    return isCheap(selector, arms, budget) ? blend(this.graph, selector, arms[0], arms[1]) : undefined;
  }
}

/** Goes down from the newest value, with a bit for each arm that needs it, until all that is left is needed anyway. */
function isCheap(selector: Value, arms: readonly Limbs[], budget: number): boolean {
  const BOTH = 3;
  const needs = new Map<Value, number>();
  const need = (value: Value, by: number): void => {
    const isFree = value.op === 'const' || (value.op === 'load' && !value.cell.index);
    if (!isFree) needs.set(value, (needs.get(value) ?? 0) | by);
  };
  need(selector, BOTH);
  arms.forEach((arm, index) => arm.forEach((word) => need(word, 1 << index)));
  let waste = 0;
  for (let visits = 0; [...needs.values()].some((by) => by !== BOTH); visits++) {
    const [value, by] = [...needs].reduce((newest, other) => (other[0].id > newest[0].id ? other : newest));
    needs.delete(value);
    const isPlain = 'left' in value && value.op !== 'udiv' && value.op !== 'urem';
    if (by !== BOTH && value.op !== 'join' && value.op !== 'half') waste += isPlain ? 1 : Infinity;
    if (waste > budget || visits === MAX_VISITS) return false;
    if ('left' in value) for (const operand of [value.left, value.right]) need(operand, by);
  }
  return true;
}
