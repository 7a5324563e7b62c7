import type { FailureEvent } from '../../compiler/backends/software/program.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import type { Span } from '../../compiler/source/span.js';
import type { Counts } from '../coverage/counts.js';

export interface Failure {
  /** `limit` is a run that would not end, `overflow` too many calls or threads, `host` an `extern def` that threw. */
  readonly reason: FailureEvent['reason'] | 'host';
  /** One line that stands alone: `expect dut.count == 3 failed: why`. */
  readonly message: string;
  /** The condition as it was written. */
  readonly source?: string;
  /** Each side of a failed comparison. */
  readonly values: readonly { readonly source: string; readonly text: string }[];
  /** The path to the instance whose check failed. */
  readonly instance?: readonly string[];
  /** The signals of the test's harness that a failed `expect` read. */
  readonly reads?: readonly string[];
  readonly at?: Span;
  readonly cycle: number;
  /** Picoseconds since power-on. A `Simulation` has cycles but no time. */
  readonly time?: number;
}

export interface TestResult {
  readonly name: string;
  readonly status: 'passed' | 'failed' | 'cancelled';
  /** Present exactly when the test failed. */
  readonly failure?: Failure;
  /** Of a test that passed: checks that it ended too soon to make. */
  readonly warnings?: readonly Diagnostic[];
  /** With `coverage`, unless the run was stopped or its host code failed. */
  readonly counts?: Counts;
  readonly cycles: number;
  /** Picoseconds since power-on. */
  readonly time: number;
}

export interface PrintedLine {
  /** Without its line end. Bytes that are not UTF-8, which only `x.char` can make, show as U+FFFD. */
  readonly text: string;
  /** The exact bytes, present only when `text` does not encode to them. */
  readonly bytes?: Uint8Array;
  readonly origin: 'hardware' | 'test';
  /** A black box's JavaScript model printed it. */
  readonly fromModel?: true;
}
