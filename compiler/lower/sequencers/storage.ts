import type { Memory, Sequencer, Signal } from '../../ir/design.js';
import { byName, variablesOf } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import type { Variable } from '../../ir/program.js';

/** What the sequencers of one module share. */
export interface Surroundings {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly memories: ReadonlyMap<string, Memory>;
  readonly names: NameSupply;
  readonly enumNames: NameSupply;
}

/** Everything that one sequencer can assign, and what lowering adds to it. */
export class Storage {
  /** Each becomes a register only if it lives across a pause. */
  readonly variables: Map<string, Variable>;
  /** Registers of the machine itself. */
  readonly registers: Variable[] = [];
  readonly stacks: Memory[] = [];

  constructor(
    readonly sequencer: Sequencer,
    readonly around: Surroundings,
  ) {
    this.variables = byName(variablesOf(sequencer.program));
  }

  isWire(name: string): boolean {
    return this.around.signals.get(name)?.kind === 'wire';
  }

  claim(role: string): string {
    return this.around.names.claim(`${this.sequencer.name}_${role}`);
  }

  addVariable(role: string, width: number): Variable {
    const variable = { name: this.claim(role), width };
    this.variables.set(variable.name, variable);
    return variable;
  }

  addRegister(role: string, width: number, type?: Variable['type']): Variable {
    const register = { name: this.claim(role), width, type };
    this.registers.push(register);
    return register;
  }

  addStack(role: string, width: number, depth: number): Memory {
    const stack = { name: this.claim(role), width, depth, at: this.sequencer.at };
    this.stacks.push(stack);
    return stack;
  }

  widthOf(name: string): number | undefined {
    const held = this.variables.get(name) ?? this.around.signals.get(name);
    return (held ?? this.registers.find((register) => register.name === name))?.width;
  }
}
