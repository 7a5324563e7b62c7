import { balanced } from '../../../ir/balanced.js';
import { limbCount } from '../program.js';
import { limbsOf } from '../words.js';
import type { Graph } from './graph.js';
import { isConstant, lowBits } from './value.js';
import type { Cell, Limbs, Value } from './value.js';

// Moving the bits of a vector of limbs. Every vector is zero above its width.

export function eachLimb<Item>(width: number, make: (limb: number, ones: number) => Item): Item[] {
  const items: Item[] = [];
  for (let limb = 0; limb * 32 < width; limb++) items.push(make(limb, lowBits(width - limb * 32)));
  return items;
}

export function constantLimbs(graph: Graph, width: number, value: bigint): Limbs {
  return limbsOf(value, limbCount(width)).map((limb) => graph.constant(limb));
}

export function loadLimbs(graph: Graph, first: Cell, width: number): Limbs {
  return eachLimb(width, (limb, ones) => graph.load(limbCell(first, limb), ones));
}

export function limbCell(first: Cell, limb: number): Cell {
  return limb === 0 ? first : { ...first, address: first.address + limb, limb };
}

/** Cuts or zero-extends to a width. */
export function fit(graph: Graph, limbs: Limbs, width: number): Limbs {
  return eachLimb(width, (limb, ones) => graph.apply('and', limbs[limb] ?? graph.zero, ones));
}

export function sliceLimbs(graph: Graph, limbs: Limbs, low: number, width: number): Limbs {
  const [first, shift] = [low >>> 5, low & 31];
  return eachLimb(width, (limb, ones) => {
    let value = graph.apply('shr', limbs[first + limb] ?? graph.zero, shift);
    if (shift > 0 && ones >>> (32 - shift) !== 0) {
      value = graph.apply('or', value, graph.apply('shl', limbs[first + limb + 1] ?? graph.zero, 32 - shift));
    }
    return graph.apply('and', value, ones);
  });
}

/** Some bits of one limb of a target. `value` is zero outside `mask`. */
export interface Patch {
  readonly limb: number;
  readonly mask: Value;
  readonly value: Value;
}

/** What it takes to put `width` bits at bit `low`. */
export function patchesAt(graph: Graph, limbs: Limbs, low: number, width: number): Patch[] {
  const [first, shift] = [low >>> 5, low & 31];
  return eachLimb(shift + width, (limb, ones) => {
    let value = graph.apply('shl', limbs[limb] ?? graph.zero, shift);
    if (shift > 0 && limb > 0) value = graph.apply('or', value, graph.apply('shr', limbs[limb - 1], 32 - shift));
    return { limb: first + limb, mask: graph.constant(limb === 0 ? ones & (-1 << shift) : ones), value };
  });
}

export function applyPatches(graph: Graph, target: Value[], patches: readonly Patch[]): void {
  for (const { limb, mask, value } of patches) {
    target[limb] = graph.apply('or', graph.apply('and', target[limb], graph.apply('xor', mask, -1)), value);
  }
}

export function signBit(graph: Graph, limbs: Limbs, width: number): Value {
  return graph.apply('shr', limbs[limbs.length - 1], (width - 1) & 31);
}

/** The same limbs with the sign copied through the rest of the last one, and a word of nothing but the sign. */
function spreadSign(graph: Graph, limbs: Limbs, width: number): { limbs: Limbs; fill: Value } {
  const spare = -width & 31;
  const raised = graph.apply('shl', limbs[limbs.length - 1], spare);
  return { limbs: [...limbs.slice(0, -1), graph.apply('sar', raised, spare)], fill: graph.apply('sar', raised, 31) };
}

export function signExtend(graph: Graph, limbs: Limbs, from: number, width: number): Limbs {
  const spread = spreadSign(graph, limbs, from);
  return eachLimb(width, (limb, ones) => graph.apply('and', spread.limbs[limb] ?? spread.fill, ones));
}

/** Joins words with one operator, as a balanced tree. */
export function joinAll(graph: Graph, op: 'and' | 'or' | 'xor', values: readonly Value[]): Value {
  if (values.length === 0) return graph.constant(op === 'and' ? -1 : 0);
  return balanced(values, (left, right) => graph.apply(op, left, right));
}

export function isNonZero(graph: Graph, limbs: Limbs): Value {
  return graph.apply('ne', joinAll(graph, 'or', limbs), 0);
}

/** Whether an unsigned number is below a bound, which is at most 2^31. */
export function isBelow(graph: Graph, limbs: Limbs, bound: number): Value {
  return graph.apply('and', graph.apply('ltu', limbs[0], bound), graph.not(isNonZero(graph, limbs.slice(1))));
}

/** An amount is hard to predict, so up to this many limbs move by masks rather than by branches. */
const MAX_BLENDED_LIMBS = 4;

/** A choice with no branch. */
export function blend(graph: Graph, bit: Value, whenSet: Limbs, whenClear: Limbs): Limbs {
  return whenClear.map((value, limb) => {
    const mask = graph.apply('sub', value.longOnes === undefined ? 0 : graph.long(0n), bit);
    return graph.apply('xor', value, graph.apply('and', graph.apply('xor', value, whenSet[limb]), mask));
  });
}

/** A shift by a signal: whole limbs move in stages, one for each high bit of the amount, and then bits move. */
export function shiftLimbs(
  graph: Graph,
  op: 'shl' | 'lshr' | 'ashr',
  input: Limbs,
  width: number,
  amount: Limbs,
): Limbs {
  const spread = op === 'ashr' ? spreadSign(graph, input, width) : { limbs: input, fill: graph.zero };
  const { fill } = spread;
  let { limbs } = spread;
  const direction = op === 'shl' ? -1 : 1;
  const stages = 32 - Math.clz32(input.length - 1);
  for (let stage = stages - 1; stage >= 0; stage--) {
    const moved = limbs.map((_, limb, all) => all[limb + direction * 2 ** stage] ?? fill);
    const selector = graph.apply('and', graph.apply('shr', amount[0], 5 + stage), 1);
    limbs =
      limbs.length > MAX_BLENDED_LIMBS
        ? graph.branch({ selector }, [moved, limbs])
        : blend(graph, selector, moved, limbs);
  }
  const bits = graph.apply('and', amount[0], 31);
  const [forward, backward] = op === 'shl' ? (['shl', 'shr'] as const) : (['shr', 'shl'] as const);
  const shifted = limbs.map((value, limb) => {
    const neighbour = limbs[limb + direction];
    if (!neighbour) return graph.apply(op === 'ashr' ? 'sar' : forward, value, bits);
    // In two steps, because a word cannot be shifted by 32.
    const spill = graph.apply(backward, graph.apply(backward, neighbour, 1), graph.apply('xor', bits, 31));
    return graph.apply('or', graph.apply(forward, value, bits), spill);
  });
  const inRange = isBelow(graph, amount, 32 << stages);
  return fit(graph, graph.branch({ selector: inRange }, [shifted, shifted.map(() => fill)]), width);
}

/** The limbs without those at the top that are always zero. One is left at least. */
export function significant(limbs: Limbs): Limbs {
  return limbs.slice(0, Math.max(1, limbs.findLastIndex((limb) => !isConstant(limb, 0) && limb.longOnes !== 0n) + 1));
}
