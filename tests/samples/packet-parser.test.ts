import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { prove } from '../../runtime/prover/prove.js';
import { runTest } from '../../runtime/simulator/run.js';
import { hdlc } from '../support/command.js';
import { compileFile, compileText, sound } from '../support/hdl.js';
import { LONG, ROOT, scratchFolder, testWith } from '../support/tools.js';

const PATH = 'samples/packet_parser.hdl';

test('100 seeds pass, and reach every branch', LONG, () => {
  const options = ['--seeds', '1..100', '--min-coverage', 'branches=100', '-o', scratchFolder()];
  const { status, stdout, stderr } = hdlc(ROOT, '--coverage', PATH, ...options);
  expect(stdout + stderr).toMatch(/branches +100\.0% +(\d+) of \1\b[^]*100 passed, 0 failed/);
  expect(status).toBe(0);
});

test.each([
  ['in.tready := out.tready', 'in.tready := true'],
  ['due != out.tkeep.count_ones', 'due > out.tkeep.count_ones'],
  ['in.tkeep[3..2]] if in.fire', 'in.tkeep[3..2]] if in.tready'],
])('the test fails if `%s` becomes `%s`', LONG, async (right, wrong) => {
  const [packets] = sound(compileText(readFileSync(join(ROOT, PATH), 'utf8').replace(right, wrong))).tests;
  const [built, statuses] = [{}, [] as string[]];
  for (let seed = 1; seed <= 10; seed++) statuses.push((await runTest(packets, { seed, built })).status);
  expect(statuses).toContain('failed');
});

testWith(['z3'], 'its proof passes', async () => {
  expect(await prove(sound(compileFile(PATH)).proofs[0], { solver: 'z3' })).toMatchObject({ passed: true });
});
