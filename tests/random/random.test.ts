import { expect, test } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { runTest } from '../../runtime/simulator/run.js';
import { PROGRAMS } from '../runtime/crosscheck/support.js';
import { compileFile, compileText } from '../support/hdl.js';
import { testWith } from '../support/tools.js';
import { randomDesign } from './design.js';
import { times } from './shapes.js';
import { CHECKS, tryDesigns } from './trial.js';

// `soak.ts` runs any number more.
test('the evaluator and the simulator agree with the judge', async () => {
  const { faults, ran } = await tryDesigns(
    times(30, (seed) => seed),
    () => ['evaluator', 'simulator'],
  );
  expect(faults).toEqual([]);
  expect(ran).toHaveLength(60);
});

testWith([...PROGRAMS, 'z3'], 'every output agrees with the judge', async () => {
  const { faults, ran } = await tryDesigns(
    times(4, (at) => 40 + at),
    () => CHECKS,
  );
  expect(faults).toEqual([]);
  expect(new Set(ran)).toEqual(new Set(CHECKS));
});

test('a design that means something else fails its test', async () => {
  const statuses = [];
  for (let seed = 0; seed < 5; seed++) {
    const { tests } = compileText(randomDesign(seed).text.replaceAll(/^( +)if /gm, '$1if !'));
    statuses.push((await runTest(tests[0])).status);
  }
  expect(statuses).toContain('failed');
});

test('bit 0 of a wide pin is never enabled by a literal', async () => {
  const files = await emit(compileFile('tests/random/cases/pulled_pin.hdl').design!, 'verilog');
  expect(files.find(({ path }) => path === 'Board.v')!.text).toMatch(/bufif1 \(pad\[0\], 1'b0, \w+\[0\]\)/);
});
