import type { Speedups } from '../speedups.js';
import type { Graph } from '../values/graph.js';
import type { Effect } from '../values/value.js';
import { mergeStrands } from './merge.js';
import type { Strand } from './merge.js';
import { Uses } from './pivots.js';
import type { Pivot } from './pivots.js';
import { Placer } from './place.js';
import { substitute } from './substitute.js';

const MAX_DEPTH = 3;
/** Pivots in a row that may turn out useless before the search ends. */
const MAX_MISSES = 3;
/** A split must cut the expected work to this share, and by this many operations. */
const WANTED_SHARE = 0.85;
const MIN_SAVING = 4;
/** Nodes that trials may visit in all, so that a huge design compiles in linear time. */
const MAX_EFFORT = 150_000;
const MAX_GROWTH = 2;
/** Small logic may grow by this many nodes, whatever its size. */
const MIN_ROOM = 5000;

/**
 * Splits logic on the values that steer it, such as a state register: one copy for each state, with all that the
 * state decides folded away. Placing alone cannot do that, since a wire that several branches use goes before them all.
 * Gives nothing if no split pays.
 */
export function specialise(strands: readonly Strand[], graph: Graph, speedups: Speedups): Strand | undefined {
  const specialiser = new Specialiser(speedups);
  const result = specialiser.split(strands, graph, 0, Infinity);
  return specialiser.hasSplit ? result : undefined;
}

class Specialiser {
  hasSplit = false;
  private effort = MAX_EFFORT;

  constructor(private readonly speedups: Speedups) {}

  /** `room` is how many nodes the result may gain. */
  split(strands: readonly Strand[], graph: Graph, depth: number, room: number): Strand {
    if (depth === MAX_DEPTH || this.effort <= 0 || strands.length > MAX_EFFORT / 8) return mergeStrands(strands);
    const uses = new Uses(strands);
    this.effort -= uses.size;
    room = Math.min(room, Math.max(depth === 0 ? MIN_ROOM : 0, MAX_GROWTH * uses.size));
    const left = new Set(strands);
    const done: Strand[] = [];
    let misses = 0;
    for (const pivot of uses.pivots(this.speedups.sparseStates)) {
      if (misses === MAX_MISSES || this.effort <= 0) break;
      const steered = uses.strandsUsing(pivot.value).filter((strand) => left.has(strand));
      if (steered.length === 0) continue;
      const trial = this.attempt(steered, graph, pivot, room);
      misses = trial ? 0 : misses + 1;
      if (!trial) continue;
      this.hasSplit = true;
      room -= trial.growth;
      const share = Math.min(room, trial.size) / trial.arms.length;
      const arms = trial.arms.map((arm, index) => {
        const isExpected = index < pivot.states.length;
        return isExpected ? this.split(arm.strands, arm.graph, depth + 1, share) : mergeStrands(arm.strands);
      });
      room -= share * arms.length;
      done.push([branchOn(pivot, arms)]);
      for (const strand of steered) left.delete(strand);
    }
    return mergeStrands([...done, ...left]);
  }

  private attempt(strands: readonly Strand[], graph: Graph, pivot: Pivot, room: number): Trial | undefined {
    const before = new Placer(mergeStrands(strands));
    this.effort -= before.size * (pivot.states.length + 1);
    if (this.effort < 0) return undefined;
    const copy = (known?: number): Trial['arms'][number] => {
      const own = graph.fork();
      const constants = new Map(known === undefined ? [] : [[pivot.value, own.constant(known)]]);
      return { graph: own, strands: substitute(strands, before.nodes, own, constants) };
    };
    const arms = [...pivot.states.map(copy), ...(pivot.isOpen ? [copy()] : [])];
    const after = new Placer([
      branchOn(
        pivot,
        arms.map((arm) => mergeStrands(arm.strands)),
      ),
    ]);
    const pays = after.cost <= Math.min(WANTED_SHARE * before.cost, before.cost - MIN_SAVING);
    const growth = Math.max(0, after.size - before.size);
    return pays && growth <= room ? { arms, growth, size: after.size } : undefined;
  }
}

interface Trial {
  readonly arms: readonly { readonly graph: Graph; readonly strands: readonly Strand[] }[];
  readonly growth: number;
  readonly size: number;
}

/** `arms` has one for each state, and a last for any other value if the pivot is open. */
function branchOn({ value: selector, states }: Pivot, arms: readonly Strand[]): Effect {
  if (arms.length === 2) return { kind: 'branch', selector, arms: [arms[1], arms[0]] };
  return { kind: 'branch', selector, cases: states.slice(0, arms.length - 1).map((state) => [state]), arms };
}
