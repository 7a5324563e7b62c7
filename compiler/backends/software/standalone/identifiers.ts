import { NameSupply } from '../../../ir/names.js';
import { assignNames } from '../../hdl/naming.js';
import type { Member, Standalone } from './standalone.js';

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/**
 * Each signal's name in a target, and the stem of each memory's `read_` and `write_` functions. `legalise` must leave
 * its own results alone.
 */
export function memberNames(members: readonly Member[], legalise: (name: string) => string): Map<string, string> {
  const signals = members.filter(({ role }) => role !== 'memory').sort((a, b) => a.rank - b.rank);
  const supply = new NameSupply();
  const wanted = signals.map(({ name }) => name);
  const names = assignNames(wanted, supply, legalise);
  for (const { name } of members.filter(({ role }) => role === 'memory')) {
    let stem = name;
    while (supply.has(`read_${stem}`) || supply.has(`write_${stem}`)) stem += '_';
    for (const verb of ['read', 'write']) supply.claim(`${verb}_${stem}`);
    names.set(name, stem);
  }
  return names;
}

export function legalNames(wanted: readonly string[], legalise: (name: string) => string): string[] {
  const names = assignNames(wanted, new NameSupply(), legalise);
  return wanted.map((name) => names.get(name)!);
}

/** The methods of the class in Python and JS. */
export function methodsOf({ sequencers, program }: Standalone): string[] {
  if (sequencers) return ['start', 'resume', 'run', 'alive', 'cycles', 'report', 'main'];
  return ['eval', 'step', ...(program.finished === undefined ? [] : ['got_finish'])];
}
