import { expect, test } from 'vitest';
import { testSeeds } from '../support/seeds.js';
import { sourcesIn } from './corpus.js';
import { checkAgainstOhm, checkMutant, syntaxMutant } from './trial.js';

test("Ohm's interpreter reads the conformance cases as the generated matcher does", () => {
  for (const { text } of sourcesIn('tests/conformance')) checkAgainstOhm(text);
});

testSeeds('mutated programs get messages, or format to the same tree', { quick: 120, all: 1500 }, (seeds) => {
  let valid = 0;
  for (const seed of seeds) {
    try {
      valid += Number(checkMutant(seed));
    } catch (cause) {
      throw new Error(`seed ${seed}: ${JSON.stringify(syntaxMutant(seed))}`, { cause });
    }
  }
  expect(valid).toBeGreaterThan(seeds.length / 10);
});
