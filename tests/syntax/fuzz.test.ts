import { expect, test } from 'vitest';
import { sourcesIn } from './corpus.js';
import { checkAgainstOhm, fuzz } from './fuzz.js';

test("Ohm's interpreter reads the conformance cases as the generated matcher does", () => {
  for (const { text } of sourcesIn('tests/conformance')) checkAgainstOhm(text);
});

test('mutated programs get messages, or format to the same tree', () => {
  expect(fuzz(1500, 'quick')).toBeGreaterThan(150);
});
