import { expect, test } from 'vitest';
import { runTest } from '../../runtime/simulator/run.js';
import { PROGRAMS } from '../runtime/crosscheck/support.js';
import { compileText } from '../support/hdl.js';
import { testEachSeed } from '../support/seeds.js';
import { LONG, testWith } from '../support/tools.js';
import { randomDesign } from './design.js';
import { CHECKS, tryDesigns } from './trial.js';

// `npm run fuzz -- designs` runs any number more.
testEachSeed('the evaluator and the simulator agree with the judge: seed %i', { quick: 6, all: 20 }, async (seed) => {
  const { faults, ran } = await tryDesigns([seed], () => ['evaluator', 'simulator']);
  expect(faults).toEqual([]);
  expect(ran).toHaveLength(2);
});

testWith([...PROGRAMS, 'z3'], 'every output agrees with the judge', async () => {
  // Between them, these small designs have a pin, a channel, a black box and no unknown state.
  const { faults, ran } = await tryDesigns([5, 31, 35, 51], () => CHECKS);
  expect(faults).toEqual([]);
  expect(new Set(ran.map(({ check }) => check))).toEqual(new Set(CHECKS));
});

test('a design that means something else fails its test', LONG, async () => {
  const statuses = [];
  for (let seed = 0; seed < 5; seed++) {
    const { tests } = compileText(randomDesign(seed).text.replaceAll(/^( +)if /gm, '$1if !'));
    statuses.push((await runTest(tests[0])).status);
  }
  expect(statuses).toContain('failed');
});
