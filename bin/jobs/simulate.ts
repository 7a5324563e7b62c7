import { withCurrentNames } from '../../compiler/ir/former-names.js';
import type { Design } from '../../compiler/ir/design.js';
import type { Test } from '../../compiler/ir/program.js';
import { DesignError, hasErrors } from '../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import { escalated } from '../../compiler/source/warnings.js';
import { cacheFolder } from '../../runtime/files/cache.js';
import { OutputFolder } from '../../runtime/files/output-folder.js';
import { TestFiles } from '../../runtime/files/test-files.js';
import type { Engine } from '../../runtime/simulator/engine.js';
import { reusingJavaScript } from '../../runtime/simulator/javascript.js';
import type { RunOptions } from '../../runtime/simulator/options.js';
import type { TestResult } from '../../runtime/simulator/result.js';
import { CLOCK_PICOSECONDS, runCycles, runTest } from '../../runtime/simulator/run.js';
import { tidily } from '../command/interrupt.js';
import type { Options } from '../command/options.js';
import { bytesOf, diagnosticOf } from '../command/outcome.js';
import { counted, grouped } from '../command/seed-tally.js';
import { hasJavaScriptModel } from './job.js';
import type { JobContext, JobOutcome, TestJob } from './job.js';

const DEFAULT_CYCLES = 100;
const QUIET_MILLISECONDS = 400;
/** A failed test is run again to draw it, unless it took longer than this. */
const MAX_REDRAWN_MILLISECONDS = 2000;

/** What the runs of one test share, if they differ only in their seeds. */
type Build = Pick<RunOptions, 'engine' | 'built'>;

export async function withBuild<T>(context: EngineContext, work: (build: Build) => Promise<T>): Promise<T> {
  const engine = context.options.engine === 'c' ? await cEngine(context, true) : reusingJavaScript();
  try {
    return await work({ engine, built: {} });
  } finally {
    await engine.release?.();
  }
}

/** Compiles a test's C into the cache, so that the workers that share its seeds need not each do so. */
export async function buildAhead(test: Test, context: EngineContext): Promise<void> {
  const { options } = context;
  if (hasJavaScriptModel(test)) return;
  const settings = { ...settingsOf(options), engine: await cEngine(context), signal: AbortSignal.abort() };
  await runTest(test, settings).catch((error) => {
    // Each worker meets it too, and reports it.
    if (!(error instanceof DesignError)) throw error;
  });
}

function settingsOf({ seed, cycles, fourState, coverage }: Options): RunOptions {
  return { seed, maxCycles: cycles, fourState, coverage: coverage !== undefined };
}

export async function simulate(job: TestJob, context: JobContext, build?: Build): Promise<JobOutcome> {
  const { options, stop } = context;
  const { subject } = job;
  const settings: RunOptions = { ...settingsOf(options), signal: stop.signal };
  const run = (more: RunOptions): Promise<TestResult> =>
    'program' in subject
      ? runTest(subject, { ...settings, ...more })
      : runCycles(subject, options.cycles ?? DEFAULT_CYCLES, { ...settings, ...more });
  const started = performance.now();
  const isPure = !runsHostCode(subject);
  const own = new TestFiles(
    new OutputFolder(options.out, job.sources),
    job.stem,
    'program' in subject ? subject.program : undefined,
  );
  const watched: RunOptions = {
    ...(build ?? { engine: options.engine === 'c' ? await cEngine(context) : undefined }),
    onPrint: (line) => {
      context.print(bytesOf(line));
      // A user's code may print too, so nothing may be held back.
      if (!isPure) context.progress('');
    },
    onWrite: (name, bytes) => own.write(name, bytes),
    onProgress: ({ cycle }) => {
      const elapsed = performance.now() - started;
      const rate = `${grouped(Math.round((cycle * 1000) / elapsed))} a second`;
      context.progress(elapsed < QUIET_MILLISECONDS ? '' : `cycle ${grouped(cycle)}, ${rate}: ${job.name}`);
    },
  };
  const period = 'program' in subject ? subject.clocks[0].picoseconds : CLOCK_PICOSECONDS;
  const traced = async (): Promise<{ result: TestResult; files?: string[]; notes?: string[] }> => {
    if (!options.modes.has('sim')) return { result: await run(watched) };
    const { recordWaveforms } = await import('./waveforms.js');
    const target = { folder: new OutputFolder(options.out, job.sources), stem: job.stem, period };
    const design = 'program' in subject ? subject.design : subject;
    const waveScope = options.waveScope && withCurrentNames(design, options.waveScope);
    return recordWaveforms(target, { ...options, waveScope }, (dump) => run({ ...watched, dump }));
  };
  const written = async (): ReturnType<typeof traced> => {
    try {
      const outcome = await traced();
      const paths = own.finish(outcome.result.status === 'passed');
      return paths.length > 0 ? { ...outcome, files: [...(outcome.files ?? []), ...paths] } : outcome;
    } finally {
      own.discard();
    }
  };
  // A user's code may never return, and then only the default Ctrl-C can end it.
  const {
    result,
    files,
    notes = [],
  } = isPure || options.modes.has('sim') ? await tidily(stop, written) : await written();

  const { status, failure, cycles } = result;
  const isDrawn = failure && job.columns && isPure && performance.now() - started < MAX_REDRAWN_MILLISECONDS;
  const drawing = isDrawn ? await (await import('./redraw.js')).drawFailure(job, failure, period, run) : [];
  const warnings = (result.warnings ?? []).map((warning) => escalated(warning, options.fatalWarnings));
  return {
    status: hasErrors(warnings) ? 'failed' : status,
    summary: counted(cycles, 'cycle'),
    diagnostics: (failure ? [diagnosticOf(failure)] : warnings).map((each) => withSeed(each, options)),
    counts: result.counts,
    notes: [...drawing, ...notes],
    data: {
      cycles,
      failure: failure && {
        reason: failure.reason,
        cycle: failure.cycle,
        instance: failure.instance,
        values: failure.values,
      },
    },
    files,
  };
}

function withSeed(diagnostic: Diagnostic, { seed }: Options): Diagnostic {
  if (seed === undefined || diagnostic.severity !== 'error') return diagnostic;
  return {
    ...diagnostic,
    hint: [diagnostic.hint, `to repeat this run, give \`--seed ${seed}\``].filter(Boolean).join('; '),
  };
}

type EngineContext = Pick<JobContext, 'options' | 'stop' | 'dependOn'>;

async function cEngine({ stop, dependOn }: EngineContext, keepsBuild = false): Promise<Engine> {
  const options = { cache: cacheFolder(), signal: stop.signal, onInclude: dependOn, keepsBuild };
  return (await import('../../runtime/simulator/c/engine.js')).cEngine(options);
}

export function runsHostCode(subject: Test | Design): boolean {
  return hasJavaScriptModel(subject) || ('program' in subject && subject.program.hostFunctions.length > 0);
}
