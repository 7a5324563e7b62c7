import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addTo } from '../../../runtime/coverage/counts.js';
import type { Counts } from '../../../runtime/coverage/counts.js';
import { Coverage, dataOf } from '../../../runtime/coverage/coverage.js';
import { coveragePage } from '../../../runtime/coverage/page.js';
import { cEngine } from '../../../runtime/simulator/c/engine.js';
import { reusingJavaScript } from '../../../runtime/simulator/javascript.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { compileText, sound } from '../../support/hdl.js';
import { scratchFolder, testWith } from '../../support/tools.js';
import { listed } from './counting.js';

// The queue, the memory and the `extern def` all hold state that a new program must find.
const TEXT = `module Part
  input x: UInt(13)
  output reg late: UInt(2) = 0
  mem seen: Vec(4096, UInt(1))
  seen[x[11..0]] := 1
  late := late + seen[7] if x == 4999
end
extern def calls -> UInt(16)
  js "this.count = (this.count ?? 0) + 1; if (this.count > 2) throw new Error('enough'); return this.count"
end
test "t" do
  parts = 2.times.map { Part.new }
  var sent: Queue(UInt(13))
  expect calls == 1
  for i in 0...5000
    parts.each { |part| part.x := i }
    sent << i
    step
  end
  expect sent.size == 5000 && sent[9] == 9 && parts[1].late == 1 && calls == 2
  step
  calls
end`;

async function expectFigures(options: RunOptions) {
  const { tests, coverage: plan } = sound(compileText(TEXT, { coverage: 'own' }));
  const counts: Counts = new Map();
  const built = {};
  for (const seed of [1, 2, 3]) {
    const result = await runTest(tests[0], { ...options, built, seed, coverage: true, tuneAfter: 1100 });
    expect(result).toMatchObject({ cycles: 5001, failure: { message: expect.stringContaining('enough') } });
    for (const [point, tally] of result.counts!) addTo(counts, point, tally);
  }
  await options.engine!.release?.();
  // Counting to the end would give 30,006.
  expect(Math.max(...[...counts.values()].map(({ count }) => count))).toBeLessThan(10_000);
  const coverage = new Coverage();
  coverage.add(dataOf(plan!, counts), 'the test');
  const files = coverage.files();
  expect(listed(files, 'branch')).toEqual(['6: if x == 4999 = 12', '6: else (not written) = 1000']);
  expect(listed(files, 'toggle')).toEqual([
    '2: x never falls at [12]',
    '3: late never changes at [1]; never falls at [0]',
  ]);
  expect(coveragePage(files)).toContain('<td>1,000+</td>');
}

test('a long run stops counting what is complete, over its seeds, and counts up to a failure in JavaScript', async () => {
  for (const copyBudget of [undefined, 0]) await expectFigures({ engine: reusingJavaScript(), copyBudget });
});

testWith(['cc'], 'the C engine moves such a run to a new build, and keeps that for the next seed', async () => {
  const cache = scratchFolder([]);
  await expectFigures({ engine: cEngine({ cache, keepsBuild: true }) });
  expect(readdirSync(join(cache, 'engine'))).toHaveLength(2);
});

test('a rebuilt run finds the tables that it needs, and the next seed starts without them', async () => {
  // The outputs are watched as one word of parities, which changes once the first of them has toggled.
  const text = `module Checks
  input x: UInt(8)
  [0x93, 0xa6, 0xca, 0xac, 0xde].each_with_index { |mask, n| output "p#{n}": Bool = (x & mask).xor_r }
end
test "t" do
  dut = Checks.new
  for x in [0, 1, 0]
    dut.x := x
    step
  end
  step 6000
  for x in 0..255
    dut.x := x
    step
  end
end`;
  const { tests, coverage: plan } = sound(compileText(text, { coverage: 'own' }));
  const built = {};
  const { counts } = await runTest(tests[0], { built, coverage: true, tuneAfter: 1100 });
  const coverage = new Coverage();
  coverage.add(dataOf(plan!, counts!), 'the test');
  expect(listed(coverage.files(), 'toggle')).toEqual([
    '2: x never falls at [7]',
    ...[0, 1, 2, 3, 4].map((n) => `3: p${n} toggles`),
  ]);
  expect(await runTest(tests[0], { built, coverage: true })).toMatchObject({ status: 'passed' });
});
