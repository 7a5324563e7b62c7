// What every stage needs for a pin that is joined to only some bits of another.
import { mask } from './bits.js';
import { assign } from './body.js';
import { concat, constant, ref, slice } from './build.js';
import type { Instance, Module, Pulls, Signal } from './design.js';
import type { Expr } from './expression.js';
import { byName } from './module.js';
import type { Assign } from './statement.js';

const NO_PULLS: Pulls = { up: 0n, down: 0n };

/** The lowest bit of the parent's pin that a port is joined to. */
export function offsetOf({ offsets }: Instance, port: string): number {
  return offsets?.find((offset) => offset.port === port)?.low ?? 0;
}

/** An enable or a value for the bits of a wider pin from `low` up, with zeros around it. */
export function placedAt(bits: Expr, low: number, width: number): Expr {
  const parts = [constant(width - low - bits.width, 0), bits, constant(low, 0)];
  return concat(parts.filter((part) => part.width > 0));
}

export function pullsOf({ pull, pulls, width }: Pick<Signal, 'pull' | 'pulls' | 'width'>): Pulls {
  return pull ? { ...NO_PULLS, [pull]: mask(width) } : (pulls ?? NO_PULLS);
}

/** The pulls of a net, once a pin with its own is joined to it at `low`. Where they differ, the net's own stay. */
export function joinedPulls(net: Pulls, pin: Pulls, low: number): Pulls {
  const place = (bits: bigint): bigint => (bits << BigInt(low)) & ~(net.up | net.down);
  return { up: net.up | place(pin.up), down: net.down | place(pin.down) };
}

/** The fields of a signal that has these pulls. */
export function pullFields(pulls: Pulls, width: number): Pick<Signal, 'pull' | 'pulls'> {
  const pull = (['up', 'down'] as const).find((level) => pulls[level] === mask(width));
  return { pull, pulls: !pull && (pulls.up || pulls.down) ? pulls : undefined };
}

export function pullOn(pin: Signal, bit: number): Signal['pull'] {
  const pulls = pullsOf(pin);
  return (['up', 'down'] as const).find((level) => (pulls[level] >> BigInt(bit)) & 1n);
}

/** Some bits of the pin `name`, which has `width` in all, from `low` up. */
export interface PinPart {
  readonly name: string;
  readonly width: number;
  readonly low: number;
}

/**
 * Makes some pins parts of others. Each becomes a wire that one of `copies` must drive, and its drivers and instances
 * move to the wider pin. Its pull is left to `withPullsJoined`.
 */
export function withPinsAsParts(
  module: Module,
  parts: ReadonlyMap<string, PinPart>,
): { module: Module; copies: Assign[] } {
  if (parts.size === 0) return { module, copies: [] };
  const copies: Assign[] = [];
  const signals = module.signals.map((signal): Signal => {
    const part = parts.get(signal.name);
    if (!part) return signal;
    copies.push(assign(signal.name, slice(ref(part), part.low, signal.width), signal.at));
    return { ...signal, kind: 'wire', pull: undefined, pulls: undefined };
  });
  const instances = module.instances.map((instance) => {
    const moved = instance.outputs.filter(({ signal }) => parts.has(signal));
    if (moved.length === 0) return instance;
    const kept = instance.offsets?.filter(({ port }) => moved.every((output) => output.port !== port)) ?? [];
    const added = moved.map(({ port, signal }) => ({ port, low: parts.get(signal)!.low + offsetOf(instance, port) }));
    const outputs = instance.outputs.map(({ port, signal }) => ({ port, signal: parts.get(signal)?.name ?? signal }));
    return { ...instance, outputs, offsets: [...kept, ...added] };
  });
  const pinDrivers = module.pinDrivers?.map((driver) => {
    const part = parts.get(driver.pin);
    if (!part) return driver;
    const [enable, value] = [driver.enable, driver.value].map((bits) => placedAt(bits, part.low, part.width));
    return { ...driver, pin: part.name, enable, value };
  });
  return { module: { ...module, signals, instances, pinDrivers }, copies };
}

/** A pin of an instance, and where it is joined. */
export interface JoinedPin {
  readonly pin: Signal;
  readonly to: PinPart;
}

/** A pull belongs to the net, whichever module declares it. */
export function withPullsJoined(signals: readonly Signal[], joined: readonly JoinedPin[]): Signal[] {
  const nets = byName(signals);
  for (const { pin, to } of joined.filter(({ pin }) => pin.pull ?? pin.pulls)) {
    const net = nets.get(to.name)!;
    nets.set(to.name, { ...net, ...pullFields(joinedPulls(pullsOf(net), pullsOf(pin), to.low), net.width) });
  }
  return [...nets.values()];
}
