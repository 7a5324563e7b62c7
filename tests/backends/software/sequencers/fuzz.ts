// The long run: npx tsx tests/backends/software/sequencers/fuzz.ts COUNT [FIRST_SEED] [crowd,embedded,c,python,js]
import type { Language } from '../standalone/support.js';
import { checkCrowd } from './crowd.js';
import { checkEmbedded, checkProgram } from './programs.js';

const [count = '1000', first = '0', targets = 'crowd'] = process.argv.slice(2);

async function check(target: string, seed: number) {
  if (target === 'crowd') return checkCrowd(seed);
  await (target === 'embedded' ? checkEmbedded(seed) : checkProgram(seed, [target as Language]));
  return 'agreed';
}

for (const target of targets.split(',')) {
  const tally = new Map<string, number>();
  for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
    const outcome = await check(target, seed).catch((error: Error) => {
      console.log(`${target}, seed ${seed}: ${error.message.slice(0, 500)}`);
      process.exitCode = 1;
      return 'failed';
    });
    tally.set(outcome, (tally.get(outcome) ?? 0) + 1);
  }
  console.log(`${target}: ${[...tally].map(([outcome, times]) => `${times} ${outcome}`).join(', ')}`);
}
