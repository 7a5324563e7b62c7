/** Reads a run's counters, and adds up those of each point. */
import type { InstanceLayout, TestProgram } from '../../compiler/backends/software/program.js';
import { mask } from '../../compiler/ir/bits.js';
import type { Complete } from '../../compiler/ir/coverage.js';
import type { Ref } from '../../compiler/ir/expression.js';
import type { CountingTest, ModuleCounters } from '../../compiler/lower/coverage/counters.js';
import type { Execution } from '../simulator/engine.js';
import { readAll } from '../simulator/words.js';

/** How often a point was reached; or, for a signal, which bits have risen and which have fallen. */
export interface Tally {
  readonly count: number;
  readonly rose: bigint;
  readonly fell: bigint;
}

/** By the number of the point. */
export type Counts = Map<number, Tally>;

export const NOTHING: Tally = { count: 0, rose: 0n, fell: 0n };

/** A run may stop counting a point that has come this often, so no report shows more. */
export const COUNT_LIMIT = 1000;

export function added(left: Tally, right: Tally): Tally {
  return { count: left.count + right.count, rose: left.rose | right.rose, fell: left.fell | right.fell };
}

export function addTo(counts: Counts, point: number, tally: Tally): void {
  counts.set(point, added(counts.get(point) ?? NOTHING, tally));
}

/** No counter goes round in this time, or in so many cycles that pass at once. */
const MAX_UNREAD_MILLISECONDS = 1000;
const MAX_UNREAD_CYCLES = 2 ** 28;

interface Owner extends ModuleCounters {
  readonly registers: ReadonlyMap<string, number>;
}

/** A counter has 32 bits, so it is read from time to time and its gains are added up. */
export class CountReader {
  private readonly owners: readonly Owner[];
  /** As of the last reading. */
  readonly counts: Counts = new Map();
  private values = new Map<number, bigint>();
  private lastRead = { time: performance.now(), cycle: 0 };

  constructor(
    { modules, variables }: CountingTest,
    program: TestProgram,
    private readonly execution: Execution,
  ) {
    const instances: InstanceLayout[] = [program.top];
    for (const instance of instances) for (const child of instance.children) instances.push(child);
    this.owners = [
      { registers: program.variables, counters: variables, toggles: [] },
      ...instances.map(({ module, registers }) => {
        const { counters = [], toggles = [] } = modules.get(module.name) ?? {};
        return { registers, counters, toggles };
      }),
    ];
  }

  /** Call it between the slices of a run, with the cycles of its fastest clock. */
  async keepUp(cycle: number): Promise<void> {
    const [time, last] = [performance.now(), this.lastRead];
    if (time - last.time < MAX_UNREAD_MILLISECONDS && cycle - last.cycle < MAX_UNREAD_CYCLES) return;
    await this.read();
    this.lastRead = { time: performance.now(), cycle };
  }

  /** How many points still need work. */
  incomplete(complete: Complete): number {
    const points = new Set<number>();
    for (const { counters, toggles } of this.owners) {
      for (const point of counters.flatMap((counter) => counter.points)) if (!complete.get(point)) points.add(point);
      for (const { point, width } of toggles.flatMap(({ signals }) => signals))
        if (complete.get(point) !== mask(width)) points.add(point);
    }
    return points.size;
  }

  /** All that has been counted so far. */
  async read(): Promise<Counts> {
    const places = this.owners.flatMap(({ registers, counters, toggles }) =>
      [
        ...counters.map(({ count }) => count),
        ...toggles.flatMap(({ last, changed, watched }) => [last, changed, watched]),
      ].map(({ name, width }) => ({ address: registers.get(name)!, width })),
    );
    const before = this.values;
    this.values = await readAll(this.execution, places);
    for (const { registers, counters, toggles } of this.owners) {
      const valueOf = ({ name }: Ref, values = this.values): bigint => values.get(registers.get(name)!) ?? 0n;
      for (const { count, points } of counters) {
        const gain = Number(BigInt.asUintN(count.width, valueOf(count) - valueOf(count, before)));
        for (const point of points) addTo(this.counts, point, { ...NOTHING, count: gain });
      }
      for (const { signals, last, changed, watched } of toggles) {
        const [both, once] = [~valueOf(watched), valueOf(changed)];
        let [rose, fell] = [both | (once & valueOf(last)), both | (once & ~valueOf(last))];
        for (const { point, width } of signals) {
          addTo(this.counts, point, { count: 0, rose: rose & mask(width), fell: fell & mask(width) });
          [rose, fell] = [rose >> BigInt(width), fell >> BigInt(width)];
        }
      }
    }
    return this.counts;
  }
}
