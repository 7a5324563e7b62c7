import { expect } from 'vitest';
import { Pipeline } from '../../../compiler/pipeline.js';
import { randomDesign } from '../../lower/random-ir.js';
import { Random } from '../../support/random.js';
import { testWith } from '../../support/tools.js';
import { withoutUnusedModules } from '../../../compiler/ir/module.js';
import { checkEncoding } from './encoding.js';

testWith(['z3'], 'the SMT encoding of random designs agrees with the reference evaluator', async () => {
  let compared = 0;
  for (let seed = 0; seed < Number(process.env.SMT_SEEDS ?? 12); seed++) {
    const random = new Random(`smt ${seed}`);
    const design = new Pipeline({ optimise: false, keepUnknowns: false }).design(
      withoutUnusedModules(randomDesign(random)),
    );
    if (design) compared += await checkEncoding(design, random);
  }
  expect(compared).toBeGreaterThan(100);
});
