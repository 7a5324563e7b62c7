/** Follows a clock or a reset through wires, inverters and ports, to tell whether two are one. */

import { isKnown } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import type { InstanceDraft, ModuleBuilder } from '../../hardware/builder.js';
import { domainSignal } from '../../hardware/domains.js';
import type { Domain } from '../../hardware/domains.js';
import { asWire } from '../../hardware/nets.js';
import type { Net, WireNet } from '../../hardware/nets.js';
import { soleValueOf } from '../../hardware/wire-values.js';
import { not } from '../../values/logic.js';
import { inputValue, ownDefault } from '../defaults.js';

type Role = 'clock' | 'reset';

/** A module, and the instance through which it was reached. */
export interface Level {
  readonly builder: ModuleBuilder;
  readonly above?: { readonly level: Level; readonly draft: InstanceDraft };
}

/** A clock, or a reset that is true while active, followed back to where it is made. */
export interface Origin {
  readonly level: Level;
  readonly value: Expr;
  /** With `isInverted`, the same for two that are one signal. */
  readonly root: Net | Expr;
  readonly isInverted: boolean;
}

export function isSame(left: Origin | undefined, right: Origin | undefined): boolean {
  return left?.root === right?.root && left?.isInverted === right?.isInverted;
}

export function portFor({ implicitPorts }: ModuleBuilder, role: Role): WireNet | undefined {
  return role === 'clock' ? implicitPorts.clock : (implicitPorts.reset ?? implicitPorts.lowReset);
}

/** It makes no `clk` or `rst` port that a module does not have. */
export function ofDomain(level: Level, domain: Domain, role: Role): Origin | undefined {
  const { builder, above } = level;
  if (!domain[role]) return undefined;
  if (portFor(builder, role) || domain[role] !== builder.baseDomain![role])
    return follow(level, domainSignal(domain, role));
  return above && ofDomain(above.level, above.draft.domain, role);
}

export function ofInstance(level: Level, draft: InstanceDraft, role: Role): Origin | undefined {
  const port = portFor(draft.child, role);
  if (!port) return ofDomain(level, draft.domain, role);
  const isActiveLow = port === draft.child.implicitPorts.lowReset || port.resetsAt === 'low';
  return follow(level, inputValue(draft.nets.get(port)!), isActiveLow);
}

export function follow(level: Level, start: Expr, startsInverted = false): Origin | undefined {
  const { builder, above } = level;
  const seen = new Set<Expr>();
  let expr = start;
  let isInverted = startsInverted;
  while (!seen.has(expr)) {
    seen.add(expr);
    if (expr.op === 'not') isInverted = !isInverted;
    expr = (expr.op === 'not' ? expr.args[0] : driverOf(builder, expr)) ?? expr;
  }
  if (isKnown(expr)) return undefined;
  const net = expr.op === 'ref' ? builder.net(expr.name) : undefined;
  if (net?.kind === 'wire' && net.port === 'input' && above)
    return follow(above.level, inputValue(above.draft.nets.get(net)!), isInverted);
  return { level, value: isInverted ? not(expr) : expr, root: net ?? expr, isInverted };
}

function driverOf(builder: ModuleBuilder, expr: Expr): Expr | undefined {
  const net = expr.op === 'ref' ? asWire(builder.net(expr.name)) : undefined;
  if (net && asWire(net.instancePort?.port)?.role && !net.connections && !net.programmed && net.init === undefined)
    return ownDefault(net);
  return soleValueOf(builder, expr);
}
