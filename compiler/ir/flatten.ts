import { assign } from './body.js';
import { ref } from './build.js';
import type { Design, Instance, Memory, Module, Signal } from './design.js';
import { byName, freshNames, isOpaque, renameUses, topOf } from './module.js';
import type { NameSupply } from './names.js';
import { offsetOf, withPinsAsParts, withPullsJoined } from './pins.js';
import type { JoinedPin } from './pins.js';
import { wireProcess } from './process.js';

/** What a path leads to: instance names from the top down, then the name of a signal or memory. */
export interface Probed {
  /** The module that declares it. */
  readonly module: Module;
  readonly item: Signal | Memory;
}

export function resolveProbe(design: Design, path: readonly string[]): Probed | undefined {
  let module: Module | undefined = topOf(design);
  for (const step of path.slice(0, -1)) {
    const instance: Instance | undefined = module.instances.find(({ name }) => name === step);
    module = design.modules.find(({ name }) => name === instance?.module);
    if (!module) return undefined;
  }
  const isWanted = ({ name }: { name: string }): boolean => name === path.at(-1);
  const item = module.signals.find(isWanted) ?? module.memories.find(isWanted);
  return item && { module, item };
}

/** The contents of an instance, under names that suit its parent. */
export interface Inlined {
  /** It has no ports: assignments stand in for the connections. */
  readonly contents: Module;
  /** The new name of each signal, memory and instance. */
  readonly names: ReadonlyMap<string, string>;
  readonly pins: readonly JoinedPin[];
}

/** `widthOf` gives the width of a pin of the parent. */
export function inlineInstance(
  instance: Instance,
  child: Module,
  supply: NameSupply,
  widthOf: (pin: string) => number,
): Inlined {
  const connected = new Map(instance.outputs.map(({ port, signal }) => [port, signal]));
  const pins = child.signals
    .filter(({ name, port }) => port === 'inout' && connected.has(name))
    .map((pin): JoinedPin => {
      const name = connected.get(pin.name)!;
      return { pin, to: { name, width: widthOf(name), low: offsetOf(instance, pin.name) } };
    });
  const joinedPins = new Set(pins.filter(({ pin, to }) => pin.width === to.width).map(({ pin }) => pin));
  const names = new Map([...joinedPins].map(({ name }) => [name, connected.get(name)!]));
  for (const { name } of [...child.signals, ...child.memories, ...child.instances]) {
    if (!names.has(name)) names.set(name, supply.claim(`${instance.name}_${name}`));
  }
  const rename = (name: string): string => names.get(name)!;
  const renamed = renameUses(child, rename);

  const connections = instance.inputs.map(({ port, value }) => assign(rename(port), value, instance.at));
  for (const { name, port, width } of child.signals) {
    if (port !== 'output' || !connected.has(name)) continue;
    connections.push(assign(connected.get(name)!, ref({ name: rename(name), width }), instance.at));
  }
  const whole: Module = {
    ...renamed,
    signals: child.signals
      .filter((signal) => !joinedPins.has(signal))
      .map(({ port, implicit, ...signal }) => ({
        ...signal,
        name: rename(signal.name),
        path: signal.path && [instance.name, ...signal.path],
      })),
    memories: child.memories.map((memory) => ({ ...memory, name: rename(memory.name) })),
    instances: renamed.instances.map((inner) => ({ ...inner, name: rename(inner.name) })),
  };
  const parts = new Map(pins.filter(({ pin }) => !joinedPins.has(pin)).map(({ pin, to }) => [rename(pin.name), to]));
  const { module, copies } = withPinsAsParts(whole, parts);
  const wires = [...connections, ...copies].map((connection) => ({
    kind: 'combinational' as const,
    body: [connection],
  }));
  return { contents: { ...module, processes: [...wires, ...module.processes] }, names, pins };
}

/** `parent` with the logic of some inlined instances added, and with `instances` in place of its own. */
export function mergeInlined(parent: Module, inlined: readonly Inlined[], instances: readonly Instance[]): Module {
  const parts = [parent, ...inlined.map(({ contents }) => contents)];
  return {
    ...parent,
    signals: withPullsJoined(
      parts.flatMap((part) => part.signals),
      inlined.flatMap(({ pins }) => pins),
    ),
    memories: parts.flatMap((part) => part.memories),
    instances,
    processes: parts.flatMap((part) => part.processes),
    enums: [...byName(parts.flatMap((part) => part.enums)).values()],
    pinDrivers: parts.flatMap((part) => part.pinDrivers ?? []),
    contracts: parts.flatMap((part) => part.contracts ?? []),
  };
}

export interface FlatDesign {
  /**
   * The top's names are unchanged, and processes are in the order in which they print. The only instances are black
   * boxes with no model in this language. A probe of a signal is an ordinary wire; a probe of a memory is gone.
   */
  readonly module: Module;
  /** The flat name of what a path leads to: instance names from the top down, then a signal or memory. */
  locate(path: readonly string[]): string | undefined;
}

export function flattenDesign(design: Design): FlatDesign {
  const modules = byName(design.modules);
  const top = topOf(design);
  const supply = freshNames(top);
  const inlined = new Map<string, Inlined>();
  const widths = new Map(top.signals.map(({ name, width }) => [name, width]));
  const boxes: Instance[] = [];
  const pending = top.instances.toReversed();
  for (let instance = pending.pop(); instance; instance = pending.pop()) {
    const child = modules.get(instance.module)!;
    if (isOpaque(child)) boxes.push(instance);
    else {
      const result = inlineInstance(instance, child, supply, (pin) => widths.get(pin)!);
      inlined.set(instance.name, result);
      for (const { name, kind, width } of result.contents.signals) if (kind === 'pin') widths.set(name, width);
      for (const inner of result.contents.instances.toReversed()) pending.push(inner);
    }
  }

  const follow = ([first, ...rest]: readonly string[]): string | undefined =>
    rest.reduce<string | undefined>((name, step) => name && inlined.get(name)?.names.get(step), first);
  const aliases = new Map(top.memories.flatMap(({ name, probe }) => (probe ? [[name, follow(probe)!]] : [])));
  const probes = top.signals.flatMap(({ name, width, probe }) => {
    const source = probe && follow(probe);
    return source ? [wireProcess(name, ref({ name: source, width }))] : [];
  });
  const own: Module = {
    ...top,
    signals: top.signals.map(({ probe, ...signal }) => signal),
    memories: top.memories.filter(({ probe }) => !probe),
    processes: [...top.processes, ...probes],
  };
  const merged = mergeInlined(own, [...inlined.values()], boxes);
  const unalias = (name: string): string => aliases.get(name) ?? name;
  return {
    module: aliases.size > 0 ? renameUses(merged, unalias) : merged,
    locate(path) {
      const name = follow(path);
      return name !== undefined && supply.has(name) ? unalias(name) : undefined;
    },
  };
}
