import { partitionBody, targetOf } from '../../ir/body.js';
import { DependencyGraph, portDependenciesOf } from '../../ir/dependencies.js';
import type { Design, Instance, Memory, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { flattenDesign } from '../../ir/flatten.js';
import { byName } from '../../ir/module.js';
import { combinationalBody, latchBody } from '../../ir/process.js';
import type { Statement } from '../../ir/statement.js';
import { withoutModels } from '../hdl/boxes.js';

/** The instances that lead to a signal, memory or instance, and then that: each with the module that holds it. */
export type Place = readonly { readonly module: string; readonly name: string }[];

/** Where the wiring and inverters behind a bit end. */
export interface Origin {
  readonly signal: Signal;
  readonly bit: number;
  readonly isInverted: boolean;
  /** Some signal on the way is a `Clock`. */
  readonly isClock: boolean;
}

export interface BoxOutput {
  readonly instance: Instance;
  readonly port: Signal;
}

/** The hardware of a low design as one module, whose only instances are black boxes. */
export class Netlist {
  readonly module: Module;
  readonly signals: ReadonlyMap<string, Signal>;
  readonly modules: ReadonlyMap<string, Module>;
  /** A latch counts as logic, and a box as the logic of its model. */
  readonly graph: DependencyGraph;
  /** By the signal that each drives. */
  readonly boxOutputs = new Map<string, BoxOutput>();
  readonly places = new Map<string, Place>();
  private readonly drivers: ReadonlyMap<string, readonly Statement[]>;

  constructor(readonly design: Design) {
    const modules = withoutModels(design).modules.map((module) =>
      module.external ? { ...module, external: { ...module.external, model: undefined } } : module,
    );
    const flat = flattenDesign({ top: design.top, modules });
    this.module = flat.module;
    this.modules = byName(modules);
    this.signals = byName(flat.module.signals);
    this.drivers = partitionBody(combinationalBody(flat.module), targetOf);
    this.graph = new DependencyGraph(flat.module, portDependenciesOf(design));
    this.graph.addLogic(latchBody(flat.module));
    for (const instance of flat.module.instances) {
      const ports = byName(this.modules.get(instance.module)!.signals);
      for (const { port, signal } of instance.outputs)
        this.boxOutputs.set(signal, { instance, port: ports.get(port)! });
    }
    const pending: { module: Module; above: Place }[] = [{ module: this.modules.get(design.top)!, above: [] }];
    for (const { module, above } of pending) {
      const placeOf = (name: string): Place => [...above, { module: module.name, name }];
      for (const { name } of [...module.signals, ...module.memories, ...module.instances]) {
        const flatName = flat.locate(placeOf(name).map((step) => step.name));
        if (flatName && !this.places.has(flatName)) this.places.set(flatName, placeOf(name));
      }
      for (const instance of module.instances)
        pending.push({ module: this.modules.get(instance.module)!, above: placeOf(instance.name) });
    }
  }

  /** Nothing for a constant. For logic, the origin is the last signal before it. */
  originOf(start: Expr, startBit = 0): Origin | undefined {
    let [expr, bit]: [Expr | undefined, number] = [start, startBit];
    let origin: Origin | undefined;
    let isInverted = false;
    while (expr) {
      if (expr.op === 'const') return undefined;
      if (expr.op === 'ref') {
        const signal = this.signals.get(expr.name)!;
        origin = { signal, bit, isInverted, isClock: origin?.isClock || signal.type?.kind === 'clock' };
      }
      if (expr.op === 'not') isInverted = !isInverted;
      [expr, bit] = this.behind(expr, bit) ?? [undefined, 0];
    }
    return origin;
  }

  private behind(expr: Expr, bit: number): [Expr, number] | undefined {
    if (expr.op === 'not') return [expr.args[0], bit];
    if (expr.op === 'slice') return [expr.args[0], bit + expr.low];
    if (expr.op === 'concat') {
      let low = expr.width;
      for (const part of expr.args) {
        low -= part.width;
        if (bit >= low) return [part, bit - low];
      }
    }
    if (expr.op !== 'ref') return undefined;
    for (const driver of this.drivers.get(expr.name)?.toReversed() ?? []) {
      if (driver.kind !== 'assign' || typeof driver.low !== 'number') return undefined;
      if (bit >= driver.low && bit < driver.low + driver.value.width) return [driver.value, bit - driver.low];
    }
    return undefined;
  }

  /** The signal or memory that a node of the graph stands for. */
  itemAt(node: number): Signal | Memory | undefined {
    const { signals, memories } = this.module;
    return signals[node] ?? memories[node - signals.length];
  }

  /** The signals and memories that `isEnd` accepts, and that reach one of the nodes through no other such. */
  ends(nodes: Iterable<number>, isEnd: (item: Signal | Memory) => boolean): (Signal | Memory)[] {
    const found: (Signal | Memory)[] = [];
    const seen = new Set(nodes);
    for (const node of seen) {
      const item = this.itemAt(node);
      if (item && isEnd(item)) found.push(item);
      else for (const next of this.graph.edges[node]) seen.add(next);
    }
    return found;
  }
}
