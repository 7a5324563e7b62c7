/**
 * Two calls may give a port the same value and both take effect, as a read and a write do with one address. Two that
 * raise one `push` may not. What tells them apart is whether the port makes the channel act.
 */

import { namesIn, targetOf } from '../../../ir/body.js';
import { isKnown } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import { ownExprs } from '../../../ir/traverse.js';
import type { InstanceDraft, ModuleBuilder } from '../../hardware/builder.js';
import { portBehind } from '../../hardware/calls.js';
import type { ChannelCall } from '../../hardware/calls.js';
import type { Guard } from '../../hardware/guards.js';
import { asWire, refTo } from '../../hardware/nets.js';
import type { Net } from '../../hardware/nets.js';
import { soleValueOf } from '../../hardware/wire-values.js';
import { namesReadBy } from '../../programs/sequencer.js';
import { MAX_DEPTH } from './facts.js';
import { fanIn } from './fan-in.js';

/** Whether the calls can go in one cycle if they agree on the values of their ports. */
export function mayGoTogether(first: ChannelCall, second: ChannelCall): boolean {
  return first.yields && second.yields && ![...solePorts(first)].some((net) => solePorts(second).has(net));
}

/** The ports by which the channel counts this call. Two calls that agreed on one would be taken for a single call. */
export function solePorts(call: ChannelCall): ReadonlySet<Net> {
  call.solePorts ??= new Set(findSolePorts(call));
  return call.solePorts;
}

function findSolePorts({ drives, asks }: ChannelCall): Net[] {
  const nets = [...new Set(drives.map(({ net }) => net))];
  if (new Set(drives.map(({ channel }) => channel)).size !== 1) return nets;
  const { child } = drives[0].channel;
  const acts = (driven: readonly Net[]): boolean => {
    const ports = new Set(driven.map((net) => portBehind(net)!.port));
    const idle = child.netsOfKind('wire').filter((net) => net.fallback?.value === 0n && !ports.has(net));
    const reached = new Set<Net>(ports);
    return changesState(child, reached, new Set(idle.map(({ id }) => id))) || isPassedOn(child, ports, reached);
  };
  if (asks && !acts(nets)) return [];
  const strobes = nets.filter((net) => net.width === 1 || acts([net]));
  return strobes.length > 0 ? strobes : nets;
}

/**
 * Whether an output hands one of the ports to another user, as the flag of a handshake does. One that also reads
 * a delayed copy, which is among the `reached`, only says when the answer is there.
 */
function isPassedOn(channel: ModuleBuilder, ports: ReadonlySet<Net>, reached: ReadonlySet<Net>): boolean {
  return channel.netsOfKind('wire').some((net) => {
    if (net.port !== 'output' || (net.width > 1 && soleValueOf(channel, refTo(net))?.op !== 'ref')) return false;
    const sources = [...fanIn(channel, [refTo(net)])].flatMap((source) => ('id' in source ? [source] : []));
    if (sources.some((source) => source.kind === 'register' && reached.has(source))) return false;
    const driven = sources.filter((source) => ports.has(source));
    return driven.some(({ width }) => width === 1) || (driven.length > 0 && sources.every(asWire));
  });
}

/**
 * Whether the `reached` nets can change lasting state while the `idle` inputs are zero. A register that only delays
 * them, or loads a memory's word, does not last, and joins them.
 */
function changesState(builder: ModuleBuilder, reached: Set<Net>, idle: ReadonlySet<string>): boolean {
  const touches = (sources: ReadonlySet<unknown>): boolean => [...reached].some((net) => sources.has(net));
  const isReached = (net: Net): boolean => touches(fanIn(builder, [refTo(net)]));
  const { updates } = builder;
  const insideChanges = ({ child, nets }: InstanceDraft): boolean => {
    const inputs = [...nets].filter(([port]) => port.port === 'input');
    const driven = inputs.filter(([, net]) => isReached(net)).map(([port]) => port);
    if (driven.length === 0) return false;
    for (const port of driven) reached.add(port);
    const still = inputs.filter(([, net]) => {
      const value = soleValueOf(builder, refTo(net));
      return value?.op === 'ref' && idle.has(value.name);
    });
    if (child.kind === 'extern') return driven.some(({ width }) => width === 1);
    return changesState(child, reached, new Set(still.map(([port]) => port.id)));
  };
  let known = 0;
  while (known < reached.size) {
    known = reached.size;
    for (const { action, arms } of updates) {
      const target = targetOf(action);
      if (target === undefined || !touches(fanIn(builder, ownExprs(action), arms))) continue;
      if (arms.some((arm) => isShut(builder, idle, arm))) continue;
      const net = builder.net(target);
      const isLoad = [...namesIn(ownExprs(action))].some((name) => builder.net(name).kind === 'memory');
      if (net.kind === 'memory' || (arms.length > 0 && !isLoad) || fanIn(builder, ownExprs(action)).has(net))
        return true;
      reached.add(net);
    }
    if (builder.instances.some(insideChanges)) return true;
  }
  return builder.sequencers.flatMap(namesReadBy).some((name) => isReached(builder.net(name)));
}

/** Whether the arm is plainly never taken while the `idle` inputs are zero. */
function isShut(builder: ModuleBuilder, idle: ReadonlySet<string>, { decision, arm }: Guard): boolean {
  const isZero = (expr: Expr, depth = 0): boolean => {
    const deeper = (part: Expr): boolean => depth < MAX_DEPTH && isZero(part, depth + 1);
    const definition = soleValueOf(builder, expr);
    if (definition) return deeper(definition);
    if (expr.op === 'ref') return idle.has(expr.name);
    if (expr.op === 'eq') return deeper(expr.args[0]) && isKnown(expr.args[1]) && expr.args[1].value !== 0n;
    if (expr.op === 'and' || expr.op === 'slice' || expr.op === 'zext') return expr.args.some(deeper);
    return expr.op === 'or' && expr.args.every(deeper);
  };
  if (arm === decision.arms.length) return false;
  if (decision.kind === 'if') return isZero(decision.arms[arm].condition);
  return isZero(decision.subject) && decision.arms[arm].patterns.every(({ value }) => value !== 0n);
}
