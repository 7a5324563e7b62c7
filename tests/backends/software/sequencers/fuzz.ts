// The long run: npx tsx tests/backends/software/sequencers/fuzz.ts COUNT [FIRST_SEED]
import { checkCrowd } from './crowd.js';

const [count = 1000, first = 0] = process.argv.slice(2).map(Number);
const tally = new Map<string, number>();
for (let seed = first; seed < first + count; seed++) {
  const outcome = await checkCrowd(seed).catch((error: Error) => {
    console.log(`seed ${seed}: ${error.message.slice(0, 500)}`);
    return 'failed';
  });
  tally.set(outcome, (tally.get(outcome) ?? 0) + 1);
}
console.log([...tally].map(([outcome, times]) => `${times} ${outcome}`).join(', '));
process.exitCode = tally.has('failed') ? 1 : 0;
