/** Calls outside programs. As with connections, the later one wins. */

import { FALSE, isKnown, TRUE } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import { appendTo } from '../../../source/maps.js';
import type { ModuleBuilder } from '../../hardware/builder.js';
import type { ChannelCall, PortDrive } from '../../hardware/calls.js';
import { armsSince, encloses, ifDecision, isGate, openArm } from '../../hardware/guards.js';
import type { Connection, Guard } from '../../hardware/guards.js';
import { asWire, instancePortOf, refTo, spellNet } from '../../hardware/nets.js';
import { plainValueOf, soleValueOf } from '../../hardware/wire-values.js';
import type { Budget } from '../../reporting/budget.js';
import type { Reporter } from '../../reporting/reporter.js';
import { literal } from '../../values/logic.js';
import { BOOL } from '../../values/types.js';
import { differ, drivenBits, haveCommonBit, isWhole, mayCollide, warnOfLoss, warnOfNoTurn } from './collisions.js';
import { contradict, factsOf, imply } from './facts.js';
import type { Fact } from './facts.js';
import { fanIn } from './fan-in.js';
import { mayGoTogether } from './sharing.js';

interface Claim {
  readonly call: ChannelCall;
  readonly drive: PortDrive;
  readonly facts: readonly Fact[];
}

/** Two connections that may be made to the same bits in one cycle. */
type Collision = readonly [Claim, Claim];

export function orderConnections(budget: Budget, builder: ModuleBuilder): void {
  const byPort = new Map<PortDrive['net'], Claim[]>();
  const define = (expr: Expr): Expr | undefined => soleValueOf(builder, expr);
  for (const call of builder.calls.filter(({ program }) => !program)) {
    const byRival = new Map<ChannelCall, Collision[]>();
    const claims = call.drives.map((drive) => ({ call, drive, facts: factsOf(armsSince(drive.guard), define) }));
    for (const claim of claims) {
      const rivals = byPort.get(claim.drive.net) ?? [];
      budget.work(rivals.length);
      for (const rival of rivals) {
        if (contradict(rival.facts, claim.facts) || !mayCollide(rival.drive, claim.drive)) continue;
        const overlap = overlapOf([rival, claim]);
        if (!isKnown(overlap) || overlap.value) appendTo(byRival, rival.call, [rival, claim]);
      }
    }
    for (const collisions of byRival.values()) resolve(budget.reporter, builder, withoutImplied(collisions));
    for (const claim of claims) appendTo(byPort, claim.drive.net, claim);
  }
}

/** A method drives its ports together, as a rule, so one collision stands for them all. */
function withoutImplied(collisions: readonly Collision[]): Collision[] {
  const kept: Collision[] = [];
  for (const collision of collisions) {
    const covers = (other: Collision): boolean =>
      isKnown(overlapOf(other)) && other.every(({ drive }, side) => encloses(drive.guard, collision[side].drive.guard));
    if (!kept.some(covers)) kept.push(collision);
  }
  return kept;
}

function overlapOf([first, second]: Collision): Expr {
  if (isWhole(first.drive) && isWhole(second.drive) && mayGoTogether(first.call, second.call))
    return differ(first.drive, second.drive);
  return haveCommonBit(drivenBits(first.drive), drivenBits(second.drive));
}

function resolve(reporter: Reporter, builder: ModuleBuilder, collisions: readonly Collision[]): void {
  const [earlier, later] = collisions[0];
  if (earlier.call.yields && giveWay(builder, collisions)) {
    if (!isKnown(overlapOf(collisions[0])) || !imply(earlier.facts, later.facts)) return;
    warnOfNoTurn(reporter, earlier.call, later.call, later.drive);
    return;
  }
  // Here the later call depends on the answer to the earlier, which therefore goes first.
  const reversed = collisions.map(([first, second]): Collision => [second, first]);
  if (earlier.call.yields && later.call.yields && giveWay(builder, reversed)) return;
  warnOfLoss(reporter, later.call, earlier.call, later.drive);
}

/** Refuses the first call of each collision, unless that would make a loop. */
function giveWay(builder: ModuleBuilder, collisions: readonly Collision[]): boolean {
  const { call } = collisions[0][0];
  const dependsOnCall = (arms: readonly Guard[]): boolean => fanIn(builder, [], arms).has(call.gate);
  const cases = collisions.map((collision) => {
    const [loser, winner] = collision;
    const own = armsSince(loser.drive.guard, call.guard).filter((arm) => !isGate(arm));
    const theirs = armsSince(winner.drive.guard, call.guard.parent);
    return [...theirs, ...(dependsOnCall(own) ? [] : own), ...armsFor(overlapOf(collision))];
  });
  if (cases.some(dependsOnCall)) return false;
  for (const arms of cases) refuse(builder, call, arms);
  return true;
}

export function armsFor(condition: Expr): Guard[] {
  return isKnown(condition) ? [] : [openArm(undefined, ifDecision(condition), 0)];
}

/** Closes the call's gate wherever these arms are taken. */
export function refuse(builder: ModuleBuilder, { gate, outermost, drives }: ChannelCall, arms: readonly Guard[]): void {
  const { span: at } = outermost;
  if (isKnown(gate.arms[0].condition)) {
    const hint = drives.length > 0 ? `${spellNet(drives[0].net)}_turn` : 'turn';
    const wire = builder.addNet('wire', BOOL, { hint, at });
    builder.assign(wire, TRUE, [], { at });
    gate.arms[0] = { condition: refTo(wire), at };
  }
  const { condition } = gate.arms[0];
  if (condition.op === 'ref') builder.assign(builder.net(condition.name), FALSE, arms, { at });
}

/** A gate that never closes leaves no trace. A wire that only a refused call drives is zero. */
export function removeIdleGates(builder: ModuleBuilder): void {
  if (builder.calls.every(({ program }) => program)) return;
  const isIdle = (arm: Guard): boolean =>
    arm.decision.kind === 'if' && isGate(arm) && isKnown(arm.decision.arms[0].condition);
  for (const connection of [...builder.combinational, ...builder.updates])
    if (connection.arms.some(isIdle)) connection.arms = connection.arms.filter((arm) => !isIdle(arm));
  const zeros = builder.combinational.flatMap(({ action, arms }): Connection[] => {
    if (action.kind !== 'assign' || !arms.some(isGate)) return [];
    const net = builder.net(action.target);
    if (plainValueOf(net.connections![0], net) || asWire(instancePortOf(net)?.port)?.fallback) return [];
    return [{ action: { ...action, value: literal(action.value.width, 0) }, arms: arms.filter((arm) => !isGate(arm)) }];
  });
  for (const connection of [...zeros, ...builder.combinational.splice(0)]) builder.combinational.push(connection);
}
