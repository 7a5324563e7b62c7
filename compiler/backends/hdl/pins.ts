import { mask } from '../../ir/bits.js';
import { binary, ref, slice, union } from '../../ir/build.js';
import type { Design, Instance, Module, PinDriver, Pulls } from '../../ir/design.js';
import { ModuleEditor } from '../../ir/editor.js';
import type { Expr } from '../../ir/expression.js';
import { joinedPulls, offsetOf, placedAt, pullFields, pullsOf } from '../../ir/pins.js';
import { combinationalBody } from '../../ir/process.js';
import { forEachStep } from '../../ir/traverse.js';
import { signalKey } from './influence.js';

/** What stands for a pin in a module that no longer drives it. */
interface Outlet {
  /** Its outputs, if it has a driver. */
  readonly ports?: readonly [enable: string, value: string];
  readonly width: number;
  readonly pulls: Pulls;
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
      const low = offsetOf(instance, connection.port);
      this.editor.signals.set(pin.name, {
        ...pin,
        ...pullFields(joinedPulls(pullsOf(pin), outlet.pulls, low), pin.width),
      });
      inputs.push({ port: connection.port, value: slice(ref(pin), low, outlet.width) });
      if (!outlet.ports) return [];
      const [enable, value] = outlet.ports.map((port) => this.editor.declare(`${instance.name}_${port}`, outlet.width));
      this.drivers
        .get(pin.name)!
        .push({ pin: pin.name, enable: placedAt(enable, low, pin.width), value: placedAt(value, low, pin.width) });
      return outlet.ports.map((port, index) => ({ port, signal: [enable, value][index].name }));
    });
    const offsets = instance.offsets?.filter(({ port }) => outputs.some((output) => output.port === port));
    return { ...instance, inputs, outputs, offsets };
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
    const { pull, pulls, ...pin } = this.editor.signals.get(name)!;
    this.editor.signals.set(name, { ...pin, kind: 'wire', port: 'input' });
    const output = (wanted: string, value: Expr): string => {
      const own = value.op === 'ref' ? this.editor.signals.get(value.name)! : undefined;
      const isTemporary = own?.kind === 'wire' && !own.port && !own.path && own.name.startsWith(`${name}_`);
      const port = isTemporary ? own.name : this.editor.wire(wanted, value).name;
      this.editor.signals.set(port, { ...this.editor.signals.get(port)!, port: 'output' });
      return port;
    };
    const ports = driver && ([output(`${name}_enable`, driver.enable), output(`${name}_value`, driver.value)] as const);
    this.outlets.set(signalKey(this.module.name, name), {
      ports,
      width: pin.width,
      pulls: pullsOf({ ...pin, pull, pulls }),
    });
  }
}

/**
 * The bits of its pin for which a driver is printed. Where an instance shares the pin, those that it never enables
 * are left out: synthesis wants a cell's pin to have no other driver.
 */
export function drivenBits(module: Module, { pin, enable }: PinDriver): number[] {
  const bits = [...Array(enable.width).keys()];
  if (joinedPorts(module).get(pin)!.length === 0) return bits;
  const enabled = possibleOnes(enable, module);
  return bits.filter((bit) => (enabled >> BigInt(bit)) & 1n);
}

/** At least the bits that can be 1. */
function possibleOnes(expr: Expr, module: Module): bigint {
  const of = (operand: Expr): bigint => possibleOnes(operand, module);
  if (expr.op === 'const') return expr.value;
  if (expr.op === 'concat') return expr.args.reduce((bits, part) => (bits << BigInt(part.width)) | of(part), 0n);
  if (expr.op === 'zext') return of(expr.args[0]);
  if (expr.op === 'or') return of(expr.args[0]) | of(expr.args[1]);
  if (expr.op === 'mux') return of(expr.args[1]) | of(expr.args[2]);
  if (expr.op !== 'ref' || expr.width === 1) return mask(expr.width);
  const writes: bigint[] = [];
  forEachStep(combinationalBody(module), (step) => {
    if (step.kind !== 'assign' || step.target !== expr.name) return;
    writes.push(typeof step.low === 'number' ? of(step.value) << BigInt(step.low) : mask(expr.width));
  });
  return writes.length > 0 ? writes.reduce((all, bits) => all | bits) : mask(expr.width);
}
