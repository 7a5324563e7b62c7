// The first form on the way to software: the IR's bit vectors, of any width, as a graph of operations on 32-bit words.
// The graph has no order, so equal computations merge and constants fold as it is built (`graph.ts`). `expressions.ts`
// and `actions.ts` translate the IR into it.
import type { Code, Load, Word, WordOp } from '../code.js';

/**
 * A word as a node in a graph with no order of execution: a pure function of memory as it is when a routine starts.
 * A node's `id` is greater than those of all that it uses. `ones` has the bits that may be 1. A long word has
 * `longOnes` for that, and is found only between a `join` and a `half` or a comparison.
 */
export type Value = { readonly id: number; readonly ones: number; readonly longOnes?: bigint } & (
  | { readonly op: 'const'; readonly value: number }
  | { readonly op: 'load'; readonly cell: Cell }
  | { readonly op: WordOp; readonly left: Value; readonly right: Value }
  | { readonly op: 'result'; readonly of: Compound; readonly position: number }
);

/** The words of a bit vector, lowest first. */
export type Limbs = readonly Value[];

/** A word of memory. */
export interface Cell {
  readonly address: number;
  /** The address counts from the routine's first parameter. */
  readonly based?: boolean;
  readonly index?: Value;
  /** Which word of its value this is, if not the first. */
  readonly limb?: number;
  /**
   * Stands for all the words that one write may change, where the address does not tell. A cell that has an `index`
   * and is ever written needs one.
   */
  readonly region?: Region;
  /** Instead of a region: the fixed cells that the index picks from. */
  readonly among?: readonly Cell[];
}

/** What tells a fixed cell from the others. */
export function keyOf({ address, based }: Cell): number {
  return based ? ~address : address;
}

/** Whether two cells are neighbours that can be read or written as one long word. */
export function isPair(low: Cell, high: Cell): boolean {
  const isAlike = low.based === high.based && low.index === high.index && low.region === high.region;
  return isAlike && high.address === low.address + 1 && !low.among && !high.among;
}

export function isLongLoad(value: Value | Compound): value is Value & Record<'left' | 'right', { cell: Cell }> {
  if (value.op !== 'join' || value.left.op !== 'load' || value.right.op !== 'load') return false;
  return isPair(value.left.cell, value.right.cell);
}

export type Region = object;

/** A node with several results. */
export type Compound = Branch | Opaque;

/** Picks an arm. Without `cases`: the first if the selector is not zero. With them, the last arm takes other values. */
export interface Decision {
  readonly selector: Value;
  readonly cases?: readonly (readonly number[])[];
}

export interface Branch extends Decision {
  readonly op: 'branch';
  readonly id: number;
  readonly arms: readonly Limbs[];
}

/** Code that computes its results into memory, and has no other effect. */
export interface Opaque {
  readonly op: 'opaque';
  readonly id: number;
  readonly inputs: readonly Value[];
  readonly code: (inputs: readonly Word[]) => Code;
  readonly results: readonly Load[];
  /** State that the code reads. */
  readonly region?: Region;
}

/** What a routine does, in order. No effect changes what a value reads. */
export type Effect =
  /** With a mask, the other bits stay as they are now, and are zero in `value`. */
  | { readonly kind: 'store'; readonly cell: Cell; readonly value: Value; readonly mask?: Value }
  | ({ readonly kind: 'branch'; readonly arms: readonly (readonly Effect[])[] } & Decision)
  /** The code must use its inputs before it changes `region`, or anything else that a value reads. */
  | {
      readonly kind: 'code';
      readonly inputs: readonly Value[];
      readonly code: (inputs: readonly Word[]) => Code;
      readonly region?: Region;
    };

export function armFor({ cases }: Decision, selector: number): number {
  if (!cases) return selector === 0 ? 1 : 0;
  const arm = cases.findIndex((values) => values.includes(selector));
  return arm < 0 ? cases.length : arm;
}

/** The low `width` bits of a word, or all of it. */
export function lowBits(width: number): number {
  return width >= 32 ? -1 : ~(-1 << width);
}

export function isConstant(value: Value, wanted: number): boolean {
  return value.op === 'const' && value.value === wanted;
}
