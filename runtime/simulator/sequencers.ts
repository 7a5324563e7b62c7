import { setImmediate } from 'node:timers/promises';
import { SEQUENCER_STATUS } from '../../compiler/backends/software/program.js';
import { compileSequencers } from '../../compiler/backends/software/sequencers/index.js';
import type { Design } from '../../compiler/ir/design.js';
import { prune } from '../../compiler/lower/prune.js';
import { describeFailure } from './failure.js';
import type { UntimedFailure } from './failure.js';
import { HostError } from './host.js';
import { Loaded } from './javascript.js';
import type { RunOptions } from './options.js';
import type { TestResult } from './result.js';
import { formatLine } from './text.js';
import { readCount } from './words.js';

/** With `maxCycles`, the run stops there and reports, which is not a failure. */
export type SequencerOptions = Pick<RunOptions, 'maxCycles' | 'onPrint' | 'signal'> & {
  /** Called many times a second in a long run. */
  readonly onProgress?: () => void;
};

const FIRST_FUEL = 2 ** 10;
const MAX_FUEL = 2 ** 22;
const SLICE_MILLISECONDS = 20;

/**
 * Runs the top's sequencers as software, and then prints its outputs and the counts of cycles. The design must have
 * been compiled with `software`. It rejects with a `DesignError` if it has hardware that software cannot honour.
 */
export async function runSequencers(design: Design, options: SequencerOptions = {}): Promise<Omit<TestResult, 'time'>> {
  const { maxCycles = 2 ** 62, onPrint, signal } = options;
  const program = compileSequencers(prune(design));
  let failure: UntimedFailure | undefined;
  const { memory, routines } = new Loaded(
    program,
    ['start', 'plan', 'advance', 'conclude', 'publish'],
    (index, payload) => {
      const event = program.events[index];
      if (event.kind === 'failure') failure = describeFailure(event, payload, program.top);
      if (event.kind === 'print') onPrint?.(formatLine(event.text, payload, 'hardware'));
    },
  );
  routines.start();
  routines.plan(maxCycles | 0, Math.floor(maxCycles / 2 ** 32), 0);
  let status: number = SEQUENCER_STATUS.unfinished;
  try {
    for (let fuel = FIRST_FUEL; status === SEQUENCER_STATUS.unfinished && !signal?.aborted;) {
      const before = performance.now();
      status = routines.advance(fuel);
      if (performance.now() - before < SLICE_MILLISECONDS && fuel < MAX_FUEL) fuel *= 2;
      else if (status === SEQUENCER_STATUS.unfinished) {
        options.onProgress?.();
        await setImmediate();
      }
    }
    if (status !== SEQUENCER_STATUS.unfinished) routines.conclude(status);
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    failure = { reason: 'host', message: error.message, values: [], at: error.at };
    routines.publish();
  }
  const result = { name: design.top, cycles: readCount(memory, program.cycles) };
  if (failure) return { ...result, status: 'failed', failure: { ...failure, cycle: result.cycles } };
  return { ...result, status: status === SEQUENCER_STATUS.unfinished ? 'cancelled' : 'passed' };
}
