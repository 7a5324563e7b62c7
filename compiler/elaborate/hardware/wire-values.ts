import type { Expr } from '../../ir/expression.js';
import type { Action } from '../../ir/statement.js';
import type { ModuleBuilder } from './builder.js';
import type { Connection } from './guards.js';
import type { Net } from './nets.js';

/** What a wire's connections so far say of its value. */

/** A value of the net's width at a computed position may still miss some of its bits. */
export function drivesAllBits(action: Action, net: Net): boolean {
  return action.kind === 'assign' && action.low === 0 && action.value.width === net.width;
}

/** The value of a connection to all bits of the net, under no condition. */
export function plainValueOf({ action, arms }: Connection, net: Net): Expr | undefined {
  return action.kind === 'assign' && arms.length === 0 && drivesAllBits(action, net) ? action.value : undefined;
}

export function isAlwaysDriven(net: Net): boolean {
  return !!net.connections?.some((connection) => plainValueOf(connection, net));
}

/** The value of a wire whose last connection is plain, and that no program drives. */
export function lastValueOf(net: Net): Expr | undefined {
  const last = net.connections?.at(-1);
  return last && net.kind === 'wire' && !net.programmed ? plainValueOf(last, net) : undefined;
}

/** The same, for an expression that names a wire with no other connection. */
export function soleValueOf(builder: ModuleBuilder, expr: Expr): Expr | undefined {
  const net = expr.op === 'ref' ? builder.net(expr.name) : undefined;
  return net?.connections?.length === 1 ? lastValueOf(net) : undefined;
}
