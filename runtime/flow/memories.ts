// What each memory of a design became.
import type { Design, Memory } from '../../compiler/ir/design.js';
import type { Span } from '../../compiler/source/span.js';
import { FAMILIES } from './families.js';
import type { Family, FamilyName } from './families.js';
import { instancesOf } from './netlist.js';
import type { NetlistMemory } from './netlist.js';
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

/** A larger memory is never cheaper as flip-flops. */
const SMALL_BITS = 256;
const STYLES = ['ram_style', 'rom_style', 'syn_ramstyle', 'syn_romstyle'];

const REASONS = {
  unclocked: 'it is read with no clock; put the word that is read straight into a register',
  cheaper: 'Yosys finds that cheaper at this size; the attribute `ram_style: "block"` overrules it',
  ports: 'no block RAM of this family has its number and kind of ports',
  asked: 'its attribute asks for that',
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
  const declared = design.modules.flatMap(({ memories }) => memories);
  const declaredAt = (at: Span | undefined): Memory[] =>
    declared.filter((memory) => at && memory.at?.file === at.file && memory.at.start === at.start);
  // A word that Verilog reserves has gained an underscore.
  const sourceName = (name: string, at: Span | undefined): string =>
    declaredAt(at).find((memory) => `${memory.name}_` === name)?.name ?? name;

  const kindOf = (name: string, isWritten: boolean): MemoryUse['became'] => {
    const types = cells.filter(([cell]) => cell.startsWith(`${name}.`)).map(([, { type }]) => type);
    if (types.some((type) => family.cells.blockRams.test(type))) return 'block RAM';
    if (types.some((type) => family.lutRams?.test(type))) return 'LUT RAM';
    if (!asLogic.has(name)) return 'nothing';
    return isWritten ? 'flip-flops' : 'logic';
  };
  const reasonFor = (name: string, memory: NetlistMemory, became: MemoryUse['became']): string | undefined => {
    if (became === 'block RAM') return undefined;
    if (became === 'nothing') return REASONS.unused;
    if (STYLES.some((key) => /^(logic|registers|distributed)$/.test(memory.attributes[key] ?? '')))
      return REASONS.asked;
    if (unclocked.has(name)) return REASONS.unclocked;
    return became === 'flip-flops' && memory.size * memory.width > SMALL_BITS ? REASONS.ports : REASONS.cheaper;
  };

  const uses: MemoryUse[] = [];
  for (const { prefix, module } of instancesOf(elaborated, top)) {
    const writes = Object.values(module.cells).filter(({ type }) => type.startsWith('$memwr'));
    for (const [name, memory] of Object.entries(module.memories ?? {})) {
      // Yosys makes a table of its own from a `case`.
      if (name.startsWith('$')) continue;
      const { size: depth, width } = memory;
      const isWritten = writes.some(({ parameters }) => parameters.MEMID === `\\${name}`);
      const became = kindOf(prefix + name, isWritten);
      const reason = reasonFor(prefix + name, memory, became);
      const at = map.placeOf(memory);
      uses.push({ name: prefix + sourceName(name, at), depth, width, became, reason, at });
    }
    // A memory that became registers as it was read has left only a net for each word.
    const words = Object.keys(module.netnames).flatMap((name) => /^([^$].*)\[\d+\]$/.exec(name)?.[1] ?? []);
    for (const name of new Set(words)) {
      const first = Object.entries(module.netnames).find(([each]) => each.startsWith(`${name}[`))![1];
      const at = map.placeOf(first);
      if (!unrolled.has(name) && declaredAt(at).length === 0) continue;
      const depth = words.filter((each) => each === name).length;
      const reason = unrolled.has(name) ? REASONS.unrolled : REASONS.fixed;
      uses.push({
        name: prefix + sourceName(name, at),
        depth,
        width: first.bits.length,
        became: 'flip-flops',
        reason,
        at,
      });
    }
  }
  return uses;
}
