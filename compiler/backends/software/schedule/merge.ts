import type { Effect } from '../values/value.js';

/** Effects that must keep their order. Those of different strands may run in any. */
export type Strand = readonly Effect[];

interface Merged {
  readonly first: Effect & { kind: 'branch' };
  readonly arms: Strand[][];
}

/** Weaves strands into one, so that branches on the same condition become one branch with one copy of what they share. */
export function mergeStrands(strands: readonly Strand[]): Strand {
  if (strands.length === 1) return strands[0];
  const woven: (Effect | Merged)[] = [];
  const latest = new Map<string, number>();
  for (const strand of strands) {
    let previous = -1;
    for (const effect of strand) {
      if (effect.kind !== 'branch') {
        previous = woven.push(effect) - 1;
        continue;
      }
      const key = `${effect.selector.id} ${effect.cases?.join(';')}`;
      if ((latest.get(key) ?? -1) <= previous)
        latest.set(key, woven.push({ first: effect, arms: effect.arms.map(() => []) }) - 1);
      previous = latest.get(key)!;
      effect.arms.forEach((arm, index) => arm.length > 0 && (woven[previous] as Merged).arms[index].push(arm));
    }
  }
  return woven.map((item) => ('first' in item ? { ...item.first, arms: item.arms.map(mergeStrands) } : item));
}
