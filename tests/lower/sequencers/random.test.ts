import { test } from 'vitest';
import { testWith } from '../../support/tools.js';
import { checkSimulation, checkTools } from './trial.js';

const seeds = (first: number, count: number) => Array.from({ length: count }, (_, index) => first + index);

// In 2182, a def writes the word of memory that it was passed.
test.each([...seeds(0, 24), 2182])('random program %i does what the interpreter does, on every cycle', (seed) =>
  checkSimulation(seed),
);

test.each(seeds(30, 5))('random program %i does so with four states too', (seed) => checkSimulation(seed, true));

testWith(['iverilog'], 'random programs do the same under Icarus', () => checkTools(seeds(0, 8), ['iverilog']));
