/** Calls in a sequencer or a test. The first to drive a port has it until the edge. */

import { assign } from '../../../ir/body.js';
import { FALSE, isKnown, TRUE } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import type { Step } from '../../../ir/program.js';
import { flatMapSteps, forEachStep, mapBodies } from '../../../ir/traverse.js';
import { getOrAdd } from '../../../source/maps.js';
import type { ModuleBuilder } from '../../hardware/builder.js';
import type { ChannelCall, PortDrive } from '../../hardware/calls.js';
import { encloses } from '../../hardware/guards.js';
import { positionOf, refTo } from '../../hardware/nets.js';
import type { Net } from '../../hardware/nets.js';
import type { ProgramBuilder } from '../../programs/builder.js';
import { canReachEnd, isSureToPause } from '../../programs/flow.js';
import { breakIf, stepsIf } from '../../programs/steps.js';
import type { Budget } from '../../reporting/budget.js';
import { binary, concat, literal, not, slice } from '../../values/logic.js';
import { word } from '../../values/types.js';
import { Answers, ignoresAnswer, pulse } from './answers.js';
import { differ, drivenBits, haveCommonBit, isWhole, warnOfLoss, warnOfNoTurn } from './collisions.js';
import { Meetings } from './meetings.js';
import type { Claim } from './meetings.js';
import { mayGoTogether, solePorts } from './sharing.js';

/** What follows one of these cannot be known before the call begins. */
const UNFORESEEABLE: ReadonlySet<Step['kind']> = new Set([
  'pause',
  'wait',
  'join',
  'loop',
  'call',
  'host',
  'fork',
  'random',
  'collection',
  'break',
  'next',
  'return',
  'finish',
]);

export function rewriteProgram(budget: Budget, builder: ModuleBuilder, program: ProgramBuilder): void {
  new Rewriter(budget, builder, program).run();
}

class Rewriter {
  private readonly calls = new Map<Step, ChannelCall>();
  private readonly placeholders = new Set<Step>();
  /** By the step that begins a call, and by each of its connections. */
  private readonly claimsAt = new Map<Step, Claim[]>();
  /** The ports that two calls may want at once, and how many bits it takes to say which parts are taken. */
  private readonly contested = new Map<Net, number>();
  /** A sequencer keeps those bits in variables of each routine; a test pulses a wire, which all its threads see. */
  private readonly taken = new Map<Net, Net>();
  /** The contested ports that calls may share. */
  private readonly shared = new Set<Net>();
  /** For each of those, a bit that says whether it has been given a value, and below that the value. */
  private readonly given = new Map<Net, Net>();
  /** For a call that can meet one around it, the claim of that one. */
  private readonly shutOut = new Map<ChannelCall, Claim>();
  private readonly answers: Answers;
  /** The variables that were added to the routine being rewritten. */
  private added = new Map<string, Net>();

  constructor(
    private readonly budget: Budget,
    private readonly builder: ModuleBuilder,
    private readonly program: ProgramBuilder,
  ) {
    this.answers = new Answers(budget.reporter, builder);
    for (const call of builder.calls.filter((each) => each.program === program)) {
      for (const step of [call.begin, call.end, ...call.answers]) this.placeholders.add(step);
      if (!call.needsTurn) continue;
      const claims = call.drives.map((drive) => ({ call, drive, canWait: false }));
      this.calls.set(call.begin, call);
      this.claimsAt.set(call.begin, claims);
      for (const claim of claims) this.claimsAt.set(claim.drive.action, [claim]);
    }
  }

  run(): void {
    const { program } = this;
    if (this.calls.size > 0) this.findContests();
    program.steps = this.routine(program.steps, program.variables);
    program.procedures.forEach((procedure, index) => {
      const variables = [...procedure.variables];
      program.procedures[index] = { ...procedure, body: this.routine(procedure.body, variables), variables };
    });
  }

  private findContests(): void {
    const { budget, program } = this;
    const bodies = new Map<ChannelCall, readonly Step[]>();
    const foresee = (call: ChannelCall, body: readonly Step[]): Step[] => {
      bodies.set(call, body);
      this.preview(call, body, (claim) => {
        claim.canWait = call.yields;
        return [];
      });
      return this.mapCalls(body, foresee);
    };
    for (const body of program.bodies) this.mapCalls(body, foresee);
    const noteNesting = (outer: Claim, inner: Claim): void => {
      if (beginsAtOnce(inner.call, bodies.get(outer.call) ?? []) && shutsOut(outer, inner))
        this.shutOut.set(inner.call, outer);
    };
    const meet = (earlier: Claim, later: Claim): void => {
      if (!earlier.canWait || !later.canWait) warnOfLoss(budget.reporter, later.call, earlier.call, later.drive);
      if (earlier.call.yields && later.call.yields) this.contested.set(later.drive.net, 1);
      if (mayGoTogether(earlier.call, later.call)) this.shared.add(later.drive.net);
      noteNesting(earlier, later);
      noteNesting(later, earlier);
    };
    new Meetings(budget, program, this.claimsAt, meet).find();
    for (const { drives } of this.calls.values())
      for (const { net } of drives.filter((drive) => this.contested.has(drive.net) && !isWhole(drive))) {
        this.contested.set(net, net.width);
        this.shared.delete(net);
      }
  }

  /** Replaces the steps of each outermost call. */
  private mapCalls(steps: readonly Step[], replace: (call: ChannelCall, body: readonly Step[]) => Step[]): Step[] {
    const result: Step[] = [];
    for (let index = 0; index < steps.length; index++) {
      const call = this.calls.get(steps[index]);
      if (!call) {
        result.push(mapBodies(steps[index], (body) => this.mapCalls(body, replace)));
        continue;
      }
      const end = steps.indexOf(call.end, index);
      for (const step of replace(call, steps.slice(index + 1, end))) result.push(step);
      index = end;
    }
    return result;
  }

  private routine(steps: readonly Step[], variables: Net[]): Step[] {
    const isSequencer = this.program.kind === 'sequencer';
    this.added = new Map();
    if (isSequencer) for (const marks of [this.taken, this.given]) marks.clear();
    const expanded = this.expandAll(steps);
    variables.push(...this.added.values());
    const own = [...this.added.values()].map(({ id }) => id);
    const marks = isSequencer ? [...this.taken.values(), ...this.given.values()] : [];
    const release = marks.map(({ id, width }) => assign(id, literal(width, 0)));
    const finished = flatMapSteps(expanded, (step): Step | Step[] => {
      if (this.placeholders.has(step)) return [];
      if (step.kind === 'fork') return { ...step, own: [...step.own, ...own] };
      return step.kind === 'pause' || step.kind === 'call' ? [step, ...release] : step;
    });
    return [...release, ...finished];
  }

  private expandAll(steps: readonly Step[]): Step[] {
    return this.mapCalls(steps, (call, body) => (call.yields ? this.expand(call, body) : this.expandAll(body)));
  }

  private expand(call: ChannelCall, body: readonly Step[]): Step[] {
    const isTest = this.program.kind === 'test';
    const flags = isTest ? this.answers.changeable(call, body) : [];
    const record = flags.map((flag) => this.answers.record(call, flag));
    const attempt = flatMapSteps(this.expandAll(body), (step): Step | Step[] => {
      if (call.answers.includes(step)) return record;
      const claim = this.claimOf(call, step);
      return claim ? [step, ...this.take(claim), ...(ignoresAnswer(call) ? [] : record)] : step;
    });
    // A channel's answer may depend on what another thread asks of it in the same cycle. So a thread first makes only
    // its connections, and lets the others make theirs, before it runs the method in earnest.
    const rehearses = isTest && (call.waits || flags.length > 0);
    if (!call.held && !call.drives.some(({ net }) => this.contested.has(net))) {
      if (!rehearses) return attempt;
      return [...this.preview(call, body, (_, step) => [step]), { kind: 'defer' }, ...attempt];
    }

    const turn = this.variable('turn');
    const decision = rehearses ? this.rehearse(call, body) : this.decide(call, body, FALSE);
    // A call in the block must find the ports taken, even those that the method drives after its `yield`.
    const granted = [...this.preview(call, body, (claim) => this.take(claim)), ...attempt];
    if (canReachEnd(body) && !isSureToPause(body)) {
      const around = this.shutOut.get(call);
      if (around && !call.waits) warnOfNoTurn(this.budget.reporter, call, around.call, around.drive);
      return [...decision, stepsIf(refTo(turn), granted)];
    }
    // What follows relies on the block having run, so this call waits for its turn.
    const pause: Step = {
      kind: 'pause',
      count: TRUE,
      clock: isTest ? call.domain.clock().id : undefined,
      at: call.span,
    };
    return [
      { kind: 'loop', body: [...decision, breakIf(refTo(turn), call.span)], tail: [pause], at: call.span },
      ...granted,
    ];
  }

  /** Sets `turn` to whether the call may go ahead. */
  private decide(call: ChannelCall, body: readonly Step[], hasPorts: Expr): Step[] {
    const turn = this.variable('turn');
    const checks = this.preview(call, body, (claim) =>
      this.obstacles(claim).map((obstacle) => assign(turn.id, binary('and', refTo(turn), not(obstacle)))),
    );
    const outcome = binary('and', binary('or', refTo(turn), hasPorts), not(call.held ?? FALSE));
    return [assign(turn.id, TRUE), ...checks, assign(turn.id, outcome)];
  }

  private rehearse(call: ChannelCall, body: readonly Step[]): Step[] {
    const hasPorts = this.variable('has_ports');
    const connections = this.preview(call, body, (claim, step) => [
      step,
      ...this.take(claim),
      assign(hasPorts.id, TRUE),
    ]);
    return [
      assign(hasPorts.id, FALSE),
      ...this.decide(call, body, FALSE),
      stepsIf(refTo(this.variable('turn')), connections),
      { kind: 'defer' },
      ...this.decide(call, body, refTo(hasPorts)),
    ];
  }

  /** The steps that decide which connections the call will make in this cycle, with others in the place of those. */
  private preview(call: ChannelCall, body: readonly Step[], replace: (claim: Claim, step: Step) => Step[]): Step[] {
    const isOwnVariable = (id: string): boolean => {
      const position = positionOf(id);
      return position >= call.ownNets.from && position < call.ownNets.to && this.builder.net(id).kind === 'variable';
    };
    let replaced = 0;
    let stops = 0;
    const visit = (steps: readonly Step[]): Step[] => {
      const kept: Step[] = [];
      const stopsBefore = stops;
      for (const step of steps) {
        const claim = this.claimOf(call, step);
        if (claim) replaced += kept.push(...replace(claim, step));
        else if (step.kind === 'if' || step.kind === 'case') kept.push(mapBodies<Step>(step, visit));
        else if (step.kind === 'assign' && isOwnVariable(step.target)) kept.push(step);
        else if (UNFORESEEABLE.has(step.kind)) stops++;
        if (stops > stopsBefore) break;
      }
      return kept;
    };
    const steps = visit(body);
    return replaced > 0 ? steps : [];
  }

  private claimOf(call: ChannelCall, step: Step): Claim | undefined {
    if (step.kind !== 'assign' && step.kind !== 'pulse') return undefined;
    return this.claimsAt.get(step.kind === 'pulse' ? step.assign : step)?.find((claim) => claim.call === call);
  }

  /** Whether the call must have the bits to itself, apart from calls that only agree with it. */
  private isSole({ call, drive: { net } }: Claim): boolean {
    return this.contested.has(net) && (!this.shared.has(net) || solePorts(call).has(net));
  }

  /** Any of these keeps the call from making the connection. */
  private obstacles(claim: Claim): Expr[] {
    const { net, action } = claim.drive;
    const found = this.isSole(claim) ? [haveCommonBit(refTo(this.takenBits(net)), this.wantedBits(claim.drive))] : [];
    if (!this.shared.has(net)) return found;
    const given = refTo(this.givenValue(net));
    return [
      ...found,
      binary('and', slice(given, net.width, 1), binary('ne', slice(given, 0, net.width), action.value)),
    ];
  }

  private take(claim: Claim): Step[] {
    const { call, drive } = claim;
    const set = (mark: Net, value: Expr): Step =>
      mark.kind === 'variable' ? assign(mark.id, value) : pulse(call, mark, value);
    const steps = this.shared.has(drive.net)
      ? [set(this.givenValue(drive.net), concat([TRUE, drive.action.value]))]
      : [];
    if (!this.isSole(claim)) return steps;
    const taken = this.takenBits(drive.net);
    return [...steps, set(taken, taken.width === 1 ? TRUE : binary('or', refTo(taken), this.wantedBits(drive)))];
  }

  private wantedBits(drive: PortDrive): Expr {
    return this.contested.get(drive.net) === 1 ? TRUE : drivenBits(drive);
  }

  private takenBits(port: Net): Net {
    return getOrAdd(this.taken, port, () => this.mark(`taken_${this.taken.size}`, this.contested.get(port)!));
  }

  private givenValue(port: Net): Net {
    return getOrAdd(this.given, port, () => this.mark(`given_${this.given.size}`, port.width + 1));
  }

  private mark(hint: string, width: number): Net {
    return this.program.kind === 'test'
      ? this.builder.addNet('wire', word(width), { hint, programmed: true })
      : this.variable(hint, width);
  }

  private variable(hint: string, width = 1): Net {
    return getOrAdd(this.added, hint, () => this.builder.addNet('variable', word(width), { hint }));
  }
}

/** Whether the call is among these steps, with no pause before it. */
function beginsAtOnce(call: ChannelCall, steps: readonly Step[]): boolean {
  let hasPaused = false;
  let begins = false;
  forEachStep(steps, (step) => {
    hasPaused ||= step.kind === 'pause' || step.kind === 'wait';
    begins ||= step === call.begin && !hasPaused;
  });
  return begins;
}

/** Whether the outer connection is made wherever the inner is, and leaves no room for it. */
function shutsOut(outer: Claim, inner: Claim): boolean {
  const difference = mayGoTogether(outer.call, inner.call) ? differ(outer.drive, inner.drive) : TRUE;
  const overlap = haveCommonBit(drivenBits(outer.drive), drivenBits(inner.drive));
  return (
    encloses(outer.drive.guard, inner.drive.guard) && isKnown(overlap) && isKnown(difference) && !!difference.value
  );
}
