import type { TestProgram } from '../../compiler/backends/software/program.js';
import type { Speedups } from '../../compiler/backends/software/speedups.js';
import type { Test } from '../../compiler/ir/program.js';
import type { CountingTest } from '../../compiler/lower/coverage/counters.js';
import type { FourStateTest } from '../../compiler/lower/four-state/index.js';
import type { Pruning } from '../coverage/pruning.js';
import type { Engine } from './engine.js';
import type { RunDump, RunObserver } from './observer.js';
import type { PrintedLine } from './result.js';

export interface RunOptions {
  /** For `random`. Defaults to 1. */
  readonly seed?: number | bigint;
  /** Replaces the test's own `max_cycles`. */
  readonly maxCycles?: number;
  /** Keeps `x` and `z`, in a test that was compiled with `fourState`. */
  readonly fourState?: boolean;
  /** Defaults to generated JavaScript, which a design with a model in JavaScript always uses. */
  readonly engine?: Engine;
  /** For tuning: how many operations the copies of a module may add before its instances share one copy of the code. */
  readonly copyBudget?: number;
  /** For tuning: the cycles after which a run is long enough for the slowest optimisations. */
  readonly tuneAfter?: number;
  /** For tests: switches steps of the software backend off. */
  readonly speedups?: Partial<Speedups>;
  /** For tests: the cycles after which a run gets the code for jumps, whether or not it has been seen to wait. */
  readonly jumpAfter?: number;
  /** For tests: hears `Jumps.skipped` at the end. */
  readonly onSkipped?: (count: number) => void;
  /** Makes the design's checks only at edges, and not once more after the last. */
  readonly onlyAtEdges?: boolean;
  /** Counts the marks of a test that was compiled with `coverage`. */
  readonly coverage?: boolean;
  /** Filled by one run of a test, for more that differ only in their seeds. Only the sum of their `counts` is then right. */
  readonly built?: BuiltTest;
  readonly observers?: readonly RunObserver[];
  /** Takes the place of `observers`. */
  readonly dump?: RunDump;
  /** Without it, printed lines are dropped. */
  readonly onPrint?: (line: PrintedLine) => void;
  /** Takes the next bytes of a file that the test writes. Without it, they are dropped. */
  readonly onWrite?: (path: string, bytes: Uint8Array) => void;
  /** Called about 20 times a second in a long run. The event loop also turns then, so that signals are handled. */
  readonly onProgress?: (progress: { readonly cycle: number; readonly time: number }) => void;
  /** Ends the run as `cancelled`. Observers still get their `end`. */
  readonly signal?: AbortSignal;
}

/** The stages from a test to its program. Only `pruning` holds anything of a run. */
export interface BuiltTest {
  test?: Test;
  rails?: FourStateTest;
  counting?: CountingTest;
  program?: TestProgram;
  pruning?: Pruning;
}

export const DEFAULT_TUNE_AFTER = 50_000;
