import { appendTo } from '../../../source/maps.js';
import { isPair, keyOf } from '../values/value.js';
import type { Cell, Effect, Region, Value } from '../values/value.js';
import type { Strand } from './merge.js';
import { coneOf, inputsOf } from './place.js';

/** A longer body keeps its order, since sorting takes quadratic time. */
const MAX_SORTED = 400;
/** Nodes that may be visited in all. */
const MAX_EFFORT = 400_000;

/** A region, or the key of a fixed cell. */
export type State = Region | number;

/** Stands for whatever code does, so that code keeps its order. */
export const OUTSIDE: Region = {};

interface Access {
  readonly effects: Strand;
  readonly reads: ReadonlySet<State>;
  readonly writes: ReadonlySet<State>;
  /** Earlier effects that write some of the same, and so must stay earlier. */
  readonly follows: Access[];
}

/**
 * Sorts the effects of each body so that few registers are written before they are read, since each of those needs its
 * old value kept. Writes to one register keep their order. Gives the same strand if nothing moved.
 */
export function reorder(strand: Strand): Strand {
  let effort = MAX_EFFORT;

  function inBody(effects: Strand): Strand {
    if (effects.length > MAX_SORTED || effort < 0) return effects;
    const accesses: Access[] = [];
    for (const together of effects.length > 1 ? inPairs(effects) : []) {
      const { roots, writes } = surveyOf(together);
      const cone = coneOf(roots);
      effort -= cone.length;
      if (effort < 0) return effects;
      const reads = new Set(cone.flatMap((node) => (node.op === 'load' ? statesOf(node.cell) : [])));
      accesses.push({ effects: together, reads, writes, follows: [] });
    }
    const result = (effects.length > 1 ? sorted(accesses) : effects).map(inArms);
    return result.every((effect, index) => effect === effects[index]) ? effects : result;
  }

  function inArms(effect: Effect): Effect {
    if (effect.kind !== 'branch') return effect;
    const arms = effect.arms.map(inBody);
    return arms.every((arm, index) => arm === effect.arms[index]) ? effect : { ...effect, arms };
  }

  return inBody(strand);
}

/** The stores of two limbs stay together, since they may become that of one long word. */
function inPairs(effects: Strand): Strand[] {
  const groups: Effect[][] = [];
  effects.forEach((effect, index) => {
    const before = effects[index - 1];
    const isHigh = effect.kind === 'store' && (effect.cell.limb ?? 0) % 2 === 1;
    if (isHigh && before?.kind === 'store' && isPair(before.cell, effect.cell)) groups[groups.length - 1].push(effect);
    else groups.push([effect]);
  });
  return groups;
}

/** The values that some effects use, and the state that they write. */
export function surveyOf(effects: Strand): { roots: Set<Value>; writes: Set<State> } {
  const [roots, writes] = [new Set<Value>(), new Set<State>()];
  const visit = (effect: Effect): void => {
    for (const input of inputsOf(effect)) roots.add(input);
    if (effect.kind === 'branch') for (const arm of effect.arms) arm.forEach(visit);
    else if (effect.kind === 'store') for (const state of statesOf(effect.cell)) writes.add(state);
    else writes.add(OUTSIDE).add(effect.region ?? OUTSIDE);
  };
  effects.forEach(visit);
  return { roots, writes };
}

export function statesOf(cell: Cell): State[] {
  return (cell.among ?? [cell]).map((one) => one.region ?? keyOf(one));
}

/** Takes next the first effect that overwrites nothing that is still wanted, or else the one that frees most for its cost. */
function sorted(accesses: readonly Access[]): Effect[] {
  const [readers, writers] = [new Map<State, number>(), new Map<State, Access[]>()];
  for (const access of accesses) {
    for (const state of access.reads) readers.set(state, (readers.get(state) ?? 0) + 1);
    for (const state of access.writes) {
      access.follows.push(...(writers.get(state)?.slice(-1) ?? []));
      appendTo(writers, state, access);
    }
  }
  const kept = new Set<State>();
  const left = new Set(accesses);
  const costOf = ({ reads, writes }: Access): number => {
    let cost = 0;
    for (const state of writes) if (!kept.has(state) && (readers.get(state) ?? 0) > Number(reads.has(state))) cost++;
    return cost;
  };
  const reliefOf = (access: Access): number => {
    let relief = 0;
    for (const state of access.reads) {
      if (!kept.has(state) && !access.writes.has(state) && writers.has(state)) relief += 1 / readers.get(state)!;
    }
    return relief;
  };
  const next = (): Access => {
    let best: { access: Access; worth: number } | undefined;
    for (const access of left) {
      if (access.follows.some((earlier) => left.has(earlier))) continue;
      const cost = costOf(access);
      if (cost === 0) return access;
      const worth = reliefOf(access) / cost;
      if (!best || worth > best.worth) best = { access, worth };
    }
    return best!.access;
  };
  return accesses.flatMap(() => {
    const access = next();
    left.delete(access);
    for (const state of access.reads) readers.set(state, readers.get(state)! - 1);
    for (const state of access.writes) kept.add(state);
    return access.effects;
  });
}
