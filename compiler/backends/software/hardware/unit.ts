import { filterActions } from '../../../ir/body.js';
import { unary } from '../../../ir/build.js';
import type { Complete, Sample, SampledProcess } from '../../../ir/coverage.js';
import type { Clocking, Reset } from '../../../ir/design.js';
import type { Check, Statement } from '../../../ir/statement.js';
import { flatMapSteps } from '../../../ir/traverse.js';
import { getOrAdd, remember } from '../../../source/maps.js';
import type { InstanceLayout } from '../program.js';
import { mergeStrands } from '../schedule/merge.js';
import type { Strand } from '../schedule/merge.js';
import { readersFirst } from '../schedule/order.js';
import { BASE } from '../schedule/schedule.js';
import { tuneStrands } from '../schedule/tune.js';
import { checkEffects, onlyIf, patchesOf, pickEffects, printEffect } from '../values/actions.js';
import { storeLimbs, storePatches, writeEffects } from '../values/actions.js';
import type { AdvisoryCheck } from '../values/actions.js';
import { decide } from '../values/decisions.js';
import type { Effect, Limbs, Value } from '../values/value.js';
import { word } from '../words.js';
import { InlinedInstance } from './frame.js';
import type { InliningContext } from './frame.js';
import type { SharedInstance } from './shared-instance.js';

/** One edge of one net. */
export interface Clock {
  readonly level: Value;
  readonly edge: Clocking['edge'];
  /** The address of a word that tells `tick` whether it fired. */
  readonly flag: number;
}

interface Latch {
  readonly held: Limbs;
  /** What it will hold after this round. */
  readonly next: Limbs;
}

export interface MemberEffects {
  /** Prints and checks, or the call of shared code. */
  readonly events: Strand;
  /** The strands of each process. */
  readonly updates: readonly (readonly Strand[])[];
  readonly resets: readonly Strand[];
}

/** What settles the wanted signals. */
export interface Showing {
  readonly scope: InstanceLayout;
  readonly effects: readonly Effect[];
  /** The same effects in two lots: those of the unit's own logic, and the calls of shared code. */
  readonly own: readonly Effect[];
  readonly calls: ReadonlyMap<SharedInstance, Effect & { kind: 'code' }>;
}

/** Effects that make some values readable in memory. */
export class Exposure {
  readonly effects: Effect[] = [];
  private readonly addresses = new Map<string, number>();

  constructor(private readonly context: InliningContext) {}

  /** Where the value will be. One that is just some state needs no copy. */
  expose(limbs: Limbs): number {
    const { layout, based } = this.context;
    const state = stateAddress(limbs);
    if (state !== undefined) return state;
    const key = limbs.map(({ id }) => id).join();
    let address = this.addresses.get(key);
    if (address === undefined) {
      address = remember(this.addresses, key, layout.allocate(limbs.length));
      for (const effect of storeLimbs({ address, based }, limbs)) this.effects.push(effect);
    }
    return address;
  }
}

/** The address of limbs that are adjacent words of one register or input. */
export function stateAddress(limbs: Limbs): number | undefined {
  const [first] = limbs;
  if (first.op !== 'load') return undefined;
  const { address, limb = 0 } = first.cell;
  const follows = (value: Value, step: number): boolean =>
    value.op === 'load' &&
    !value.cell.index &&
    value.cell.address === address + step &&
    (value.cell.limb ?? 0) === limb + step;
  return limbs.every(follows) ? address : undefined;
}

/** A module with the instances that are copied into it: the top, or one whose code is shared. */
export class Unit {
  readonly root: InlinedInstance;
  readonly clocks = new Map<string, Clock>();
  /** Each is 1 while active. */
  readonly asyncResets = new Set<Value>();
  readonly latches: Latch[] = [];
  /** Each frame comes before its instances, which is the order of printing. */
  private readonly members: (InlinedInstance | SharedInstance)[] = [];
  private byMember?: ReadonlyMap<InlinedInstance | SharedInstance, MemberEffects>;
  /** For the strands of a process that counts coverage: the same, less what is complete. */
  private readonly recounts = new Map<readonly Strand[], (complete: Complete) => Strand[]>();

  constructor(
    readonly context: InliningContext,
    module: string,
  ) {
    this.root = new InlinedInstance(context, context.indexOf(module));
    this.gather(this.root);
  }

  /** Whether `tick` must be told which clocks fired. Otherwise it is one edge of the only clock. */
  get needsFlags(): boolean {
    return this.clocks.size > 1 || this.asyncResets.size > 0 || this.latches.length > 0;
  }

  /** What each member does in a round, in the order of printing. */
  effects(): ReadonlyMap<InlinedInstance | SharedInstance, MemberEffects> {
    this.byMember ??= new Map(this.members.map((member) => [member, this.effectsOfMember(member)]));
    return this.byMember;
  }

  /** One round: every process that fired samples and commits. `improve` may find quicker effects that do the same. */
  tick(): { effects: Effect[]; improve: (complete?: Complete) => Effect[] | undefined } {
    const { graph, builder } = this.context;
    const { recounts } = this;
    const all = [...this.effects().values()];
    const [events, resets] = [all.map((each) => each.events), all.flatMap((each) => each.resets)];
    const byProcess = all.flatMap((each) => each.updates);
    const updates = readersFirst(byProcess);
    // A reset overwrites the updates rather than guarding them, so that they can merge with those that have no reset.
    const round = (updating: Strand): Effect[] => [...events.flat(), ...updating, ...mergeStrands(resets)];
    const improve = (complete?: Complete): Effect[] | undefined => {
      if (complete) {
        const left = readersFirst(byProcess.map((strands) => recounts.get(strands)?.(complete) ?? strands));
        return round(tuneStrands(left, graph, builder.speedups) ?? mergeStrands(left));
      }
      const updating = tuneStrands(updates, graph, builder.speedups);
      return updating && round(updating);
    };
    return { effects: round(mergeStrands(updates)), improve };
  }

  /** Makes every check outside a reset as if its edge had come, and changes nothing. */
  audit(): Effect[] {
    const { graph } = this.context;
    return this.members.flatMap((member) => {
      if (!(member instanceof InlinedInstance)) return member.audit();
      return member.index.clocked.flatMap(({ process: { reset }, events }) => {
        const checks = flatMapSteps(
          filterActions(events, ({ kind }) => kind === 'check'),
          (step): Statement | AdvisoryCheck => (step.kind === 'check' ? advisory(step) : step),
        );
        const active = reset ? this.whileActive(member.read(reset.signal)[0], reset) : graph.zero;
        return onlyIf(graph.not(active), this.effectsOf(member, checks));
      });
    });
  }

  /** Runs the processes of one sample for coverage, as if their edges had come. */
  sample(which: Sample): Effect[] {
    return this.members.flatMap((member) => {
      if (!(member instanceof InlinedInstance)) return member.sample(which);
      const processes: readonly SampledProcess[] = member.index.clocked.map(({ process }) => process);
      return processes.flatMap(({ sample, body }) => (sample === which ? this.effectsOf(member, body) : []));
    });
  }

  show(wanted: (module: string) => Iterable<string>): Showing {
    const exposure = new Exposure(this.context);
    const calls = new Map<SharedInstance, Effect & { kind: 'code' }>();
    const visit = (frame: InlinedInstance, name: string): InstanceLayout => {
      const { module } = frame.index;
      const signals = new Map([...wanted(module.name)].map((signal) => [signal, exposure.expose(frame.read(signal))]));
      const memories = new Map([...frame.memories].map(([memory, { address }]) => [memory, address]));
      const registers = new Map([...frame.cells].map(([register, { address }]) => [register, address]));
      const children = [...frame.children].map(([inner, child]) => {
        if (child instanceof InlinedInstance) return visit(child, inner);
        for (const effect of child.show()) calls.set(child, effect);
        return child.scope(inner, (limbs) => exposure.expose(limbs));
      });
      return { name, module, signals, memories, registers, children };
    };
    const scope = { ...visit(this.root, ''), base: 0 };
    return { scope, effects: [...exposure.effects, ...calls.values()], own: exposure.effects, calls };
  }

  private effectsOfMember(member: InlinedInstance | SharedInstance): MemberEffects {
    const { graph } = this.context;
    if (!(member instanceof InlinedInstance)) {
      const fired = member.code.clocks.map(({ port, edge }) => this.fired(member.input(port)[0], edge));
      const isAlone = fired.length === 1 && member.code.clocks[0].flag === undefined;
      return { events: isAlone ? onlyIf(fired[0], member.tick(fired)) : member.tick(fired), updates: [], resets: [] };
    }
    const [events, resets]: Strand[][] = [[], []];
    const updates: Strand[][] = [];
    for (const { process, ...parts } of member.index.clocked) {
      const { clock, edge, reset, onReset } = process;
      const fired = this.fired(member.read(clock)[0], edge);
      const active = reset ? this.whileActive(member.read(reset.signal)[0], reset) : graph.zero;
      events.push(onlyIf(fired, onlyIf(graph.not(active), this.effectsOf(member, parts.events))));
      const strandOf = (body: readonly Statement[]): Strand => onlyIf(fired, this.effectsOf(member, body));
      const strands = parts.updates.map(strandOf);
      updates.push(strands);
      const { without }: SampledProcess = process;
      if (without) this.recounts.set(strands, (complete) => without(complete).map((each) => strandOf([each])));
      const resetting = onlyIf(active, this.effectsOf(member, onReset));
      resets.push(reset?.async ? resetting : onlyIf(fired, resetting));
    }
    const latches = [...member.index.latches.keys()];
    if (latches.length > 0)
      updates.push(latches.map((name) => storeLimbs(member.cells.get(name)!, member.latched(name))));
    return { events: events.flat(), updates, resets };
  }

  private gather(member: InlinedInstance | SharedInstance): void {
    this.members.push(member);
    if (!(member instanceof InlinedInstance)) {
      for (const { port, edge } of member.code.clocks) this.clock(member.input(port)[0], edge);
      for (const reset of member.code.asyncResets) this.noteAsyncReset(member.input(reset.port)[0], reset);
      return;
    }
    for (const { clock, edge, reset } of member.index.clocked.map(({ process }) => process)) {
      this.clock(member.read(clock)[0], edge);
      if (reset?.async) this.noteAsyncReset(member.read(reset.signal)[0], reset);
    }
    for (const name of member.index.latches.keys()) {
      this.latches.push({ held: member.read(name), next: member.latched(name) });
    }
    for (const child of member.children.values()) this.gather(child);
  }

  private clock(level: Value, edge: Clocking['edge']): Clock {
    const key = `${edge} ${level.id}`;
    return getOrAdd(this.clocks, key, () => ({ level, edge, flag: this.context.layout.allocate(1) }));
  }

  private noteAsyncReset(level: Value, reset: Pick<Reset, 'active'>): void {
    const active = this.whileActive(level, reset);
    if (active !== this.context.graph.zero) this.asyncResets.add(active);
  }

  private whileActive(level: Value, { active }: Pick<Reset, 'active'>): Value {
    return active === 'high' ? level : this.context.graph.not(level);
  }

  private fired(level: Value, edge: Clocking['edge']): Value {
    const { graph, based } = this.context;
    return this.needsFlags ? graph.load({ address: this.clock(level, edge).flag, based }, 1) : graph.constant(1);
  }

  private effectsOf(frame: InlinedInstance, body: readonly Statement[]): readonly Effect[] {
    const { expressions } = frame;
    return body.flatMap((statement): readonly Effect[] => {
      switch (statement.kind) {
        case 'assign': {
          const { width } = frame.index.signals.get(statement.target)!;
          return storePatches(frame.cells.get(statement.target)!, width, patchesOf(expressions, statement, width));
        }
        case 'write':
          return writeEffects(expressions, statement);
        case 'print': {
          if (!statement.finish) return [printEffect(expressions, statement, 'hardware')];
          const end = this.context.builder.endSimulation(statement.at);
          return [{ kind: 'code', inputs: [], code: () => [end] }];
        }
        case 'check': {
          const instance = { base: this.context.based ? BASE : word(0), path: frame.path };
          return checkEffects(expressions, statement, { instance });
        }
        case 'if':
        case 'case': {
          const bodies = [...statement.arms.map((arm) => arm.body), statement.otherwise];
          return decide(
            expressions,
            statement,
            bodies.map((inner) => this.effectsOf(frame, inner)),
            pickEffects,
          );
        }
      }
    });
  }
}

/** An open obligation is reported as an `expect`, which hardware has no other of. */
function advisory(check: Check): AdvisoryCheck {
  if (!check.obligation) return { ...check, advisory: true };
  return { ...check, check: 'expect', condition: unary('not', check.condition), advisory: true };
}
