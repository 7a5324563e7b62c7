// A design's cycle as routines that settle its logic and take its clock edges. An instance is normally copied into its
// parent's graph (`frame.ts`), where it is optimised with the logic around it. Where copies would make the program too
// large (`sharing.ts`), the instances of a module call one routine (`shared-module.ts`).
import type { Sample } from '../../../ir/coverage.js';
import { portDependenciesOf } from '../../../ir/dependencies.js';
import type { Design, Module } from '../../../ir/design.js';
import { byName, topOf } from '../../../ir/module.js';
import { getOrAdd } from '../../../source/maps.js';
import { Segment } from '../builder.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load } from '../code.js';
import type { InstanceLayout, SignalFilter } from '../program.js';
import { coneOf, readsOf } from '../schedule/place.js';
import type { ScheduledNode } from '../schedule/place.js';
import { schedule } from '../schedule/schedule.js';
import type { Speedups } from '../speedups.js';
import { isNonZero, joinAll } from '../values/bits.js';
import type { PlacedMemory } from '../values/expressions.js';
import { Graph } from '../values/graph.js';
import type { Effect, Value } from '../values/value.js';
import { apply, at, call, give, increase, isZero, local, Locals, loop, loopWhile, put, when } from '../words.js';
import type { InliningContext } from './frame.js';
import { ModuleIndex } from './modules.js';
import type { SharedModule } from './shared-instance.js';
import { shareModule } from './shared-module.js';
import { chooseSharedModules, DEFAULT_COPY_BUDGET } from './sharing.js';
import { Exposure, stateAddress, Unit } from './unit.js';
import type { Showing } from './unit.js';

/** Rounds in one instant, beyond two for each clock, reset and latch, before a design counts as oscillating. */
const SPARE_ROUNDS = 10_000;

export interface HardwareOptions {
  /** Gives black boxes logic, once the design has no pins left. */
  readonly link?: (design: Design) => Design;
  /** The signals that `show` makes readable; by default, none. */
  readonly observe?: SignalFilter;
  /** How many operations the copies of one module may add before its instances share code instead. */
  readonly copyBudget?: number;
  /** Leaves the slowest optimisations for the program's `tune`, so that a short run starts sooner. */
  readonly draft?: boolean;
  readonly speedups?: Partial<Speedups>;
}

/**
 * A design as routines. Only registers, memories and the top's inputs live in memory: a routine computes the logic that
 * it needs from them, in locals. So a cycle settles once, and logic that nobody looks at costs nothing.
 */
export class Hardware {
  readonly scope: InstanceLayout;
  /** Runs rounds of edges, latches and asynchronous resets until none is left. */
  readonly react: string;
  /** Settles the observed signals. */
  readonly show: string;
  readonly showing: Showing;
  readonly unit: Unit;
  /** Takes one round of edges. */
  readonly tick: string;
  private readonly exposure: Exposure;
  private readonly shown: ReadonlySet<number>;
  private readonly samples = new Map<Sample, Code>();

  constructor(
    design: Design,
    private readonly builder: ProgramBuilder,
    options: HardwareOptions = {},
  ) {
    const wanted = wantedSignals(design, options.observe);
    this.unit = topUnit(design, builder, wanted, options.copyBudget ?? DEFAULT_COPY_BUDGET);
    this.exposure = new Exposure(this.unit.context);
    const ticking = this.unit.tick();
    this.tick = builder.routine('tick', schedule(ticking.effects, new Locals()));
    builder.improveLater(this.tick, (complete) => {
      const effects = ticking.improve(complete);
      return effects && schedule(effects, new Locals());
    });
    this.showing = this.unit.show(wanted);
    const { scope, effects } = this.showing;
    [this.scope, this.shown] = [scope, readsOf(effects).all];
    this.show = builder.routine('show', schedule(effects, new Locals()));
    this.react = builder.routine('react', this.rounds());
  }

  get hasAsyncReset(): boolean {
    return this.unit.asyncResets.size > 0;
  }

  /** An input or a register of the top, or a register that it probes. */
  cell(name: string): Load | undefined {
    const cell = this.unit.root.cell(name);
    return cell && at(cell.address);
  }

  memory(name: string): PlacedMemory {
    return this.unit.root.memory(name);
  }

  /** Where a signal of the top is. Unless it is state, it is right only after the code from `settling` has run. */
  expose(name: string): { address: number; isState: boolean } {
    const limbs = this.unit.root.read(name);
    return { address: this.exposure.expose(limbs), isState: stateAddress(limbs) !== undefined };
  }

  /** Settles the signals that were exposed so far. */
  settling(): Code {
    return schedule(this.exposure.effects, new Locals());
  }

  /** Reports each check that is false now, as an advisory failure. */
  auditing(): Code {
    const effects = this.unit.audit();
    return effects.length > 0 ? [call(this.builder.routine('audit', schedule(effects, new Locals())))] : [];
  }

  sampling(which: Sample): Code {
    return getOrAdd(this.samples, which, () => {
      const effects = this.unit.sample(which);
      return effects.length > 0 ? [call(this.builder.routine(`sample_${which}`, schedule(effects, new Locals())))] : [];
    });
  }

  /** Whether `show` computes anything from this word. */
  shows(cell: Load): boolean {
    return this.shown.has(cell.address);
  }

  /** The inputs of the top that clock something directly. */
  clockInputs(): string[] {
    const addresses = new Set([...this.unit.clocks.values()].map(({ level }) => stateAddress([level])));
    return this.inputs().filter((name) => addresses.has(this.cell(name)!.address));
  }

  /** Whether a whole cycle of this input is one `tick`: all acts on its rising edge, and no state resets anything. */
  isOnlyClock(clock: Load): boolean {
    const { clocks, asyncResets, latches } = this.unit;
    if (latches.length > 0) return false;
    const inputs = new Set(this.inputs().map((name) => this.cell(name)!.address));
    inputs.delete(clock.address);
    const isState = (node: ScheduledNode): boolean =>
      node.op === 'opaque' || (node.op === 'load' && (node.cell.index !== undefined || !inputs.has(node.cell.address)));
    return (
      [...clocks.values()].every(({ level, edge }) => edge === 'rise' && stateAddress([level]) === clock.address) &&
      !coneOf(asyncResets).some(isState)
    );
  }

  /** Whether these inputs can fall with no effect on any state. */
  ignoresFalls(inputs: readonly Load[]): boolean {
    const { clocks, asyncResets, latches } = this.unit;
    const addresses = new Set<number | undefined>(inputs.map(({ address }) => address));
    const others = [...clocks.values()].filter(
      ({ level, edge }) => edge !== 'rise' || !addresses.has(stateAddress([level])),
    );
    const triggers = [...others.map(({ level }) => level), ...asyncResets, ...latches.flatMap(({ next }) => next)];
    return !coneOf(triggers).some(
      (node) => node.op === 'opaque' || (node.op === 'load' && addresses.has(node.cell.address)),
    );
  }

  /** A rising edge of a clock that `isOnlyClock`, and that is 1 already. */
  edge(): Code {
    const flags = this.unit.needsFlags ? [...this.unit.clocks.values()].map(({ flag }) => put(at(flag), 1)) : [];
    return [...flags, call(this.tick)];
  }

  /**
   * A routine that makes `count` cycles, or stops at a failure, and returns how many it began. It needs a design that
   * has reacted to its inputs. Where `isOnlyClock`, the clock must be 1; otherwise it is 0 before and after.
   */
  cycles(clock: Load): string {
    const [count, done] = [local(0), local(1)];
    const { stopped } = this.builder;
    const fused = this.isOnlyClock(clock);
    const fall = when(isZero(stopped), [put(clock, 0), call(this.react)]);
    const cycle = fused ? this.edge() : [put(clock, 1), call(this.react), fall];
    const body = [...cycle, increase(done), when(stopped, [{ kind: 'break' }])];
    const code = [loopWhile(apply('lt', done, count), body), give(done)];
    return this.builder.routine('cycles', code, { parameters: 1, returns: true });
  }

  private inputs(): string[] {
    return this.unit.root.index.module.signals.filter(({ port }) => port === 'input').map(({ name }) => name);
  }

  private rounds(): Code {
    const { builder } = this;
    const { clocks, asyncResets, latches } = this.unit;
    if (clocks.size === 0 && latches.length === 0) return [];
    const [fired, rounds] = [local(0), local(1)];
    const limit = SPARE_ROUNDS + 2 * (clocks.size + asyncResets.size + latches.length);
    const culprits = latches.length > 0 ? 'open latches, derived clocks' : 'derived clocks';
    const message = `${culprits} or asynchronous resets still fire after ${limit} rounds in one instant, so they oscillate`;
    return [
      loop([
        call(builder.routine('triggers', this.triggers(), { returns: true }), [], fired),
        when(isZero(fired), [give()]),
        call(this.tick),
        increase(rounds),
        when(apply('lt', limit, rounds), [builder.fail('limit', message)]),
        when(builder.failed, [give()]),
      ]),
    ];
  }

  /** Sets each clock's flag, and returns whether anything fired. The words that it remembers start so as to make no edge. */
  private triggers(): Code {
    const { graph, layout } = this.unit.context;
    const effects: Effect[] = [];
    const remember = (value: Value): Value => {
      const cell = { address: layout.allocate(1) };
      effects.push({ kind: 'store', cell, value });
      return graph.load(cell, 1);
    };
    const fired = [...this.unit.clocks.values()].map(({ level, edge, flag }) => {
      const arrived = edge === 'rise' ? level : graph.not(level);
      const value = graph.apply('and', arrived, remember(graph.not(arrived)));
      if (this.unit.needsFlags) effects.push({ kind: 'store', cell: { address: flag }, value });
      return value;
    });
    for (const active of this.unit.asyncResets) fired.push(graph.apply('and', active, graph.not(remember(active))));
    for (const { held, next } of this.unit.latches) {
      const changes = next.map((limb, index) => graph.apply('xor', limb, held[index]));
      fired.push(isNonZero(graph, changes));
    }
    effects.push({ kind: 'code', inputs: [joinAll(graph, 'or', fired)], code: ([any]) => [give(any)] });
    return schedule(effects, new Locals());
  }
}

/** For each module, the signals that are observed in any of its instances. */
export function wantedSignals(design: Design, observe?: SignalFilter): (module: string) => Iterable<string> {
  const modules = byName(design.modules);
  const wanted = new Map(design.modules.map(({ name }) => [name, new Set<string>()]));
  const visit = (module: Module, path: readonly string[]): void => {
    for (const signal of module.signals) if (observe!(path, signal)) wanted.get(module.name)!.add(signal.name);
    for (const instance of module.instances) visit(modules.get(instance.module)!, [...path, instance.name]);
  };
  if (observe) visit(topOf(design), []);
  return (module) => wanted.get(module)!;
}

function topUnit(
  design: Design,
  builder: ProgramBuilder,
  wanted: (module: string) => Iterable<string>,
  copyBudget: number,
): Unit {
  const modules = byName(design.modules);
  const indexes = new Map<string, ModuleIndex>();
  const indexOf = (name: string): ModuleIndex => {
    return getOrAdd(indexes, name, () => new ModuleIndex(modules.get(name)!));
  };

  const [sizes, portsOf] = [chooseSharedModules(design, copyBudget), portDependenciesOf(design)];
  const compiled = new Map<string, SharedModule | undefined>();
  const sharedCode = (name: string): SharedModule | undefined => {
    if (sizes.has(name) && !compiled.has(name)) {
      const context: InliningContext = {
        graph: new Graph(),
        builder,
        layout: new Segment(),
        based: true,
        indexOf,
        sharedCode,
      };
      compiled.set(name, shareModule(new Unit(context, name), sizes.get(name)!, portsOf(name), wanted));
    }
    return compiled.get(name);
  };

  // An instance that a test looks into gets code of its own.
  const { signals, memories } = topOf(design);
  const probes = [...signals, ...memories].flatMap(({ probe }) => (probe ? [probe] : []));
  const probed = new Set(probes.flatMap((probe) => probe.map((_, length) => probe.slice(0, length).join('.'))));
  return new Unit(
    {
      graph: new Graph(),
      builder,
      layout: builder.layout,
      based: false,
      indexOf,
      sharedCode: (name, path) => (probed.has(path.join('.')) ? undefined : sharedCode(name)),
    },
    design.top,
  );
}
