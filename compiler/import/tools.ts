import { DesignError, errorAt } from '../source/diagnostic.js';
import { limitHint } from '../source/limits.js';
import type { Span } from '../source/span.js';

/** One run of an outside program. It sees these files and no others, so equal jobs have equal results. */
export interface ToolJob {
  readonly tool: 'yosys' | 'ghdl';
  /** The user's own program. Without it, Yosys is the one that came with hdlc, and GHDL the installed one. */
  readonly program?: string;
  readonly args: readonly string[];
  /** By relative paths, which have no `..`. */
  readonly files: Readonly<Record<string, string>>;
  readonly seconds: number;
}

export interface ToolResult {
  readonly ending: 'done' | 'failed' | 'timed out' | 'crashed' | 'missing';
  readonly stdout: string;
  readonly stderr: string;
}

/** The compiler does no I/O, so this is handed to it, as its files are. */
export type ToolRunner = (job: ToolJob) => ToolResult;

/** Runs jobs under the compilation's limit on time. */
export class Tools {
  constructor(
    private readonly runner: ToolRunner | undefined,
    private readonly seconds: number,
  ) {}

  /** Throws a `DesignError` unless the tool ran to its own end. */
  run(job: Omit<ToolJob, 'seconds'>, at?: Span): ToolResult {
    const title = job.tool === 'yosys' ? 'Yosys' : 'GHDL';
    if (!this.runner) {
      const hint = 'compile with `hdlc`, not `hdlc/core`';
      throw new DesignError(
        errorAt(at, 'unsupported', `reading this needs ${title}, which cannot be run from here`, { hint }),
      );
    }
    const result = this.runner({ ...job, seconds: this.seconds });
    const why = result.stderr.trim().split('\n').at(-1);
    if (result.ending === 'missing') throw new DesignError(errorAt(at, 'unsupported', `cannot run ${title}: ${why}`));
    if (result.ending === 'done' || result.ending === 'failed') return result;
    const causes =
      'look for a loop, a macro or a module that never ends, a long loop over a memory, or an expression of thousands of terms';
    if (result.ending === 'crashed')
      throw new DesignError(errorAt(at, 'limit', `${title} gave up on this: ${why}`, { hint: causes }));
    const message = `${title} did not finish reading this in ${this.seconds} seconds`;
    throw new DesignError(errorAt(at, 'limit', message, { hint: `${causes}; ${limitHint('readSeconds')}` }));
  }
}
