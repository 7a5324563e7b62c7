import { expect, test } from 'vitest';
import { compileText } from '../support/hdl.js';
import { testSeeds } from '../support/seeds.js';
import { ENDLESS_FILES, RUNAWAYS } from './runaways.js';
import { Fuzzer } from './trial.js';

testSeeds('mutated programs give diagnostics or valid IR', { quick: 50, all: 450 }, async (seeds) => {
  const fuzzer = new Fuzzer();
  const counts = { unparsed: 0, refused: 0, accepted: 0 };
  for (const seed of seeds) {
    const input = fuzzer.input(seed);
    const result = await fuzzer.check(input).catch((cause) => Promise.reject(new Error(input.text, { cause })));
    counts[result]++;
  }
  expect(counts.unparsed).toBeLessThan(seeds.length / 9);
  expect(counts.accepted).toBeGreaterThan(seeds.length / 11);
});

// `npm run fuzz -- limits` runs these at the default limits, and measures them.
test.each(Object.keys(RUNAWAYS))('%s ends at a limit', (name) => {
  const limits = { steps: 100_000, hardware: 3000, fileSize: 300_000 };
  const [first] = compileText(RUNAWAYS[name], { files: ENDLESS_FILES, limits }).diagnostics;
  expect(first).toMatchObject({ code: 'limit', span: { line: expect.any(Number) } });
});

test('a clause of a contract cannot be inside a sequencer', () => {
  const text = 'module M\ninput a: Bool\noutput y: Bool = contract(a) { |r| sequencer { ensures r } }\nend';
  expect(compileText(text).diagnostics).toMatchObject([{ code: 'misplaced' }]);
});
