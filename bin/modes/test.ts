import { basename, extname } from 'node:path';
import type { CoveragePlan } from '../../compiler/lower/coverage/plan.js';
import { fileNamer } from '../../runtime/files/file-names.js';
import type { Result } from '../command/result.js';
import { resultOfErrors, Selection } from '../command/selection.js';
import type { Session } from '../command/session.js';
import { CommandError } from '../command/usage.js';
import type { Job, TestJob } from '../jobs/job.js';
import { jobCount, runJobs } from '../jobs/schedule.js';

/** `--test`, `--sim` and `--coverage`. */
export async function runTests(session: Session): Promise<void> {
  if (session.options.engine === 'c') await requireCompiler();
  const selection = new Selection(session, 'test');
  const plans = new Map<string, CoveragePlan>();
  await runJobs(session, jobsOf(session, selection, plans));
  session.report.endSeeds();
  selection.finish();
  if (session.options.coverage && !session.stop.signal.aborted)
    await (await import('./coverage.js')).reportCoverage(session, plans);
}

async function requireCompiler(): Promise<void> {
  const { C_COMPILER, findCompiler } = await import('../../runtime/simulator/c/build.js');
  if (findCompiler()) return;
  const hint = `on Debian or Ubuntu: apt install ${C_COMPILER.package}; or use \`--engine js\``;
  throw new CommandError(`\`--engine c\` cannot find \`${C_COMPILER.program}\``, hint);
}

async function* jobsOf(
  session: Session,
  selection: Selection,
  plans: Map<string, CoveragePlan>,
): AsyncGenerator<Job | Result> {
  const { files, options, report } = session;
  const { fourState, coverage, seeds } = options;
  const columns = report.terminal.isScreen ? report.terminal.columns : undefined;
  const stemOf = fileNamer();
  for (const file of files) {
    let compilation = await session.compile(file, { fourState, coverage });
    if (compilation.coverage) plans.set(file, compilation.coverage);
    const clocksTop =
      options.modes.has('sim') && compilation.tests.length === 0 && file === options.inputs[0] && files.length === 1;
    if (clocksTop) compilation = await session.compile(file, { fourState, needsTop: true });
    const broken = resultOfErrors(file, compilation);
    if (broken) yield broken;
    const { design, tests } = compilation;
    const subjects =
      clocksTop && design
        ? [{ name: design.top, subject: design }]
        : tests.map((test) => ({ name: test.name, subject: test }));
    // Every test is named, picked or not, so that a filter or a shard does not change the names.
    const prefix = files.length > 1 ? `${basename(file, extname(file))} ` : '';
    const named = subjects.map((each) => ({ ...each, stem: stemOf(prefix + each.name) }));
    const sources = [...compilation.dependencies, ...options.plugins];
    const jobs = named.map((each): TestJob => ({ kind: 'test', file, sources, columns, ...each }));
    if (!seeds) yield* selection.pick(jobs);
    else for (const job of jobs) yield* shared(session, job, selection.pickSeeds(job.name, seeds));
  }
}

/** Shares a test's seeds among the workers, each of which builds it once. */
async function* shared(session: Session, job: TestJob, seeds: readonly number[]): AsyncGenerator<TestJob> {
  const { options, stop, dependencies } = session;
  const workers = await jobCount(options);
  const size = Math.ceil(seeds.length / workers);
  if (size < seeds.length && options.engine === 'c' && 'program' in job.subject) {
    const { buildAhead } = await import('../jobs/simulate.js');
    await buildAhead(job.subject, { options, stop, dependOn: (path) => dependencies.add(path) });
  }
  for (let first = 0; first < seeds.length; first += size) yield { ...job, seeds: seeds.slice(first, first + size) };
  // With no workers they have all run by now, so their line need not wait for the next test.
  if (workers === 1) session.report.endSeeds();
}
