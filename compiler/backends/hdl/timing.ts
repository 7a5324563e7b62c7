import type { ClockedProcess, Design, Module, Signal } from '../../ir/design.js';
import { argumentsOf } from '../../ir/expression.js';
import type { Expr } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import { clockedProcesses, processesOf } from '../../ir/process.js';
import type { Statement } from '../../ir/statement.js';
import { bodiesOf, ownExprs, someStep } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import type { BoxTrigger } from './box-triggers.js';
import { Influence, signalKey } from './influence.js';
import { clockRoots, wiringOf } from './wiring.js';
import type { Wiring } from './wiring.js';

/** Where a clock or reset comes from, safest first. A `copy` follows one register or input late, but never glitches. */
export enum Origin {
  Input,
  Register,
  Copy,
  Logic,
}

/**
 * An event simulator wakes a process while logic is still settling, but the IR runs in rounds. This finds the clocks
 * and resets for which that makes a difference, so that all others can be printed plainly.
 */
export class Timing {
  private readonly wirings: Map<string, Wiring>;
  private readonly origins = new Map<string, Map<string, Origin>>();
  /** Those of registers, for the modules in which one has been asked for. */
  private readonly registerOrigins = new Map<Module, Map<string, Origin>>();
  private readonly clockFollowers = new Map<Module, Set<string>>();
  readonly influence: Influence;
  private readonly followsClock: (key: string) => boolean;
  private followsInput?: (key: string) => boolean;
  private followsFirstReset?: (key: string) => boolean;

  constructor(
    private readonly design: Design,
    private readonly boxTriggers: ReadonlyMap<string, BoxTrigger>,
  ) {
    this.wirings = wiringOf(design);
    for (const module of design.modules) this.origins.set(module.name, this.instanceOrigins(module));
    for (const module of design.modules.toReversed()) this.passDown(module);
    this.influence = new Influence(design.modules);
    const clocks = clockRoots(this.wirings).get(design.top) ?? new Set();
    const clockInputs = this.topInputs().filter((name) => clocks.has(name));
    this.followsClock = this.influence.reach(clockInputs.map((name) => signalKey(design.top, name)));
  }

  root(module: Module, signal: string): string {
    return this.wirings.get(module.name)!.root(signal);
  }

  origin(module: Module, value: string | Expr): Origin {
    const { definitions } = this.wirings.get(module.name)!;
    let least = Origin.Input;
    let current = value;
    for (;;) {
      if (typeof current === 'string') {
        const root = this.root(module, current);
        const definition = definitions.get(root);
        if (!definition) return Math.max(least, this.originOfRoot(module, root));
        current = definition;
      } else if (current.op === 'ref') current = current.name;
      else if (current.op === 'not' || current.op === 'slice') [least, current] = [Origin.Copy, current.args[0]];
      else return current.op === 'const' ? Origin.Copy : Origin.Logic;
    }
  }

  /** Whether the process must wait for logic to settle: its clock is derived, or it samples what a clock drives. */
  needsSettledClock(module: Module, process: ClockedProcess): boolean {
    if (this.origin(module, process.clock) !== Origin.Input) return true;
    if (this.samplesClock(module, process)) return true;
    // All that prints on one edge waits together, or its lines would change places.
    const prints = ({ clock, edge, body }: ClockedProcess): boolean =>
      clock === process.clock && edge === process.edge && someStep(body, ({ kind }) => kind === 'print');
    return prints(process) && clockedProcesses(module).some((each) => prints(each) && this.samplesClock(module, each));
  }

  private samplesClock(module: Module, process: ClockedProcess): boolean {
    const followers = getOrAdd(this.clockFollowers, module, () => {
      // Nothing wakes a register but its own process.
      const names = module.signals.filter(({ kind }) => kind !== 'register').map(({ name }) => name);
      return new Set(names.filter((name) => this.followsClock(signalKey(module.name, name))));
    });
    const follows = (expr: Expr): boolean =>
      expr.op === 'ref' ? followers.has(expr.name) : argumentsOf(expr).some(follows);
    if (process.reset && followers.has(process.reset.signal)) return true;
    return someStep(process.body, (step) => ownExprs(step).some(follows));
  }

  boxTrigger(box: Module, port: Signal): BoxTrigger | undefined {
    return this.boxTriggers.get(signalKey(box.name, port.name));
  }

  /** A black box cannot settle its own clock or asynchronous reset, so the module around it does. */
  isDerivedBoxClock(module: Module, child: Module, port: Signal, signal: string): boolean {
    const wakes = port.type?.kind === 'clock' || !!this.boxTrigger(child, port);
    return !!child.external && wakes && this.origin(module, signal) !== Origin.Input;
  }

  derivedBoxClocks(module: Module): string[] {
    return module.instances.flatMap((instance) => {
      const child = this.wirings.get(instance.module)!.module;
      if (!child.external) return [];
      return instance.inputs.flatMap(({ port, value }) => {
        const declared = child.signals.find(({ name }) => name === port)!;
        return value.op === 'ref' && this.isDerivedBoxClock(module, child, declared, value.name) ? [value.name] : [];
      });
    });
  }

  /** Whether a signal may change with an input or a black box's output, before any register does. */
  changesAtOnce(module: Module, signal: string): boolean {
    const { top, modules } = this.design;
    this.followsInput ??= this.influence.reach([
      ...this.topInputs().map((name) => signalKey(top, name)),
      ...modules.flatMap((box) => (box.external ? box.signals.map(({ name }) => signalKey(box.name, name)) : [])),
    ]);
    return this.followsInput(signalKey(module.name, signal));
  }

  /** Whether a signal may change when an asynchronous reset acts on the state that the design starts in. */
  changesWithFirstReset(module: Module, signal: string): boolean {
    this.followsFirstReset ??= this.influence.reach(
      this.design.modules.flatMap((each) => changedByFirstReset(each).map((name) => signalKey(each.name, name))),
    );
    return this.followsFirstReset(signalKey(module.name, signal));
  }

  private topInputs(): string[] {
    const { signals } = this.wirings.get(this.design.top)!.module;
    return signals.filter(({ port }) => port === 'input').map(({ name }) => name);
  }

  private originOfRoot(module: Module, root: string): Origin {
    const ofPort = this.origins.get(module.name)!.get(root);
    return ofPort ?? getOrAdd(this.registerOrigins, module, registerOrigins).get(root) ?? Origin.Logic;
  }

  private instanceOrigins(module: Module): Map<string, Origin> {
    const origins = new Map<string, Origin>();
    for (const instance of module.instances) {
      const child = this.wirings.get(instance.module)!.module;
      for (const { port, signal } of instance.outputs)
        origins.set(signal, Math.max(Origin.Copy, this.origin(child, port)));
    }
    return origins;
  }

  private passDown(module: Module): void {
    if (module.name === this.design.top) {
      for (const name of this.topInputs()) this.origins.get(module.name)!.set(name, Origin.Input);
    }
    for (const instance of module.instances) {
      const origins = this.origins.get(instance.module)!;
      for (const { port, value } of instance.inputs) {
        if (value.width > 1) continue;
        origins.set(port, Math.max(origins.get(port) ?? Origin.Input, this.origin(module, value)));
      }
    }
  }
}

function registerOrigins(module: Module): Map<string, Origin> {
  const origins = new Map<string, Origin>();
  for (const process of processesOf(module, { combinational: false, clocked: true, latch: false })) {
    for (const { target } of process.onReset) origins.set(target, Origin.Register);
    // A register that is assigned twice at one edge shows both values.
    for (const [target, count] of assignmentCounts(process.body)) {
      origins.set(target, count > 1 ? Origin.Logic : Origin.Register);
    }
  }
  return origins;
}

function changedByFirstReset(module: Module): string[] {
  const signals = byName(module.signals);
  return clockedProcesses(module)
    .flatMap((process) => (process.reset?.async ? process.onReset : []))
    .filter(({ target, value }) => value.op !== 'const' || value.value !== (signals.get(target)!.init ?? 0n))
    .map(({ target }) => target);
}

/** How often each target may be assigned on one path. */
function assignmentCounts(body: readonly Statement[], total = new Map<string, number>()): Map<string, number> {
  for (const statement of body) {
    if (statement.kind === 'assign') total.set(statement.target, (total.get(statement.target) ?? 0) + 1);
    if (statement.kind !== 'if' && statement.kind !== 'case') continue;
    const arms = bodiesOf(statement).filter((arm) => arm.length > 0);
    if (arms.length === 1) assignmentCounts(arms[0], total);
    if (arms.length <= 1) continue;
    const most = new Map<string, number>();
    for (const arm of arms) {
      for (const [target, count] of assignmentCounts(arm)) most.set(target, Math.max(most.get(target) ?? 0, count));
    }
    for (const [target, count] of most) total.set(target, (total.get(target) ?? 0) + count);
  }
  return total;
}
