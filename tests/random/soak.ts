// The long run: npx tsx tests/random/soak.ts COUNT [FIRST_SEED] [CHECK,CHECK/N]. `/N` takes every Nth design only.
// It saves each design that fails in out/random/, where `hdlc --crosscheck` can run it again.
import { mkdirSync, writeFileSync } from 'node:fs';
import { randomDesign } from './design.js';
import { times } from './shapes.js';
import { CHECKS, tryDesigns } from './trial.js';
import type { Check } from './trial.js';

const BATCH = 50;

const [count = 2000, first = 0] = process.argv.slice(2, 4).map(Number);
const shares = (process.argv[4]?.split(',') ?? CHECKS).map((share) => share.split('/') as [Check, string?]);
const wanted = (seed: number) => shares.flatMap(([check, every = 1]) => (seed % Number(every) === 0 ? [check] : []));
if (shares.some(([check]) => !CHECKS.includes(check))) throw new Error(`the checks are ${CHECKS.join(', ')}`);

const agreed = new Map<Check, number>();
for (let done = 0; done < count; done += BATCH) {
  const seeds = times(Math.min(BATCH, count - done), (at) => first + done + at);
  const { faults, ran } = await tryDesigns(seeds, wanted);
  for (const check of ran) agreed.set(check, (agreed.get(check) ?? 0) + 1);
  for (const { seed, check, message } of faults) {
    const { text } = randomDesign(seed);
    mkdirSync('out/random', { recursive: true });
    writeFileSync(`out/random/${seed}.hdl`, text);
    console.log(`seed ${seed}, ${check}, ${text.length} characters: ${message.slice(0, 600)}`);
    process.exitCode = 1;
  }
  console.log(`${done + seeds.length} designs; agreed: ${[...agreed].map((entry) => entry.join(' ')).join(', ')}`);
}
