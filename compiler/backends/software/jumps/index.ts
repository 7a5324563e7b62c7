// Skips the cycles of a test in which only counters move. A *jump* guesses that each register gains the same amount at
// every edge, its *slope*, works out a *span* in which that is sure (`motion.ts`), and adds it all at once. What a
// jump cannot stand in for, such as a print or a thread that wakes, ends the span, so the plain program does that.
import type { Complete } from '../../../ir/coverage.js';
import type { InstanceLayout, Jumps } from '../program.js';
import type { Bench } from '../testbench/bench.js';
import { counter } from '../testbench/counters.js';
import { isHosted } from '../values/hosted.js';
import { addJumps } from './jump.js';

/** Jumps cost a test nothing until they are added. */
export interface OptionalJumps {
  readonly facts: Omit<Jumps, 'build'>;
  /** Makes the routine `run` jump. */
  add(): void;
  /** Must hear when `tick` stops counting some points. */
  prune(complete: Complete): void;
}

/** Gives nothing for a design with a model in JavaScript or C, which must see every edge. */
export function jumpsOf(bench: Bench): OptionalJumps | undefined {
  const { builder, hardware, test, timeline } = bench;
  if (!builder.speedups.jumps || test.design.modules.some(({ memories }) => memories.some(isHosted))) return undefined;
  const isDumped = test.dump !== undefined;
  const skipped = counter(builder);
  const levels = new Set(timeline.clocks.map(({ level }) => level.address));
  const showsClock = ({ signals, children }: InstanceLayout): boolean =>
    [...signals.values()].some((address) => levels.has(address)) || children.some(showsClock);
  let isAdded = false;
  let complete: Complete | undefined;
  return {
    facts: {
      edges: timeline.clocks.map(({ edges }) => edges.address),
      tracesEveryEdge: !isDumped || showsClock(hardware.scope),
      skipped: skipped.address,
    },
    add() {
      if (!isAdded) addJumps(bench, { complete, isDumped, skipped });
      isAdded = true;
    },
    prune(points) {
      complete = points;
      if (isAdded) addJumps(bench, { complete, isDumped, skipped });
    },
  };
}
