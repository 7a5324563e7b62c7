/** The reset at the start of a test, where a high level and one rising edge do not reach every register. */
import { firstValue, ref, unary } from '../ir/build.js';
import { Cones } from '../ir/cones.js';
import type { ClockedProcess, Design, Module, Signal } from '../ir/design.js';
import { Evaluator, OscillationError } from '../ir/evaluator.js';
import type { Constant, Expr } from '../ir/expression.js';
import { flattenDesign } from '../ir/flatten.js';
import type { FlatDesign } from '../ir/flatten.js';
import { byName, freshNames, namesWrittenBy, topOf, withTop } from '../ir/module.js';
import { NameSupply, spellSignal } from '../ir/names.js';
import { activeLevel, originFinder } from '../ir/polarity.js';
import { clockedProcesses, wireProcess } from '../ir/process.js';
import type { Test } from '../ir/program.js';
import { resetProbe } from '../ir/reset-probe.js';
import type { ResetProbe } from '../ir/reset-probe.js';
import { warningAt } from '../source/diagnostic.js';
import type { Diagnostic } from '../source/diagnostic.js';

/** Enough for a reset that is passed on through a few registers. */
const EDGES_AFTER_RESET = 16;
const MAX_EDGES = 200;

/** Starts falling-edge registers at their reset values, and warns of others that the reset misses. */
export function startTest(test: Test): { test: Test; warnings: Diagnostic[] } {
  if (hasOnlyRisingInputClocks(test)) return { test, warnings: [] };
  const flat = flattenDesign(test.design);
  const isPlain = plainClockTest(flat.module, new Set(test.clocks.map(({ signal }) => signal)));
  const mayBeMissed = (process: ClockedProcess): boolean => !process.reset!.async && !isPlain(clockOf(process));
  try {
    const values = new Map(resetByFalling(test, resetProbe(flat.module, mayBeMissed)).flatMap(resetValuesOf));
    const signals = byName(flat.module.signals);
    const unreset = (process: ClockedProcess): Signal[] =>
      resetValuesOf(process).flatMap(([name, { value }]) =>
        values.has(name) || value === (signals.get(name)!.init ?? 0n) ? [] : signals.get(name)!,
      );
    const probe = resetProbe(flat.module, (process) => mayBeMissed(process) && unreset(process).length > 0);
    const warnings = missedByReset(test, probe, values).map((process) => warnOf(unreset(process)[0]));
    return { test: { ...test, design: withInits(test.design, flat, values) }, warnings };
  } catch (error) {
    // The simulator reports this.
    if (error instanceof OscillationError) return { test, warnings: [] };
    throw error;
  }
}

/** A test's reset is active high. So a top whose `rst` is active low gets an input for that, and `rst` becomes its inverse. */
export function withHighReset(test: Test): Test {
  const { design, reset } = test;
  if (activeLevel(design, reset) === 'high') return test;
  const top = topOf(design);
  const input: Signal = { name: freshNames(top).claim('reset'), width: 1, kind: 'wire', port: 'input' };
  const signals = top.signals.map((signal) =>
    signal.name === reset ? { ...signal, port: undefined, implicit: undefined, init: undefined } : signal,
  );
  const inverter = wireProcess(reset, unary('not', ref(input)));
  const changed = { ...top, signals: [...signals, input], processes: [inverter, ...top.processes] };
  return { ...test, design: withTop(design, changed), reset: input.name };
}

/** Spares most designs the cost of flattening. */
function hasOnlyRisingInputClocks({ design, clocks }: Test): boolean {
  const inputsOf = ({ signals }: Module): Set<string> =>
    new Set(signals.filter(({ port, type }) => port === 'input' && type?.kind === 'clock').map(({ name }) => name));
  const clockInputs = new Map(design.modules.map((module) => [module.name, inputsOf(module)]));
  clockInputs.set(design.top, new Set(clocks.map(({ signal }) => signal)));
  return design.modules.every((module) => {
    const isPlain = plainClockTest(module, clockInputs.get(module.name)!);
    return (
      clockedProcesses(module).every((process) => isPlain(clockOf(process))) &&
      module.instances.every(({ module, inputs }) =>
        inputs.every(({ port, value }) => !clockInputs.get(module)!.has(port) || isPlain(value)),
      )
    );
  });
}

/** Gives a test of whether a bit only copies one of the clocks. */
function plainClockTest(module: Module, clocks: ReadonlySet<string>): (bit: Expr) => boolean {
  const originOf = originFinder(module);
  return (bit) => {
    const origin = originOf(bit);
    return !!origin && !origin.isInverted && clocks.has(origin.name);
  };
}

/** What rises when the process runs. */
function clockOf({ clock, edge }: ClockedProcess): Expr {
  const level = ref({ name: clock, width: 1 });
  return edge === 'rise' ? level : unary('not', level);
}

function resetValuesOf({ onReset }: ClockedProcess): (readonly [string, Constant])[] {
  return onReset.flatMap(({ target, value }) => (value.op === 'const' ? [[target, value] as const] : []));
}

/** The probe at power-on. */
class Run extends Evaluator {
  private readonly present: ReadonlyMap<string, unknown>;

  constructor({ module }: ResetProbe) {
    super({ top: module.name, modules: [module] });
    this.present = byName(module.signals);
  }

  /** Sets those of the signals that the probe has, and runs an instant. */
  change(values: Iterable<readonly [string, bigint]>): void {
    for (const [name, value] of values) if (this.present.has(name)) this.set(name, value);
    this.settle();
  }
}

function resetByFalling({ clocks, reset }: Test, probe: ResetProbe): ClockedProcess[] {
  const run = new Run(probe);
  run.change([[reset, 1n], ...clocks.map(({ signal }) => [signal, 1n] as const)]);
  run.change(clocks.map(({ signal }) => [signal, 0n]));
  return [...probe.flags].filter(([, flag]) => run.get(flag)).map(([process]) => process);
}

/** The processes whose reset comes and goes at the start with no edge of their clock, whatever the program does. */
function missedByReset(test: Test, probe: ResetProbe, values: ReadonlyMap<string, Constant>): ClockedProcess[] {
  const written = namesWrittenBy(test.program);
  const cones = new Cones(probe.module);
  const followsProgram = (name: string): boolean => [...cones.of([name], 'all')].some((each) => written.has(each));
  const isActive = ({ reset }: ClockedProcess): boolean =>
    (run.get(reset!.signal) === 1n) === (reset!.active === 'high');
  const watched = [...probe.flags.keys()].filter(({ reset }) => !followsProgram(reset!.signal));
  const begun = new Set<ClockedProcess>();
  const missed = new Set<ClockedProcess>();
  const look = (processes: readonly ClockedProcess[]): void => {
    for (const process of processes) {
      if (isActive(process)) begun.add(process);
      else if (begun.has(process) && !run.get(probe.flags.get(process)!)) missed.add(process);
    }
  };

  const run = new Run(probe);
  run.change([...[...values].map(([name, { value }]) => [name, value] as const), [test.reset, 1n]]);
  look(watched);
  const clocks = test.clocks.map(({ signal, picoseconds }) => ({ signal, half: picoseconds / 2, edges: 0 }));
  const nextEdge = (): void => {
    const now = Math.min(...clocks.map(({ half, edges }) => half * (edges + 1)));
    for (const clock of clocks) clock.edges = Math.floor(now / clock.half);
    run.change(clocks.map(({ signal, edges }) => [signal, BigInt(edges % 2)]));
  };
  for (let count = 0; clocks.some(({ edges }) => edges === 0); count++) {
    if (count === MAX_EDGES) return [];
    nextEdge();
    look(watched);
  }
  run.change([[test.reset, 0n]]);
  look(watched);
  const predictable = watched.filter(({ clock }) => !followsProgram(clock));
  for (let count = 0; count < EDGES_AFTER_RESET; count++) {
    nextEdge();
    look(predictable);
  }
  return [...missed];
}

function warnOf(register: Signal): Diagnostic {
  const message = `a test does not give \`${spellSignal(register)}\` its reset value: its clock makes no edge during the reset`;
  const hint = 'give its domain `async: true`, keep its clock running during the reset, or give it an `init:`';
  return warningAt(register.at, 'missed-reset', message, { hint });
}

/** Gives power-on values to registers, by their flat names. A module that changes is a copy, named after the test. */
function withInits(design: Design, { locate }: FlatDesign, values: ReadonlyMap<string, Constant>): Design {
  if (values.size === 0) return design;
  const originals = byName(design.modules);
  const names = new NameSupply(design.modules.flatMap(({ name, external }) => [name, external?.name ?? name]));
  const variants = new Map<string, Module>();
  const visit = (module: Module, path: readonly string[]): string => {
    const instances = module.instances.map((instance) => ({
      ...instance,
      module: visit(originals.get(instance.module)!, [...path, instance.name]),
    }));
    const starts = module.signals.map(({ name }) => values.get(locate([...path, name])!));
    const key = [module.name, ...instances.map((instance) => instance.module), ...starts.map(Boolean)].join();
    if (!variants.has(key)) {
      const isChanged =
        starts.some(Boolean) || instances.some((each, index) => each.module !== module.instances[index].module);
      const name = isChanged && path.length > 0 ? names.claim(`${module.name}_in_${design.top}`) : module.name;
      const signals = module.signals.map((signal, index) => {
        const { initUnknown, ...rest } = signal;
        return starts[index] ? { ...rest, ...firstValue(starts[index]) } : signal;
      });
      variants.set(key, { ...module, name, signals, instances });
    }
    return variants.get(key)!.name;
  };
  return { top: visit(topOf(design), []), modules: [...variants.values()] };
}
