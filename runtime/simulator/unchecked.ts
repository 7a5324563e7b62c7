/**
 * Judges the checks that no edge came to make. The test might still have changed an input before the next edge, as one
 * does that stops with `push` high on a full queue. So a check fails only if it rests on the inputs alone, or on the
 * state alone; any other gets a warning.
 */
import type { FailureEvent } from '../../compiler/backends/software/program.js';
import { CUT_SHORT } from '../../compiler/backends/software/testbench/ending.js';
import { filterActions, readsOf, targetsOf } from '../../compiler/ir/body.js';
import { ref } from '../../compiler/ir/build.js';
import { Cones } from '../../compiler/ir/cones.js';
import type { ClockedProcess } from '../../compiler/ir/design.js';
import { flattenDesign } from '../../compiler/ir/flatten.js';
import { topOf } from '../../compiler/ir/module.js';
import { originFinder } from '../../compiler/ir/polarity.js';
import { clockedProcesses, latchBody } from '../../compiler/ir/process.js';
import type { Test } from '../../compiler/ir/program.js';
import type { Statement } from '../../compiler/ir/statement.js';
import { flatMapSteps } from '../../compiler/ir/traverse.js';
import { CLOCK_VALUE, ORIGIN_VALUE } from '../../compiler/lower/four-state/index.js';
import { warningAt } from '../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import type { Span } from '../../compiler/source/span.js';
import { isSilenced } from '../../compiler/source/warnings.js';
import type { UntimedFailure } from './failure.js';

export class Unchecked {
  /** Set once the test has ended, after which the checks are made a last time. */
  isOver = false;
  private readonly atEnd = new Map<FailureEvent, UntimedFailure>();
  private readonly earlier = new Map<FailureEvent, UntimedFailure>();

  constructor(private readonly test: Test) {}

  note(event: FailureEvent, describe: () => UntimedFailure): void {
    const found = this.isOver ? this.atEnd : this.earlier;
    if (!found.has(event)) found.set(event, describe());
  }

  /** The first check that was bound to fail at the next edge. */
  failure(): UntimedFailure | undefined {
    const asserts = [...this.atEnd.values()].filter(({ reason }) => reason === 'assert');
    if (asserts.length === 0) return undefined;
    const checks = new FlatChecks(this.test);
    const failure = asserts.find((each) => checks.isBoundToFail(each));
    return failure && { ...failure, message: `at the end of the test, ${failure.message}` };
  }

  /** One for each line. A comment silences one on that line or on the test's. */
  warnings(): Diagnostic[] {
    const all = [...this.earlier.values(), ...this.atEnd.values()];
    const { allowed, at: title } = this.test;
    return all
      .filter(({ at }, index) => all.findIndex((other) => isSamePlace(other.at, at)) === index)
      .map(warningOf)
      .filter((warning) => !isSilenced(warning, allowed) && !isSilenced({ ...warning, span: title }, allowed));
  }
}

/** A check outside any instance stands for a thread. */
function warningOf({ reason, source, values, instance, at }: UntimedFailure): Diagnostic {
  if (!instance && source === CUT_SHORT) {
    return warningAt(
      at,
      'unchecked',
      "this thread's `finish` ended the test before the first thread had made its checks",
      {
        hint: 'if it is a time-out, fail the test instead: `expect false, "too slow"`',
      },
    );
  }
  if (!instance) {
    return warningAt(at, 'unchecked', 'the test ended before this thread had made its checks', {
      hint: 'end the test with `join` to wait for the thread, or with `finish` to cut it short',
    });
  }
  const where = instance.length > 0 ? ` in \`${instance.join('.')}\`` : '';
  if (reason === 'expect') {
    return warningAt(at, 'unchecked', `the test ended while ${source}${where}`, {
      hint: 'let the test run until that is decided',
    });
  }
  const sides = values.filter((side) => side.source !== ORIGIN_VALUE && side.source !== CLOCK_VALUE);
  return warningAt(at, 'unchecked', `${reason} ${source} is false${where}, but the test makes no edge to check it`, {
    label: sides.map((side) => `${side.source} is ${side.text}`).join(', '),
    hint: 'add a `step` to check it, or leave the inputs so that it holds',
  });
}

function isSamePlace(left: Span | undefined, right: Span | undefined): boolean {
  return left?.file === right?.file && left?.start === right?.start;
}

/** What the checks of a test's design depend on, through wires. */
class FlatChecks {
  private readonly clocked: readonly ClockedProcess[];
  private readonly cones: Cones;
  private readonly originOf: ReturnType<typeof originFinder>;
  /** What the test can set. */
  private readonly inputs: readonly string[];
  private readonly clocks: readonly string[];
  /** Pins, latches and black boxes' outputs, which may follow anything. */
  private readonly opaque: readonly string[];

  constructor({ design, clocks, reset }: Test) {
    const { module } = flattenDesign(design);
    const ports = module.signals.filter(({ port, name }) => port === 'input' && name !== reset);
    this.clocked = clockedProcesses(module);
    this.cones = new Cones(module);
    this.originOf = originFinder(module);
    this.inputs = [...ports, ...topOf(design).memories].map(({ name }) => name);
    this.opaque = [
      ...module.signals.filter(({ kind }) => kind === 'pin').map(({ name }) => name),
      ...targetsOf(latchBody(module)),
      ...module.instances.flatMap(({ outputs }) => outputs.map(({ signal }) => signal)),
    ];
    this.clocks = clocks.map(({ signal }) => signal);
  }

  /** Where several instances have the check, it must be so in all. */
  isBoundToFail({ at, source }: UntimedFailure): boolean {
    const verdicts = this.clocked.flatMap((process) => {
      const checks = filterActions(
        process.body,
        (action) => action.kind === 'check' && action.source === source && isSamePlace(action.at, at),
      );
      return checks.length > 0 ? [this.isSettled(process, checks)] : [];
    });
    return verdicts.length > 0 && verdicts.every(Boolean);
  }

  private isSettled(process: ClockedProcess, checks: readonly Statement[]): boolean {
    const bare = flatMapSteps(checks, (step) =>
      step.kind === 'check' ? { ...step, message: undefined, values: undefined } : step,
    );
    const cone = this.cones.of(readsOf(bare), 'logic');
    const reads = (names: Iterable<string>): boolean => [...names].some((name) => cone.has(name));
    const edge = this.edgeOf(process);
    if (!edge || reads(this.clocks) || reads(this.opaque)) return false;
    const writers = this.clocked.filter(({ body, onReset }) => reads(targetsOf([...body, ...onReset])));
    return writers.length === 0 || (!reads(this.inputs) && writers.every((writer) => this.edgeOf(writer) === edge));
  }

  /** The same text for the same edge of one of the test's clocks. A derived clock, which may have stopped, has none. */
  private edgeOf({ clock, edge }: ClockedProcess): string | undefined {
    const origin = this.originOf(ref({ name: clock, width: 1 }));
    if (!origin || !this.clocks.includes(origin.name)) return undefined;
    return `${origin.name} ${origin.isInverted === (edge === 'fall')}`;
  }
}
