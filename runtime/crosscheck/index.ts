// Checks the generated code with outside tools. A test runs once in the simulator, which records the design's ports
// (`recording.ts`); a bench then replays those inputs on each tool and compares the outputs. So a test's program is
// never translated, and a tool needs only a bench and a way to run it (`tools.ts`).
import { constants } from 'node:buffer';
import type { OutputFile } from '../../compiler/backends/output.js';
import type { Test } from '../../compiler/ir/program.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { describeSpan } from '../../compiler/source/span.js';
import type { TestResult } from '../simulator/result.js';
import { runTest } from '../simulator/run.js';
import type { BenchTarget, CrosscheckResult, CrosscheckTool } from './outcome.js';
import { recordTest } from './record.js';
import type { RecordOptions } from './record.js';
import { VECTOR_FILE } from './recording.js';
import type { Recording } from './recording.js';
import { replayAll, unable } from './session.js';
import type { ReplayOptions } from './session.js';
import { BENCH_WRITERS } from './tools.js';
import { checksPorts } from './verdict.js';

export { CROSSCHECK_TOOLS } from './outcome.js';
export type {
  BenchTarget,
  CrosscheckResult,
  CrosscheckTool,
  Mismatch,
  MissingProgram,
  ToolOutcome,
} from './outcome.js';
export { missingPrograms } from './tools.js';

export const BENCH_TARGETS = Object.keys(BENCH_WRITERS) as readonly BenchTarget[];

export type CrosscheckOptions = RecordOptions & ReplayOptions;

/** Runs each test, and replays those that pass on each tool. Many tests in one call share their builds. */
export async function crosscheck(
  tests: readonly Test[],
  tools: readonly CrosscheckTool[],
  options: CrosscheckOptions = {},
): Promise<CrosscheckResult[]> {
  const runs: { test: TestResult; refusal?: string; replay?: number }[] = [];
  async function* recordings(): AsyncGenerator<Recording> {
    let count = 0;
    for (const test of tests) {
      if (test.reachesInside) {
        runs.push({ test: await plainRun(test, options) });
        continue;
      }
      try {
        const { result, recording } = await recordTest(test, true, options);
        runs.push({ test: result, replay: recording && count++ });
        if (recording) yield recording;
      } catch (error) {
        if (!(error instanceof DesignError)) throw error;
        runs.push({ test: await plainRun(test, options), refusal: error.message });
      }
    }
  }
  const outcomes = await replayAll(recordings(), tools, options);
  return runs.map(({ test, refusal, replay }) => {
    if (replay !== undefined) return { test, tools: outcomes[replay] };
    return { test, tools: refusal && test.status === 'passed' ? tools.map((tool) => unable(tool, refusal)) : [] };
  });
}

/** Why no bench can repeat a test, if it does what no port of the design shows. */
export function whyNotReplayed({ reachesInside: at }: Test): string | undefined {
  return at && `not replayed, since it forces or writes a signal inside an instance (${describeSpan(at)})`;
}

/** The result of a test that could not be recorded. One that cannot be simulated at all has failed. */
async function plainRun(test: Test, { seed, maxCycles, signal, onPrint }: RecordOptions): Promise<TestResult> {
  try {
    return await runTest(test, { seed, maxCycles, signal, onPrint });
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    const failure = {
      reason: 'host',
      message: error.message,
      values: [],
      at: error.diagnostic.span,
      cycle: 0,
    } as const;
    return { name: test.name, status: 'failed', failure, cycles: 0, time: 0 };
  }
}

/**
 * A test as self-checking benches: the design, a bench for each target, and their vectors, all for one folder. A test
 * that fails or reaches inside an instance gives no files. It rejects with a `DesignError` if a target cannot express the test.
 */
export async function writeBenches(
  test: Test,
  targets: readonly BenchTarget[],
  options: RecordOptions & Pick<ReplayOptions, 'style'> = {},
): Promise<{ test: TestResult; files: OutputFile[]; notes: string[] }> {
  if (test.reachesInside) return { test: await plainRun(test, options), files: [], notes: [whyNotReplayed(test)!] };
  const { result, recording } = await recordTest(test, false, options);
  if (!recording) return { test: result, files: [], notes: [] };
  if (recording.vectors.reduce((sum, chunk) => sum + chunk.length, 0) > constants.MAX_STRING_LENGTH) {
    throw new DesignError(errorAt(test.at, 'limit', `the test "${test.name}" is too long to write as a bench`));
  }
  const benches = targets.map((target) => BENCH_WRITERS[target](recording, options.style));
  const unchecked = targets
    .filter((target) => !checksPorts(recording, target))
    .map((target) => `the ${target} bench checks nothing, because it sees no output of the design`);
  const vectors = { path: VECTOR_FILE, text: Buffer.concat(recording.vectors).toString('latin1') };
  return {
    test: result,
    files: [...benches.flatMap(({ files }) => files), vectors],
    notes: [...new Set([...benches.flatMap(({ notes }) => notes), ...unchecked])],
  };
}
