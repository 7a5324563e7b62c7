import type { RunOptions } from '../../runtime/simulator/options.js';
import type { Failure, TestResult } from '../../runtime/simulator/result.js';
import { drawLastCycles } from '../../runtime/waveform/drawing.js';
import { involvedIn } from '../../runtime/waveform/involved.js';
import { WaveRecorder } from '../../runtime/waveform/page/recorder.js';
import type { TestJob } from './job.js';

const CYCLES = 8;
const INDENT = 6;

/** Runs a failed test again, to draw its last cycles. So a test that passes pays nothing for the drawing. */
export async function drawFailure(
  { subject, columns = 80 }: TestJob,
  failure: Failure,
  period: number,
  run: (options: RunOptions) => Promise<TestResult>,
): Promise<string[]> {
  const wants = involvedIn(failure, 'program' in subject ? subject.design : subject);
  const recorder = new WaveRecorder({ wants, cycles: { first: Math.max(0, failure.cycle + 1 - CYCLES) } });
  await run({ observers: [recorder] });
  const data = recorder.data({ title: '', period });
  return data.signals.length > 0 ? drawLastCycles(data, columns - INDENT) : [];
}
