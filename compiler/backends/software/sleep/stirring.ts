import { SharedInstance } from '../hardware/shared-instance.js';
import type { Code, Load, Word } from '../code.js';
import type { Strand } from '../schedule/merge.js';
import { BASE } from '../schedule/schedule.js';
import { pickEffects } from '../values/actions.js';
import type { Effect } from '../values/value.js';
import { apply, at, put, when } from '../words.js';

/**
 * Effects that change nothing, but set `stirred` if the given ones would do more than write registers: change a word of
 * a memory, print, fail or call a model.
 */
export function stirring(effects: Strand, stirred: Load): Strand {
  const note = put(stirred, 1);
  return effects.flatMap((effect): readonly Effect[] => {
    if (effect.kind === 'branch') {
      return pickEffects(
        effect,
        effect.arms.map((arm) => stirring(arm, stirred)),
      );
    }
    if (effect.kind === 'code') {
      const { inputs, region } = effect;
      if (!(region instanceof SharedInstance)) return [{ kind: 'code', inputs: [], code: () => [note] }];
      return [{ kind: 'code', inputs, code: region.callInstead(region.code.resting().stirring(stirred)) }];
    }
    const { cell, value, mask } = effect;
    if (!cell.region) return [];
    const code = ([index, stored, bits]: readonly Word[]): Code => {
      const old = at(cell.address, cell.based ? apply('add', BASE, index) : index);
      return [when(apply('ne', bits ? apply('and', old, bits) : old, stored), [note])];
    };
    return [{ kind: 'code', inputs: [cell.index!, value, ...(mask ? [mask] : [])], code }];
  });
}
