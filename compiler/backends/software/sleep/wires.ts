import { InlinedInstance } from '../hardware/frame.js';
import type { Unit } from '../hardware/unit.js';
import { nodesUnder } from '../schedule/place.js';
import type { ScheduledNode } from '../schedule/place.js';
import { statesOf } from '../schedule/reorder.js';
import type { State } from '../schedule/reorder.js';
import { keyOf } from '../values/value.js';
import type { Value } from '../values/value.js';
import type { Part } from './parts.js';

/** A value that this many others use on the way between parts is a wire too, so that it is compared only once. */
const MIN_FAN_OUT = 8;

/** What can change a value: a part, or the test. */
export type Source = Part | 'test';

/** Some logic, as far as the wires that it reads. */
export interface Cone {
  readonly nodes: readonly ScheduledNode[];
  readonly wires: readonly Value[];
  /** Whose state it reads directly. */
  readonly sources: ReadonlySet<Source>;
}

/**
 * Finds the *wires*: the values that pass between parts. Each is kept in a word of its own, and a part reads nothing
 * but those words and its own state. They are ports where possible, since a port is often still while its logic is not.
 */
export class Wires {
  /** Each comes after those that it is computed from. */
  readonly cones = new Map<Value, Cone>();
  readonly ofParts = new Map<Part, Cone>();
  /** The only source of each node, if it has any. */
  private readonly sources = new Map<ScheduledNode, Source | 'many' | undefined>();
  private readonly inputs = new Set<State>();

  /** `owners` has the part that writes each register and memory. `roots` has the values that each part's effects use. */
  constructor(
    unit: Unit,
    private readonly owners: ReadonlyMap<State, Part>,
    roots: ReadonlyMap<Part, Iterable<Value>>,
  ) {
    for (const value of portsOf(unit.root, 'input')) if (value.op === 'load') this.inputs.add(keyOf(value.cell));
    const ports = new Set<ScheduledNode>();
    for (const { outermost, members } of roots.keys()) {
      for (const value of outermost.flatMap((frame) => portsOf(frame))) ports.add(value);
      for (const value of members.flatMap((member) => (member instanceof InlinedInstance ? [] : member.inputs())))
        ports.add(value);
    }
    const everything = coneUntil(
      [...roots.values()].flatMap((values) => [...values]),
      () => false,
    ).nodes;
    for (const node of everything.toReversed()) this.sources.set(node, this.onlySource(node));

    const wires = new Set<ScheduledNode>();
    for (const [part, values] of roots) {
      const outputs = new Set<ScheduledNode>(part.outermost.flatMap((frame) => portsOf(frame, 'output')));
      const cone = this.cone(values, (node) => {
        if ((this.sources.get(node) ?? part) === part) return false;
        const isForeign = this.ownSources(node).some((source) => source !== part);
        return isForeign || (ports.has(node) && !outputs.has(node));
      });
      this.ofParts.set(part, cone);
      for (const wire of cone.wires) wires.add(wire);
    }

    const between = coneUntil(wires as Set<Value>, () => false).nodes;
    const users = new Map<ScheduledNode, number>();
    for (const node of between) for (const used of nodesUnder(node)) users.set(used, (users.get(used) ?? 0) + 1);
    for (const node of between) {
      const isInput = node.op === 'load' && this.sources.get(node) === 'test';
      const isWanted = isInput || (ports.has(node) && node.op !== 'load') || (users.get(node) ?? 0) >= MIN_FAN_OUT;
      if (isWanted && isWord(node) && this.sources.get(node) !== undefined) wires.add(node);
    }
    for (const wire of between.toReversed().filter((node) => wires.has(node)) as Value[]) {
      this.cones.set(
        wire,
        this.cone([wire], (node) => node !== wire && wires.has(node)),
      );
    }
  }

  private cone(roots: Iterable<Value>, isWire: (node: ScheduledNode) => boolean): Cone {
    const { nodes, stops } = coneUntil(roots, isWire);
    return { nodes, wires: stops, sources: new Set(nodes.flatMap((node) => this.ownSources(node))) };
  }

  /** Those whose state the node itself reads. State that only the test writes has none, since that wakes everything. */
  private ownSources(node: ScheduledNode): Source[] {
    const region = node.op === 'result' && node.of.op === 'opaque' && node.of.region;
    const states = node.op === 'load' ? statesOf(node.cell) : [];
    return (region ? [region] : states).flatMap((state) =>
      this.inputs.has(state) ? 'test' : (this.owners.get(state) ?? []),
    );
  }

  private onlySource(node: ScheduledNode): Source | 'many' | undefined {
    const found = new Set([...this.ownSources(node), ...nodesUnder(node).map((used) => this.sources.get(used))]);
    found.delete(undefined);
    return found.size > 1 ? 'many' : [...found][0];
  }
}

function portsOf(frame: InlinedInstance, direction?: 'input' | 'output'): Value[] {
  const ports = frame.index.module.signals.filter(({ port }) => port && port === (direction ?? port));
  return ports.flatMap(({ name }) => frame.known(name) ?? []);
}

function isWord(node: ScheduledNode): node is Value {
  return node.op !== 'branch' && node.op !== 'opaque' && node.op !== 'const' && node.longOnes === undefined;
}

/** The nodes that some values need, each before those that it uses, down to the words where it stops. */
function coneUntil(
  roots: Iterable<Value>,
  stopsAt: (node: Value) => boolean,
): { nodes: ScheduledNode[]; stops: Value[] } {
  const found = new Set<ScheduledNode>(roots);
  const nodes: ScheduledNode[] = [];
  const stops: Value[] = [];
  for (const node of found) {
    if (isWord(node) && stopsAt(node)) stops.push(node);
    else {
      nodes.push(node);
      for (const used of nodesUnder(node)) found.add(used);
    }
  }
  return { nodes: nodes.sort((left, right) => right.id - left.id), stops };
}
