/** Gives each of a module's marks a clock and a reset, without giving the module a `clk` or `rst` that it lacks. */
import { namesIn } from '../../ir/body.js';
import { FALSE } from '../../ir/build.js';
import type { Point, Timing } from '../../ir/coverage.js';
import type { ClockedProcess, Module } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { spellPath } from '../../ir/names.js';
import type { Check } from '../../ir/statement.js';
import { getOrAdd } from '../../source/maps.js';
import type { InstanceDraft, ModuleBuilder } from '../hardware/builder.js';
import type { Clocking, Domain, DomainSignal } from '../hardware/domains.js';
import { armsSince, inputsOf, nest, openArm } from '../hardware/guards.js';
import type { Connection, Decision, Guard } from '../hardware/guards.js';
import { marksOf } from '../hardware/marks.js';
import type { Marks, Stretch } from '../hardware/marks.js';
import { asWire, clockingOf, instancePortOf, isSignal, refTo, wantedPath } from '../hardware/nets.js';
import type { Net } from '../hardware/nets.js';
import { not } from '../values/logic.js';
import { BOOL, CLOCK, signalType } from '../values/types.js';
import type { Catalog } from './catalog.js';
import type { Renamer } from './renamer.js';

/** Make it before the nets are named, and call `addTo` afterwards. */
export class PlacedMarks {
  private readonly processes = new Map<string, { clocking: Clocking; connections: Connection[] }>();
  /** What each instance's lent inputs are given. */
  private readonly loans = new Map<InstanceDraft, { port: string; value: Expr }[]>();
  private readonly marks: Marks;
  private readonly own: readonly Clocking[];
  private readonly decisionReads = new Map<Decision, ReadonlySet<string>>();

  constructor(
    private readonly builder: ModuleBuilder,
    private readonly enums: Catalog['enums'],
  ) {
    const inner = builder.instances.find(({ child }) => child.marks)?.child.marks;
    const marks = marksOf(builder, inner?.coverage)!;
    this.marks = marks;
    const clockings = [...builder.clocked.values(), ...builder.sequencers].map(({ clocking }) => clocking);
    this.own = [...new Set([...clockings, ...builder.nets.flatMap((net) => clockingOf(net) ?? [])])];
    for (const [net, domain] of marks.declared) if (isWatched(net)) this.watch(net, domain);
    for (const stretch of marks.stretches) this.place(stretch);
    for (const instance of builder.instances) this.lendTo(instance);
  }

  addTo(module: Module, renamer: Renamer): Module {
    const lent = Object.values(this.marks.lent).map(({ name }) => name);
    const added = [...this.processes.values()].map(({ clocking, connections }): ClockedProcess => {
      return { kind: 'clocked', ...renamer.clocking(clocking), onReset: [], body: renamer.steps(nest(connections)) };
    });
    const instances = module.instances.map((instance, index) => {
      const loans = this.loans.get(this.builder.instances[index]) ?? [];
      const inputs = loans.map(({ port, value }) => ({ port, value: renamer.expr(value) }));
      return { ...instance, inputs: [...instance.inputs, ...inputs] };
    });
    const signals = module.signals.map((each) =>
      lent.includes(each.name) ? { ...each, port: 'input' as const } : each,
    );
    return { ...module, signals, instances, processes: [...module.processes, ...added] };
  }

  private add(action: Check, arms: readonly Guard[], clocking: Clocking): void {
    const { clock, edge, reset } = clocking;
    const key = `${clock.id} ${edge} ${reset?.net.id} ${reset?.active}`;
    const sampled = { clock, edge, reset: reset && { ...reset, async: false } };
    getOrAdd(this.processes, key, () => ({ clocking: sampled, connections: [] })).connections.push({ action, arms });
  }

  private mark(point: Point, timing: Timing, value?: Expr): Check {
    return this.marks.coverage.table.mark(point, timing, value);
  }

  /** An enum's bits need not all toggle, so it has states instead. */
  private watch(net: Net, domain: Domain): void {
    const { at, width } = net;
    if (!this.marks.coverage.counts(at.file)) return;
    const name = spellPath(wantedPath(net.naming!));
    const clocking = this.clockingIn(domain);
    const type = signalType(net.type);
    if (type?.kind !== 'enum')
      return this.add(this.mark({ kind: 'toggle', at, name, width }, 'toggles', refTo(net)), [], clocking);
    const { members } = this.enums.get(type.name)!;
    const arms = members.map(({ value }) => ({ patterns: [{ value }] }));
    const decision: Decision = { kind: 'case', subject: refTo(net), arms };
    members.forEach(({ name: label }, index) => {
      const mark = this.mark({ kind: 'state', at, name, index, label, enum: type.name }, 'states');
      this.add(mark, [openArm(undefined, decision, index)], clocking);
    });
  }

  private place(stretch: Stretch): void {
    const { gatedFrom, clockings } = connectionsOf(stretch);
    const arms = armsSince(stretch.guard).filter(({ depth }) => depth >= gatedFrom);
    const usual = this.clockingIn(stretch.domain);
    // A register is connected on its own clock, wherever the statement stands.
    const isUsual = clockings.size === 0 || clockings.has(`${usual.clock.id} ${usual.edge}`);
    const clocking = isUsual ? usual : this.withReset([...clockings.values()][0]);
    const testsReset = arms.some(({ decision }) => clocking.reset && this.readsOf(decision).has(clocking.reset.net.id));
    const mark = this.mark(stretch.point, clockings.size > 0 ? 'edges' : 'wires');
    this.add(mark, arms, testsReset ? { ...clocking, reset: undefined } : clocking);
  }

  private readsOf(decision: Decision): ReadonlySet<string> {
    return getOrAdd(this.decisionReads, decision, () => namesIn(inputsOf(decision)));
  }

  private lendTo(instance: InstanceDraft): void {
    const wanted = instance.child.built!.builder.marks?.lent ?? {};
    if (!wanted.clock && !wanted.reset) return;
    const { clock, reset } = this.clockingIn(instance.domain);
    const level = reset ? refTo(reset.net) : FALSE;
    this.loans.set(instance, [
      ...(wanted.clock ? [{ port: wanted.clock.name!, value: refTo(clock) }] : []),
      ...(wanted.reset ? [{ port: wanted.reset.name!, value: reset?.active === 'low' ? not(level) : level }] : []),
    ]);
  }

  private clockingIn(domain: Domain): Clocking {
    const clock = this.existing(domain.clock);
    if (!clock && this.own.length > 0) return this.withReset(this.own[0]);
    return { clock: clock ?? this.lent('clock'), edge: domain.edge, reset: this.resetIn(domain) };
  }

  private resetIn({ reset, active }: Domain): Clocking['reset'] {
    if (!reset) return undefined;
    if (reset.hasBothLevels) return { net: reset('high'), active: 'high', async: false };
    const net = this.existing(reset);
    // Only the module's own use of its `rst` tells at which level that is active.
    if (net && !asWire(net)?.role) return { net, active, async: false };
    const used = this.own.find((each) => net && each.reset?.net === net);
    return used?.reset ?? { net: this.lent('reset'), active: 'high', async: false };
  }

  /** A register with no reset is counted outside the reset of its neighbours. */
  private withReset(clocking: Clocking): Clocking {
    if (clocking.reset) return clocking;
    const neighbour = this.own.find(({ clock, reset }) => clock === clocking.clock && reset);
    return { ...clocking, reset: neighbour?.reset ?? this.resetIn(this.builder.baseDomain!) };
  }

  private existing(signal: DomainSignal): Net | undefined {
    return signal.role ? this.builder.implicitPorts[signal.role] : signal();
  }

  private lent(role: 'clock' | 'reset'): Net {
    const { lent } = this.marks;
    lent[role] ??= this.builder.addNet('wire', role === 'clock' ? CLOCK : BOOL, { hint: `counting_${role}` });
    return lent[role];
  }
}

/** A port, wire, register or latch that the source declares, other than a clock or the module's reset. */
function isWatched(net: Net): boolean {
  if (!isSignal(net) || !net.naming || net.naming.root.rank > 1 || net.width === 0) return false;
  return net.type.kind !== 'clockType' && !instancePortOf(net) && !asWire(net)?.role;
}

/**
 * Arms that were open before a signal was declared do not gate its connections, and so do not gate their count. An arm
 * goes with its whole statement, and so does what connects nothing itself.
 */
function connectionsOf(stretch: Stretch): { gatedFrom: number; clockings: Stretch['clockings'] } {
  const { point, parent, guard, gatedFrom, clockings } = stretch;
  const inner = (guard?.depth ?? 0) + 1;
  if (point.kind !== 'branch' && gatedFrom !== undefined) return { gatedFrom: Math.min(gatedFrom, inner), clockings };
  return parent ? connectionsOf(parent) : { gatedFrom: 1, clockings };
}
