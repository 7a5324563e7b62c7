import type { Design } from '../../../ir/design.js';
import { compileSequencers } from '../sequencers/index.js';
import { standaloneModel, standaloneSequencers } from './standalone.js';
import type { Standalone } from './standalone.js';

/** A design as a model of its hardware or, with `software`, as its top's sequencers. */
export function standaloneOf(design: Design, target: 'c' | 'python' | 'js', software = false): Standalone {
  if (software) return standaloneSequencers(design, compileSequencers(design));
  return standaloneModel(design, { longWords: target === 'c' });
}
