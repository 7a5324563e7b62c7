// A long run of the random designs and tests: npx tsx tests/backends/software/fuzz.ts [count] [first seed]
import { Random } from '../../support/random.js';
import { randomLowDesign } from '../hdl/random-design.js';
import { checkAgainstEvaluator } from './agreement.js';
import { randomSynchronousDesign } from './random-design.js';
import { checkAgainstInterpreter, randomTest } from './random-test.js';

const [count = 1000, first = 0] = process.argv.slice(2).map(Number);
let failures = 0;
for (let seed = first; seed < first + count; seed++) {
  const random = new Random(seed);
  const design = seed % 2 ? randomLowDesign(random) : randomSynchronousDesign(random, seed % 50 === 0 ? 6 : 1);
  try {
    checkAgainstEvaluator(design, random, random.chance(0.5) ? 0 : undefined);
    await checkAgainstInterpreter(randomTest(random));
  } catch (error) {
    failures++;
    console.error(`seed ${seed}:`, error instanceof Error ? error.stack?.split('\n').slice(0, 4).join('\n') : error);
  }
}
console.log(`${count} designs and as many tests, ${failures} failed`);
process.exitCode = failures > 0 ? 1 : 0;
