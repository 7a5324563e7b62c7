import { expect, test } from 'vitest';
import { LONG, testWith } from '../../../support/tools.js';
import { LANGUAGES } from '../standalone/support.js';
import { checkCrowd } from './crowd.js';
import { checkEmbedded, checkProgram } from './programs.js';

const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);

testWith(['gcc', 'python3'], 'random programs run alike in every language', async () => {
  for (const seed of seeds(16)) await checkProgram(seed, seed < 4 ? LANGUAGES : []);
});

test.each(seeds(3))('random program %i runs alike with --run and as standalone JS', (seed) =>
  checkProgram(seed, ['js']),
);

test.each(seeds(12))('a host drives random program %i cycle by cycle', checkEmbedded);

test('sequencers that affect each other have the results and cycle counts of their hardware', LONG, async () => {
  const outcomes = [];
  for (const seed of seeds(30)) outcomes.push(await checkCrowd(seed));
  for (const kind of ['ended', 'bounded', 'deadlocked']) expect(outcomes).toContain(kind);
  expect(outcomes.filter((outcome) => outcome === 'looped' || outcome === 'refused').length).toBeLessThan(5);
});
