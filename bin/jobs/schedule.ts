// Runs tests and proofs, in this process or in a pool of workers. A job is plain data and its results are reported in
// the order given, so the output is the same for any `--jobs`.
import { Ledger } from '../../runtime/files/ledger.js';
import { tidily } from '../command/interrupt.js';
import { modeThat } from '../command/options.js';
import type { Options } from '../command/options.js';
import { noteResults } from '../command/overwrites.js';
import type { Result } from '../command/result.js';
import type { Session } from '../command/session.js';
import { hasJavaScriptModel, perform } from './job.js';
import type { Job, JobContext } from './job.js';

/** Does each job, here or in `--jobs` processes, and reports the results in order. */
export async function runJobs(session: Session, work: AsyncIterable<Job | Result>): Promise<void> {
  const { options, report } = session;
  if (!modeThat('writes', options.modes)) return runEach(session, work);
  const ledger = new Ledger(options.out);
  const before = report.results.length;
  let clockedTop: string | undefined;
  async function* notingTop(): AsyncGenerator<Job | Result> {
    for await (const item of work) {
      if ('subject' in item && 'top' in item.subject) clockedTop = item.subject.top;
      yield item;
    }
  }
  await runEach(session, notingTop());
  noteResults(session, ledger, report.results.slice(before), clockedTop);
}

async function runEach(session: Session, work: AsyncIterable<Job | Result>): Promise<void> {
  const { options, report, stop } = session;
  const jobs = await jobCount(options);
  if (jobs > 1) return runInPool(session, work, jobs);
  const context: JobContext = {
    options,
    stop,
    print: (bytes) => report.print(bytes),
    progress: (text) => report.terminal.progress(text),
    dependOn: (path) => session.dependencies.add(path),
  };
  for await (const item of work) {
    if ('status' in item) report.result(item);
    // Only a new process is sure to load afresh all that a model requires.
    else if (options.watch && item.kind === 'test' && hasJavaScriptModel(item.subject))
      return await runInPool(session, startingWith(item, work), 1);
    else for (const result of await perform(item, context)) report.result(result);
    if (stop.signal.aborted) return;
  }
}

export async function jobCount({ jobs = 1 }: Options): Promise<number> {
  return jobs === 'auto' ? (await import('node:os')).availableParallelism() : jobs;
}

async function* startingWith<Item>(first: Item, rest: AsyncIterable<Item>): AsyncGenerator<Item> {
  yield first;
  yield* rest;
}

async function runInPool(session: Session, work: AsyncIterable<Job | Result>, jobs: number): Promise<void> {
  const pool = new (await import('./pool.js')).Pool(session, jobs);
  await tidily(session.stop, async () => {
    try {
      for await (const item of work) {
        if ('status' in item) pool.enqueue(() => session.report.result(item));
        else await pool.start(item);
        if (session.stop.signal.aborted) break;
      }
      await pool.finish();
    } finally {
      pool.close();
    }
  });
}
