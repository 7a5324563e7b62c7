import { spellPath } from '../../compiler/ir/names.js';
import { closestName } from '../../compiler/source/suggest.js';
import type { OutputFolder, PendingFile } from '../../runtime/files/output-folder.js';
import type { RunDump, Selection } from '../../runtime/simulator/observer.js';
import type { Failure, TestResult } from '../../runtime/simulator/result.js';
import { pageContents } from '../../runtime/waveform/page/contents.js';
import { writePage } from '../../runtime/waveform/page/html.js';
import { inScope } from '../../runtime/waveform/scope.js';
import { Vcd } from '../../runtime/waveform/vcd.js';
import type { Options } from '../command/options.js';

export interface WaveformTarget {
  readonly folder: OutputFolder;
  readonly stem: string;
  /** Picoseconds in a cycle. */
  readonly period: number;
}

/** Writes a VCD and a page of a run, even of one that was stopped. After an error the earlier files stay. */
export async function recordWaveforms(
  { folder, stem, period }: WaveformTarget,
  { waveScope: scope, waveCycles: cycles, waveMemories: memoryWords }: Options,
  run: (dump: RunDump) => Promise<TestResult>,
): Promise<{ result: TestResult; files: string[]; notes: string[] }> {
  const vcd = folder.open(`${stem}.vcd`);
  let page: PendingFile | undefined;
  try {
    const [names, isInScope] = [new Set<string>(), inScope(scope)];
    const wants: Selection['wants'] = (instance, signal) => {
      if (scope) names.add(instance.join('.')).add(spellPath([...instance, signal.path?.[0] ?? signal.name]));
      return isInScope(instance, signal);
    };
    const dump = new Vcd(vcd, { wants, cycles, variables: true, memoryWords });
    const result = await run(dump);
    const failure = result.failure && { time: result.time, message: describe(result.failure) };
    const data = pageContents(dump, { title: result.name, period, failure, vcd: `${stem}.vcd` });
    page = folder.open(`${stem}.html`);
    writePage(data, page.write.bind(page));
    vcd.commit();
    page.commit();
    return {
      result,
      files: [vcd.path, page.path],
      notes: data.signals.length > 0 ? [] : whyEmpty(result, scope, cycles, names),
    };
  } finally {
    vcd.discard();
    page?.discard();
  }
}

function describe({ at, message, values, cycle }: Failure): string {
  const lines = [`${at ? `${at.file}:${at.line}: ` : ''}${message} (in cycle ${cycle})`];
  return [...lines, ...values.map(({ source, text }) => `${source} is ${text}`)].join('\n');
}

function whyEmpty(
  result: TestResult,
  scope: string | undefined,
  cycles: Options['waveCycles'],
  names: Set<string>,
): string[] {
  if (result.cycles < (cycles?.first ?? 0))
    return [`the waveform is empty: the run ended before cycle ${cycles!.first}`];
  if (!scope) return [];
  const near = closestName(scope, names) ?? [...names].find((name) => name.endsWith(`.${scope}`));
  return [`the waveform is empty: there is no \`${scope}\` in this run${near ? `; did you mean \`${near}\`?` : ''}`];
}
