// The long run: npx tsx tests/backends/yaml/fuzz.ts COUNT [FIRST_SEED]
import { tryMutant } from './mutate.js';

const [count = 1000, first = 0] = process.argv.slice(2).map(Number);
let [loaded, faults] = [0, 0];
for (let seed = first; seed < first + count; seed++) {
  try {
    loaded += Number(tryMutant(seed));
  } catch (error) {
    faults++;
    console.log(`seed ${seed}: ${(error as Error).stack!.split('\n', 3).join(' ')}`);
  }
}
console.log(`${count} mutants: ${loaded} loaded, ${count - loaded - faults} refused, ${faults} faults`);
process.exitCode = faults > 0 ? 1 : 0;
