// The simulator. The compiler turns a design into a program, and this folder runs it: a test to its end (this file), a
// design under a user's control (`simulation.ts`), or sequencers as software (`sequencers.ts`). An `Engine` only
// executes. Text, failures and observers are handled here, so they are the same under JavaScript and C.
import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { RUN_STATUS, TEST_HEADER } from '../../compiler/backends/software/program.js';
import type { InstanceLayout, TestProgram } from '../../compiler/backends/software/program.js';
import { compileTest } from '../../compiler/backends/software/test.js';
import { withThreadsAccountedFor } from '../../compiler/backends/software/testbench/ending.js';
import { withDebts } from '../../compiler/backends/software/testbench/owed-checks.js';
import type { DumpedTest } from '../../compiler/backends/software/testbench/trace.js';
import { constant } from '../../compiler/ir/build.js';
import type { Design } from '../../compiler/ir/design.js';
import { topOf } from '../../compiler/ir/module.js';
import type { Test } from '../../compiler/ir/program.js';
import { withMadeClocks } from '../../compiler/lower/test-clocks.js';
import { withCounters } from '../../compiler/lower/coverage/counters.js';
import { withMemoriesShown, withVariablesShown } from '../../compiler/lower/shown.js';
import { startTest, withHighReset } from '../../compiler/lower/test-start.js';
import { CountReader } from '../coverage/counts.js';
import type { Counts } from '../coverage/counts.js';
import { Pruning } from '../coverage/pruning.js';
import type { EventHandler, Execution } from './engine.js';
import { describeFailure } from './failure.js';
import type { UntimedFailure } from './failure.js';
import { runFourState } from './four-state.js';
import { HostError } from './host.js';
import { JAVASCRIPT_ENGINE } from './javascript.js';
import { hasModels, Models } from './models.js';
import type { RunObserver, Selection } from './observer.js';
import { DEFAULT_TUNE_AFTER } from './options.js';
import type { RunOptions } from './options.js';
import { Output } from './output.js';
import type { TestResult } from './result.js';
import { Stillness } from './stillness.js';
import { Unchecked } from './unchecked.js';
import { Jumping } from './waiting.js';
import { filterOf, listingOf, Watch } from './watch.js';
import { readCount, writeBits } from './words.js';

const SLICE_MILLISECONDS = 50;
const LONG_RUN_MILLISECONDS = 150;
/** Tuning does not quicken the writing of a dump, which is most of such a run, so it takes longer to pay. */
const LONG_DUMP_MILLISECONDS = 1500;
/** What a build by the C compiler is taken to cost, where the first came from the cache. */
const NATIVE_BUILD_MILLISECONDS = 500;
const MIN_CYCLES_TO_TUNE = 2000;
/** Bounds the wait when a run turns slow all at once, as when it reaches the cycles to trace. */
const MAX_FUEL = 2 ** 18;
export const CLOCK_PICOSECONDS = 10_000;

/** Runs a test to its end. It rejects with a `DesignError` if the design cannot be simulated. */
export async function runTest(original: Test, options: RunOptions = {}): Promise<TestResult> {
  const { built = {} } = options;
  built.test ??= withDebts(withThreadsAccountedFor(asObserved(original, options)));
  const { test } = built;
  const run = (twoState: Test, settings: RunOptions): Promise<TestResult> =>
    runTwoState(twoState, settings, new Unchecked(test));
  return options.fourState ? runFourState(test, options, run) : run(test, options);
}

function selectionsOf({ observers = [], dump }: RunOptions): readonly Selection[] {
  if (dump && observers.length > 0) throw new Error('a run cannot have both a dump and observers');
  return dump ? [dump.selection] : observers;
}

function asObserved(original: Test, options: RunOptions): Test {
  const selections = selectionsOf(options);
  const words = Math.max(0, ...selections.map(({ memoryWords = 0 }) => memoryWords));
  const test = words > 0 ? withMemoriesShown(original, words) : original;
  return selections.some(({ variables }) => variables) ? withVariablesShown(test) : test;
}

async function runTwoState(test: Test, options: RunOptions, unchecked: Unchecked): Promise<TestResult> {
  const models = new Models();
  const { built = {}, observers = [], dump, maxCycles = test.maxCycles } = options;
  const engine = (!hasModels(test.design) && options.engine) || JAVASCRIPT_ENGINE;
  const selections = selectionsOf(options);
  const filters = selections.map(filterOf);
  const startDump = dump && ((top: InstanceLayout) => dump.start(listingOf(dump.selection, top)));
  if (options.coverage) built.counting ??= withCounters(test);
  // A model's file is loaded afresh for each run, and is linked into the program.
  if (hasModels(test.design)) [built.program, built.pruning] = [undefined, undefined];
  const buildStarted = performance.now();
  if (built.program) startDump?.(built.program.top);
  const subject: DumpedTest = { ...(built.counting?.test ?? test), maxCycles, dump: startDump };
  built.program ??= compileTest(subject, {
    link: models.link,
    observe: filters.length > 0 ? (instance, signal) => filters.some((wants) => wants(instance, signal)) : undefined,
    copyBudget: options.copyBudget,
    draft: engine.takesDrafts,
    speedups: { ...engine.speedups, ...options.speedups },
  });
  const { program, counting } = built;
  const least = engine.takesDrafts ? SLICE_MILLISECONDS : NATIVE_BUILD_MILLISECONDS;
  const rebuilding = Math.max(least, performance.now() - buildStarted);
  models.start(program.top, options.onPrint);
  const watches = observers.map((observer) => new Watch(observer, program));

  const output = new Output(options);
  let failure: UntimedFailure | undefined;
  const onEvent: EventHandler = (index, payload) => {
    const event = program.events[index];
    if (event.kind === 'trace') {
      if (event.reports === 'text') dump!.text(new Uint8Array(payload.buffer, payload.byteOffset + 4, payload[0]));
      else if (event.reports === 'state') dump!.state(payload);
      else for (const watch of watches) watch.take(payload);
    } else if (event.kind === 'failure') {
      const describe = (): UntimedFailure => describeFailure(event, payload, program.top);
      if (event.advisory) unchecked.note(event, describe);
      else failure ??= describe();
    } else if (event.kind === 'print') output.take(event, payload);
  };

  const execution = await engine.start(program, headerFor(options.seed ?? 1, selections), onEvent, dump?.descriptor);
  const now = { cycle: 0, time: 0 };
  const started: RunObserver[] = [];
  let status: number = RUN_STATUS.failed;
  const reader = counting && new CountReader(counting, program, execution);
  if (reader && execution.replace) built.pruning ??= new Pruning(program, rebuilding, options.tuneAfter);
  const traced = selections.map(({ cycles = {} }) => cycles);
  const jumping = new Jumping(program, execution, { ...options, cost: rebuilding / 4, maxCycles, traced });
  const { pruning } = built;
  const period = Math.min(...test.clocks.map(({ picoseconds }) => picoseconds));
  let counts: Counts | undefined;
  try {
    for (const { observer, signals } of watches) {
      observer.start(signals);
      started.push(observer);
    }
    status = await runInSlices(execution, now, program, options, { reader, pruning, jumping, period });
    if (status === RUN_STATUS.passed && !options.onlyAtEdges) {
      unchecked.isOver = true;
      await runSlice(execution, 0, now);
      failure ??= unchecked.failure();
    }
    if (status !== RUN_STATUS.paused) counts = await reader?.read();
    await jumping.report();
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    failure = { reason: 'host', message: error.message, values: [], at: error.at };
    await runSlice(execution, 0, now);
    // A process that has crashed cannot be read again.
    counts = await reader?.read().catch(() => reader.counts);
  } finally {
    execution.close();
    models.stop();
    output.endLine();
    for (const observer of started) observer.end?.(now.time, now.cycle);
  }
  dump?.end(now.time, now.cycle);
  if (counts) pruning?.ended(counts);
  const result = { name: test.name, cycles: now.cycle, time: now.time, ...(counts && { counts }) };
  if (failure) return { ...result, status: 'failed', failure: { ...failure, ...now } };
  if (status !== RUN_STATUS.passed) return { ...result, status: 'cancelled' };
  const warnings = unchecked.warnings();
  return { ...result, status: 'passed', ...(warnings.length > 0 && { warnings }) };
}

/** Runs a design that has no test: a reset, and then some cycles of all its clocks with the other inputs at zero. */
export function runCycles(design: Design, cycles: number, options: RunOptions = {}): Promise<TestResult> {
  const inputs = topOf(design).signals.filter(({ port }) => port === 'input');
  const names = new Set(['clk', ...inputs.filter(({ type }) => type?.kind === 'clock').map(({ name }) => name)]);
  const isBit = (name: string): boolean =>
    topOf(design).signals.every((signal) => signal.name !== name || (signal.port === 'input' && signal.width === 1));
  // A name that no signal can have stands for a clock or a reset that the top lacks.
  const test: Test = {
    name: design.top,
    design,
    clocks: [...names].map((name) => ({ signal: isBit(name) ? name : '', picoseconds: CLOCK_PICOSECONDS })),
    reset: isBit('rst') ? 'rst' : '',
    program: {
      variables: [],
      body: [{ kind: 'pause', count: constant(64, cycles) }],
      procedures: [],
      hostFunctions: [],
    },
    maxCycles: cycles,
  };
  return runTest(startTest(withMadeClocks(withHighReset(test))).test, { ...options, maxCycles: cycles });
}

function headerFor(seed: number | bigint, selections: readonly Selection[]): Int32Array {
  const header = new Int32Array(TEST_HEADER.size);
  const digest = createHash('sha256').update(String(seed)).digest();
  for (let index = 0; index < 4; index++) header[TEST_HEADER.seed + index] = digest.readInt32LE(4 * index);
  const bound = (cycle: number): bigint => BigInt(Math.floor(Math.max(0, Math.min(cycle, Number.MAX_SAFE_INTEGER))));
  writeBits(header, TEST_HEADER.traceFirst, 64, bound(Math.min(...selections.map(({ cycles }) => cycles?.first ?? 0))));
  writeBits(
    header,
    TEST_HEADER.traceLast,
    64,
    bound(Math.max(...selections.map(({ cycles }) => cycles?.last ?? Infinity))),
  );
  return header;
}

interface Now {
  cycle: number;
  time: number;
}

async function runSlice(execution: Execution, fuel: number, now: Now): Promise<number> {
  const { status, header } = await execution.run(fuel);
  now.cycle = readCount(header, TEST_HEADER.cycle);
  now.time = readCount(header, TEST_HEADER.time);
  return status;
}

/** What is done between the slices of a run. */
interface Upkeep {
  readonly reader?: CountReader;
  readonly pruning?: Pruning;
  readonly jumping: Jumping;
  /** That of the fastest clock. */
  readonly period: number;
}

/** Gives each call as much fuel as it burns in a slice, so that a signal is handled soon whatever the design's size. */
async function runInSlices(
  execution: Execution,
  now: Now,
  program: TestProgram,
  options: RunOptions,
  { reader, pruning, jumping, period }: Upkeep,
): Promise<number> {
  const { signal, onProgress, tuneAfter } = options;
  const started = performance.now();
  // Many instances of a little code make cycles slow and tuning quick.
  const isLong = (): boolean =>
    now.cycle >= (tuneAfter ?? DEFAULT_TUNE_AFTER) ||
    (tuneAfter === undefined && now.cycle >= MIN_CYCLES_TO_TUNE && performance.now() - started > LONG_RUN_MILLISECONDS);
  const dumpsAll = options.dump !== undefined && options.dump.selection.cycles === undefined;
  const isDeferred = (): boolean =>
    tuneAfter === undefined &&
    (jumping.defersTuning || (dumpsAll && performance.now() - started < LONG_DUMP_MILLISECONDS));
  let [fuel, lastTurn, { tune }] = [64, performance.now(), program];
  const stillness = program.sleep && new Stillness(program.sleep);
  while (!signal?.aborted) {
    if (await jumping.changeOver(now.cycle)) fuel = 64;
    else if (pruning) {
      // It tunes too.
      if (pruning.isDue(now.cycle) && (await pruning.prune(execution, reader!))) fuel = 64;
    } else if (tune && isLong() && !isDeferred()) {
      const tuned = tune();
      if (tuned) await execution.replace!(tuned);
      // New code is slow until it has warmed up.
      [tune, fuel] = [undefined, 64];
    }
    // Sleep does quicken a dump, so it need not wait for tuning.
    const maySleep = !tune || (dumpsAll && !pruning && !jumping.defersTuning && isLong());
    if (stillness && maySleep) fuel = (await stillness.look(execution, now.cycle)) ?? fuel;
    const before = performance.now();
    const status = await runSlice(execution, Math.min(fuel, jumping.fuel), now);
    const after = performance.now();
    pruning?.ran(after - before);
    jumping.ran(after - before);
    if (status !== RUN_STATUS.paused) return status;
    if (reader) await reader.keepUp(now.time / period);
    // A sample's slice says nothing of the pace.
    if (jumping.fuel < fuel) continue;
    const growth = Math.min(4, SLICE_MILLISECONDS / 4 / Math.max(after - before, 0.01));
    fuel = Math.max(1, Math.min(Math.round(fuel * growth), MAX_FUEL));
    if (after - lastTurn < SLICE_MILLISECONDS) continue;
    lastTurn = after;
    onProgress?.({ ...now });
    await setImmediate();
  }
  return RUN_STATUS.paused;
}
