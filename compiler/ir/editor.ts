import { ref } from './build.js';
import type { Module, Process, Signal } from './design.js';
import type { Expr, Ref } from './expression.js';
import { byName, freshNames } from './module.js';
import type { NameSupply } from './names.js';
import { wireProcess } from './process.js';

/** A copy of a module's signals and processes, to which a pass adds wires. */
export class ModuleEditor {
  readonly signals: Map<string, Signal>;
  readonly processes: Process[];
  private readonly names: NameSupply;

  constructor(
    private readonly module: Module,
    reserved: readonly string[] = [],
  ) {
    this.signals = byName(module.signals);
    this.processes = [...module.processes];
    this.names = freshNames(module, reserved);
  }

  /** A wire that nothing drives yet. */
  declare(wanted: string, width: number, port?: Signal['port']): Ref {
    const signal: Signal = { name: this.names.claim(wanted), width, kind: 'wire', port };
    this.signals.set(signal.name, signal);
    return ref(signal);
  }

  drive(target: Ref, value: Expr): void {
    this.processes.push(wireProcess(target.name, value));
  }

  wire(wanted: string, value: Expr): Ref {
    const wire = this.declare(wanted, value.width);
    this.drive(wire, value);
    return wire;
  }

  result(): Module {
    return { ...this.module, signals: [...this.signals.values()], processes: this.processes };
  }
}
