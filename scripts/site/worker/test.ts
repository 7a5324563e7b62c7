import { diagnosticOf } from '../../../bin/command/outcome.js';
import type { Test } from '../../../compiler/ir/program.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { MemoryFile } from '../../../runtime/waveform/memory-file.js';
import { pageData } from '../../../runtime/waveform/page/contents.js';
import { pageHtml } from '../../../runtime/waveform/page/html.js';
import { Vcd } from '../../../runtime/waveform/vcd.js';
import { messagesOf, refusalOf } from './compiler.js';
import type { Sources } from './compiler.js';
import type { TestReport } from './protocol.js';
import { refuseHostCode } from './refusals.js';

const MAX_PRINTED = 20_000;

/** Runs a test, and keeps the end of what it prints. */
export async function reportTest(
  test: Test,
  sources: Sources,
  { fourState, withWaveform }: { fourState?: boolean; withWaveform: boolean },
  onProgress: (report: TestReport) => void,
): Promise<TestReport> {
  const dump = withWaveform ? new Vcd(new MemoryFile()) : undefined;
  const written = new Set<string>();
  let printed = '';
  const print = (line: string): void => {
    printed += `${line}\n`;
    if (printed.length > 2 * MAX_PRINTED) printed = `(earlier lines are left out)\n${printed.slice(-MAX_PRINTED)}`;
  };
  try {
    refuseHostCode(test);
    const { failure, warnings, cycles, time } = await runTest(test, {
      fourState,
      dump,
      onPrint: ({ text }) => print(text),
      onWrite: (path) => written.add(path),
      onProgress: ({ cycle }) => onProgress({ status: 'running', cycles: cycle, printed, messages: [] }),
    });
    for (const path of written) print(`(the playground does not keep the file ${path})`);
    const messages = messagesOf(failure ? [diagnosticOf(failure)] : (warnings ?? []), sources);
    const data =
      dump &&
      pageData(dump, {
        title: test.name,
        period: test.clocks[0].picoseconds,
        failure: failure && { time, message: messages[0].brief },
      });
    return { status: failure ? 'failed' : 'passed', cycles, printed, messages, page: data && pageHtml(data) };
  } catch (error) {
    return { status: 'not run', cycles: 0, printed, messages: refusalOf(error, sources) };
  }
}
