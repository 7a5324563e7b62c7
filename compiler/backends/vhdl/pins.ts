import { assign } from '../../ir/body.js';
import { binary, ref, union } from '../../ir/build.js';
import type { Design, Instance, Module, PinDriver, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { byName, freshNames } from '../../ir/module.js';
import { signalKey } from '../hdl/influence.js';

/** What stands for a pin in a module that no longer drives it. */
interface Outlet {
  /** Its outputs, if it has a driver. */
  readonly ports?: { readonly enable: string; readonly value: string };
  readonly pull: Signal['pull'];
}

/**
 * Gives each pin one driver, as chips have no three-state buffers inside and GHDL refuses more. An instance that shares
 * a pin reads it as an input and hands up `pin_enable` and `pin_value`. A black box keeps its pin.
 */
export function withSingleDrivers(design: Design): Design {
  const shared = sharedPorts(design);
  const outlets = new Map<string, Outlet>();
  return { ...design, modules: design.modules.map((module) => mergeDrivers(module, shared, outlets)) };
}

/** Each pin of the module, with the `signalKey`s of the ports that are joined to it. */
function joinedPorts({ signals, instances }: Module): Map<string, string[]> {
  const joined = new Map(signals.filter(({ kind }) => kind === 'pin').map(({ name }) => [name, [] as string[]]));
  for (const { module, outputs } of instances)
    for (const { port, signal } of outputs) joined.get(signal)?.push(signalKey(module, port));
  return joined;
}

function sharedPorts({ modules }: Design): Set<string> {
  const [boxed, shared] = [new Set<string>(), new Set<string>()];
  for (const module of modules) {
    for (const [pin, ports] of joinedPorts(module))
      if (module.external || ports.some((port) => boxed.has(port))) boxed.add(signalKey(module.name, pin));
  }
  for (const module of modules.toReversed()) {
    const driven = new Set(module.pinDrivers?.map(({ pin }) => pin));
    for (const [pin, ports] of joinedPorts(module)) {
      if (ports.length < 2 && !driven.has(pin) && !shared.has(signalKey(module.name, pin))) continue;
      for (const port of ports) if (!boxed.has(port)) shared.add(port);
    }
  }
  return shared;
}

function mergeDrivers(module: Module, shared: ReadonlySet<string>, outlets: Map<string, Outlet>): Module {
  const pins = byName(module.signals.filter(({ kind }) => kind === 'pin'));
  if (pins.size === 0) return module;
  const names = freshNames(module);
  const added: Signal[] = [];
  const declare = (wanted: string, width: number, port?: 'output'): Signal => {
    added.push({ name: names.claim(wanted), width, kind: 'wire', port });
    return added.at(-1)!;
  };
  const drivers = new Map([...pins.keys()].map((pin) => [pin, [] as PinDriver[]]));
  for (const driver of module.pinDrivers ?? []) drivers.get(driver.pin)!.push(driver);

  const instances = module.instances.map((instance): Instance => {
    const inputs = [...instance.inputs];
    const outputs = instance.outputs.flatMap((connection) => {
      const outlet = outlets.get(signalKey(instance.module, connection.port));
      if (!outlet) return [connection];
      const pin = pins.get(connection.signal)!;
      pins.set(pin.name, { ...pin, pull: pin.pull ?? outlet.pull });
      inputs.push({ port: connection.port, value: ref(pin) });
      if (!outlet.ports) return [];
      const ports = [outlet.ports.enable, outlet.ports.value];
      const wires = ports.map((port) => declare(`${instance.name}_${port}`, pin.width));
      drivers.get(pin.name)!.push({ pin: pin.name, enable: ref(wires[0]), value: ref(wires[1]) });
      return ports.map((port, index) => ({ port, signal: wires[index].name }));
    });
    return { ...instance, inputs, outputs };
  });

  const [pinDrivers, processes] = [[] as PinDriver[], [...module.processes]];
  for (const [name, { pull, ...pin }] of pins) {
    const driver = merged(drivers.get(name)!, pin);
    const key = signalKey(module.name, name);
    if (!shared.has(key)) {
      if (driver) pinDrivers.push(driver);
      continue;
    }
    const output = (part: 'enable' | 'value', value: Expr): string => {
      const port = declare(`${name}_${part}`, pin.width, 'output').name;
      processes.push({ kind: 'combinational', body: [assign(port, value)] });
      return port;
    };
    const ports = driver && { enable: output('enable', driver.enable), value: output('value', driver.value) };
    outlets.set(key, { ports, pull });
    pins.set(name, { ...pin, kind: 'wire', port: 'input' });
  }
  const signals = [...module.signals.map((signal) => pins.get(signal.name) ?? signal), ...added];
  return { ...module, signals, instances, processes, pinDrivers };
}

function merged(drivers: readonly PinDriver[], { name, width }: Signal): PinDriver | undefined {
  if (drivers.length <= 1) return drivers[0];
  const enables = drivers.map(({ enable }) => enable);
  const ones = drivers.map(({ enable, value }) => binary('and', enable, value));
  return { pin: name, enable: union(enables, width), value: union(ones, width) };
}
