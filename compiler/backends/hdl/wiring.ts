import type { Design, Module } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import { clockedProcesses, processesOf } from '../../ir/process.js';
import type { Assign } from '../../ir/statement.js';
import { forEachStep } from '../../ir/traverse.js';

/** What drives the signals of one module. */
export class Wiring {
  /** Wires that are driven whole, by one assignment with no condition. */
  readonly definitions = new Map<string, Expr>();
  private readonly roots = new Map<string, string>();

  constructor(readonly module: Module) {
    const wires = byName(module.signals.filter(({ kind }) => kind !== 'register'));
    for (const { body } of processesOf(module, { combinational: true, clocked: false, latch: false })) {
      const last = new Map<string, Assign>();
      forEachStep(body, (step) => step.kind === 'assign' && last.set(step.target, step));
      for (const step of body) {
        if (step.kind !== 'assign' || last.get(step.target) !== step) continue;
        if (step.low === 0 && step.value.width === wires.get(step.target)?.width)
          this.definitions.set(step.target, step.value);
      }
    }
  }

  /** The signal that `name` is a plain copy of, or `name` itself. */
  root(name: string): string {
    const path: string[] = [];
    let root = name;
    while (!this.roots.has(root)) {
      path.push(root);
      const definition = this.definitions.get(root);
      if (definition?.op !== 'ref') break;
      root = definition.name;
    }
    root = this.roots.get(root) ?? root;
    for (const copy of path) this.roots.set(copy, root);
    return root;
  }
}

export function wiringOf(design: Design): Map<string, Wiring> {
  return new Map(design.modules.map((module) => [module.name, new Wiring(module)]));
}

export function clockPorts({ signals }: Module, side: 'input' | 'output'): string[] {
  return signals.filter(({ port, type }) => port === side && type?.kind === 'clock').map(({ name }) => name);
}

/** For each module, the signals that plain wires take to the clock of a register or a black box, here or further down. */
export function clockRoots(wirings: ReadonlyMap<string, Wiring>): Map<string, Set<string>> {
  return wiredTo(wirings, (module) => [
    ...(module.external ? clockPorts(module, 'input') : []),
    ...clockedProcesses(module).map(({ clock }) => clock),
  ]);
}

/** For each module, the signals that plain wires take to one of the `ends`, here or further down. */
export function wiredTo(
  wirings: ReadonlyMap<string, Wiring>,
  ends: (module: Module) => readonly string[],
): Map<string, Set<string>> {
  const found = new Map<string, Set<string>>();
  for (const wiring of wirings.values()) {
    const { module } = wiring;
    const roots = new Set(ends(module).map((name) => wiring.root(name)));
    found.set(module.name, roots);
    for (const instance of module.instances) {
      for (const { port, value } of instance.inputs) {
        if (value.op === 'ref' && found.get(instance.module)?.has(port)) roots.add(wiring.root(value.name));
      }
    }
  }
  return found;
}
