// Replays random low designs on outside tools: `npx tsx tests/backends/hdl/soak.ts FIRST_SEED COUNT [TOOL,TOOL]`.
import type { CrosscheckTool } from '../../../runtime/crosscheck/index.js';
import { REPLAYS } from '../../../runtime/crosscheck/tools.js';
import { replayAll } from '../../../runtime/crosscheck/session.js';
import { Random } from '../../support/random.js';
import { RANDOM_CLOCKS, randomLowDesign } from './random-design.js';
import { recordReference } from './reference.js';

const BATCH = 60;

const [first, count] = process.argv.slice(2, 4).map(Number);
const tools = (process.argv[4]?.split(',') ?? Object.keys(REPLAYS)) as CrosscheckTool[];
let faults = 0;
for (let done = 0; done < count; done += BATCH) {
  const seeds = Array.from({ length: Math.min(BATCH, count - done) }, (_, index) => first + done + index);
  const recordings = seeds.map((seed) => {
    const random = new Random(seed);
    return recordReference(`seed ${seed}`, randomLowDesign(random), random, RANDOM_CLOCKS);
  });
  const outcomes = await replayAll(recordings, tools, { jobs: 1, cache: 'node_modules/.cache/hdlc' });
  outcomes.forEach((results, index) => {
    for (const { status, message } of results)
      if (status !== 'agreed') console.log(`fault ${++faults}, seed ${seeds[index]}: ${message}`);
  });
  console.log(`${done + seeds.length} designs, ${faults} faults`);
}
process.exitCode = faults > 0 ? 1 : 0;
