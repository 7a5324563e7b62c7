// The long run: npx tsx tests/fuzz/soak.ts COUNT [FIRST]. It saves the first input of each kind of fault in out/fuzz/.
// After a hang, out/fuzz/running has the number of the input.
import { mkdirSync, openSync, writeSync, writeFileSync } from 'node:fs';
import { Fuzzer } from './trial.js';

const SLOW_SECONDS = 3;

const [count = 50_000, first = 0] = process.argv.slice(2).map(Number);
const fuzzer = new Fuzzer();
const kinds = new Set<string>();
mkdirSync('out/fuzz', { recursive: true });
const progress = openSync('out/fuzz/running', 'w');
let faults = 0;
for (let number = first; number < first + count; number++) {
  const input = fuzzer.input(number);
  writeSync(progress, `${number}\n`, 0);
  try {
    const before = process.cpuUsage();
    await fuzzer.check(input);
    const seconds = process.cpuUsage(before).user / 1e6;
    if (seconds > SLOW_SECONDS) throw new Error(`${seconds} CPU-seconds`);
  } catch (error) {
    faults++;
    const { message, stack = '' } = error as Error;
    const frames = stack.split('\n').filter((line) => /^ +at /.test(line));
    const kind = `${message.replace(/`.*?`|\d+/g, '')}${frames[0]}`;
    if (kinds.has(kind)) continue;
    kinds.add(kind);
    writeFileSync(`out/fuzz/${number}.hdl`, input.text);
    console.log(`input ${number}, from ${input.path}: ${message.slice(0, 600)}\n${frames.slice(0, 5).join('\n')}`);
  }
  if ((number + 1) % 1000 === 0 || number + 1 === first + count) console.log({ ...fuzzer.counts, faults });
}
process.exitCode = faults > 0 ? 1 : 0;
