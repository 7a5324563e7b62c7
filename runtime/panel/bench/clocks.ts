import type { Clock } from '../data.js';

/** Several clocks, which start low. Each counts down to its next edge, so a long run loses no precision. */
export class Clocks {
  private readonly untilEdge: number[];
  private readonly hasRisen: boolean[];
  private sinceMainRose = 0;

  constructor(
    private readonly memory: Int32Array,
    private readonly clocks: readonly Clock[],
  ) {
    this.untilEdge = clocks.map(({ picoseconds }) => picoseconds / 2);
    this.hasRisen = clocks.map(() => false);
    for (const { address } of clocks) memory[address] = 0;
  }

  get haveAllRisen(): boolean {
    return this.hasRisen.every(Boolean);
  }

  /** How much of the main clock's cycle has passed. */
  get phase(): number {
    return this.sinceMainRose / this.clocks[0].picoseconds;
  }

  /** Makes the next edges, and tells whether the main clock rose. */
  advance(): boolean {
    const { memory, clocks, untilEdge } = this;
    const mainWasLow = memory[clocks[0].address] === 0;
    let wait = Infinity;
    for (const left of untilEdge) wait = Math.min(wait, left);
    for (let position = 0; position < clocks.length; position++) {
      untilEdge[position] -= wait;
      // A made clock's period may be a fraction, whose edges must still meet those of its reference.
      if (untilEdge[position] > 1e-3) continue;
      untilEdge[position] = clocks[position].picoseconds / 2;
      memory[clocks[position].address] ^= 1;
      this.hasRisen[position] = true;
    }
    const mainRose = mainWasLow && memory[clocks[0].address] === 1;
    this.sinceMainRose = mainRose ? 0 : this.sinceMainRose + wait;
    return mainRose;
  }
}
