import type { RunOptions } from '../../runtime/simulator/options.js';
import type { Failure, TestResult } from '../../runtime/simulator/result.js';
import { drawLastCycles } from '../../runtime/waveform/drawing.js';
import { involvedIn } from '../../runtime/waveform/involved.js';
import { pageData } from '../../runtime/waveform/page/contents.js';
import { MemoryFile } from '../../runtime/waveform/memory-file.js';
import { Vcd } from '../../runtime/waveform/vcd.js';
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
  const dump = new Vcd(new MemoryFile(), { wants, cycles: { first: Math.max(0, failure.cycle + 1 - CYCLES) } });
  await run({ dump });
  const data = pageData(dump, { title: '', period });
  return data.signals.length > 0 ? drawLastCycles(data, columns - INDENT) : [];
}
