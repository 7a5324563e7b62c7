import { combinationalBody, latchBody, processesOf } from '../../../ir/process.js';
import { DesignError, errorAt } from '../../../source/diagnostic.js';
import { partitionBody, readsOf, targetOf, targetsOf } from '../../../ir/body.js';
import type { ClockedProcess, Instance, Memory, Module, Signal } from '../../../ir/design.js';
import type { Expr } from '../../../ir/expression.js';
import { findComponents } from '../../../ir/graph.js';
import { byName, isOpaque, refuseUntranslated } from '../../../ir/module.js';
import type { Statement } from '../../../ir/statement.js';
import { contentsOf } from '../values/expressions.js';

export type Driver =
  | { readonly kind: 'logic'; readonly body: readonly Statement[]; readonly reads: readonly string[] }
  | { readonly kind: 'instance'; readonly instance: string; readonly port: string };

/** A clocked process, in parts that may run in any order. */
export interface ClockedParts {
  readonly process: ClockedProcess;
  /** Prints and checks. */
  readonly events: readonly Statement[];
  /** No two of these write the same register or memory. */
  readonly updates: readonly (readonly Statement[])[];
}

/** What all the instances of a module have in common, ready for looking up. */
export class ModuleIndex {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly drivers = new Map<string, Driver>();
  readonly clocked: readonly ClockedParts[];
  /** The statements of each register that is a latch. */
  readonly latches: ReadonlyMap<string, readonly Statement[]>;
  readonly contents: ReadonlyMap<Memory, readonly number[]>;
  private readonly connections = new Map<Instance, ReadonlyMap<string, Expr>>();

  constructor(readonly module: Module) {
    if (isOpaque(module)) throw noModel(module);
    this.signals = byName(module.signals);
    this.contents = new Map(module.memories.map((memory) => [memory, contentsOf(memory)]));
    for (const [target, body] of partitionBody(combinationalBody(module), targetOf)) {
      this.drivers.set(target, { kind: 'logic', body, reads: [...readsOf(body)] });
    }
    for (const instance of module.instances) {
      this.connections.set(instance, new Map(instance.inputs.map(({ port, value }) => [port, value])));
      for (const { port, signal } of instance.outputs) {
        this.drivers.set(signal, { kind: 'instance', instance: instance.name, port });
      }
    }
    this.clocked = processesOf(module, { combinational: false, clocked: true, latch: false }).map(splitProcess);
    this.latches = partitionBody(latchBody(module), targetOf);
  }

  connection(instance: Instance, port: string): Expr {
    return this.connections.get(instance)!.get(port)!;
  }
}

function splitProcess(process: ClockedProcess): ClockedParts {
  const parts = partitionBody(process.body, (action) => targetOf(action) === undefined);
  const statements = parts.get(false) ?? [];
  // Statements that share a target are tied both ways, which makes them one component.
  const edges = statements.map((): number[] => []);
  const lastWriters = new Map<string, number>();
  statements.forEach((statement, index) => {
    for (const target of targetsOf([statement])) {
      const last = lastWriters.get(target);
      lastWriters.set(target, index);
      if (last === undefined) continue;
      edges[index].push(last);
      edges[last].push(index);
    }
  });
  const { componentOf } = findComponents(edges);
  const updates: Statement[][] = [];
  statements.forEach((statement, index) => {
    updates[componentOf[index]] ??= [];
    updates[componentOf[index]].push(statement);
  });
  return { process, events: parts.get(true) ?? [], updates };
}

function noModel(box: Module): DesignError {
  const { external, at } = box;
  refuseUntranslated(box);
  if (external!.clock) {
    const message = "a black box's model makes a clock, which only a test can run: no time passes here";
    const hint = 'take as the top a module that gets this clock as an input';
    return new DesignError(errorAt(at, 'unsupported', message, { hint }));
  }
  if (external!.model) {
    const language = typeof external!.model === 'object' && external!.model.language ? 'C' : 'JavaScript';
    const message = `the black box \`${external!.name}\` has a model in ${language}, which only the simulator can run`;
    return new DesignError(errorAt(at, 'unsupported', message, { hint: 'write the model in `model { ... }`' }));
  }
  const message = `the black box \`${external!.name}\` has no model, so it cannot be simulated`;
  const hint = 'give it one with `model { ... }` or `model file: "x.js"`';
  return new DesignError(errorAt(at, 'unsupported', message, { hint }));
}
