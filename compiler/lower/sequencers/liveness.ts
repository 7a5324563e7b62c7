import type { Expr } from '../../ir/expression.js';
import { forEachExpr, ownExprs } from '../../ir/traverse.js';
import { appendTo, blocksOf, exitExprs, statesAfter } from './graph.js';
import type { Block, Graph, State } from './graph.js';
import type { Storage } from './storage.js';

export interface Lifetime {
  /** The states in which the variable holds a value that is read later. */
  readonly states: readonly State[];
  /** For each block whose assignments to it last past the cycle, the position of the first that does. */
  readonly stores: ReadonlyMap<Block, number>;
}

/** What one block does with one variable. */
interface Usage {
  readsEarlierValue: boolean;
  overwrites: boolean;
  /** The position of the first assignment that still shows at the end of the block. */
  lasting?: number;
}

/** The variables that live across a pause. Each is traced back from its reads, so short lives cost little. */
export function lifetimes(graph: Graph, storage: Storage, nextStates = statesAfter): Map<string, Lifetime> {
  const blocks = blocksOf(graph);
  const predecessors = new Map<Block, Block[]>();
  const pausers = new Map<State, Block[]>();
  const entering = new Map<Block, State[]>();
  for (const block of blocks) {
    for (const next of block.next) appendTo(predecessors, next, block);
    for (const state of nextStates(block)) appendTo(pausers, state, block);
  }
  for (const state of graph.states) if (!state.resting) appendTo(entering, state.entry, state);

  const found = new Map<string, Lifetime>();
  for (const [name, usages] of usagesOf(blocks, storage)) {
    const states: State[] = [];
    const paused = new Set<Block>();
    const live = new Set([...usages].filter(([, usage]) => usage.readsEarlierValue).map(([block]) => block));
    const liveAfter = (block: Block): unknown => usages.get(block)?.overwrites || live.add(block);
    for (const block of live) {
      predecessors.get(block)?.forEach(liveAfter);
      for (const state of entering.get(block) ?? []) {
        states.push(state);
        for (const pauser of pausers.get(state) ?? []) {
          paused.add(pauser);
          liveAfter(pauser);
        }
      }
    }
    const stores = new Map<Block, number>();
    for (const block of paused) {
      const usage = usages.get(block);
      if (usage?.lasting !== undefined) stores.set(block, usage.lasting);
      if (!usage?.overwrites) for (const earlier of predecessors.get(block) ?? []) paused.add(earlier);
    }
    if (states.length > 0) found.set(name, { states, stores });
  }
  return found;
}

function usagesOf(blocks: readonly Block[], storage: Storage): Map<string, Map<Block, Usage>> {
  const all = new Map([...storage.variables.keys()].map((name) => [name, new Map<Block, Usage>()]));
  for (const block of blocks) {
    const usageOf = (name: string): Usage | undefined => {
      const usages = all.get(name);
      if (usages && !usages.has(block)) {
        usages.set(block, { readsEarlierValue: false, overwrites: false });
      }
      return usages?.get(block);
    };
    const seen = new Set<Expr>();
    const visit = (expr: Expr): void => {
      const usage = expr.op === 'ref' && usageOf(expr.name);
      if (usage && !usage.overwrites) usage.readsEarlierValue = true;
    };
    block.actions.forEach((action, position) => {
      for (const root of ownExprs(action)) forEachExpr(root, visit, seen);
      const usage = action.kind === 'assign' && usageOf(action.target);
      if (!usage) return;
      if (action.low === 0 && action.value.width === storage.widthOf(action.target)) {
        usage.overwrites = true;
        usage.lasting = position;
      }
      usage.lasting ??= position;
    });
    for (const root of exitExprs(block.exit)) forEachExpr(root, visit, seen);
  }
  return all;
}
