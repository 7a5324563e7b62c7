import { test } from 'vitest';
import { Random } from '../../support/random.js';
import { checkAgainstInterpreter, randomTest } from './random-test.js';

test.each(Array.from({ length: 40 }, (_, seed) => seed))('a random test runs as in a plain interpreter: %i', (seed) =>
  checkAgainstInterpreter(randomTest(new Random(seed))),
);
