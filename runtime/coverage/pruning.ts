// A plain run skips the logic that a cycle does not need, and counting brings it back. But most points soon have nothing
// more to tell, so a long run changes over to a program that no longer counts those. The figures do not depend on when.
import type { TestProgram } from '../../compiler/backends/software/program.js';
import type { Complete } from '../../compiler/ir/coverage.js';
import type { Execution } from '../simulator/engine.js';
import { addTo, COUNT_LIMIT } from './counts.js';
import type { CountReader, Counts } from './counts.js';

/** A new program must be rid of this share of the points that the last one still counted. */
const MIN_GAIN = 0.1;
/** Running takes at least this many times as long as the rebuilding before it. */
const RUNNING_PER_REBUILD = 10;

/** Serves all the runs of one program, so it needs their counts to be added up. */
export class Pruning {
  private readonly earlier: Counts = new Map();
  private milliseconds = 0;
  private open = Infinity;

  /** `due` is in milliseconds of running. `dueCycle` takes its place if given. */
  constructor(
    private readonly program: TestProgram,
    private due: number,
    private dueCycle?: number,
  ) {}

  ran(milliseconds: number): void {
    this.milliseconds += milliseconds;
  }

  isDue(cycle: number): boolean {
    return this.dueCycle === undefined ? this.milliseconds >= this.due : cycle >= this.dueCycle;
  }

  /** Gives whether the execution has a new program. */
  async prune(execution: Execution, reader: CountReader): Promise<boolean> {
    const started = performance.now();
    const counts = new Map(this.earlier);
    for (const [point, tally] of await reader.read()) addTo(counts, point, tally);
    const complete = completeIn(counts);
    const open = reader.incomplete(complete);
    const pays = open < (1 - MIN_GAIN) * this.open;
    if (pays) {
      this.open = open;
      await execution.replace!(this.program.without(complete));
    }
    this.due = 2 * this.milliseconds + RUNNING_PER_REBUILD * (performance.now() - started);
    if (this.dueCycle !== undefined) this.dueCycle = 2 * this.dueCycle + 1;
    return pays;
  }

  ended(counts: Counts): void {
    for (const [point, tally] of counts) addTo(this.earlier, point, tally);
  }
}

function completeIn(counts: Counts): Complete {
  return new Map([...counts].map(([point, { count, rose, fell }]) => [point, count >= COUNT_LIMIT ? 1n : rose & fell]));
}
