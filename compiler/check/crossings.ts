import { targetOf, targetsOf } from '../ir/body.js';
import { ref } from '../ir/build.js';
import { DependencyGraph } from '../ir/dependencies.js';
import type { PortDependencies } from '../ir/dependencies.js';
import type { ClockedProcess, Instance, Module } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import { accumulate, shortestPath } from '../ir/graph.js';
import { errorAt } from '../source/diagnostic.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Span } from '../source/span.js';
import { ClockRoots, isInputRoot } from './clock-roots.js';
import type { Roots } from './clock-roots.js';
import { sourceName, spanKey, spellRoute } from './naming.js';
import type { ModuleLookup } from './naming.js';

/** A signal's name, or the place of a condition. */
type Waypoint = string | Span;

/** A register or memory, as one end of a path. */
interface End {
  readonly name: string;
  readonly clock: Roots;
  /** The clock's roots as one string. */
  readonly key: string;
  /** The declaration of the state that is read, or the connection that samples it. */
  readonly at?: Span;
  readonly isReset?: boolean;
  /** What lies between this end and the place where it was seen, in the direction of the data. */
  readonly route: () => Waypoint[];
}

interface Crossing {
  readonly source: End;
  readonly sampler: End;
}

/** All that a parent needs to know of a module. */
interface Summary {
  readonly through: PortDependencies;
  /** For each output, some state of each clock that reaches it. */
  readonly sources: ReadonlyMap<string, readonly End[]>;
  /** For each input, a sampler of each clock that it reaches. */
  readonly samplers: ReadonlyMap<string, readonly End[]>;
  /** These are errors unless something further up relates their clocks. */
  readonly crossings: readonly Crossing[];
}

/** Finds state that is sampled on an unrelated clock. Each module is examined once, however many tops use it. */
export class CrossingCheck {
  private readonly summaries = new Map<string, Summary>();
  private readonly roots: ClockRoots;

  constructor(private readonly moduleOf: ModuleLookup) {
    this.roots = new ClockRoots(moduleOf);
  }

  /** The errors when this module is a top, whose inputs are unrelated. */
  check(top: string): Diagnostic[] {
    if (this.roots.hasOneClock(top)) return [];
    const module = this.moduleOf(top);
    const names = new Map(module.signals.map((signal) => [signal.name, sourceName(signal)]));
    const spellClock = (roots: Roots): string => roots.map((root) => `\`${names.get(root) ?? root}\``).join(' or ');
    const errors = new Map<string, Diagnostic>();
    for (const crossing of this.summaryOf(top).crossings) {
      const route = [...crossing.source.route(), ...crossing.sampler.route()];
      // One condition may gate many connections, and is one mistake.
      const condition = route.findLast(
        (point, index): point is Span => typeof point !== 'string' && typeof route[index - 1] !== 'object',
      );
      const key = spanKey(condition ?? crossing.sampler.at);
      const names = route.filter((point) => typeof point === 'string');
      // A sequencer's state has no connection in the source, and then the condition itself is the best place.
      if (!errors.has(key) || !crossing.sampler.at) errors.set(key, describe(crossing, names, condition, spellClock));
    }
    return [...errors.values()];
  }

  private summaryOf(name: string): Summary {
    let summary = this.summaries.get(name);
    if (!summary) {
      const module = this.moduleOf(name);
      const connections = module.instances.flatMap(({ inputs }) => inputs.map(({ value }) => value));
      const analysis = new Analysis(module, this.roots.finder(module, connections), (child) => this.summaryOf(child));
      this.summaries.set(name, (summary = analysis.summarise()));
    }
    return summary;
  }
}

class Analysis {
  private readonly graph: DependencyGraph;
  /** The state that each node is, or that it carries out of an instance. */
  private readonly state = new Map<number, End[]>();
  private readonly sinks: { node: number; sampler: End }[] = [];
  private readonly crossings = new Map<string, Crossing>();

  constructor(
    private readonly module: Module,
    private readonly rootsOf: (expr: Expr) => Roots,
    private readonly summaryOf: (module: string) => Summary,
  ) {
    this.graph = new DependencyGraph(module, (child) => summaryOf(child).through, true);
    for (const process of module.processes) if (process.kind === 'clocked') this.addProcess(process);
    for (const instance of module.instances) this.addInstance(instance);
  }

  private addProcess(process: ClockedProcess): void {
    const { graph } = this;
    const clock = this.rootsOf(ref({ name: process.clock, width: 1 }));
    const key = clock.join();
    const end = (name: string, at?: Span): End => ({
      name: this.nameOf(graph.node(name)) ?? name,
      clock,
      key,
      at,
      route: noRoute,
    });
    for (const target of targetsOf(process.body)) {
      this.addState(graph.node(target), end(target, this.itemAt(graph.node(target))?.at));
    }
    graph.forEachAction(process.body, (action, sources) => {
      const target = targetOf(action);
      if (target !== undefined) this.sinks.push({ node: graph.add([...sources]), sampler: end(target, action.at) });
    });
    // An asynchronous reset is not sampled: making its release safe is the job of a reset synchroniser.
    const [first] = process.onReset;
    if (first && process.reset && !process.reset.async) {
      const at = first.at ?? this.itemAt(graph.node(first.target))?.at;
      const sampler = { ...end(first.target, at), isReset: true };
      this.sinks.push({ node: graph.add([graph.node(process.reset.signal)]), sampler });
    }
  }

  private addInstance(instance: Instance): void {
    const { sources, samplers, crossings } = this.summaryOf(instance.module);
    const values = new Map<string, Expr>(
      instance.outputs.map(({ port, signal }) => [port, ref({ name: signal, width: 1 })]),
    );
    for (const { port, value } of instance.inputs) values.set(port, value);
    const inside = (name: string): string => `${instance.name}.${name}`;
    const outerRoots = (root: string): Roots =>
      isInputRoot(root) && values.has(root) ? this.rootsOf(values.get(root)!) : [inside(root)];
    const lift = (end: End): End => {
      const clock = [...new Set(end.clock.flatMap(outerRoots))].sort();
      return {
        ...end,
        name: inside(end.name),
        clock,
        key: clock.join(),
        route: () => end.route().map((point) => (typeof point === 'string' ? inside(point) : point)),
      };
    };
    for (const [port, node] of this.graph.connectionsOf(instance)) {
      for (const source of sources.get(port) ?? []) this.addState(node, lift(source));
      for (const sampler of samplers.get(port) ?? [])
        this.sinks.push({ node: this.graph.add([node]), sampler: lift(sampler) });
    }
    for (const { source, sampler } of crossings) this.compare(lift(source), lift(sampler));
  }

  private addState(node: number, end: End): void {
    this.state.set(node, mergeEnds(this.state.get(node) ?? [], [end]));
  }

  private compare(source: End, sampler: End): void {
    // A clock with no root is a constant, and never ticks.
    if (source.clock.length === 0 || sampler.clock.length === 0) return;
    if (source.clock.some((root) => sampler.clock.includes(root))) return;
    const key = `${spanKey(sampler.at) || sampler.name} ${source.key} ${sampler.key}`;
    if (!this.crossings.has(key)) this.crossings.set(key, { source, sampler });
  }

  summarise(): Summary {
    const { graph, module } = this;
    const none: readonly End[] = [];
    const reaching = accumulate(graph.edges, (node): readonly End[] => this.state.get(node) ?? none, mergeEnds);
    const seenFrom = (node: number, source: End): End => ({
      ...source,
      route: () => [
        ...source.route(),
        ...this.route(node, (other) => this.state.get(other)?.includes(source) ?? false),
      ],
    });
    for (const { node, sampler } of this.sinks) {
      for (const source of reaching(node))
        if (source.key !== sampler.key) this.compare(seenFrom(node, source), sampler);
    }
    const outputs = module.signals.filter(({ port }) => port === 'output' || port === 'inout');
    const sources = new Map(
      outputs.map(({ name }) => [name, reaching(graph.node(name)).map((source) => seenFrom(graph.node(name), source))]),
    );
    return {
      through: graph.portDependencies(),
      sources,
      samplers: this.findSamplers(),
      crossings: [...this.crossings.values()],
    };
  }

  private findSamplers(): Map<string, End[]> {
    const samplers = new Map<string, End[]>();
    const visitedByClock = new Map<string, Set<number>>();
    for (const { node: sink, sampler } of this.sinks) {
      if (!visitedByClock.has(sampler.key)) visitedByClock.set(sampler.key, new Set());
      const visited = visitedByClock.get(sampler.key)!;
      const stack = [sink];
      while (stack.length > 0) {
        const node = stack.pop()!;
        if (visited.has(node)) continue;
        visited.add(node);
        for (const next of this.graph.edges[node]) stack.push(next);
        const signal = this.module.signals.at(node);
        if (signal?.port !== 'input' && signal?.port !== 'inout') continue;
        const route = (): Waypoint[] => [...this.route(sink, (other) => other === node), ...sampler.route()];
        samplers.set(signal.name, [...(samplers.get(signal.name) ?? []), { ...sampler, route }]);
      }
    }
    return samplers;
  }

  /** The named signals and the conditions on the way from some source to `node`. */
  private route(node: number, isSource: (node: number) => boolean): Waypoint[] {
    const path = isSource(node) ? [node] : (shortestPath(this.graph.edges, node, isSource) ?? []);
    return path.reverse().flatMap((step) => this.nameOf(step) ?? this.graph.conditions.get(step) ?? []);
  }

  private itemAt(node: number): { at?: Span } | undefined {
    const { signals, memories } = this.module;
    return signals[node] ?? memories[node - signals.length];
  }

  private nameOf(node: number): string | undefined {
    const { signals, memories } = this.module;
    return node < signals.length ? sourceName(signals[node]) : memories.at(node - signals.length)?.name;
  }
}

function noRoute(): Waypoint[] {
  return [];
}

/** One end for each clock is enough to find every crossing. */
function mergeEnds<Ends extends readonly End[]>(left: Ends, right: Ends): Ends | End[] {
  if (left.length === 0) return right;
  const extra = right.filter((end) => !left.some(({ key }) => key === end.key));
  return extra.length > 0 ? [...left, ...extra] : left;
}

function describe(
  { source, sampler }: Crossing,
  route: readonly string[],
  condition: Span | undefined,
  spellClock: (roots: Roots) => string,
): Diagnostic {
  const [from, to] = [spellClock(source.clock), spellClock(sampler.clock)];
  const verb = sampler.isReset ? 'is reset by' : 'samples';
  const message = `\`${sampler.name}\`, on clock ${to}, ${verb} \`${source.name}\`, which is on the unrelated clock ${from}`;
  const related = source.at ? [{ span: source.at, text: `\`${source.name}\` changes on ${from}` }] : [];
  if (condition && sampler.at) related.push({ span: condition, text: 'this condition depends on it' });
  return errorAt(sampler.at ?? condition ?? source.at, 'clock-crossing', message, {
    label: `sampled on ${to}: ${spellRoute([source.name, ...route, sampler.name])}`,
    related,
    hint: sampler.isReset
      ? 'give this domain its own reset, made with the reset synchroniser in "std/cdc"'
      : 'pass one bit through `synchronize` from "std/cdc", or wider data through an asynchronous FIFO; `unsafe_crossing(x)` marks a crossing that you know to be safe',
  });
}
