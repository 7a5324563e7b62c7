// Letting parts sleep takes about as long to prepare as tuning does, and a busy design gains nothing by it. So a run that
// began as a draft looks at its registers now and then, and changes over only once much of the design stands still.
import type { PartLayout, Sleep } from '../../compiler/backends/software/program.js';
import type { Execution } from './engine.js';

/** The share of the design that must be still, over a slice with this much fuel. */
const MIN_STILL_SHARE = 0.4;
const LOOK_FUEL = 32;
/** Each look comes this many times as late as the last. */
const BACK_OFF = 1.5;

export class Stillness {
  private dueCycle = 0;
  private parts?: readonly PartLayout[];
  private before?: readonly string[];

  constructor(private readonly sleep: Sleep) {}

  /** Call it between slices. Gives the fuel for the next, if it matters. */
  async look(execution: Execution, cycle: number): Promise<number | undefined> {
    if (cycle < this.dueCycle) return undefined;
    const { before } = this;
    this.parts ??= this.sleep.parts();
    const { parts } = this;
    const now = await statesOf(parts, execution);
    this.before = before ? undefined : now;
    if (!before) return LOOK_FUEL;
    const still = parts.filter((_, index) => now[index] === before[index]);
    const pays = still.reduce((sum, { share }) => sum + share, 0) >= MIN_STILL_SHARE;
    this.dueCycle = pays ? Infinity : BACK_OFF * cycle + LOOK_FUEL;
    if (pays) await execution.replace!(this.sleep.build());
    return undefined;
  }
}

async function statesOf(parts: readonly PartLayout[], execution: Execution): Promise<string[]> {
  const states: string[] = [];
  for (const { registers } of parts) {
    let state = '';
    for (const { address, size } of registers) state += `${(await execution.read(address, size)).join()},`;
    states.push(state);
  }
  return states;
}
