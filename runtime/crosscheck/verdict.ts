import type { Design, Module } from '../../compiler/ir/design.js';
import { byName, topOf } from '../../compiler/ir/module.js';
import { isClocked } from '../../compiler/ir/process.js';
import { forEachStep } from '../../compiler/ir/traverse.js';
import { lastLines } from '../tools/programs.js';
import type { ProgramResult } from '../tools/programs.js';
import type { BenchTarget, Mismatch } from './outcome.js';
import { isPlayedBack } from './playback.js';
import { FAILED, MARK, PASSED } from './recording.js';
import type { PrintedInstant, Recording } from './recording.js';
import type { Replay } from './replay.js';

/** What a replay must print. */
export interface Expectation {
  readonly printed: readonly PrintedInstant[];
  readonly ordered: boolean;
  readonly ignoresText: boolean;
  readonly ignoresZeroBytes: boolean;
  /** It has no port and no text to compare, so it can fail but not agree. */
  readonly isEmpty: boolean;
}

export function expectationOf(recording: Recording, { target, losesZeroBytes }: Replay): Expectation {
  const { design, printed, modelsPrint } = recording;
  // A box's real source need not print in the same pieces as its JavaScript model.
  const ignoresText = !!modelsPrint && design.modules.some((box) => runsSource(box, target) && isPlayedBack(box));
  const isEmpty = !checksPorts(recording, target) && (ignoresText || printed.length === 0);
  return { printed, ordered: printerCount(design) <= 1, ignoresText, ignoresZeroBytes: !!losesZeroBytes, isEmpty };
}

function runsSource(box: Module, target: BenchTarget): boolean {
  const language = target === 'sv' ? 'verilog' : target;
  return (language === 'verilog' || language === 'vhdl') && !!box.external?.[language];
}

/** Whether a bench sees an output of the design. Answers that are played back would only be compared with themselves. */
export function checksPorts({ design, outputs }: Recording, target: BenchTarget): boolean {
  const modules = byName(design.modules);
  const computes = (module: Module): boolean => !module.external || !isPlayedBack(module) || runsSource(module, target);
  const { instances } = topOf(design);
  return outputs.length > 0 && instances.some((each) => each.outputs.length > 0 && computes(modules.get(each.module)!));
}

/** How many clock edges, over all instances, print. Within an instant, only the lines of one have a fixed order. */
function printerCount(design: Design): number {
  const counts = new Map<string, number>();
  for (const { name, processes, instances } of design.modules) {
    const edges = new Set<string>();
    for (const process of processes.filter(isClocked)) {
      forEachStep(process.body, (step) => step.kind === 'print' && edges.add(`${process.edge} ${process.clock}`));
    }
    counts.set(
      name,
      instances.reduce((sum, { module }) => sum + counts.get(module)!, edges.size),
    );
  }
  return counts.get(design.top)!;
}

/** The first difference that a run of a bench shows, or why it shows nothing. Neither means that it agreed. */
export function judge(run: ProgramResult, expectation: Expectation): { mismatch?: Mismatch; failure?: string } {
  const { printed, ordered } = expectation;
  const visible = (line: string): string => (expectation.ignoresZeroBytes ? line.replaceAll('\0', '') : line);
  let marks = 0;
  let lines: string[] = [];
  const textMismatch = (): Mismatch | undefined => {
    const instant = printed[Math.min(marks >> 1, printed.length - 1)];
    const wanted = marks % 2 && !expectation.ignoresText ? instant.lines : [];
    return firstDifference(wanted.map(visible), lines.map(visible), ordered, instant?.cycle ?? 0);
  };
  const output = run.output.split('\n');
  for (const line of expectation.ignoresText ? output.flatMap(benchPart) : output) {
    const port =
      line.startsWith(FAILED) && /^cycle (\d+), port (\S+): expected (\S+), got (\S+)/.exec(line.slice(FAILED.length));
    if (port)
      return { mismatch: { cycle: Number(port[1]), port: port[2], expected: tidy(port[3]), actual: tidy(port[4]) } };
    if (line !== MARK && line !== PASSED) {
      lines.push(line);
      continue;
    }
    if (line === MARK && marks === 0 && printed[0]?.atPowerOn) {
      marks++;
      continue;
    }
    const mismatch = textMismatch();
    if (mismatch) return { mismatch };
    if (line === PASSED && marks === 2 * printed.length) return { failure: run.failure };
    if (line === PASSED || marks === 2 * printed.length) break;
    marks++;
    lines = [];
  }
  return { failure: run.failure ?? ['the bench ended early', ...lastLines(run.output)].join('\n') };
}

function benchPart(line: string): string[] {
  const start = Math.max(...[MARK, PASSED, FAILED].map((words) => line.lastIndexOf(words)));
  return start < 0 ? [] : [line.slice(start)];
}

function tidy(hex: string): string {
  return hex.toLowerCase().replace(/^0x0+(?=.)/, '0x');
}

function firstDifference(
  wanted: readonly string[],
  got: readonly string[],
  ordered: boolean,
  cycle: number,
): Mismatch | undefined {
  const [expected, actual] = ordered ? [wanted, got] : [without(wanted, got), without(got, wanted)];
  for (let index = 0; index < Math.max(expected.length, actual.length); index++) {
    if (expected[index] !== actual[index])
      return { cycle, expected: show(expected[index]), actual: show(actual[index]) };
  }
  return undefined;
}

/** The lines that are left when each of `others` cancels one. */
function without(lines: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const left = counts.get(line) ?? 0;
    counts.set(line, left - 1);
    return left <= 0;
  });
}

function show(line: string | undefined): string {
  return line === undefined ? 'nothing' : JSON.stringify(Buffer.from(line, 'latin1').toString());
}
