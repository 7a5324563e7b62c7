// The long run: npx tsx tests/backends/software/standalone/fuzz.ts COUNT [FIRST_SEED] [c,python,js,sanitised,c++]
import { inFolder } from '../../../support/tools.js';
import { benchFiles, checkBench, randomRecording } from './replay.js';
import { quietly, SANITISED, WARNINGS } from './support.js';
import type { Language } from './support.js';

const [count = '100', first = '0', targets = 'c,python,js'] = process.argv.slice(2);

function check(target: string, seed: number) {
  const recording = randomRecording(seed);
  if (target === 'sanitised') return checkBench(recording, 'c', SANITISED);
  if (target !== 'c++') return checkBench(recording, target as Language, [`-O${seed % 4}`]);
  const files = benchFiles(recording, 'c');
  inFolder(files, (folder) => quietly('g++', [...WARNINGS, '-c', '-x', 'c++', files[1].path], folder));
}

let failures = 0;
for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  for (const target of targets.split(',')) {
    try {
      check(target, seed);
    } catch (error) {
      failures++;
      console.log(`${target}, seed ${seed}: ${(error as Error).message.slice(0, 700)}`);
    }
  }
}
console.log(`${count} designs on ${targets}: ${failures} failures`);
process.exitCode = failures > 0 ? 1 : 0;
