import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { CoveredFile } from '../../../runtime/coverage/coverage.js';
import { lcovText } from '../../../runtime/coverage/lcov.js';
import { cEngine } from '../../../runtime/simulator/c/engine.js';
import { randomDesign } from '../../random/design.js';
import { compileText, messagesOf, passTests } from '../../support/hdl.js';
import { testEachSeed } from '../../support/seeds.js';
import { LONG, scratchFolder, testWith } from '../../support/tools.js';
import { coverageOf } from './counting.js';
import { randomCounts } from './random-counts.js';

function expectCounts(files: readonly CoveredFile[], wanted: ReturnType<typeof randomCounts>) {
  const lcov = lcovText(files);
  const limited = <Key>(counts: Map<Key, number>) => new Map([...counts].map(([key, n]) => [key, Math.min(n, 1000)]));
  const lines = new Map([...lcov.matchAll(/^DA:(\d+),(\d+)/gm)].map(([, line, count]) => [+line, +count]));
  const arms = [...lcov.matchAll(/^BRDA:(\d+),0,(\d+),(.*)/gm)];
  expect(new Map([...wanted.statements.keys()].map((line) => [line, lines.get(line)]))).toEqual(
    limited(wanted.statements),
  );
  expect(new Map(arms.map(([, line, arm, count]) => [`${line},${arm}`, Number(count) || 0]))).toEqual(
    limited(wanted.branches),
  );
  const toggles = files[0].entries.filter(({ kind }) => kind === 'toggle');
  expect(toggles.map(({ name, rose, fell }) => `${name} ${rose} ${fell}`)).toEqual(wanted.toggles);
}

for (const style of ['module', 'sequencer'] as const) {
  testEachSeed(`a random ${style} counts as a plain interpreter does`, { quick: 2, all: 12 }, async (seed) => {
    const wanted = randomCounts(seed, style);
    expectCounts(await coverageOf(wanted.design + wanted.test, { fourState: seed % 3 === 1 }), wanted);
  });
}

testEachSeed(
  'a run that stops counting what is complete gives the same figures',
  { quick: 1, all: 5 },
  async (seed) => {
    const wanted = randomCounts(seed, seed % 2 ? 'sequencer' : 'module', 4200);
    expectCounts(await coverageOf(wanted.design + wanted.test, { fourState: seed % 3 === 2, tuneAfter: 50 }), wanted);
  },
);

testWith(['cc'], 'the C engine counts as a plain interpreter does', async () => {
  for (const style of ['module', 'sequencer'] as const) {
    const wanted = randomCounts(100, style);
    expectCounts(await coverageOf(wanted.design + wanted.test, { engine: cEngine() }), wanted);
  }
});

test('random Verilog counts at its own lines as a plain interpreter does', LONG, async () => {
  for (let seed = 0; seed < 2; seed++) {
    const wanted = randomCounts(seed, 'verilog');
    const folder = scratchFolder([{ path: 'main.v', text: wanted.design }]);
    expectCounts(await coverageOf(`require "main.v"\n${wanted.test}`, {}, join(folder, 'test.hdl')), wanted);
  }
});

testEachSeed('counting changes no message or result of a random design', { quick: 0, all: 6 }, async (seed) => {
  const { text } = randomDesign(seed);
  const [plain, counted] = [compileText(text), compileText(text, { coverage: 'all' })];
  expect(messagesOf(counted)).toBe(messagesOf(plain));
  expect(await passTests(counted, { coverage: true })).toBe(await passTests(plain));
});
