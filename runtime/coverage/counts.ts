/** Reads a run's counters, and adds up those of each point. */
import { limbCount } from '../../compiler/backends/software/program.js';
import type { InstanceLayout, TestProgram } from '../../compiler/backends/software/program.js';
import { mask } from '../../compiler/ir/bits.js';
import type { Ref } from '../../compiler/ir/expression.js';
import type { CountingTest } from '../../compiler/lower/coverage/counters.js';
import type { Execution } from '../simulator/engine.js';
import { readBits } from '../simulator/words.js';

/** How often a point was reached; or, for a signal, which bits have risen and which have fallen. */
export interface Tally {
  readonly count: number;
  readonly rose: bigint;
  readonly fell: bigint;
}

/** By the number of the point. */
export type Counts = Map<number, Tally>;

export const NOTHING: Tally = { count: 0, rose: 0n, fell: 0n };

/** Words that lie between counters are read with them, unless there are more than this. */
const MAX_GAP = 4096;

export function added(left: Tally, right: Tally): Tally {
  return { count: left.count + right.count, rose: left.rose | right.rose, fell: left.fell | right.fell };
}

export function addTo(counts: Counts, point: number, tally: Tally): void {
  counts.set(point, added(counts.get(point) ?? NOTHING, tally));
}

export async function readCounts(counting: CountingTest, program: TestProgram, execution: Execution): Promise<Counts> {
  const instances: InstanceLayout[] = [program.top];
  for (const instance of instances) for (const child of instance.children) instances.push(child);
  const owners = [
    { registers: program.variables, counters: counting.variables, toggles: [] },
    ...instances.map(({ module, registers }) => {
      const { counters = [], toggles = [] } = counting.modules.get(module.name) ?? {};
      return { registers, counters, toggles };
    }),
  ];
  const places = owners.flatMap(({ registers, counters, toggles }) =>
    [
      ...counters.map(({ count }) => count),
      ...toggles.flatMap(({ last, changed, watched }) => [last, changed, watched]),
    ].map(({ name, width }) => ({ address: registers.get(name)!, width })),
  );
  const values = await readAll(execution, places);

  const counts: Counts = new Map();
  for (const { registers, counters, toggles } of owners) {
    const valueOf = ({ name }: Ref): bigint => values.get(registers.get(name)!)!;
    for (const { count, points } of counters) {
      for (const point of points) addTo(counts, point, { ...NOTHING, count: Number(valueOf(count)) });
    }
    for (const { point, last, changed, watched } of toggles) {
      const [both, once] = [mask(watched.width) & ~valueOf(watched), valueOf(changed)];
      addTo(counts, point, { count: 0, rose: both | (once & valueOf(last)), fell: both | (once & ~valueOf(last)) });
    }
  }
  return counts;
}

async function readAll(
  execution: Execution,
  places: { address: number; width: number }[],
): Promise<Map<number, bigint>> {
  const values = new Map<number, bigint>();
  places.sort((a, b) => a.address - b.address);
  let first = 0;
  for (const [index, { address, width }] of places.entries()) {
    const end = address + limbCount(width);
    if (index + 1 < places.length && places[index + 1].address - end <= MAX_GAP) continue;
    const start = places[first].address;
    const words = await execution.read(start, end - start);
    for (const each of places.slice(first, index + 1))
      values.set(each.address, readBits(words, each.address - start, each.width));
    first = index + 1;
  }
  return values;
}
