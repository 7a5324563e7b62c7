import type { Design } from '../../../ir/design.js';
import { compileSequencers } from '../sequencers/index.js';
import { standaloneModel, standaloneSequencers } from './standalone.js';
import type { Standalone } from './standalone.js';

/** A design as a model of its hardware or, with `software`, as its top's sequencers. */
export function standaloneOf(design: Design, software = false): Standalone {
  return software ? standaloneSequencers(design, compileSequencers(design)) : standaloneModel(design);
}
