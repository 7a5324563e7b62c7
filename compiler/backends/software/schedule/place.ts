import { keyOf } from '../values/value.js';
import type { Branch, Cell, Compound, Effect, Region, Value } from '../values/value.js';

/** A branch this deep opens no more blocks, so that a long chain of multiplexers stays flat. */
const MAX_BLOCK_DEPTH = 30;

export type Node = Value | Compound;

/** A body of effects, or an arm of a value's branch. */
export class Block {
  readonly depth: number;
  /** The nodes to compute just before each effect, last first. An arm of a value has only slot 0. */
  readonly slots: (Node[] | undefined)[] = [];

  constructor(
    readonly parent?: Block,
    /** The slot of the parent that holds this block. */
    readonly slot = 0,
    /** The slot of the outermost block that does. */
    readonly outerSlot = 0,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  child(slot: number): Block {
    return new Block(this, slot, this.parent ? this.outerSlot : slot);
  }
}

export interface Placement {
  block: Block;
  slot: number;
  uses: number;
  /** It moved ahead of a write, so it must be computed where it stands. */
  hoisted: boolean;
  /** For a compound node: the results that are used. */
  results?: (Value & { op: 'result' })[];
}

/** A constant, or a word at a fixed address. It is read again at each use. */
export function isLeaf(node: Node): boolean {
  return node.op === 'const' || (node.op === 'load' && !node.cell.index && !node.cell.region);
}

/**
 * Decides where to compute each value that some effects need: in the innermost block that holds all its uses, just
 * before the first. So logic costs nothing in a cycle that does not need it.
 */
export class Placer {
  readonly root = new Block();
  readonly placements = new Map<Node, Placement>();
  /** The blocks of each branch's arms. A value's branch that is too deep has none. */
  readonly arms = new Map<Effect | Branch, Block[]>();
  /** The first outermost slot that writes each region or fixed cell. */
  private readonly firstWrites = new Map<Region | number, number>();

  constructor(effects: readonly Effect[]) {
    this.visit(effects, this.root);
    for (const node of this.reachable()) this.place(node);
  }

  private visit(effects: readonly Effect[], block: Block): void {
    effects.forEach((effect, slot) => {
      if (effect.kind === 'branch') {
        this.use(effect.selector, block, slot);
        const blocks = effect.arms.map(() => block.child(slot));
        this.arms.set(effect, blocks);
        effect.arms.forEach((arm, index) => this.visit(arm, blocks[index]));
        return;
      }
      const inputs = effect.kind === 'code' ? effect.inputs : [effect.value, effect.mask];
      for (const input of inputs) if (input) this.use(input, block, slot);
      if (effect.kind === 'store' && effect.cell.index) {
        this.use(effect.cell.index, block, slot);
        if (effect.mask) this.use(effect.cell.index, block, slot);
      }
      for (const state of effect.kind === 'code' ? [effect.region] : stateOf(effect.cell)) {
        if (state !== undefined && !this.firstWrites.has(state)) this.firstWrites.set(state, block.parent ? block.outerSlot : slot);
      }
    });
  }

  /** Every node that the effects need, each before those that it uses. */
  private reachable(): Node[] {
    const found = new Set<Node>(this.placements.keys());
    const add = (node: Node): unknown => isLeaf(node) || found.add(node);
    for (const node of found) {
      if (node.op === 'result') {
        add(node.of);
        if (node.of.op === 'branch') for (const arm of node.of.arms) add(arm[node.position]);
      } else operandsOf(node).forEach(add);
    }
    return [...found].sort((left, right) => right.id - left.id);
  }

  private place(node: Node): void {
    const placement = this.placements.get(node)!;
    if (node.op === 'result') {
      (this.use(node.of, placement.block, placement.slot)!.results ??= []).push(node);
      return;
    }
    let firstWrite = Infinity;
    if (node.op === 'opaque' && node.region) firstWrite = this.firstWrites.get(node.region) ?? Infinity;
    if (node.op === 'load') for (const state of stateOf(node.cell)) firstWrite = Math.min(firstWrite, this.firstWrites.get(state) ?? Infinity);
    const { parent, outerSlot } = placement.block;
    if (parent ? outerSlot >= firstWrite : placement.slot > firstWrite) {
      [placement.block, placement.slot, placement.hoisted] = [this.root, firstWrite, true];
    }
    const { block, slot } = placement;
    (block.slots[slot] ??= []).push(node);
    for (const operand of operandsOf(node)) this.use(operand, block, slot);
    if (node.op !== 'branch') return;

    const blocks = block.depth < MAX_BLOCK_DEPTH ? node.arms.map(() => block.child(slot)) : undefined;
    if (blocks) this.arms.set(node, blocks);
    node.arms.forEach((arm, index) => {
      for (const { position } of placement.results!)
        this.use(arm[position], blocks?.[index] ?? block, blocks ? 0 : slot);
    });
  }

  private use(node: Node, block: Block, slot: number): Placement | undefined {
    if (isLeaf(node)) return undefined;
    let placement = this.placements.get(node);
    if (!placement) this.placements.set(node, (placement = { block, slot, uses: 0, hoisted: false }));
    placement.uses++;
    while (placement.block !== block) {
      if (placement.block.depth > block.depth) {
        placement.slot = placement.block.slot;
        placement.block = placement.block.parent!;
      } else {
        slot = block.slot;
        block = block.parent!;
      }
    }
    placement.slot = Math.min(placement.slot, slot);
    return placement;
  }
}

function stateOf(cell: Cell): (Region | number)[] {
  return (cell.among ?? [cell]).map((one) => one.region ?? keyOf(one));
}

/** What a node always needs: not the arms of a branch. */
export function operandsOf(node: Exclude<Node, { op: 'result' }>): readonly Value[] {
  switch (node.op) {
    case 'const':
      return [];
    case 'load':
      return node.cell.index ? [node.cell.index] : [];
    case 'branch':
      return [node.selector];
    case 'opaque':
      return node.inputs;
    default:
      return [node.left, node.right];
  }
}

/** The cells that some values are computed from. */
export function cellsReadBy(roots: Iterable<Value>): { cells: Set<Value & { op: 'load' }>; opaque: boolean } {
  const [found, cells] = [new Set<Node>(roots), new Set<Value & { op: 'load' }>()];
  let opaque = false;
  for (const node of found) {
    if (node.op === 'load') cells.add(node);
    opaque ||= node.op === 'opaque';
    if (node.op !== 'result') for (const operand of operandsOf(node)) found.add(operand);
    else {
      found.add(node.of);
      if (node.of.op === 'branch') for (const arm of node.of.arms) found.add(arm[node.position]);
    }
  }
  return { cells, opaque };
}
