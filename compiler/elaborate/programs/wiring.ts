/**
 * An instance, a `delay` or a wire that a program declares is hardware beside the program. Its inputs stay wired to the
 * signals and `var`s that they were given. In the cycle that runs its line, they have the values that the line sees.
 */

import { namesIn } from '../../ir/body.js';
import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import { flatMapSteps, ownExprs, rewriter } from '../../ir/traverse.js';
import type { Span } from '../../source/span.js';
import type { InstanceDraft, ModuleBuilder } from '../hardware/builder.js';
import type { Clocking } from '../hardware/domains.js';
import { driveNet } from '../hardware/drive.js';
import { instancePortOf, refTo } from '../hardware/nets.js';
import type { Net } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { literal } from '../values/logic.js';
import { word } from '../values/types.js';
import type { ProgramBuilder } from './builder.js';
import { leadsTo } from './flow.js';

/** An input that a sequencer has wired. */
interface Input {
  /** The signals and memories that it is wired to. */
  readonly sources: ReadonlySet<string>;
  /** The signals that may answer to it in the same cycle. */
  readonly outputs: readonly Net[];
  /** Drives it with the value at its line. */
  readonly override?: Step;
  /** Whether it reads nothing but the module's own signals. */
  readonly isPlain: boolean;
  readonly at: Span;
}

export class Wiring {
  private readonly inputs: Input[] = [];
  /** `ProgramBuilder.changes` when each signal or instance was last driven, and when time last passed. */
  private readonly drivenAt = new Map<Net | InstanceDraft, number>();
  private waitedAt = 0;
  /** The program's own, and not those of its procs. */
  private readonly variables: readonly Net[];

  constructor(
    private readonly site: Site,
    private readonly program: ProgramBuilder,
    private readonly builder: ModuleBuilder,
    private readonly clocking?: Clocking,
  ) {
    this.variables = program.variables;
  }

  noteChange(step: Step): void {
    const target = writtenBy(step);
    if (target) this.drivenAt.set(this.unitOf(target), this.program.changes);
    else this.waitedAt = this.program.changes;
  }

  /** Gives `net` this value. `outputs` may depend on it without a clock edge between. */
  connect(net: Net, value: Expr, outputs: readonly Net[]): void {
    const { site, program } = this;
    const plain = this.structural(value);
    if (program.kind === 'test') return plain ? this.wire(net, plain) : driveNet(site, net, 0, value);
    const wired = plain ?? this.expand(value, (variable) => refTo(this.registerFor(variable)));
    this.wire(net, wired);
    const readsState = this.readsState(wired);
    if (readsState) site.within({ channelCall: undefined }, () => driveNet(site, net, 0, value));
    const override = readsState ? program.steps.at(-1) : undefined;
    this.inputs.push({ sources: namesIn([wired]), outputs, override, isPlain: !!plain, at: site.at });
  }

  /** What hardware beside the program should read for this value. */
  follow(value: Expr, outputs: readonly Net[] = []): Expr {
    const { site, program } = this;
    const plain = this.structural(value);
    if (plain && (program.kind === 'test' || !this.readsState(plain))) return plain;
    const net = this.builder.addNet('wire', word(value.width), { guard: site.guard });
    site.within({ channelCall: undefined }, () => this.connect(net, value, outputs));
    return refTo(net);
  }

  /** The expression in terms of signals alone, if it can be. A test's `var` becomes a signal for this. */
  structural(value: Expr, whenever = false): Expr | undefined {
    let isPossible = true;
    const result = this.expand(
      value,
      (variable) => {
        isPossible &&= this.becomesSignal(variable);
        return isPossible ? refTo(variable) : literal(variable.width, 0);
      },
      whenever,
    );
    return isPossible ? result : undefined;
  }

  becomesSignal(net: Net): boolean {
    const { kind, inProcedure } = this.program;
    if (net.kind === 'variable' && net.mutable && kind === 'test' && !inProcedure) Object.assign(net, { kind: 'wire' });
    return net.kind !== 'variable';
  }

  /** Once a sequencer is whole, it is known which lines can follow a write in the same cycle. The rest need no override. */
  finish(): void {
    const { program } = this;
    const needless = new Set(this.inputs.filter((input) => !this.needsOverride(input)).map(({ override }) => override));
    if (needless.size === 0) return;
    const pruned = (body: readonly Step[]): Step[] => flatMapSteps(body, (step) => (needless.has(step) ? [] : step));
    program.steps = pruned(program.steps);
    program.procedures.forEach((procedure, index) => {
      program.procedures[index] = { ...procedure, body: pruned(procedure.body) };
    });
  }

  private needsOverride(input: Input): boolean {
    const { override, sources, isPlain, at } = input;
    const { bodies } = this.program;
    const follows = (isCause: (step: Step) => boolean): boolean =>
      !!override && bodies.some((body) => leadsTo(body, isCause, override));
    const isWritten = (name?: string): boolean => !!name && sources.has(name) && this.builder.net(name).kind !== 'wire';
    if (!follows((step) => isWritten(writtenBy(step)))) return false;
    if (!isPlain) return true;
    const answers = this.answersTo(input);
    if (!follows((step) => [...namesIn(ownExprs(step))].some((name) => answers.has(name)))) return true;
    this.site.reporter.warn(at, 'ambiguous', 'this gets the value from before the writes of this cycle', {
      label: 'its result from the last pass is read earlier in the same cycle, and it cannot have two values',
      hint: 'put a `step` before this line',
    });
    return false;
  }

  private answersTo(input: Input): Set<string> {
    const answers = new Set(input.outputs.map((net) => net.id));
    for (const { sources, outputs } of this.inputs.slice(this.inputs.indexOf(input) + 1)) {
      if ([...sources].some((name) => answers.has(name))) for (const net of outputs) answers.add(net.id);
    }
    return answers;
  }

  private readsState(value: Expr): boolean {
    return [...namesIn([value])].some((name) => ['register', 'memory'].includes(this.builder.net(name).kind));
  }

  private wire(net: Net, value: Expr): void {
    this.site.within({ program: undefined, channelCall: undefined }, () => driveNet(this.site, net, 0, value));
  }

  /** Writes out each temporary that still has the value of its expression, or `whenever` it was computed. */
  private expand(value: Expr, forVariable: (variable: Net) => Expr, whenever = false): Expr {
    const visit = rewriter((part): Expr => {
      if (part.op !== 'ref') return part;
      const temporary = this.program.temporaries.get(part.name);
      if (temporary && (whenever || this.isCurrent(temporary))) return this.builder.shallow(visit(temporary.value));
      const net = this.builder.net(part.name);
      return net.kind === 'variable' ? forVariable(net) : part;
    });
    return visit(value);
  }

  private isCurrent({ value, changes, loopDepth }: Temporary): boolean {
    if (this.waitedAt > changes || this.program.loopDepth > loopDepth) return false;
    return [...namesIn([value])].every((name) => (this.drivenAt.get(this.unitOf(name)) ?? 0) <= changes);
  }

  /** Driving one port of an instance may change any other. */
  private unitOf(name: string): Net | InstanceDraft {
    const net = this.builder.net(name);
    return instancePortOf(net)?.draft ?? net;
  }

  /** A variable that the source named becomes a register. A proc's, or a temporary, is copied into one here. */
  private registerFor(variable: Net): Net {
    const clocking = this.clocking!;
    const first = clocking.reset ? { resetValue: literal(variable.width, 0) } : { init: 0n };
    if (variable.naming && this.variables.includes(variable))
      return Object.assign(variable, { kind: 'register', clocking, ...first });
    const copy = this.builder.addNet('register', variable.type, { hint: 'held', clocking, ...first });
    driveNet(this.site, copy, 0, refTo(variable));
    return copy;
  }
}

/** An operator's result, and the point of the program at which it was computed. */
export interface Temporary {
  readonly value: Expr;
  readonly changes: number;
  readonly loopDepth: number;
}

function writtenBy(step: Step): string | undefined {
  if (step.kind === 'pulse') return step.assign.target;
  if (step.kind === 'write') return step.memory;
  return step.kind === 'assign' ? step.target : undefined;
}
