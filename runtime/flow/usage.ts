// `--synth`: the cells of a design. Flattening lets Yosys optimise across modules, and leaves no telling whose a LUT
// is. So the total comes from a flattened run, and the figures of the modules from a second that keeps them apart.
import { CELL_KINDS, FAMILIES } from './families.js';
import type { CellKind, FamilyName } from './families.js';
import { memoriesOf } from './memories.js';
import type { MemoryUse } from './memories.js';
import { instancesOf } from './netlist.js';
import type { NetlistModule } from './netlist.js';
import { synthesise } from './synthesis.js';
import type { Synthesis, SynthesisJob } from './synthesis.js';
import { emptyBoxes } from './verilog.js';

export interface CellCounts extends Readonly<Record<CellKind, number>> {
  /** The cells of no such kind, by type. */
  readonly other: Readonly<Record<string, number>>;
}

/** The cells of one instance, without those of the modules inside it. */
export interface ModuleUsage extends CellCounts {
  readonly name: string;
  readonly instances: number;
}

export interface Usage {
  readonly family: FamilyName;
  readonly modules: readonly ModuleUsage[];
  /** Of every instance in `modules`. */
  readonly sum: CellCounts;
  /** Of the flattened design. */
  readonly total: CellCounts;
  readonly memories: readonly MemoryUse[];
  readonly notes: readonly string[];
}

/** These take no room on a chip. */
const FREE_CELLS = /^(\$scopeinfo|VCC|GND|VHI|VLO)$/;

export async function usageOf(job: SynthesisJob): Promise<Usage> {
  const { family, device } = job.chip;
  const whole = await synthesise(job, 'whole');
  const apart = whole.elaborated.size > 1 ? await synthesise(job, 'modules') : whole;
  const instances = new Map<string, number>();
  for (const { name } of instancesOf(apart.netlist, apart.top)) instances.set(name, (instances.get(name) ?? 0) + 1);
  const modules = [...instances].map(([name, count]) => {
    const module = apart.netlist.get(name)!;
    return { name: sourceName(name, module), instances: count, ...countsOf(typesIn(apart, module), family) };
  });
  const total = countsOf(allTypes(whole), family);
  const notes = [...whole.notes, ...boxNotes(job, whole, total)];
  if (family === 'ice40' && !device && total.dsps > 0)
    notes.push('only an iCE40 Ultra or UltraPlus has DSPs; add `--board NAME` to count for the chip of a board');
  const memories = memoriesOf(whole, job.design, family);
  return { family, modules, sum: countsOf(allTypes(apart), family), total, memories, notes };
}

/** Yosys gives a module a new name for each set of parameters. */
function sourceName(name: string, { attributes }: NetlistModule): string {
  return (attributes.hdlname ?? name).replace(/^\\/, '');
}

function typesIn({ netlist }: Synthesis, { cells }: NetlistModule): string[] {
  return Object.values(cells)
    .map(({ type }) => type)
    .filter((type) => !netlist.has(type) && !FREE_CELLS.test(type));
}

function allTypes(synthesis: Synthesis): string[] {
  return [...instancesOf(synthesis.netlist, synthesis.top)].flatMap(({ module }) => typesIn(synthesis, module));
}

function countsOf(types: readonly string[], family: FamilyName): CellCounts {
  const counts = { luts: 0, flipFlops: 0, carries: 0, blockRams: 0, dsps: 0 };
  const other = new Map<string, number>();
  for (const type of types) {
    const kind = CELL_KINDS.find((each) => FAMILIES[family].cells[each].test(type));
    if (kind) counts[kind]++;
    else other.set(type, (other.get(type) ?? 0) + 1);
  }
  return { ...counts, other: Object.fromEntries([...other].sort()) };
}

/** A box that the family's library did not replace is still empty. */
function boxNotes({ design, chip }: SynthesisJob, { log }: Synthesis, { other }: CellCounts): string[] {
  const names = new Set(emptyBoxes(design).map(({ external }) => external!.name));
  return [...names]
    .filter((name) => Object.hasOwn(other, name) && !log.includes(`Replacing existing blackbox module \`\\${name}'`))
    .map((name) => `\`${name}\` has no source and is no ${chip.family} cell, so what is inside it is not counted`);
}
