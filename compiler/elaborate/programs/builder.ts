import { isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import { NameSupply } from '../../ir/names.js';
import type { HostFunction, Procedure, Step } from '../../ir/program.js';
import type { Assign } from '../../ir/statement.js';
import { rewriter } from '../../ir/traverse.js';
import type { Span } from '../../source/span.js';
import type { Context } from '../context.js';
import { refTo } from '../hardware/builder.js';
import type { ModuleBuilder, Net } from '../hardware/builder.js';
import { fitLeaves } from '../hardware/connect.js';
import type { Clocking } from '../hardware/domains.js';
import { drive, driveNet, spellNet } from '../hardware/drive.js';
import { literal } from '../hardware/logic.js';
import { word } from '../values/types.js';
import type { ScalarType, Type } from '../values/types.js';
import type { Routine, Scalar } from '../values/value.js';

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly result?: Type;
}

export type ProcedureDraft = Omit<Procedure, 'variables'> & { readonly variables: readonly Net[] };

/** The steps inside an `if` or a `case` are counted by themselves. */
const CHANGES_NOTHING: ReadonlySet<Step['kind']> = new Set(['if', 'case', 'print', 'check', 'random']);

/** The steps of a test or sequencer while they are being written. */
export class ProgramBuilder {
  steps: Step[] = [];
  /** Of the program, or of the proc that is being built. */
  variables: Net[] = [];
  /** How many steps so far may have changed a signal or let time pass. */
  changes = 0;
  loopDepth = 0;
  inProcedure = false;
  readonly signatures = new Map<Routine, Signature>();
  readonly routineNames = new NameSupply();
  readonly procedures: ProcedureDraft[] = [];
  readonly hostFunctions: HostFunction[] = [];
  /** A test's clocks, and their periods in picoseconds. */
  readonly clocks = new Map<Net, number>();

  /** What each operator's temporary was set to. */
  private readonly definitions = new Map<string, Expr>();

  constructor(
    private readonly context: Context,
    readonly kind: 'test' | 'sequencer',
    private readonly builder: ModuleBuilder,
    private readonly clocking?: Clocking,
  ) {}

  emit(step: Step): void {
    // A step becomes a state or a connection, and a condition for it.
    this.context.countHardware(2);
    if (!this.isTemporary(step)) this.context.effects++;
    if (!CHANGES_NOTHING.has(step.kind) && !this.setsHiddenVariable(step)) this.changes++;
    this.steps.push(step);
  }

  /** The steps that `run` emits, which are left out of the program. */
  collect(run: () => unknown): Step[] {
    const outer = this.steps;
    const inner = (this.steps = []);
    try {
      run();
    } finally {
      this.steps = outer;
    }
    return inner;
  }

  addVariable(type: ScalarType, more?: Partial<Net>, value?: Expr): Net {
    const net = this.builder.addNet('variable', type, more);
    this.variables.push(net);
    if (value && net.width) this.emit({ kind: 'assign', target: net.id, low: 0, value, at: this.context.at });
    return net;
  }

  /** Computes an expression here, into a temporary. */
  compute(expr: Expr): Expr {
    if (expr.op === 'ref' && this.definitions.has(expr.name)) return expr;
    const net = this.addVariable(word(expr.width));
    this.definitions.set(net.id, expr);
    this.emit({ kind: 'assign', target: net.id, low: 0, value: expr });
    return refTo(net);
  }

  isTemporary(step: Step): boolean {
    return step.kind === 'assign' && this.definitions.has(step.target);
  }

  /** Whether the step only sets a variable that the source cannot drive. */
  setsHiddenVariable(step: Step): boolean {
    return (
      step.kind === 'assign' &&
      this.builder.net(step.target).kind === 'variable' &&
      !this.builder.net(step.target).mutable
    );
  }

  isPure(steps: readonly Step[]): boolean {
    return steps.every((step) => this.isTemporary(step));
  }

  assign(net: Net, action: Assign): void {
    const { context, clocking } = this;
    if (net.kind === 'register' && (net.clocking?.clock !== clocking?.clock || net.clocking?.edge !== clocking?.edge)) {
      context.fail(context.at, 'clock-crossing', `\`${spellNet(net)}\` has another clock or edge than this sequencer`, {
        related: [{ span: net.at, text: 'declared here' }],
        hint: 'declare the register in the domain of the sequencer that writes it',
      });
    }
    net.programmed = true;
    const isPulse = this.kind === 'test' && context.channelCall && net.instancePort;
    this.emit(isPulse ? { kind: 'pulse', assign: action, clock: this.testClock(context.domain!.clock()).id } : action);
  }

  /** The net, if it is a clock whose edges a test can wait for. */
  testClock(net: Net | undefined, span = this.context.at): Net {
    if (net && this.clocks.has(net)) return net;
    return this.context.fail(span, 'type', 'a test can wait only for `clk`, or for a clock from `clock(period: ...)`', {
      hint: 'to follow another signal, use `wait_until`',
    });
  }

  /** The expression in terms of signals alone, if it can be. A test's variable becomes a signal for this. */
  private structural(expr: Expr): Expr | undefined {
    let isPossible = true;
    const expand = rewriter((part): Expr => {
      if (part.op !== 'ref') return part;
      const definition = this.definitions.get(part.name);
      if (definition) {
        const expanded = expand(definition);
        return isPossible ? this.builder.shallow(expanded) : part;
      }
      isPossible &&= this.becomesSignal(this.builder.net(part.name));
      return part;
    });
    const result = expand(expr);
    return isPossible ? result : undefined;
  }

  private becomesSignal(net: Net): boolean {
    if (net.kind === 'variable' && net.mutable && this.kind === 'test' && !this.inProcedure) net.kind = 'wire';
    return net.kind !== 'variable';
  }

  /** A wire that the program drives with the value here. In a sequencer it is zero in every other cycle. */
  feed(value: Expr): Expr {
    const net = this.builder.addNet('wire', word(value.width));
    if (this.kind === 'sequencer') this.builder.assign(net, literal(value.width, 0));
    this.context.within({ channelCall: undefined }, () => driveNet(this.context, net, 0, value));
    return refTo(net);
  }

  /** What hardware outside the program should read for this value: the signals in it if possible, else `feed`. */
  follow(value: Expr): Expr {
    return this.structural(value) ?? this.feed(value);
  }

  /** An argument of `.new`: a test's first value, a wire, or a value that the program sets here. */
  setUpInput(net: Net, value: Expr): void {
    if (net.width === 0) return;
    if (this.kind === 'test' && isKnown(value)) {
      net.init = value.value;
      return;
    }
    const wired = this.structural(value);
    if (wired)
      return this.context.within({ program: undefined, channelCall: undefined }, () =>
        driveNet(this.context, net, 0, wired),
      );
    if (this.kind === 'sequencer') this.builder.assign(net, literal(net.width, 0));
    driveNet(this.context, net, 0, value);
  }

  /** One leaf of a test's `<>`. */
  wirePermanently(target: Scalar, source: Scalar, span: Span): void {
    const { context } = this;
    const wired = this.structural(fitLeaves(context, source, target.type, { span })[0]);
    const net = target.place?.kind === 'net' ? target.place.net : undefined;
    if (!wired || net?.programmed || (net && !this.becomesSignal(net))) {
      return context.fail(
        span,
        'misplaced',
        '`<>` in a test is wired before the test starts, so it cannot use what the test computes or sets',
        {
          hint: 'write `:=` to set a value at this point',
        },
      );
    }
    context.within({ program: undefined, channelCall: undefined }, () => drive(context, target, wired));
  }
}
