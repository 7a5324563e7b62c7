/** `--seeds`: one build of a test, run for each seed of a job. */
import { addTo } from '../../runtime/coverage/counts.js';
import type { Counts } from '../../runtime/coverage/counts.js';
import { tidily } from '../command/interrupt.js';
import type { Result } from '../command/result.js';
import { MAX_KEPT_BYTES, MAX_REPORTED_BYTES, Transcript } from '../command/transcript.js';
import { resultOf } from './job.js';
import type { JobContext, TestJob } from './job.js';
import { runsHostCode, simulate, withBuild } from './simulate.js';

const PROGRESS_MILLISECONDS = 400;

export function runSeeds(job: TestJob, context: JobContext): Promise<Result[]> {
  const { options, stop } = context;
  const plain = { ...options, modes: new Set([...options.modes].filter((mode) => mode !== 'sim')) };
  const keepsOutput = options.format === 'json' || options.junit !== undefined;
  const transcript = new Transcript(options.format === 'json' ? MAX_KEPT_BYTES : MAX_REPORTED_BYTES);
  const quiet: JobContext = { ...context, print: (bytes) => transcript.add(bytes) };
  const runAll = (): Promise<Result[]> =>
    withBuild(context, async (build) => {
      const results: Result[] = [];
      const counts: Counts = new Map();
      let lastShown = performance.now();
      for (const seed of job.seeds!) {
        if (stop.signal.aborted) break;
        const one = { ...job, columns: undefined, stem: `${job.stem}_seed_${seed}` };
        const seeded = { ...quiet, options: { ...plain, seed: BigInt(seed) } };
        const { counts: own, ...result } = await resultOf(job, () => simulate(one, seeded, build));
        for (const [point, tally] of own ?? []) addTo(counts, point, tally);
        const printed = transcript.take();
        const output = keepsOutput || result.status !== 'passed' ? printed : '';
        const isTraced = options.modes.has('sim') && result.status === 'failed';
        const tracing = { ...context, print() {}, options: { ...options, seed: BigInt(seed) } };
        const traced = isTraced ? await resultOf(job, () => simulate(one, tracing)) : result;
        results.push({ ...result, seed, output, files: traced.files, notes: traced.notes });
        // What cannot be built fails in the same way for every seed, and slowly.
        if (result.status === 'error') return job.seeds!.map((each) => ({ ...result, seed: each, output: '' }));
        if (performance.now() - lastShown < PROGRESS_MILLISECONDS) continue;
        lastShown = performance.now();
        context.progress(`seed ${seed}: ${job.name}`);
      }
      return results.map((result, index) => (index === 0 ? { ...result, counts } : result));
    });
  return runsHostCode(job.subject) ? runAll() : tidily(stop, runAll);
}
