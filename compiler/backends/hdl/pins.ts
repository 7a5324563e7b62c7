import { binary, ref, union } from '../../ir/build.js';
import type { Design, Instance, Module, PinDriver, Signal } from '../../ir/design.js';
import { ModuleEditor } from '../../ir/editor.js';
import type { Expr } from '../../ir/expression.js';
import { signalKey } from './influence.js';

/** What stands for a pin in a module that no longer drives it. */
interface Outlet {
  /** Its outputs, if it has a driver. */
  readonly ports?: readonly [enable: string, value: string];
  readonly pull: Signal['pull'];
}

/**
 * Gives each pin one driver: GHDL refuses more, and Yosys can drop one. An instance that shares a pin reads it as an input
 * and hands up `pin_enable` and `pin_value`. A black box keeps its pin. So do the instances of a test's harness, which
 * must be printed as they would be alone.
 */
export function withSingleDrivers(design: Design, isHarness: boolean): Design {
  const shared = sharedPorts(design.modules.filter(({ name }) => !isHarness || name !== design.top));
  const outlets = new Map<string, Outlet>();
  const modules = design.modules.map((module) =>
    module.signals.some(({ kind }) => kind === 'pin') ? new Merger(module, outlets).result(shared) : module,
  );
  return { ...design, modules };
}

/** Each pin of the module, with the `signalKey`s of the ports that are joined to it. */
function joinedPorts({ signals, instances }: Module): Map<string, string[]> {
  const joined = new Map(signals.filter(({ kind }) => kind === 'pin').map(({ name }) => [name, [] as string[]]));
  for (const { module, outputs } of instances)
    for (const { port, signal } of outputs) joined.get(signal)?.push(signalKey(module, port));
  return joined;
}

function sharedPorts(modules: readonly Module[]): Set<string> {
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

/** One module, while its drivers are merged. */
class Merger {
  private readonly editor: ModuleEditor;
  private readonly drivers = new Map<string, PinDriver[]>();

  constructor(
    private readonly module: Module,
    private readonly outlets: Map<string, Outlet>,
  ) {
    this.editor = new ModuleEditor(module);
    for (const { name, kind } of module.signals) if (kind === 'pin') this.drivers.set(name, []);
    for (const driver of module.pinDrivers ?? []) this.drivers.get(driver.pin)!.push(driver);
  }

  result(shared: ReadonlySet<string>): Module {
    const instances = this.module.instances.map((instance) => this.connect(instance));
    const pinDrivers: PinDriver[] = [];
    for (const name of this.drivers.keys()) {
      const driver = this.merged(name);
      if (shared.has(signalKey(this.module.name, name))) this.handUp(name, driver);
      else if (driver) pinDrivers.push(driver);
    }
    return { ...this.editor.result(), instances, pinDrivers };
  }

  private connect(instance: Instance): Instance {
    const inputs = [...instance.inputs];
    const outputs = instance.outputs.flatMap((connection) => {
      const outlet = this.outlets.get(signalKey(instance.module, connection.port));
      if (!outlet) return [connection];
      const pin = this.editor.signals.get(connection.signal)!;
      this.editor.signals.set(pin.name, { ...pin, pull: pin.pull ?? outlet.pull });
      inputs.push({ port: connection.port, value: ref(pin) });
      if (!outlet.ports) return [];
      const [enable, value] = outlet.ports.map((port) => this.editor.declare(`${instance.name}_${port}`, pin.width));
      this.drivers.get(pin.name)!.push({ pin: pin.name, enable, value });
      return outlet.ports.map((port, index) => ({ port, signal: [enable, value][index].name }));
    });
    return { ...instance, inputs, outputs };
  }

  private merged(pin: string): PinDriver | undefined {
    const [drivers, { width }] = [this.drivers.get(pin)!, this.editor.signals.get(pin)!];
    if (drivers.length <= 1) return drivers[0];
    const enables = drivers.map(({ enable }) => enable);
    const ones = drivers.map(({ enable, value }) => binary('and', enable, value));
    return {
      pin,
      enable: this.editor.wire(`${pin}_merged_enable`, union(enables, width)),
      value: this.editor.wire(`${pin}_merged_value`, union(ones, width)),
    };
  }

  private handUp(name: string, driver: PinDriver | undefined): void {
    const { pull, ...pin } = this.editor.signals.get(name)!;
    this.editor.signals.set(name, { ...pin, kind: 'wire', port: 'input' });
    const output = (wanted: string, value: Expr): string => {
      const own = value.op === 'ref' ? this.editor.signals.get(value.name)! : undefined;
      const isTemporary = own?.kind === 'wire' && !own.port && !own.path && own.name.startsWith(`${name}_`);
      const port = isTemporary ? own.name : this.editor.wire(wanted, value).name;
      this.editor.signals.set(port, { ...this.editor.signals.get(port)!, port: 'output' });
      return port;
    };
    const ports = driver && ([output(`${name}_enable`, driver.enable), output(`${name}_value`, driver.value)] as const);
    this.outlets.set(signalKey(this.module.name, name), { ports, pull });
  }
}
