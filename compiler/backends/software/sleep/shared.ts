import { InlinedInstance } from '../hardware/frame.js';
import type { InputWord, Resting } from '../hardware/shared-instance.js';
import type { Unit } from '../hardware/unit.js';
import type { Strand } from '../schedule/merge.js';
import { coneOf, Placer } from '../schedule/place.js';
import { surveyOf } from '../schedule/reorder.js';
import type { Value } from '../values/value.js';
import { findGate, mapGate } from './gates.js';
import { registersOf } from './parts.js';
import { stirring } from './stirring.js';

/** `effects` are those of the shared `tick`, and `define` makes a routine that is called as that is. */
export function restingOf(
  unit: Unit,
  effects: Strand,
  inputs: ReadonlyMap<number, InputWord>,
  define: (body: Strand) => string,
): Resting {
  const members = [...unit.effects().keys()];
  const words = new Map<Value, InputWord>();
  const picked = new Set<number>();
  for (const node of coneOf(surveyOf(effects).roots)) {
    if (node.op !== 'load') continue;
    for (const { address } of node.cell.among ?? []) picked.add(address);
    if (!node.cell.index && inputs.has(node.cell.address)) words.set(node, inputs.get(node.cell.address)!);
  }
  // An input that an index picks has uses that a gate does not see.
  const direct = [...words].flatMap(([load, { address }]) => (picked.has(address) ? [] : load));
  const inside = members.map((member) => (member instanceof InlinedInstance ? 0 : member.code.resting().cost));
  let routine: string | undefined;
  return {
    registers: registersOf(members),
    cost: inside.reduce((sum, cost) => sum + cost, new Placer(effects).cost),
    gate: mapGate(findGate(effects, direct), words),
    stirring(stirred) {
      routine ??= define(stirring(effects, stirred));
      return routine;
    },
  };
}
