import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import type { Counts } from '../../runtime/coverage/counts.js';

/** How one test, replay or proof ended. It is plain data, so it can come from another process. */
export interface Result {
  /** `compile` stands for all the tests of a file that has errors. */
  readonly kind: 'test' | 'crosscheck' | 'proof' | 'compile';
  readonly file: string;
  readonly name: string;
  /** `error`: it could not be run. */
  readonly status: 'passed' | 'failed' | 'error' | 'cancelled';
  readonly seconds: number;
  /** A few words for the result's line, such as the count of cycles. */
  readonly summary?: string;
  /** Why it did not pass. */
  readonly diagnostics: readonly Diagnostic[];
  /** More lines for a person to read. */
  readonly notes?: readonly string[];
  /** More fields for `--format json`. */
  readonly data?: Readonly<Record<string, unknown>>;
  /** Only with `--seeds`. */
  readonly seed?: number;
  /** With `--coverage`. One result may hold those of several seeds. */
  readonly counts?: Counts;
  /** What it wrote. */
  readonly files?: readonly string[];
  /** What it printed, if a report needs that. */
  readonly output?: string;
}
