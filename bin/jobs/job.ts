import type { Proof, Test } from '../../compiler/ir/program.js';
import type { Design } from '../../compiler/ir/design.js';
import { DesignError } from '../../compiler/source/diagnostic.js';
import type { Options } from '../command/options.js';
import type { Result } from '../command/result.js';

/** Work that may be sent to another process, and so is plain data. */
export type Job = TestJob | ProofJob;

interface CommonFields {
  readonly file: string;
  readonly name: string;
  /** The name, without an extension, of the files that it writes. */
  readonly stem: string;
  /** Files that it must not overwrite. */
  readonly sources: readonly string[];
}

export interface TestJob extends CommonFields {
  readonly kind: 'test';
  /** A design is just clocked. */
  readonly subject: Test | Design;
  /** The width of the screen on which to draw a failure, if there is one. */
  readonly columns?: number;
  /** With `--seeds`, those that this job runs. */
  readonly seeds?: readonly number[];
}

export interface ProofJob extends CommonFields {
  readonly kind: 'proof';
  readonly proof: Proof;
}

export interface JobContext {
  readonly options: Options;
  readonly stop: AbortController;
  print(bytes: Uint8Array): void;
  progress(text: string): void;
  /** Notes a file that only running the job reads. */
  dependOn(path: string): void;
}

/** What is left for each kind of job to say. */
export type JobOutcome = Omit<Result, 'kind' | 'file' | 'name' | 'seconds'>;

export function hasJavaScriptModel(subject: Test | Design): boolean {
  const { modules } = 'program' in subject ? subject.design : subject;
  return modules.some(({ external }) => typeof external?.model === 'object');
}

/** A job has one result, or one for each seed. */
export async function perform(job: Job, context: JobContext): Promise<Result[]> {
  if (job.kind === 'proof')
    return [await resultOf(job, async () => (await import('./prove.js')).runProof(job, context))];
  if (job.seeds) return (await import('./seeds.js')).runSeeds(job, context);
  return [await resultOf(job, async () => (await import('./simulate.js')).simulate(job, context))];
}

export async function resultOf(job: Job, work: () => Promise<JobOutcome>): Promise<Result> {
  const started = performance.now();
  let outcome: JobOutcome;
  try {
    outcome = await work();
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    outcome = { status: 'error', diagnostics: [error.diagnostic] };
  }
  return { kind: job.kind, file: job.file, name: job.name, seconds: (performance.now() - started) / 1000, ...outcome };
}
