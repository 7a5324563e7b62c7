import { partitionBody, targetOf, targetsOf } from '../ir/body.js';
import { ref } from '../ir/build.js';
import { DependencyGraph } from '../ir/dependencies.js';
import type { ClockedProcess, Instance, Module, Signal } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import { accumulate, reachableAmong, shortestPath } from '../ir/graph.js';
import { isOpaque } from '../ir/module.js';
import { latchBody, processesOf } from '../ir/process.js';
import type { Statement } from '../ir/statement.js';
import { forEachStep, ownExprs } from '../ir/traverse.js';
import type { Diagnostic } from '../source/diagnostic.js';
import { appendTo, getOrAdd } from '../source/maps.js';
import type { Span } from '../source/span.js';
import {
  ClockRoots,
  clockedPortFinder,
  isClock,
  isInputRoot,
  overlaps,
  partFor,
  sortedRoots,
  wholeOf,
} from './clock-roots.js';
import type { Roots } from './clock-roots.js';
import { endOf, keyOf, mergeEnds } from './crossing-ends.js';
import type { Crossing, End, Waypoint } from './crossing-ends.js';
import { describeCrossing } from './crossing-messages.js';
import { atPortsOnly, summariseBox } from './crossing-summaries.js';
import type { Summary } from './crossing-summaries.js';
import { sourceName, spanKey } from './wording.js';
import type { ModuleLookup } from './wording.js';
import { Synchronisers, atConnection } from './synchronisers.js';
import type { Steady } from './synchronisers.js';

/**
 * Finds state that is sampled on an unrelated clock. Each module is examined once, however many tops use it.
 * The plain check gives errors. The `wary` one gives warnings of what a design may do on purpose: it tells apart
 * clocks that share only some roots, guesses what black boxes do, and looks at gates on clocks and before synchronisers.
 */
export class CrossingCheck {
  private readonly summaries = new Map<string, Summary>();
  private readonly roots: ClockRoots;

  constructor(
    private readonly moduleOf: ModuleLookup,
    private readonly wary: boolean,
  ) {
    this.roots = new ClockRoots(moduleOf, wary);
  }

  /** The faults when this module is a top, whose inputs are unrelated. */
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
      if (!errors.has(key) || !crossing.sampler.at)
        errors.set(key, describeCrossing(crossing, { names, condition, spellClock, wary: this.wary }));
    }
    return [...errors.values()];
  }

  private summaryOf(name: string): Summary {
    return getOrAdd(this.summaries, name, () => {
      const module = this.moduleOf(name);
      const connections = module.instances.flatMap(({ inputs }) => inputs.map(({ value }) => value));
      const rootsOf = this.roots.finder(module, connections);
      const summary =
        this.wary && isOpaque(module)
          ? summariseBox(module)
          : new Analysis(module, rootsOf, (child) => this.summaryOf(child), this.wary).summarise();
      return module.external?.imported ? atPortsOnly(summary) : summary;
    });
  }
}

class Analysis {
  private readonly graph: DependencyGraph;
  /** The state that each node is, or that it carries out of an instance. */
  private readonly state = new Map<number, End[]>();
  private readonly sinks: { node: number; sampler: End }[] = [];
  private readonly crossings = new Map<string, Crossing>();
  private readonly synchronisers?: Synchronisers;
  private readonly synchronised: { input: Steady; sampler: End }[] = [];

  constructor(
    private readonly module: Module,
    private readonly rootsOf: (expr: Expr) => Roots,
    summaryOf: (module: string) => Summary,
    private readonly wary: boolean,
  ) {
    this.graph = new DependencyGraph(module, (child) => summaryOf(child).through, true);
    if (wary) {
      this.synchronisers = new Synchronisers(module, (child) => summaryOf(child).synchronisers);
      this.addClockGates();
    }
    for (const process of processesOf(module, { combinational: false, clocked: true, latch: false }))
      this.addProcess(process);
    this.addLatches();
    const clockedPorts = clockedPortFinder(module);
    for (const instance of module.instances) {
      const summary = summaryOf(instance.module);
      this.addInstance(instance, summary.box ? summariseBox(summary.box, clockedPorts(instance)) : summary);
    }
  }

  private addProcess(process: ClockedProcess): void {
    const { graph } = this;
    const clock = this.rootsOf(ref({ name: process.clock, width: 1 }));
    this.addSampling(process.body, clock);
    // An asynchronous reset is not sampled: making its release safe is the job of a reset synchroniser.
    const [first] = process.onReset;
    if (first && process.reset && !process.reset.async) {
      const at = first.at ?? this.itemAt(graph.node(first.target))?.at;
      const sampler = this.endAt(first.target, clock, 'reset', at);
      this.sinks.push({ node: graph.add([graph.node(process.reset.signal)]), sampler });
    }
    for (const entry of this.synchronisers?.entriesOf(process) ?? []) {
      this.addSynchroniser(entry, this.endAt(entry.stage.target, clock, 'synchroniser', entry.stage.at));
    }
  }

  /** A latch that a clock opens is state of that clock. Any other passes on what it reads, as logic does. */
  private addLatches(): void {
    const { graph, module } = this;
    const latches = [...partitionBody(latchBody(module), targetOf).values()].map((body) => ({
      body,
      opener: graph.add(conditionsIn(body).map((condition) => graph.nodeFor(condition))),
    }));
    if (latches.length === 0) return;
    const clocks = this.clocks();
    const clocksBehind = reachableAmong(graph.edges, clocks);
    const roots = latches.map(({ opener }) => clocksBehind(opener).flatMap(({ signal }) => this.rootsOf(ref(signal))));
    latches.forEach(({ body }, index) => {
      if (roots[index].length > 0) this.addSampling(body, sortedRoots(roots[index]));
      else graph.addLogic(body);
    });
  }

  private addSampling(body: readonly Statement[], clock: Roots): void {
    const { graph } = this;
    for (const target of targetsOf(body)) {
      this.addState(graph.node(target), this.endAt(target, clock, 'state', this.itemAt(graph.node(target))?.at));
    }
    graph.forEachAction(body, (action, sources) => {
      const target = targetOf(action);
      if (target === undefined) return;
      this.sinks.push({ node: graph.add([...sources]), sampler: this.endAt(target, clock, 'state', action.at) });
    });
  }

  private clocks(): { signal: Signal; node: number }[] {
    return this.module.signals.filter(isClock).map((signal) => ({ signal, node: this.graph.node(signal.name) }));
  }

  private endAt(name: string, clock: Roots, kind: End['kind'], at?: Span): End {
    return endOf(this.nameOf(this.graph.node(name)) ?? name, clock, kind, at);
  }

  /** Logic in front of a synchroniser samples its operands, since their glitches get through. */
  private addSynchroniser(entry: Steady, sampler: End): void {
    const { logic, inputs } = this.synchronisers!.follow(entry);
    for (const gate of logic) this.sinks.push({ node: this.graph.add([this.graph.nodeFor(gate)]), sampler });
    for (const input of inputs) this.synchronised.push({ input, sampler });
  }

  /** A gate on a clock samples its enable: one that changes at any other time cuts a pulse short. */
  private addClockGates(): void {
    const { graph, module } = this;
    const fromInstances = new Set(module.instances.flatMap(({ outputs }) => outputs.map(({ signal }) => signal)));
    const clocks = this.clocks();
    const given = clocks.filter(({ signal }) => signal.port === 'input' || fromInstances.has(signal.name));
    const gated = reachableAmong(graph.edges, given);
    for (const { signal, node } of clocks) {
      const isCopy = graph.edges[node].length === 1 && isClock(module.signals[graph.edges[node][0]]);
      if (isCopy || fromInstances.has(signal.name) || signal.port === 'input') continue;
      const clock = sortedRoots(gated(node).flatMap((source) => this.rootsOf(ref(source.signal))));
      this.sinks.push({
        node: graph.add([node]),
        sampler: endOf(sourceName(signal) ?? 'the gate', clock, 'gate', signal.at),
      });
    }
  }

  private addInstance(instance: Instance, { sources, samplers, crossings, synchronised }: Summary): void {
    const values = new Map<string, Expr>(
      instance.outputs.map(({ port, signal }) => [port, ref({ name: signal, width: 1 })]),
    );
    for (const { port, value } of instance.inputs) values.set(port, value);
    const inside = (name: string): string => `${instance.name}.${name}`;
    const outerRoots = (root: string): Roots => {
      const value = isInputRoot(root) && values.get(wholeOf(root));
      return value ? this.rootsOf(partFor(root, value)) : [inside(root)];
    };
    const lift = (end: End): End => {
      const clock = sortedRoots(end.clock.flatMap(outerRoots));
      return {
        ...end,
        name: inside(end.name),
        clock,
        key: keyOf(clock, end.kind),
        at: end.at ?? (/^(box|imported)/.test(end.kind) ? instance.at : undefined),
        route: () => end.route().map((point) => (typeof point === 'string' ? inside(point) : point)),
      };
    };
    for (const [port, node] of this.graph.connectionsOf(instance)) {
      for (const source of sources.get(port) ?? []) this.addState(node, lift(source));
      for (const sampler of samplers.get(port) ?? [])
        this.sinks.push({ node: this.graph.add([node]), sampler: lift(sampler) });
    }
    for (const { source, sampler } of crossings) this.compare(lift(source), lift(sampler));
    for (const { input, sampler } of synchronised) {
      this.addSynchroniser(atConnection(input, instance), { ...lift(sampler), at: instance.at });
    }
  }

  private addState(node: number, end: End): void {
    this.state.set(node, mergeEnds(this.state.get(node) ?? [], [end]));
  }

  private compare(source: End, sampler: End): void {
    // A clock with no root is a constant, and never ticks.
    if (source.clock.length === 0 || sampler.clock.length === 0) return;
    const shared = source.clock.filter((root) => sampler.clock.some((other) => overlaps(root, other))).length;
    const oneWillDo =
      !this.wary || [source, sampler].some(({ kind }) => kind === 'gate' || kind.endsWith('of many clocks'));
    if (shared >= (oneWillDo ? 1 : Math.max(source.clock.length, sampler.clock.length))) return;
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
      synchronisers: this.synchronisers,
      synchronised: this.synchronised,
    };
  }

  private findSamplers(): Map<string, End[]> {
    const samplers = new Map<string, End[]>();
    const visitedByClock = new Map<string, Set<number>>();
    for (const { node: sink, sampler } of this.sinks) {
      const visited = getOrAdd(visitedByClock, sampler.key, () => new Set());
      const stack = [sink];
      while (stack.length > 0) {
        const node = stack.pop()!;
        if (visited.has(node)) continue;
        visited.add(node);
        for (const next of this.graph.edges[node]) stack.push(next);
        const signal = this.module.signals.at(node);
        if (signal?.port !== 'input' && signal?.port !== 'inout') continue;
        const route = (): Waypoint[] => [...this.route(sink, (other) => other === node), ...sampler.route()];
        appendTo(samplers, signal.name, { ...sampler, route });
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

function conditionsIn(body: readonly Statement[]): Expr[] {
  const conditions: Expr[] = [];
  forEachStep(body, (step) => {
    if (step.kind === 'if' || step.kind === 'case') conditions.push(...ownExprs(step));
  });
  return conditions;
}
