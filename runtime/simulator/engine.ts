import type { SoftwareProgram, TestProgram } from '../../compiler/backends/software/program.js';
import type { Speedups } from '../../compiler/backends/software/speedups.js';

/** Runs a test's program. The runner does the rest: text, failures, observers, progress and cancellation. */
export interface Engine {
  /** Its executions `replace` their program quickly, so a run may start with a draft. */
  readonly takesDrafts?: boolean;
  /** Where its language is better served than by the defaults. */
  readonly speedups?: Partial<Speedups>;
  /**
   * `header` holds the first words of memory, as `TEST_HEADER` lays them out. The engine may write the text of a
   * dump straight to the descriptor `dumpFile`, in place of reporting it.
   */
  start(program: TestProgram, header: Int32Array, onEvent: EventHandler, dumpFile?: number): Promise<Execution>;
  /** Gives up what it has kept for starting the same program again. */
  release?(): Promise<void>;
}

/**
 * Takes every event in order, except `host` events, which the engine answers in its own language. The payload is
 * valid only during the call. What the handler throws, `Execution.run` rejects with.
 */
export type EventHandler = (event: number, payload: Int32Array) => void;

export interface Execution {
  /** Calls the program's `run`, and gives its status and the header as it is afterwards. With no fuel, it does nothing else. */
  run(fuel: number): Promise<{ readonly status: number; readonly header: Int32Array }>;
  /** Some words of the program's memory, between runs. */
  read(address: number, size: number): Promise<Int32Array>;
  /** Goes on with what the program's `tune` or `without` gave, or with the old one if it must. */
  replace?(program: SoftwareProgram): void | Promise<void>;
  /** Called once, however the test ended. */
  close(): void;
}
