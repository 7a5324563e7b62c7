import { expect, test } from 'vitest';
import { compileText } from '../support/hdl.js';
import { ENDLESS_FILES, RUNAWAYS } from './runaways.js';
import { Fuzzer } from './trial.js';

test('mutated programs give diagnostics or valid IR, and never an exception', async () => {
  const fuzzer = new Fuzzer();
  for (let number = 0; number < 450; number++) {
    const input = fuzzer.input(number);
    await fuzzer.check(input).catch((cause) => Promise.reject(new Error(input.text, { cause })));
  }
  expect(fuzzer.counts.parsed).toBeGreaterThan(400);
  expect(fuzzer.counts.compiled).toBeGreaterThan(40);
});

// `limits.ts` runs these at the default limits, and measures them.
test.each(Object.keys(RUNAWAYS))('%s ends at a limit', (name) => {
  const limits = { steps: 100_000, hardware: 3000, fileSize: 300_000 };
  const [first] = compileText(RUNAWAYS[name], { files: ENDLESS_FILES, limits }).diagnostics;
  expect(first).toMatchObject({ code: 'limit', span: { line: expect.any(Number) } });
});

test('a clause of a contract cannot be inside a sequencer', () => {
  const text = 'module M\ninput a: Bool\noutput y: Bool = contract(a) { |r| sequencer { ensures r } }\nend';
  expect(compileText(text).diagnostics).toMatchObject([{ code: 'misplaced' }]);
});
