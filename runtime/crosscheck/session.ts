import { link, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Style } from '../../compiler/backends/hdl/style.js';
import { DesignError } from '../../compiler/source/diagnostic.js';
import { Programs } from '../tools/programs.js';
import type { CrosscheckTool, Mismatch, ToolOutcome } from './outcome.js';
import { VECTOR_FILE } from './recording.js';
import type { Recording } from './recording.js';
import type { Bench, BuiltBench, PlacedBench } from './replay.js';
import { BENCH_WRITERS, REPLAYS } from './tools.js';
import { expectationOf, judge } from './verdict.js';
import type { Expectation } from './verdict.js';

export interface ReplayOptions {
  /** How many outside programs may run at once. Defaults to the number of cores. */
  readonly jobs?: number;
  /** A folder for what later runs can use again. Without it, Verilator's runtime is compiled each time. */
  readonly cache?: string;
  readonly signal?: AbortSignal;
  readonly style?: Style;
  /** Changes a bench before it is written. Tests use it to show that a damaged output is caught. */
  readonly editBench?: (bench: Bench, tool: CrosscheckTool) => Bench;
}

const IGNORED_TEXT = 'printed text was not compared, because a JavaScript model prints too';

interface BenchRun extends PlacedBench {
  readonly notes: readonly string[];
  readonly expectation: Expectation;
  readonly seconds: number;
  readonly outcomes: ToolOutcome[];
}

/** Replays each recording on each tool. Recordings go to disk as they come, and each tool then builds them together. */
export async function replayAll(
  recordings: AsyncIterable<Recording> | Iterable<Recording>,
  tools: readonly CrosscheckTool[],
  options: ReplayOptions = {},
): Promise<ToolOutcome[][]> {
  const root = resolve(await mkdtemp(join(tmpdir(), 'hdlc-crosscheck-')));
  try {
    const benchRuns = new Map(tools.map((tool) => [tool, [] as BenchRun[]]));
    const all: ToolOutcome[][] = [];
    for await (const recording of recordings) {
      const outcomes: ToolOutcome[] = [];
      await place(recording, join(root, String(all.push(outcomes))), benchRuns, outcomes, options);
    }
    const programs = new Programs(options.jobs ?? availableParallelism(), options.signal);
    const runs = [...benchRuns].map(([tool, list]) => runTool(tool, list, programs, join(root, tool), options.cache));
    // No program may still be running when its folder is removed.
    await Promise.allSettled(runs);
    await Promise.all(runs);
    return all.map((outcomes) => outcomes.sort((a, b) => tools.indexOf(a.tool) - tools.indexOf(b.tool)));
  } finally {
    await rm(root, { recursive: true, force: true });
  }
}

async function place(
  recording: Recording,
  home: string,
  benchRuns: ReadonlyMap<CrosscheckTool, BenchRun[]>,
  outcomes: ToolOutcome[],
  { editBench = (bench) => bench, style }: ReplayOptions,
): Promise<void> {
  await mkdir(home);
  await writeFile(join(home, VECTOR_FILE), recording.vectors);
  // Far more than the slowest tool needs: it only ends a replay that hangs.
  const seconds = Math.min(600 + Math.ceil(recording.instantCount / 10), 2_000_000);
  for (const [tool, list] of benchRuns) {
    let bench: Bench;
    try {
      bench = editBench(BENCH_WRITERS[REPLAYS[tool].target](recording, style), tool);
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      outcomes.push(unable(tool, error.message));
      continue;
    }
    const folder = join(home, tool);
    await mkdir(folder);
    await link(join(home, VECTOR_FILE), join(folder, VECTOR_FILE)).catch(() =>
      writeFile(join(folder, VECTOR_FILE), recording.vectors),
    );
    for (const { path, text } of bench.files) {
      if (path.includes('/')) await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), text);
    }
    const expectation = expectationOf(recording, REPLAYS[tool]);
    const notes = expectation.ignoresText ? [...bench.notes, IGNORED_TEXT] : bench.notes;
    list.push({ ...bench, notes, folder, expectation, seconds, outcomes });
  }
}

async function runTool(
  tool: CrosscheckTool,
  benchRuns: readonly BenchRun[],
  programs: Programs,
  folder: string,
  cache?: string,
): Promise<void> {
  if (benchRuns.length === 0) return;
  await mkdir(folder);
  const built = await REPLAYS[tool].build(benchRuns, { programs, folder, cache: cache && resolve(cache) });
  const finish = async (benchRun: BenchRun, index: number): Promise<void> => {
    const outcome = await runBench(tool, benchRun, built[index], programs);
    if (outcome.status !== 'agreed' || !benchRun.expectation.isEmpty) benchRun.outcomes.push(outcome);
  };
  await Promise.all(benchRuns.map(finish));
}

async function runBench(
  tool: CrosscheckTool,
  benchRun: BenchRun,
  built: BuiltBench,
  programs: Programs,
): Promise<ToolOutcome> {
  const { expectation, seconds } = benchRun;
  const notes = [...benchRun.notes, ...('failure' in built ? [] : (built.notes ?? []))];
  const { mismatch, failure } =
    'failure' in built
      ? { mismatch: undefined, failure: built.failure }
      : judge(await programs.run(built, benchRun.folder, { seconds }), expectation);
  if (mismatch) return { tool, status: 'mismatch', message: describe(tool, mismatch), mismatch, notes };
  if (failure) return { tool, status: 'error', message: `${tool} could not replay the test: ${failure}`, notes };
  return { tool, status: 'agreed', message: `${tool} agrees`, notes };
}

export function unable(tool: CrosscheckTool, reason: string): ToolOutcome {
  return { tool, status: 'unable', message: `${tool} cannot take part: ${reason}`, notes: [] };
}

function describe(tool: CrosscheckTool, { cycle, port, expected, actual }: Mismatch): string {
  if (port) return `${tool} differs in cycle ${cycle}: ${port} is ${actual}, but ${expected} in hdlc's simulator`;
  return `${tool} differs near cycle ${cycle}: it printed ${actual} where hdlc's simulator printed ${expected}`;
}
