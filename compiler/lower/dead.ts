import { filterActions, targetOf } from '../ir/body.js';
import { DependencyGraph } from '../ir/dependencies.js';
import type { Instance, Module, Signal } from '../ir/design.js';
import { isKept } from '../ir/module.js';
import { controlsOf, latchBody, mapStatements, processesOf, hasStatements } from '../ir/process.js';
import type { Action } from '../ir/statement.js';
import type { PassContext } from './pass-context.js';
import { fixedNames } from './temporaries.js';

export interface LiveRoots {
  /** Signals and memories to keep, with all that they depend on. */
  readonly names: Iterable<string>;
  readonly keepsInstance: (instance: Instance) => boolean;
}

/** Removes the signals, memories and instances that no root, print or check depends on. */
export function removeDeadLogic(module: Module, roots: LiveRoots): Module {
  const { isLive, liveInstances } = findLive(module, roots);
  const allLive = [module.signals, module.memories].every((items) => items.every(({ name }) => isLive(name)));
  const hasIdleProcess = module.processes.some((process) => !hasStatements(process));
  if (allLive && !hasIdleProcess && liveInstances.size === module.instances.length) return module;

  const keep = (action: Action): boolean => targetOf(action) === undefined || isLive(targetOf(action)!);
  const processes = module.processes.map((process) => mapStatements(process, (body) => filterActions(body, keep)));
  return {
    ...module,
    signals: module.signals.filter(({ name }) => isLive(name)),
    memories: module.memories.filter(({ name }) => isLive(name)),
    instances: module.instances
      .filter((instance) => liveInstances.has(instance))
      .map((instance) => ({ ...instance, outputs: instance.outputs.filter(({ signal }) => isLive(signal)) })),
    processes: processes.filter(hasStatements),
    pinDrivers: module.pinDrivers?.filter(({ pin }) => isLive(pin)),
    stateMachines: module.stateMachines?.filter(({ register }) => isLive(register)),
  };
}

function findLive(
  module: Module,
  roots: LiveRoots,
): { isLive: (name: string) => boolean; liveInstances: Set<Instance> } {
  const noPorts = new Map<string, string[]>();
  const graph = new DependencyGraph(module, () => noPorts);
  const start: number[] = [];
  for (const name of roots.names) if (graph.has(name)) start.push(graph.node(name));
  for (const process of processesOf(module, { combinational: false, clocked: true, latch: false })) {
    const controls = graph.add(controlsOf(process).map((name) => graph.node(name)));
    for (const { target } of process.onReset) graph.edges[graph.node(target)].push(controls);
    graph.forEachAction(process.body, (action, sources) => {
      const target = targetOf(action);
      const edges = target === undefined ? start : graph.edges[graph.node(target)];
      for (const source of sources) edges.push(source);
      edges.push(controls);
    });
  }
  graph.addLogic(latchBody(module));
  const pins = new Set(module.signals.filter(({ kind }) => kind === 'pin').map(({ name }) => name));
  const instanceNodes = module.instances.map((instance) => {
    const joined = instance.outputs.filter(({ signal }) => pins.has(signal)).map(({ signal }) => graph.node(signal));
    const node = graph.add(instance.inputs.map(({ value }) => graph.nodeFor(value)).concat(joined));
    for (const { signal } of instance.outputs) graph.edges[graph.node(signal)].push(node);
    if (roots.keepsInstance(instance)) start.push(node);
    return node;
  });

  const live = new Uint8Array(graph.edges.length);
  while (start.length > 0) {
    const node = start.pop()!;
    if (live[node]) continue;
    live[node] = 1;
    for (const source of graph.edges[node]) start.push(source);
  }
  return {
    isLive: (name) => graph.has(name) && live[graph.node(name)] === 1,
    liveInstances: new Set(module.instances.filter((_, index) => live[instanceNodes[index]])),
  };
}

/** Removes only what the compiler made; what the source names stays for tests and waveforms. */
export function removeDeadTemporaries(module: Module, context: PassContext): Module {
  const isVisible = (signal: Signal): boolean => Boolean(signal.path ?? signal.port ?? signal.probe) || isKept(signal);
  if (module.signals.every(isVisible) && module.processes.every(hasStatements)) return module;
  const names = [...module.signals.filter(isVisible), ...module.memories].map(({ name }) => name);
  return removeDeadLogic(module, { names: names.concat([...fixedNames(module, context)]), keepsInstance: () => true });
}
