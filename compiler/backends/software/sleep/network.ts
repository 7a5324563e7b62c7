import { appendTo, getOrAdd } from '../../../source/maps.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load } from '../code.js';
import { InlinedInstance } from '../hardware/frame.js';
import type { MemberEffects, Unit } from '../hardware/unit.js';
import { mergeStrands } from '../schedule/merge.js';
import type { Strand } from '../schedule/merge.js';
import { readersFirst } from '../schedule/order.js';
import { Placer } from '../schedule/place.js';
import { OUTSIDE, surveyOf } from '../schedule/reorder.js';
import type { State } from '../schedule/reorder.js';
import { schedule } from '../schedule/schedule.js';
import { substitute } from '../schedule/substitute.js';
import { tuneStrands } from '../schedule/tune.js';
import { onlyIf } from '../values/actions.js';
import type { Graph } from '../values/graph.js';
import type { Effect, Value } from '../values/value.js';
import { codeSize } from '../walk.js';
import { at, call, isZero, Locals, when } from '../words.js';
import { BitSet } from './bits.js';
import { findGate, mapGate } from './gates.js';
import type { Gate } from './gates.js';
import type { Member, Part } from './parts.js';
import { stirring } from './stirring.js';
import { Wires } from './wires.js';
import type { Cone, Source } from './wires.js';

/** Smaller code stands where it is used, rather than in a routine. */
const MAX_INLINE = 60;
/** Rough costs in operations: of running a part by itself, and of each wire that must then be compared. */
const PART_COST = 6;
const WIRE_COST = 3;

/** Wires that are computed from the same parts and wires, and so go stale together. */
interface Bundle {
  readonly wires: Value[];
  readonly cone: Cone;
}

/** The parts on one clock, and the set of those that fell asleep in a round that lacked its edge. */
interface Untried {
  readonly parts: Part[];
  readonly set: BitSet<Part>;
}

export interface PartCode {
  /** Sets `stirred` if the part's next edge does more than write registers. */
  readonly stirring: Code;
  /** The operations to expect of an edge. */
  readonly cost: number;
  /** What it costs to be a part, while awake. */
  readonly overhead: number;
}

/** A round of edges as separate code for each part and each bundle of wires, which runs only when it has reason to. */
export class Network {
  readonly awake: BitSet<Part>;
  /** Brings the wires up to date, and wakes the parts that read those that changed. */
  readonly sense: string;
  /** Takes the edges of the parts that are awake. */
  readonly act: string;
  /** Forgets all that is known, for when the state has changed by other means. */
  readonly rouse: Code;
  /** Goes with a trial. A part that is still at some edges is still at fewer, but any other edge must wake it. */
  readonly noteEdges: Code;
  readonly stirred: Load;
  readonly parts = new Map<Part, PartCode>();
  private readonly builder: ProgramBuilder;
  private readonly wires: Wires;
  private readonly held = new Map<Value, number>();
  private readonly stale: BitSet<Bundle>;
  /** The parts whose gates are 1. */
  private readonly open: BitSet<Part>;
  private readonly gates = new Map<Part, Gate<Value>>();
  private readonly bundlesAfter = new Map<Source | Value, Bundle[]>();
  /** The addresses of the words that tell which clocks fired. */
  private readonly flags: ReadonlySet<number>;
  private readonly untried = new Map<number, Untried>();

  constructor(
    private readonly unit: Unit,
    parts: readonly Part[],
  ) {
    const { builder } = unit.context;
    this.builder = builder;
    this.stirred = builder.variable();
    this.flags = new Set([...unit.clocks.values()].map(({ flag }) => flag));
    const effects = unit.effects();
    const owners = new Map<State, Part>();
    const roots = new Map<Part, Set<Value>>();
    for (const part of parts) {
      const survey = surveyOf(part.members.flatMap((member) => allOf(effects.get(member)!)));
      for (const state of survey.writes) if (state !== OUTSIDE) owners.set(state, part);
      if (survey.writes.size > 0) roots.set(part, survey.roots);
    }
    this.wires = new Wires(unit, owners, roots);
    this.awake = new BitSet(builder, [...roots.keys()]);
    this.open = new BitSet(builder, this.awake.items);
    for (const wire of this.wires.cones.keys()) this.held.set(wire, builder.layout.allocate(1));
    this.stale = new BitSet(builder, this.bundles());
    this.act = builder.routine('act', this.acting(effects));
    this.sense = builder.routine('sense', this.sensing());
    this.rouse = [...this.awake.add(this.awake.items), ...this.stale.add(this.stale.items)];
    this.noteEdges = [...this.untried].flatMap(([flag, { set }]) => set.setAll(this.awake, isZero(at(flag))));
  }

  /** Each comes after those that it reads, as its first wire does. */
  private bundles(): Bundle[] {
    const bundles = new Map<string, Bundle>();
    const numbers = new Map<Source, number>(this.awake.items.map((part, index) => [part, index]));
    for (const [wire, cone] of this.wires.cones) {
      const names = [
        ...[...cone.sources].map((source) => `part ${numbers.get(source)}`),
        ...cone.wires.map(({ id }) => id),
      ];
      getOrAdd(bundles, names.sort().join(), () => ({ wires: [], cone })).wires.push(wire);
    }
    for (const bundle of bundles.values()) {
      for (const cause of [...bundle.cone.sources, ...bundle.cone.wires]) appendTo(this.bundlesAfter, cause, bundle);
    }
    return [...bundles.values()];
  }

  /** A graph of its own, and loads of the words that hold some wires. */
  private reading(wires: readonly Value[]): { graph: Graph; loads: Map<Value, Value> } {
    const graph = this.unit.context.graph.fork();
    return {
      graph,
      loads: new Map(wires.map((wire) => [wire, graph.load({ address: this.held.get(wire)! }, wire.ones)])),
    };
  }

  private code(name: string, effects: Strand): Code {
    if (effects.length === 0) return [];
    const locals = new Locals();
    const code = schedule(effects, locals);
    return codeSize(code) > MAX_INLINE || locals.fresh().local > 0 ? [call(this.builder.routine(name, code))] : code;
  }

  /** Prints and checks come first, in the order of the plain round. */
  private acting(effects: ReadonlyMap<Member, MemberEffects>): Code {
    const events = new Map<Member, readonly [Part, Code]>();
    const updates: (readonly [Part, Code])[] = [];
    for (const [part, cone] of this.wires.ofParts) {
      const { graph, loads } = this.reading(cone.wires);
      const own = part.members.map((member) => effects.get(member)!);
      const groups = [
        own.map((each) => each.events),
        own.flatMap(({ resets }) => resets),
        ...own.flatMap((each) => each.updates),
      ];
      const copies = substitute(groups.flat(), cone.nodes, graph, loads);
      const [speaking, resets, ...processes] = groups.map(({ length }) => copies.splice(0, length));
      const strands = readersFirst(processes);
      const updating = [
        ...(tuneStrands(strands, graph, this.builder.speedups) ?? mergeStrands(strands)),
        ...mergeStrands(resets),
      ];
      const after = this.bundlesAfter.get(part) ?? [];
      const [first] = part.members;
      const shared = first instanceof InlinedInstance ? undefined : first;
      const marks = this.stale.add(after);
      part.members.forEach((member, index) => {
        if (speaking[index].length > 0)
          events.set(member, [part, [...this.code('speak', speaking[index]), ...(shared ? marks : [])]]);
      });
      if (!shared) updates.push([part, [...this.code('part', updating), ...marks]]);

      const plain = [...speaking.flat(), ...strands.flat(), ...resets.flat()];
      const wireOf = new Map([...loads].map(([wire, load]) => [load, wire]));
      const gate = shared ? shared.gate() : mapGate(findGate(plain, [...wireOf.keys()]), wireOf);
      if (gate && loads.has(gate.input)) this.gates.set(part, gate);
      const cost = new Placer([...speaking.flat(), ...updating]).cost + (shared?.code.resting().cost ?? 0);
      this.parts.set(part, {
        stirring: this.code('stirring', stirring(mergeStrands([speaking.flat(), ...strands]), this.stirred)),
        cost,
        overhead: after.reduce((sum, { wires }) => sum + WIRE_COST * wires.length, PART_COST),
      });
      this.noteClocks(part, cone);
    }
    const inOrder = [...effects.keys()].filter((member) => events.has(member)).map((member) => events.get(member)!);
    return [...this.awake.forEach(inOrder), ...this.awake.forEach(updates)];
  }

  private noteClocks(part: Part, { nodes }: Cone): void {
    for (const node of nodes) {
      if (node.op !== 'load' || node.cell.index || !this.flags.has(node.cell.address)) continue;
      const fresh = (): Untried => ({ set: new BitSet(this.builder, this.awake.items), parts: [] });
      getOrAdd(this.untried, node.cell.address, fresh).parts.push(part);
    }
  }

  private sensing(): Code {
    const [readers, gated, opened] = [0, 1, 2].map(() => new Map<Value, Part[]>());
    for (const [part, { wires }] of this.wires.ofParts) {
      const gate = this.gates.get(part);
      for (const wire of wires) appendTo(gate?.covered.has(wire) ? gated : readers, wire, part);
      if (gate) appendTo(opened, gate.input, part);
    }
    const whenChanged = (wire: Value): Code => [
      ...this.stale.add(this.bundlesAfter.get(wire) ?? []),
      ...this.awake.add(readers.get(wire) ?? []),
      ...this.awake.add(gated.get(wire) ?? [], this.open),
      ...(opened.get(wire) ?? []).flatMap((part) => this.open.set(part, at(this.held.get(wire)!))),
    ];
    const pieces = this.stale.items.map((bundle): [Bundle, Code] => {
      const { graph, loads } = this.reading(bundle.cone.wires);
      const nodes = new Set(bundle.wires.flatMap((wire) => this.wires.cones.get(wire)!.nodes));
      const stores = bundle.wires.map((value): Effect => ({
        kind: 'store',
        cell: { address: this.held.get(value)! },
        value,
      }));
      const [copies] = substitute(
        [stores],
        [...nodes].sort((left, right) => right.id - left.id),
        graph,
        loads,
      );
      const effects = (copies as (Effect & { kind: 'store' })[]).flatMap((store, index) => {
        const tell: Effect = { kind: 'code', inputs: [], code: () => whenChanged(bundle.wires[index]) };
        return onlyIf(graph.apply('ne', store.value, graph.load(store.cell)), [store, tell]);
      });
      return [
        bundle,
        [...(bundle.cone.sources.has('test') ? [] : this.stale.remove(bundle)), ...this.code('wires', effects)],
      ];
    });
    const edges = [...this.untried].map(([flag, { set, parts }]) => when(at(flag), this.awake.add(parts, set)));
    return [...this.stale.forEach(pieces), ...edges];
  }
}

function allOf({ events, updates, resets }: MemberEffects): Strand {
  return [...events, ...updates.flat(2), ...resets.flat()];
}
