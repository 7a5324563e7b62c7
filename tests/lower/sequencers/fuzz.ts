// The long run: npx tsx tests/lower/sequencers/fuzz.ts COUNT [FIRST_SEED] [simulator,four-state,iverilog,ghdl,software]
import type { CrosscheckTool } from '../../../runtime/crosscheck/index.js';
import { checkSimulation, checkTools } from './trial.js';

const [count = '100', first = '0', targets = 'simulator,four-state,iverilog'] = process.argv.slice(2);

function check(target: string, seed: number) {
  if (target === 'simulator' || target === 'four-state') return checkSimulation(seed, target === 'four-state');
  return checkTools([seed], [target as CrosscheckTool]);
}

let failures = 0;
for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  for (const target of targets.split(',')) {
    await check(target, seed).catch((error: Error) => {
      failures++;
      console.log(`${target}, seed ${seed}: ${error.message.slice(0, 300)}`);
    });
  }
}
console.log(`${count} programs on ${targets}: ${failures} failures`);
process.exitCode = failures > 0 ? 1 : 0;
