// What each memory of a design became.
import type { Design } from '../../compiler/ir/design.js';
import type { Span } from '../../compiler/source/span.js';
import { FAMILIES } from './families.js';
import type { Family, FamilyName } from './families.js';
import { instancesOf } from './netlist.js';
import type { Synthesis } from './synthesis.js';

export interface MemoryUse {
  /** With the instances that lead to it. */
  readonly name: string;
  readonly depth: number;
  readonly width: number;
  readonly became: 'block RAM' | 'LUT RAM' | 'flip-flops' | 'logic' | 'nothing';
  /** Why it is not block RAM. */
  readonly reason?: string;
  readonly at?: Span;
}

/** Yosys spends no block on a memory much smaller than this. */
const SMALL_BITS = 1024;

const REASONS = {
  unclocked: 'it is read with no clock; put the word that is read straight into a register',
  small: 'it is small',
  ports: 'no block RAM of this family has its ports, or an attribute forbids one',
  unused: 'nothing depends on it, or it is constant',
  fixed: 'it is written only at fixed addresses',
  unrolled: 'Yosys made registers of it while reading the Verilog',
};

export function memoriesOf(synthesis: Synthesis, design: Design, familyName: FamilyName): MemoryUse[] {
  const { top, elaborated, netlist, map, log } = synthesis;
  const family: Family = FAMILIES[familyName];
  const cells = Object.entries(netlist.get(top)!.cells).filter(([name]) => !name.startsWith('$'));
  const namesAfter = (pattern: RegExp): Set<string> => new Set(Array.from(log.matchAll(pattern), (found) => found[1]));
  const asLogic = namesAfter(/^Mapping memory \\(\S+) in module/gm);
  const unclocked = namesAfter(/^Checking read port address `\\(\S+)'\[\d+\] .*: (?!merged address FF)/gm);
  const unrolled = namesAfter(/Replacing memory \\(\S+) with list of registers/g);
  const declared = new Set(design.modules.flatMap(({ memories }) => memories.flatMap(({ at }) => placeKey(at) ?? [])));

  const fateOf = (name: string, bits: number, isWritten: boolean): Pick<MemoryUse, 'became' | 'reason'> => {
    const types = cells.filter(([cell]) => cell.startsWith(`${name}.`)).map(([, { type }]) => type);
    if (types.some((type) => family.cells.blockRams.test(type))) return { became: 'block RAM' };
    const otherReason = bits <= SMALL_BITS ? REASONS.small : REASONS.ports;
    const reason = unclocked.has(name) ? REASONS.unclocked : otherReason;
    if (types.some((type) => family.lutRams?.test(type))) return { became: 'LUT RAM', reason };
    if (asLogic.has(name)) return { became: isWritten ? 'flip-flops' : 'logic', reason };
    return { became: 'nothing', reason: REASONS.unused };
  };

  const uses: MemoryUse[] = [];
  for (const { prefix, module } of instancesOf(elaborated, top)) {
    const writes = Object.values(module.cells).filter(({ type }) => type.startsWith('$memwr'));
    for (const [name, memory] of Object.entries(module.memories ?? {})) {
      // Yosys makes a table of its own from a `case`.
      if (name.startsWith('$')) continue;
      const { size: depth, width } = memory;
      const isWritten = writes.some(({ parameters }) => parameters.MEMID === `\\${name}`);
      const fate = fateOf(prefix + name, depth * width, isWritten);
      uses.push({ name: prefix + name, depth, width, ...fate, at: map.placeOf(memory) });
    }
    // A memory that became registers as it was read has left only a net for each word.
    const words = Object.keys(module.netnames).flatMap((name) => /^([^$].*)\[\d+\]$/.exec(name)?.[1] ?? []);
    for (const name of new Set(words)) {
      const first = Object.entries(module.netnames).find(([each]) => each.startsWith(`${name}[`))![1];
      const at = map.placeOf(first);
      if (!unrolled.has(name) && !declared.has(placeKey(at) ?? '')) continue;
      const depth = words.filter((each) => each === name).length;
      const reason = unrolled.has(name) ? REASONS.unrolled : REASONS.fixed;
      uses.push({ name: prefix + name, depth, width: first.bits.length, became: 'flip-flops', reason, at });
    }
  }
  return uses;
}

function placeKey(at: Span | undefined): string | undefined {
  return at && `${at.file}:${at.start}`;
}
