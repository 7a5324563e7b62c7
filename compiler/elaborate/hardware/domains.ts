import type { Expr } from '../../ir/expression.js';
import type { Reporter } from '../reporting/reporter.js';
import { literal, not } from '../values/logic.js';
import { BOOL, CLOCK } from '../values/types.js';
import type { ScalarType } from '../values/types.js';
import type { ModuleBuilder } from './builder.js';
import { plainName, refTo } from './nets.js';
import type { Net, PortRole, WireNet } from './nets.js';
import type { Site } from './site.js';

/** What a module must know of the domain that it is instantiated in. */
export interface DomainKind {
  readonly edge: 'rise' | 'fall';
  readonly active: 'high' | 'low';
  readonly async: boolean;
  readonly hasReset: boolean;
}

/** The signals are made on first use, so a module gets `clk` and `rst` only if it needs them. */
export interface Domain extends Omit<DomainKind, 'hasReset'> {
  readonly clock: DomainSignal;
  readonly reset?: DomainReset;
}

export interface DomainSignal {
  (): Net;
  /** It gives this implicit port of the module, and adds it if need be. */
  readonly role?: PortRole;
}

interface DomainReset extends Pick<DomainSignal, 'role'> {
  (active?: DomainKind['active']): Net;
  /** It gives a signal for whichever level is wanted. Any other gives the same for both. */
  readonly hasBothLevels?: boolean;
}

export interface Clocking {
  readonly clock: Net;
  readonly edge: 'rise' | 'fall';
  readonly reset?: { readonly net: Net; readonly active: 'high' | 'low'; readonly async: boolean };
}

export const DEFAULT_DOMAIN: DomainKind = { edge: 'rise', active: 'high', async: false, hasReset: true };

export function kindOf(domain: Domain | undefined): DomainKind {
  return domain
    ? { edge: domain.edge, active: domain.active, async: domain.async, hasReset: !!domain.reset }
    : DEFAULT_DOMAIN;
}

const IMPLICIT_PORTS = { clock: 'clk', reset: 'rst', lowReset: 'rst_n' } as const;

export function baseDomain(reporter: Reporter, builder: ModuleBuilder, kind: DomainKind): Domain {
  const port = (role: PortRole): DomainSignal => Object.assign(() => implicitPort(reporter, builder, role), { role });
  const own = kind.hasReset ? port(kind.active === 'low' ? 'lowReset' : 'reset') : undefined;
  const reset = builder.isHarness ? atBothLevels(own!) : own;
  builder.baseDomain = { clock: port('clock'), reset, ...kind };
  return builder.baseDomain;
}

/** The reset of a test or proof, which `domain(active: :low)` inverts rather than holds. */
export function atBothLevels(high: () => Net): DomainReset {
  let low: Net | undefined;
  const at: DomainReset = (active) => {
    if (active !== 'low') return high();
    low ??= high().owner.wireFor(not(refTo(used(high()))), { hint: 'rst_n' }, BOOL);
    return low;
  };
  return Object.assign(at, { hasBothLevels: true });
}

function implicitPort(reporter: Reporter, builder: ModuleBuilder, role: PortRole): Net {
  const name = IMPLICIT_PORTS[role];
  if (!builder.implicitPorts[role] && builder.kind === 'extern') {
    reporter.failHere('misplaced', `a black box has no implicit \`${name}\``, {
      hint: 'name its clock and reset ports with `domain(clock: ..., reset: ...)`',
    });
  }
  builder.implicitPorts[role] ??= builder.addNet('wire', role === 'clock' ? CLOCK : BOOL, {
    port: 'input',
    naming: plainName(name, 0),
    readOnly: builder.kind === 'test' && role === 'reset' ? undefined : 'an input',
    implicit: builder.isHarness ? undefined : true,
    role,
    at: builder.at,
  });
  return builder.implicitPorts[role];
}

/** The net for `input clk` or `input rst`, written by hand, if this declaration is one of them. */
export function declaredImplicitPort(
  site: Site,
  name: string,
  type: ScalarType,
  create: () => WireNet,
): Net | undefined {
  const builder = site.module();
  const role = (['clock', 'reset'] as const).find((each) => IMPLICIT_PORTS[each] === name);
  if (!role) return undefined;
  if (role === 'clock' ? type.kind !== 'clockType' : type.kind !== 'numberType' || type.width !== 1) {
    if (builder.kind === 'extern') return undefined;
    const message = `\`${name}\` is the module's ${role}, so its type must be ${role === 'clock' ? 'Clock' : 'Bool'}`;
    site.reporter.failHere('type', message, {
      hint: `write \`input ${name}: ${role === 'clock' ? 'Clock' : 'Bool'}\`, or leave the line out: the port is added when it is needed`,
    });
  }
  builder.implicitPorts[role] ??= create();
  const net = builder.implicitPorts[role];
  net.role = role;
  net.implicit = undefined;
  if (role === 'reset' && site.domain === builder.baseDomain) {
    site.domain = { ...site.domain!, reset: () => net, active: 'high' };
    builder.baseDomain = site.domain;
  }
  return net;
}

function used(net: Net): Net {
  net.isRead = true;
  return net;
}

/** `sync` samples even an asynchronous reset at the edge, as messages do. */
export function currentClocking(site: Site, resetUse: 'none' | 'sync' | 'own'): Clocking {
  site.module();
  const { clock, edge, reset, active, async } = site.domain!;
  if (!reset || resetUse === 'none') return { clock: used(clock()), edge };
  return {
    clock: used(clock()),
    edge,
    reset: { net: used(reset(active)), active, async: async && resetUse === 'own' },
  };
}

/** The clocking of a register that has a reset value. */
export function resetClocking(site: Site): Clocking {
  const clocking = currentClocking(site, 'own');
  if (clocking.reset) return clocking;
  return site.reporter.failHere('reset', 'this register has a reset value, but its domain has no reset', {
    hint: 'write `, init: value` for a power-on value, or give the domain a `reset:`',
  });
}

/** What a domain gives to a `clk`, `rst` or `rst_n` port. */
export function domainSignal(domain: Domain, role: PortRole): Expr {
  if (role === 'clock') return refTo(used(domain.clock()));
  if (!domain.reset) return literal(1, role === 'reset' ? 0 : 1);
  const net = used(domain.reset(domain.active));
  if (net.kind === 'wire' && net.role && domain.active === 'low') net.resetsAt = 'low';
  const reset = refTo(net);
  return (domain.active === 'high') === (role === 'reset') ? reset : not(reset);
}

/** The net that a one-bit expression is, or a new wire for it. */
export function netFor(builder: ModuleBuilder, expr: Expr, type: ScalarType, hint: string): Net {
  return expr.op === 'ref' ? builder.net(expr.name) : builder.wireFor(expr, { hint }, type);
}
