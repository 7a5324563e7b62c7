import type { Design } from '../../compiler/ir/design.js';
import { replaceFinishes } from '../../compiler/ir/finish.js';
import { namesWrittenBy, topOf, variablesOf } from '../../compiler/ir/module.js';
import type { Test } from '../../compiler/ir/program.js';
import type { Print } from '../../compiler/ir/statement.js';
import { prune } from '../../compiler/lower/prune.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import type { RunOptions } from '../simulator/options.js';
import type { PrintedLine, TestResult } from '../simulator/result.js';
import { runTest } from '../simulator/run.js';
import { withPinsAsOutputs, withProbesWired } from './harness.js';
import { PlaybackObserver, withPlayers, withTaps } from './playback.js';
import { Recorder } from './recorder.js';
import { FINISH_LINE } from './recording.js';
import type { Recording } from './recording.js';
import { Unknowns } from './unknowns.js';

export type RecordOptions = Pick<RunOptions, 'seed' | 'maxCycles' | 'signal' | 'onPrint' | 'onProgress'>;

/**
 * Runs a test, and records its harness if it passes. `marks` is for a bench whose printed text will be compared.
 * It rejects with a `DesignError` if the test does something that its ports do not show.
 */
export async function recordTest(
  test: Test,
  marks: boolean,
  options: RecordOptions,
): Promise<{ result: TestResult; recording?: Recording }> {
  const reserved = variablesOf(test.program).map(({ name }) => name);
  const { design, taps } = withTaps(withPinsAsOutputs(test.design, reserved), reserved);
  const announce = ({ at }: Print): Print => ({ kind: 'print', text: [FINISH_LINE], at });
  const announcing = replaceFinishes(design, (finish) => [announce(finish), finish]);
  const unending = replaceFinishes(design, (finish) => [announce(finish)]);
  const replayed = withPlayers(withProbesWired(prune(unending)), taps);
  refuseMemoryWrites(test, replayed.design);

  const { seed, maxCycles, signal, onProgress } = options;
  const twin = test.withUnknowns;
  const unmasked = twin ? { ...twin, design: withPinsAsOutputs(twin.design, reserved) } : { ...test, design };
  const unknowns = await Unknowns.of(unmasked, { seed, maxCycles, signal });
  const recorder = new Recorder(replayed.design, marks, unknowns);
  const observer = taps.length > 0 ? new PlaybackObserver(recorder, replayed.players) : recorder;
  let modelsPrint = false;
  let finishes = false;
  const onPrint = (line: PrintedLine): void => {
    if (line.text === FINISH_LINE) finishes = true;
    else options.onPrint?.(line);
    modelsPrint ||= line.fromModel === true;
    if (line.origin === 'hardware' && !line.fromModel)
      observer.print(Buffer.from(line.bytes ?? Buffer.from(line.text)).toString('latin1'));
  };
  const result = await runTest(
    { ...test, design: announcing },
    { seed, maxCycles, signal, onProgress, onPrint, observers: [observer] },
  );
  return result.status === 'passed'
    ? { result, recording: { ...recorder.recording(test.name), modelsPrint, finishes } }
    : { result };
}

function refuseMemoryWrites({ program, at }: Test, design: Design): void {
  const written = namesWrittenBy(program);
  const memory = topOf(design).memories.find(({ name }) => written.has(name));
  if (!memory) return;
  const message = `the test writes the memory \`${memory.name}\`, which hardware reads through no port`;
  throw new DesignError(
    errorAt(memory.at ?? at, 'unsupported', message, { hint: 'set an input from the memory instead' }),
  );
}
