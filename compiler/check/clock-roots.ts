import { targetsOf } from '../ir/body.js';
import { ref, slice } from '../ir/build.js';
import { DependencyGraph } from '../ir/dependencies.js';
import type { PortDependencies } from '../ir/dependencies.js';
import type { Instance, Module, Signal } from '../ir/design.js';
import { reachableAmong } from '../ir/graph.js';
import { isOpaque } from '../ir/module.js';
import type { Expr } from '../ir/expression.js';
import { originFinder } from '../ir/polarity.js';
import { clockedProcesses, combinationalBody, latchBody, latchProcesses, processesOf } from '../ir/process.js';
import { getOrAdd } from '../source/maps.js';
import { wiredBitFinder } from './wired-bits.js';
import type { ModuleLookup } from './wording.js';

/**
 * A clock's roots are what it is derived from: inputs of the module, by name, and outputs of black boxes, as
 * `instance.port`. Two clocks are related when they share a root. The wary check also tells the bits of a root apart,
 * as `clocks[1]`, where a clock is wired straight to one.
 */
export type Roots = readonly string[];

export function isInputRoot(root: string): boolean {
  return !root.includes('.');
}

/** Whether two roots are the same, or one is a bit of the other. */
export function overlaps(left: string, right: string): boolean {
  return left === right || left === wholeOf(right) || right === wholeOf(left);
}

export function wholeOf(root: string): string {
  return root.replace(/\[\d+\]$/, '');
}

/** The part of a port's value that a root inside the instance stands for. */
export function partFor(root: string, value: Expr): Expr {
  const bit = root.slice(wholeOf(root).length + 1, -1);
  return bit ? slice(value, Number(bit), 1) : value;
}

/** Gives the inputs of an instance that are wired to a clock, whatever their own type. */
export function clockedPortFinder(module: Module): (instance: Instance) => string[] {
  const clocks = new Set(module.signals.filter(isClock).map(({ name }) => name));
  const originOf = originFinder(module);
  return ({ inputs }) => inputs.filter(({ value }) => clocks.has(originOf(value)?.name ?? '')).map(({ port }) => port);
}

/** Finds the roots of any signal that is used as a clock. */
export class ClockRoots {
  private readonly outputs = new Map<string, PortDependencies>();
  private readonly directClocks = new Map<string, Roots | undefined>();

  /** With `wary`, an enable is no root when it comes through `unsafe_crossing` or from a black box. */
  constructor(
    private readonly moduleOf: ModuleLookup,
    private readonly wary: boolean,
  ) {}

  /** The quick test that spares most designs the whole check. */
  hasOneClock(module: string): boolean {
    return (this.clockInputs(module)?.length ?? Infinity) <= 1;
  }

  /** The inputs that clock a module and its instances; nothing if some clock is derived, or there is a latch. */
  private clockInputs(name: string): Roots | undefined {
    if (this.directClocks.has(name)) return this.directClocks.get(name);
    const module = this.moduleOf(name);
    const copies = new Map<string, string>();
    const clocks = new Set<string | undefined>();
    if (isOpaque(module)) for (const { name } of module.signals.filter(isClock)) clocks.add(name);
    for (const { clock } of clockedProcesses(module)) clocks.add(clock);
    if (latchProcesses(module).length > 0) clocks.add(undefined);
    for (const step of combinationalBody(module)) {
      if (step.kind === 'assign' && step.value.op === 'ref') copies.set(step.target, step.value.name);
      else for (const target of targetsOf([step])) copies.delete(target);
    }
    const clockedPorts = clockedPortFinder(module);
    for (const instance of module.instances) {
      const inner = this.clockInputs(instance.module);
      if (!inner) clocks.add(undefined);
      const hidden = isOpaque(this.moduleOf(instance.module)) ? clockedPorts(instance) : [];
      for (const { port, value } of instance.inputs) {
        if (inner?.includes(port) || hidden.includes(port)) clocks.add(value.op === 'ref' ? value.name : undefined);
      }
    }
    const sources = new Set([...clocks].map((clock) => clock && (copies.get(clock) ?? clock)));
    const inputs = module.signals.filter(({ name, port }) => port === 'input' && sources.has(name));
    this.directClocks.set(name, inputs.length === sources.size ? inputs.map(({ name }) => name) : undefined);
    return this.directClocks.get(name);
  }

  /** A function that gives the roots of each of `exprs`, or of any signal of `module`. */
  finder(module: Module, exprs: readonly Expr[] = []): (expr: Expr) => Roots {
    const all = this.finderOf(module, exprs, false);
    if (!this.wary) return all;
    const unmarked = this.finderOf(module, exprs, true);
    const wiredBit = wiredBitFinder(module);
    const given = new Set(
      module.signals.filter(({ port }) => port === 'input' || port === 'inout').map(({ name }) => name),
    );
    for (const { module: child, outputs } of module.instances) {
      if (isOpaque(this.moduleOf(child))) for (const { signal } of outputs) given.add(signal);
    }
    return (expr) => {
      const { signal, bit } = wiredBit(expr) ?? {};
      if (signal && signal.width > 1 && given.has(signal.name))
        return all(ref(signal)).map((root) => `${root}[${bit}]`);
      return unmarked(expr).length > 0 ? unmarked(expr) : all(expr);
    };
  }

  private finderOf(module: Module, exprs: readonly Expr[], cutCrossings: boolean): (expr: Expr) => Roots {
    const graph = new DependencyGraph(module, (child) => this.wholeOutputRoots(child), cutCrossings);
    for (const process of processesOf(module, { combinational: false, clocked: true, latch: false })) {
      for (const target of targetsOf(process.body)) graph.edges[graph.node(target)].push(graph.node(process.clock));
    }
    graph.addLogic(latchBody(module));
    const roots: { node: number; name: string; kind: 'clock' | 'data' | 'box' }[] = [];
    for (const signal of module.signals) {
      const { name, port } = signal;
      if (port === 'input' || port === 'inout') roots.push({ node: graph.node(name), name, kind: kindOf(signal) });
    }
    for (const instance of module.instances) {
      const isBox = isOpaque(this.moduleOf(instance.module));
      for (const { port, signal } of instance.outputs) {
        const inner = isBox
          ? [port]
          : this.outputRoots(instance.module)
              .get(port)
              ?.filter((root) => !isInputRoot(root));
        const node = graph.node(signal);
        const kind = this.wary ? kindOf(module.signals[node]) : 'box';
        for (const root of inner ?? []) roots.push({ node, name: `${instance.name}.${root}`, kind });
      }
    }

    for (const expr of exprs) graph.nodeFor(expr);
    const reached = reachableAmong(graph.edges, roots);
    return (expr) => {
      const all = reached(graph.nodeFor(expr));
      // Two gated clocks are not related by sharing an enable.
      const hasClock = all.some(({ kind }) => kind === 'clock');
      return [...new Set(all.filter(({ kind }) => !hasClock || kind !== 'data').map(({ name }) => name))];
    };
  }

  private wholeOutputRoots(name: string): PortDependencies {
    const roots = this.outputRoots(name);
    return this.wary ? new Map([...roots].map(([port, each]) => [port, each.map(wholeOf)])) : roots;
  }

  private outputRoots(name: string): PortDependencies {
    return getOrAdd(this.outputs, name, () => {
      const module = this.moduleOf(name);
      const rootsOf = this.finder(module);
      const outputs = module.signals.filter(({ port }) => port === 'output' || port === 'inout');
      return new Map(outputs.map(({ name, width }) => [name, rootsOf({ op: 'ref', name, width })]));
    });
  }
}

function kindOf(signal: Signal): 'clock' | 'data' {
  return isClock(signal) ? 'clock' : 'data';
}

export function isClock(signal: Signal | undefined): boolean {
  return signal?.type?.kind === 'clock';
}

/** The same roots in any order give the same list. */
export function sortedRoots(roots: Roots): Roots {
  return [...new Set(roots)].sort();
}
