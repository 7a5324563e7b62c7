import { ref } from '../../ir/build.js';
import type { Clocking as FinalClocking, Enum, SignalType } from '../../ir/design.js';
import type { EnumLabel, Expr } from '../../ir/expression.js';
import type { Program, Step, Variable } from '../../ir/program.js';
import type { Assign } from '../../ir/statement.js';
import { flatMapSteps, mapOwnExprs, rewriter, someStep } from '../../ir/traverse.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import type { Clocking } from '../hardware/domains.js';
import type { Net } from '../hardware/nets.js';
import { sharedPin } from '../hardware/pins.js';
import type { ProgramBuilder } from '../programs/builder.js';
import { signalType } from '../values/types.js';
import { pathOf } from './identifiers.js';

/** Replaces the provisional ids of a module's nets by their names, and notes the enums that it meets. */
export class Renamer {
  private readonly enums = new Set<string>();

  constructor(private readonly builder: ModuleBuilder) {}

  readonly expr = rewriter((expr): Expr => {
    if (expr.op === 'const') this.noteLabel(expr.label);
    if (expr.op === 'read') return { ...expr, memory: this.id(expr.memory) };
    return expr.op === 'ref' ? ref({ name: this.id(expr.name), width: expr.width }) : expr;
  });

  name(net: Net): string {
    return (net.kind === 'pin' ? sharedPin(net) : net).name!;
  }

  type(net: Net): SignalType | undefined {
    const type = signalType(net.type);
    if (type?.kind === 'enum') this.enums.add(type.name);
    return type;
  }

  usedEnums(all: ReadonlyMap<string, Enum>): Enum[] {
    return [...this.enums].map((name) => all.get(name)!);
  }

  clocking({ clock, edge, reset }: Clocking): FinalClocking {
    return {
      clock: this.name(clock),
      edge,
      ...(reset && { reset: { signal: this.name(reset.net), active: reset.active, async: reset.async } }),
    };
  }

  steps<Item extends Step>(body: readonly Item[]): Item[] {
    return flatMapSteps(body, (step) => this.step(step) as Item);
  }

  program(program: ProgramBuilder): Program {
    const hasForks = someStep(program.steps, (step) => step.kind === 'fork');
    const steps = (body: readonly Step[]): Step[] =>
      this.steps(hasForks ? body : flatMapSteps(body, (step) => (step.kind === 'defer' ? [] : step)));
    return {
      variables: this.variables(program.variables),
      body: steps(program.steps),
      procedures: program.procedures.map((procedure) => ({
        ...procedure,
        variables: this.variables(procedure.variables),
        body: steps(procedure.body),
      })),
      hostFunctions: program.hostFunctions,
    };
  }

  private variables(nets: readonly Net[]): Variable[] {
    return nets.filter(isVariable).map((net) => ({
      name: net.name!,
      width: net.width,
      type: this.type(net),
      path: net.naming && pathOf(net.naming),
      at: net.at,
    }));
  }

  private id(id: string): string {
    return this.name(this.builder.net(id));
  }

  private noteLabel(label: EnumLabel | undefined): void {
    if (label) this.enums.add(label.enum);
  }

  private step(step: Step): Step {
    if (step.kind !== 'assign' || typeof step.low !== 'number') return this.targets(mapOwnExprs(step, this.expr));
    // Most steps are these, and one copy does for both changes.
    return { ...step, target: this.id(step.target), value: this.expr(step.value) };
  }

  private targets(step: Step): Step {
    switch (step.kind) {
      case 'assign':
      case 'random':
        return { ...step, target: this.id(step.target) };
      case 'write':
        return { ...step, memory: this.id(step.memory) };
      case 'pulse':
        return { ...step, assign: this.targets(step.assign) as Assign, clock: this.id(step.clock) };
      case 'pause':
        return step.clock ? { ...step, clock: this.id(step.clock) } : step;
      case 'call':
      case 'host':
      case 'collection':
        return { ...step, results: step.results.map((id) => this.id(id)) };
      case 'fork':
        return { ...step, own: step.own.filter((id) => isVariable(this.builder.net(id))).map((id) => this.id(id)) };
      case 'case':
        for (const arm of step.arms) for (const pattern of arm.patterns) this.noteLabel(pattern.label);
        return step;
      default:
        return step;
    }
  }
}

function isVariable(net: Net): boolean {
  return net.kind === 'variable' && net.width > 0;
}
