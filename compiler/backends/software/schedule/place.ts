import { appendTo, remember } from '../../../source/maps.js';
import type { WordOp } from '../code.js';
import { isLongLoad, keyOf } from '../values/value.js';
import type { Branch, Cell, Compound, Effect, Region, Value } from '../values/value.js';

/** Past this many writes to one thing, a read just moves ahead of them all. */
const MAX_WRITES = 64;
const BRANCH_COST = 2;
/** A branch this deep opens no more blocks, so that a long chain of multiplexers stays flat. */
const MAX_BLOCK_DEPTH = 30;

export type ScheduledNode = Value | Compound;

/** Just before an effect of a block, or just before the results of an arm of a value. */
interface Position {
  readonly block: Block;
  readonly slot: number;
}

/** A body of effects, or an arm of a value's branch. */
export class Block {
  readonly depth: number;
  /** How likely it is to run, if all the arms of a branch are equally likely. */
  readonly chance: number;
  /** The nodes to compute at each position, last first. An arm of a value has only slot 0. */
  readonly slots: (ScheduledNode[] | undefined)[] = [];
  /** The fixed cells that are used at each position, once for each use. */
  readonly loads: (Value[] | undefined)[] = [];

  /** `outside` is the position of the branch that this is an arm of. */
  constructor(
    readonly outside?: Position,
    arms = 1,
  ) {
    this.depth = outside ? outside.block.depth + 1 : 0;
    this.chance = outside ? outside.block.chance / arms : 1;
  }
}

/** Two positions, each moved out to the innermost block that holds both. */
function meet(left: Position, right: Position): [Position, Position] {
  while (left.block !== right.block) {
    if (left.block.depth > right.block.depth) left = left.block.outside!;
    else right = right.block.outside!;
  }
  return [left, right];
}

export interface Placement {
  position: Position;
  uses: number;
  /** It moved ahead of a write, so it must be computed where it stands. */
  hoisted: boolean;
  /** For a compound node: the results that are used. */
  results?: (Value & { op: 'result' })[];
}

/** It is computed again at each use: a constant, a word at a fixed address, its test for a constant, or a join of those. */
export function isLeaf(node: ScheduledNode): boolean {
  if (node.op === 'eq' || node.op === 'ne')
    return node.right.op === 'const' && node.left.op === 'load' && isLeaf(node.left);
  if (node.op === 'join') return isLeaf(node.left) && isLeaf(node.right);
  return node.op === 'const' || (node.op === 'load' && !node.cell.index && !node.cell.region);
}

/**
 * Decides where to compute each value that some effects need: in the innermost block that holds all its uses, just
 * before the first. So logic costs nothing in a cycle that does not need it.
 */
export class Placer {
  readonly root = new Block();
  /** Every node that the effects need, except leaves, each before those that it uses. */
  readonly nodes: readonly ScheduledNode[];
  /** The count of operations, and how many of them to expect in one run. */
  size = 0;
  cost = 0;
  readonly placements = new Map<ScheduledNode, Placement>();
  /** The blocks of each branch's arms. A value's branch that is too deep has none. */
  readonly arms = new Map<Effect | Branch, Block[]>();
  /** The first cell of each long word that is loaded from a fixed address. */
  readonly longLoads = new Set<number>();
  /** Where each region or fixed cell is written. */
  private readonly writes = new Map<Region | number, Position[]>();

  constructor(effects: readonly Effect[]) {
    this.visit(effects, this.root);
    this.nodes = this.reachable();
    for (const node of this.nodes) this.place(node);
  }

  private count({ chance }: Block, cost: number): void {
    this.size++;
    this.cost += chance * cost;
  }

  private visit(effects: readonly Effect[], block: Block): void {
    effects.forEach((effect, slot) => {
      const here = { block, slot };
      this.count(block, effect.kind === 'store' ? 1 : BRANCH_COST);
      if (effect.kind === 'branch') {
        this.use(effect.selector, here);
        const blocks = effect.arms.map(() => new Block(here, effect.arms.length));
        this.arms.set(effect, blocks);
        effect.arms.forEach((arm, index) => this.visit(arm, blocks[index]));
      } else if (effect.kind === 'code') {
        for (const input of effect.inputs) this.use(input, here);
        if (effect.region) this.noteWrite(effect.region, here);
      } else {
        const { cell, value, mask } = effect;
        // A store under a mask also loads from its address.
        for (const input of [value, cell.index, mask, mask && cell.index]) if (input) this.use(input, here);
        for (const state of stateOf(cell)) this.noteWrite(state, here);
      }
    });
  }

  private noteWrite(state: Region | number, position: Position): void {
    appendTo(this.writes, state, position);
  }

  private reachable(): ScheduledNode[] {
    const found = new Set<ScheduledNode>(this.placements.keys());
    for (const node of found) for (const used of nodesUnder(node)) if (!isLeaf(used)) found.add(used);
    return [...found].sort((left, right) => right.id - left.id);
  }

  private place(node: ScheduledNode): void {
    const placement = this.placements.get(node)!;
    if (node.op === 'result') {
      const compound = this.use(node.of, placement.position)!;
      compound.results ??= [];
      compound.results.push(node);
      return;
    }
    if (node.op === 'opaque' && node.region) this.keepAhead(placement, node.region);
    if (node.op === 'load') for (const state of stateOf(node.cell)) this.keepAhead(placement, state);
    const { position } = placement;
    this.count(position.block, node.op === 'branch' || node.op === 'opaque' ? BRANCH_COST : 1);
    addAt(position.block.slots, position.slot, node);
    for (const operand of operandsOf(node)) this.use(operand, position);
    if (node.op !== 'branch') return;

    const blocks =
      position.block.depth < MAX_BLOCK_DEPTH ? node.arms.map(() => new Block(position, node.arms.length)) : undefined;
    if (blocks) this.arms.set(node, blocks);
    node.arms.forEach((arm, index) => {
      const inside = blocks ? { block: blocks[index], slot: 0 } : position;
      for (const result of placement.results!) this.use(arm[result.position], inside);
    });
  }

  /** Moves a read ahead of every write that could run before it. */
  private keepAhead(placement: Placement, state: Region | number): void {
    const writes = this.writes.get(state) ?? [];
    const isCrowded = writes.length > MAX_WRITES;
    for (const write of isCrowded ? [meet(writes[0], { block: this.root, slot: 0 })[0]] : writes) {
      const [read, written] = meet(placement.position, write);
      if (written.slot < read.slot || (isCrowded && written.slot === read.slot)) {
        [placement.position, placement.hoisted] = [written, true];
      }
    }
  }

  private use(node: ScheduledNode, position: Position): Placement | undefined {
    if (isLeaf(node)) {
      if (node.op === 'load') addAt(position.block.loads, position.slot, node);
      if (isLongLoad(node)) this.longLoads.add(keyOf(node.left.cell));
      return undefined;
    }
    const placement =
      this.placements.get(node) ?? remember(this.placements, node, { position, uses: 0, hoisted: false });
    placement.uses++;
    const [before, now] = meet(placement.position, position);
    placement.position = before.slot <= now.slot ? before : now;
    return placement;
  }
}

function stateOf(cell: Cell): (Region | number)[] {
  return (cell.among ?? [cell]).map((one) => one.region ?? keyOf(one));
}

/** What a node always needs: not the arms of a branch. */
function operandsOf(node: Exclude<ScheduledNode, { op: 'result' }>): readonly Value[] {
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
      node.op satisfies WordOp;
      return [node.left, node.right];
  }
}

/** What a node may need. A result of a branch needs its own value from each arm. */
export function nodesUnder(node: ScheduledNode): readonly ScheduledNode[] {
  if (node.op !== 'result') return operandsOf(node);
  return node.of.op === 'branch' ? [node.of, ...node.of.arms.map((arm) => arm[node.position])] : [node.of];
}

/** Some values, and all that they are computed from. */
export function coneOf(roots: Iterable<Value>): ScheduledNode[] {
  const found = new Set<ScheduledNode>(roots);
  for (const node of found) for (const used of nodesUnder(node)) found.add(used);
  return [...found];
}

/** The values that an effect uses, apart from those in its arms. */
export function inputsOf(effect: Effect): readonly Value[] {
  if (effect.kind !== 'store') return effect.kind === 'code' ? effect.inputs : [effect.selector];
  return [effect.value, effect.mask, effect.cell.index].filter((input) => input !== undefined);
}

/** The addresses of the fixed cells that some effects read, and those of them that are reached through an index. */
export function readsOf(effects: readonly Effect[]): { all: Set<number>; indexed: Set<number> } {
  const roots: Value[] = [];
  const gather = (effect: Effect): void => {
    for (const input of inputsOf(effect)) roots.push(input);
    if (effect.kind === 'branch') for (const arm of effect.arms) arm.forEach(gather);
  };
  effects.forEach(gather);
  const cells = coneOf(roots).flatMap((node) => (node.op === 'load' ? [node.cell] : []));
  const indexed = new Set(cells.flatMap(({ among = [] }) => among.map(({ address }) => address)));
  return { all: new Set([...indexed, ...cells.filter(({ index }) => !index).map(({ address }) => address)]), indexed };
}

function addAt<Item>(lists: (Item[] | undefined)[], index: number, item: Item): void {
  lists[index] ??= [];
  lists[index].push(item);
}
