/**
 * Tests, sequencers and procs: the code that runs while the design does, gathered as steps in a `ProgramBuilder`.
 *
 * While one is the site's `program`, the hardware floor hands it each connection and each operator's result. A result
 * goes into a temporary at once, which is what keeps a value across a pause. Bodies arrive as functions to call.
 */

import { assign } from '../../ir/body.js';
import { isKnown } from '../../ir/build.js';
import type { Expr, Ref } from '../../ir/expression.js';
import { UNKNOWN_TEST_CLOCK } from '../../ir/made-clocks.js';
import { NameSupply } from '../../ir/names.js';
import type { HostFunction, Procedure, Step } from '../../ir/program.js';
import type { Assign, Check } from '../../ir/statement.js';
import { asUngated } from '../../ir/ungated.js';
import type { Span } from '../../source/span.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { fitLeaves } from '../hardware/connect.js';
import type { Clocking } from '../hardware/domains.js';
import { drive, driveNet } from '../hardware/drive.js';
import type { BodyEntry } from '../hardware/narrowing/history.js';
import { clockingOf, instancePortOf, isHiddenVariable, isLatch, refTo, spellNet } from '../hardware/nets.js';
import type { Net, NetFields, VariableNet, WireNet } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { literal } from '../values/logic.js';
import { word } from '../values/types.js';
import type { ScalarType, Type } from '../values/types.js';
import type { CollectionType, Namespace, Scalar } from '../values/value.js';
import { Wiring } from './wiring.js';
import type { Temporary } from './wiring.js';

/** A proc may take a queue or a map, and an `extern def` a `String`. */
export type ParameterType = Type | CollectionType | Namespace;

export interface Signature {
  readonly name: string;
  readonly parameters: readonly ParameterType[];
  readonly result?: Type;
}

export type ProcedureDraft = Omit<Procedure, 'variables'> & { readonly variables: readonly Net[] };

/** The steps inside an `if` or a `case` are counted by themselves. */
const CHANGES_NOTHING: ReadonlySet<Step['kind']> = new Set(['if', 'case', 'print', 'check', 'random', 'collection']);

function sameReset({ reset: left }: Clocking, { reset: right }: Clocking): boolean {
  return left?.net === right?.net && left?.active === right?.active && left?.async === right?.async;
}

/** The steps of a test or sequencer while they are being written. */
export class ProgramBuilder {
  steps: Step[] = [];
  /** The bodies that are open around `steps`, outermost first. */
  readonly entries: BodyEntry[] = [];
  /** Of the program, or of the proc that is being built. */
  variables: Net[] = [];
  /** How many steps so far may have changed a signal or let time pass. */
  changes = 0;
  loopDepth = 0;
  inProcedure = false;
  readonly signatures = new Map<string, Signature>();
  readonly routineNames = new NameSupply();
  readonly procedures: ProcedureDraft[] = [];
  readonly hostFunctions: HostFunction[] = [];
  /** A test's clocks, and their periods in picoseconds. */
  readonly clocks = new Map<Net, number>();
  /** In a test, the wire that is true while a thread has a signal to itself. */
  readonly locks = new Map<string, Net>();
  /** What a test does as a thread takes a lock, which is just before a driver raises its signal. */
  readonly samples: Assign[] = [];
  /** What each `delete` of a map gives, and its check that the key was there. */
  readonly deletions: { readonly bits: Expr; readonly guard: Check }[] = [];
  readonly temporaries = new Map<string, Temporary>();
  readonly wiring: Wiring;

  constructor(
    private readonly site: Site,
    readonly kind: 'test' | 'sequencer',
    private readonly builder: ModuleBuilder,
    private readonly clocking?: Clocking,
  ) {
    this.wiring = new Wiring(site, this, builder, clocking);
  }

  /** The program's own steps, and those of each proc. */
  get bodies(): (readonly Step[])[] {
    return [this.steps, ...this.procedures.map(({ body }) => body)];
  }

  emit(step: Step): void {
    // A step becomes a state or a connection, and a condition for it.
    this.site.budget.countHardware(2);
    if (!this.isTemporary(step)) this.site.effects++;
    this.steps.push(step);
    if (CHANGES_NOTHING.has(step.kind) || this.setsHiddenVariable(step)) return;
    this.changes++;
    this.wiring.noteChange(step);
  }

  /** The steps that `run` emits, which are left out of the program. */
  collect(run: () => unknown, through: BodyEntry['through'] = 'unknown'): Step[] {
    const outer = this.steps;
    const inner: Step[] = [];
    try {
      this.enter(through, () => {
        this.steps = inner;
        run();
      });
    } finally {
      this.steps = outer;
    }
    return inner;
  }

  /** The steps of a loop's pass or of a thread, from which no `break` can name a loop outside. */
  collectDeeper(run: (depth: number) => unknown): Step[] {
    const { site } = this;
    this.loopDepth++;
    try {
      return this.collect(() => site.within({ region: site.region + 1 }, () => run(this.loopDepth)));
    } finally {
      this.loopDepth--;
    }
  }

  /** Notes how the steps of `run` are reached. */
  enter<T>(through: BodyEntry['through'], run: () => T): T {
    this.entries.push({ steps: this.steps, position: this.steps.length, through });
    try {
      return run();
    } finally {
      this.entries.pop();
    }
  }

  /** Whether nothing but this sequencer can change the net. */
  keepsAcrossPauses(net: Net): boolean {
    if (this.kind === 'test') return false;
    if (net.kind === 'variable') return true;
    const own = clockingOf(net);
    return !!own && net.writers?.[0].who === this && (!own.reset || sameReset(own, this.clocking!));
  }

  addVariable(type: ScalarType, more?: NetFields<'variable'>, value?: Expr): VariableNet {
    const net = this.builder.addNet('variable', type, more);
    this.variables.push(net);
    if (value && net.width) this.emit(assign(net.id, value, this.site.at));
    return net;
  }

  /** Computes an expression here, into a temporary. */
  compute(expr: Expr): Ref {
    if (expr.op === 'ref' && this.temporaries.has(expr.name)) return expr;
    const net = this.addVariable(word(expr.width));
    this.temporaries.set(net.id, { value: expr, changes: this.changes, loopDepth: this.loopDepth });
    this.emit(assign(net.id, expr));
    return refTo(net);
  }

  isTemporary(step: Step): boolean {
    return step.kind === 'assign' && this.temporaries.has(step.target);
  }

  /** Whether the step only sets a variable that the source cannot drive. */
  setsHiddenVariable(step: Step): boolean {
    return step.kind === 'assign' && isHiddenVariable(this.builder.net(step.target));
  }

  isPure(steps: readonly Step[]): boolean {
    return steps.every((step) => this.isTemporary(step));
  }

  assign(net: Net, action: Assign): void {
    const { site, clocking } = this;
    if (isLatch(net)) {
      site.reporter.failHere('misplaced', `a ${this.kind} cannot drive the latch \`${spellNet(net)}\``, {
        related: [{ span: net.at, text: 'declared here' }],
        hint: 'drive wires here, and connect the latch to them outside: `q := d if enable`',
      });
    }
    const own = clockingOf(net);
    if (own && (own.clock !== clocking?.clock || own.edge !== clocking?.edge)) {
      site.reporter.failHere('clock-crossing', `\`${spellNet(net)}\` has another clock or edge than this sequencer`, {
        related: [{ span: net.at, text: 'declared here' }],
        hint: 'declare the register in the domain of the sequencer that writes it',
      });
    }
    net.programmed = true;
    const isPulse = this.kind === 'test' && site.channelCall && instancePortOf(net);
    this.emit(isPulse ? { kind: 'pulse', assign: action, clock: this.testClock(site.domain!.clock()).id } : action);
  }

  /** The net, if a test may be able to wait for its edges. Where an instance's clock comes from is settled later. */
  testClock(net: Net | undefined, span = this.site.at): Net {
    if (net && this.clocks.has(net)) return net;
    if (net?.kind === 'wire' && net.type.kind === 'clockType') return net;
    return this.site.reporter.fail(span, 'type', UNKNOWN_TEST_CLOCK.message, { hint: UNKNOWN_TEST_CLOCK.hint });
  }

  /** A wire that the program drives with the value here. In a sequencer's other cycles it is zero, unless it is `unseen`. */
  feed(value: Expr, unseen?: 'unseen'): Expr {
    const net = this.builder.addNet('wire', word(value.width));
    const zero = literal(value.width, 0);
    if (this.kind === 'sequencer') this.builder.assign(net, unseen ? asUngated(zero, unseen) : zero);
    this.site.within({ channelCall: undefined }, () => driveNet(this.site, net, 0, value));
    return refTo(net);
  }

  /** What hardware beside the program should read for this value. */
  follow(value: Expr, outputs?: readonly Net[]): Expr {
    return this.wiring.follow(value, outputs);
  }

  /** An argument of `.new`. In a test, a constant is only the input's first value. */
  setUpInput(net: WireNet, value: Expr): void {
    if (net.width === 0) return;
    if (this.kind === 'test' && isKnown(value)) net.init = value.value;
    else this.wiring.connect(net, value, [...net.instancePort!.draft.nets.values()]);
  }

  /** One leaf of a test's `<>`. */
  wirePermanently(target: Scalar, source: Scalar, span: Span): void {
    const { site } = this;
    const wired = this.wiring.structural(fitLeaves(site, source, target.type, { span })[0], true);
    const place = target.place?.kind === 'named' ? target.place.base?.place : target.place;
    const net = place?.kind === 'net' ? place.net : undefined;
    if (!wired || net?.programmed || (net && !this.wiring.becomesSignal(net))) {
      const message = '`<>` in a test is wired before the test starts, so it cannot use what the test computes or sets';
      return site.reporter.fail(span, 'misplaced', message, { hint: 'write `:=` to set a value at this point' });
    }
    site.within({ program: undefined, channelCall: undefined }, () => drive(site, target, wired));
  }
}
