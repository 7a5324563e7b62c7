/** What a test does inside an instance: it forces and releases signals, and writes registers and memories. */

import { assign } from '../../ir/body.js';
import { constant, isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import { getOrAdd } from '../../source/maps.js';
import { spellType } from '../values/describe.js';
import { all, binary, literal, slice } from '../values/logic.js';
import { fillsItsBits, withZero, word } from '../values/types.js';
import type { InstanceDraft } from './builder.js';
import { emitGuard } from './messages.js';
import { instancePortOf, refTo, spellNet } from './nets.js';
import type { MemoryNet, Net, Probe, StoredPart, WireNet } from './nets.js';
import { probeKey } from './outside.js';
import type { Site } from './site.js';

/** Two wires of the test, which lowering takes to each of `targets`. */
export interface ForceDraft {
  readonly targets: readonly Probe[];
  readonly mask: WireNet;
  readonly value: WireNet;
}

/** A channel's methods run in their caller, and get no more rights in a test. */
function mayReach(site: Site): boolean {
  return site.program?.kind === 'test' && !site.channelCall;
}

/** The signal inside an instance that a net of the test stands for. */
function targetOf(net: Net): Probe | undefined {
  if (net.kind === 'wire' && net.probe) return net.probe;
  const port = instancePortOf(net);
  return port && { instances: [port.draft], net: port.port };
}

function storageOf(net: Net): readonly StoredPart[] {
  return net.kind === 'register' ? [{ net, low: 0 }] : (net.storage ?? []);
}

export function isWritableMemory(site: Site, net: MemoryNet): boolean {
  if (!net.probe || !mayReach(site)) return false;
  site.module().reachesInside ??= site.at;
  return true;
}

/** `dut.register := value`. It tells whether the net is such a register. */
export function writeRegister(site: Site, net: Net, low: number | Expr, value: Expr): boolean {
  const target = mayReach(site) ? targetOf(net) : undefined;
  if (!target || storageOf(target.net).length === 0) return false;
  if (value.width === 0) return true;
  keepInRange(site, target.net, value);
  store(site, net, target, low, value);
  return true;
}

/** Does what `site.forcing` says to some bits of a net. */
export function forceBits(site: Site, net: Net, low: number | Expr, value: Expr): void {
  const target = forcible(site, net);
  if (value.width === 0) return;
  const force = getOrAdd(site.module().forces, probeKey(target), () => newForce(site, target));
  if (site.forcing === 'force') {
    keepInRange(site, target.net, value);
    set(site, force.value, low, value);
  } else if (storageOf(target.net).length > 0) store(site, net, target, 0, refTo(net));
  set(site, force.mask, low, constant(value.width, site.forcing === 'force' ? -1 : 0));
}

export function refuseForce(site: Site, net: Net, reason: string, hint: string): never {
  const message = `\`${spellNet(net)}\` cannot be forced: ${reason}`;
  return site.reporter.failHere('unsupported', message, { related: [{ span: net.at, text: 'declared here' }], hint });
}

function forcible(site: Site, net: Net): Probe {
  const target = targetOf(net);
  if (!target) {
    const hint = 'set it with `:=`, or name a signal of an instance. `x = dut.y` keeps a copy, so write `dut.y` itself';
    return refuseForce(site, net, 'it belongs to the test', hint);
  }
  const { kind, owner, bypassed } = target.net;
  const elsewhere = 'force a signal that drives it, or one that it drives';
  if (kind === 'pin') refuseForce(site, net, 'it is a pin', "force its driver's enable or value, or drive the pin");
  if (kind === 'variable') refuseForce(site, net, "it is a sequencer's variable", 'declare it as a `reg`');
  if (owner.external && (owner.built?.module.external ?? owner.external).model !== 'logic')
    refuseForce(site, net, 'it is a port of a black box with no logic in this language', elsewhere);
  if (bypassed) refuseForce(site, net, bypassed, elsewhere);
  return target;
}

function newForce(site: Site, target: Probe): ForceDraft {
  const { instances, net } = target;
  const builder = site.module();
  builder.reachesInside ??= site.at;
  const withVersions = (place: readonly InstanceDraft[], each: Net): Probe[] =>
    [each, ...(each.versions ?? [])].map((version) => ({ instances: place, net: version }));
  // The parent reads an instance's input from a wire of its own.
  const outer = net.kind === 'wire' && net.port === 'input' ? instances.at(-1)!.nets.get(net) : undefined;
  const [mask, value] = ['mask', 'value'].map((role) =>
    builder.addNet('wire', word(net.width), { hint: `force_${role}`, programmed: true }),
  );
  const targets = [...withVersions(instances, net), ...(outer ? withVersions(instances.slice(0, -1), outer) : [])];
  return { targets, mask, value };
}

function set(site: Site, net: Net, low: number | Expr, value: Expr): void {
  site.program!.emit({ kind: 'assign', target: net.id, low, value, at: site.at });
}

/** Writes the registers behind a signal, each through a probe that nothing reads. */
function store(site: Site, seen: Net, { instances, net }: Probe, low: number | Expr, value: Expr): void {
  const builder = site.module();
  builder.reachesInside ??= site.at;
  const probeOf = (register: Net): Net => {
    const probe = { instances, net: register };
    return getOrAdd(builder.probes, `write ${probeKey(probe)}`, () => builder.addNet('wire', register.type, { probe }));
  };
  const parts = storageOf(net);
  if (parts[0].net.width === net.width) return set(site, probeOf(parts[0].net), low, value);
  const whole = site.program!.addVariable(word(net.width));
  site.program!.emit(assign(whole.id, refTo(seen)));
  set(site, whole, low, value);
  for (const part of parts) set(site, probeOf(part.net), 0, slice(refTo(whole), part.low, part.net.width));
}

/** The logic that reads a signal is only as wide as its type's range needs, so it would not see a value outside that. */
function keepInRange(site: Site, net: Net, value: Expr): void {
  if (net.type.kind !== 'numberType') return;
  const allowed = net.type.readsZero ? withZero(net.type) : net.type;
  if (fillsItsBits(allowed)) return;
  const { min, max, width, signed } = allowed;
  const range = `the range of \`${spellNet(net)}\`, ${spellType(net.type)}, which its readers rely on`;
  if (value.width < width)
    site.reporter.failHere('type', `setting only some bits may leave ${range}`, { hint: 'set all of it' });
  if (value.op === 'const' && !isKnown(value)) return;
  const isAtMost = (left: Expr, right: Expr): Expr => binary(signed ? 'sle' : 'ule', left, right);
  const fits = all([isAtMost(literal(width, min), value), isAtMost(value, literal(width, max))]);
  emitGuard(site, fits, [`this value is outside ${range}`]);
}
