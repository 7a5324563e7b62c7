import { mask } from '../../ir/bits.js';
import { targetsOf } from '../../ir/body.js';
import { concat, constant, mux } from '../../ir/build.js';
import type { Instance, Memory, Module, PinDriver, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import { spellSignal } from '../../ir/names.js';
import { offsetOf, pullsOf } from '../../ir/pins.js';
import { byKind, clockedProcesses, latchBody } from '../../ir/process.js';
import type { TwoStateModule } from './frame.js';
import { ORIGIN_WIDTH } from './origins.js';
import { BIT_RAILS, declarePin, drivePin, holdPin } from './pins.js';
import type { PinRails } from './pins.js';
import { ProcessRails } from './processes.js';
import { any, NO_ORIGIN, ones, RAILS } from './rails.js';

/** Fills a frame with the rails of its module. `built` has the modules below it, except opaque black boxes. */
export class ModuleRails {
  readonly pins = new Map<string, PinRails>();
  /** Zero, or the number of a clock in or below this module that is unknown, above the number of its origin. */
  readonly unknownClock: Expr;
  private readonly signals: ReadonlyMap<string, Signal>;
  private readonly storedOrigins = new Map<string, string>();
  private readonly pinDrivers: PinDriver[] = [];
  private readonly clockFaults: { readonly when: Expr; readonly fault: Expr }[] = [];
  private readonly instances: readonly Instance[];

  constructor(
    readonly frame: TwoStateModule,
    private readonly built: ReadonlyMap<string, ModuleRails>,
    private readonly moduleOf: (name: string) => Module,
  ) {
    const { module } = frame;
    this.signals = byName(module.signals);
    const offsets = module.instances.map(({ name, module }) =>
      built.has(module) ? frame.origins.addInstance(name, built.get(module)!.frame.origins) : 0,
    );
    const latches = targetsOf(latchBody(module));
    for (const signal of module.signals) this.declareSignal(signal, latches.has(signal.name));
    for (const memory of module.memories) this.declareMemory(memory);
    for (const driver of module.pinDrivers ?? []) {
      this.pinDrivers.push(...drivePin(driver, this.pins.get(driver.pin)!, frame));
    }
    const processes = new ProcessRails(frame, this.signals, this.storedOrigins);
    for (const process of module.processes) {
      byKind(process, {
        combinational: (each) => processes.combinational(each),
        clocked: (each) => processes.clocked(each),
        latch: (each) => processes.latch(each),
      });
    }
    processes.collideWrites();
    const clocks = new Set(clockedProcesses(module).map(({ clock }) => clock));
    for (const clock of clocks) this.watchClock(this.signals.get(clock)!);
    this.instances = module.instances.map((instance, index) =>
      built.has(instance.module) ? this.connect(instance, offsets[index]) : this.connectBox(instance),
    );
    const none = constant(2 * ORIGIN_WIDTH, 0);
    const fault = this.clockFaults.reduceRight(
      (later: Expr, { when, fault }) => frame.hold(mux(when, fault, later)),
      none,
    );
    this.unknownClock = fault === none ? none : frame.declare('unknown_clock', none.width, { port: 'output' });
    if (this.unknownClock.op === 'ref') frame.drive(this.unknownClock.name, fault);
  }

  result(): Module {
    const { module, signals, memories, processes } = this.frame;
    const { instances, pinDrivers } = this;
    return { ...module, signals, memories, processes, instances, pinDrivers, contracts: undefined };
  }

  private declareSignal(signal: Signal, isLatch: boolean): void {
    const { frame } = this;
    const { name, width, kind, path = [name], at } = signal;
    const port = kind === 'pin' ? undefined : signal.port;
    const { initUnknown, ...twoState } = signal;
    frame.signals.push(kind === 'pin' ? { name, width, kind: 'wire', path, at } : twoState);
    const probed = this.probed(signal, (owner, name) => owner.rails.get(name));
    const startsUnknown = kind === 'register' && signal.init === undefined;
    const unknown = frame.declare(`${name}_unknown`, width, {
      kind: kind === 'register' ? kind : 'wire',
      port,
      init: startsUnknown ? mask(width) : initUnknown,
      probe: probed?.to('unknown'),
    });
    const written = initUnknown ? frame.origin({ kind: 'constant', at }) : undefined;
    // Only the top's inputs have first values, and its origins are constants.
    const init = port === 'input' && written?.op === 'const' ? written.value : undefined;
    const origin = frame.declare(`${name}_origin`, ORIGIN_WIDTH, { port, init, probe: probed?.to('origin') });
    const rails = { unknown: unknown.name, origin: origin.name };
    const blames =
      probed?.rails.blames && frame.declare(`${name}_blames`, ORIGIN_WIDTH, { probe: probed.to('blames') }).name;
    frame.rails.set(name, { ...rails, blames });
    if (signal.probe && !probed) this.markKnown(signal);
    if (kind === 'register') {
      const stored = frame.declare(`${name}_blames`, ORIGIN_WIDTH, { kind });
      this.storedOrigins.set(name, stored.name);
      frame.rails.set(name, { ...rails, blames: stored.name });
      const own = written ?? frame.origin({ kind: isLatch ? 'latch' : kind, name: spellSignal(signal), at });
      frame.drive(origin.name, mux(any(stored), stored, own));
    } else if (kind === 'pin') {
      this.pins.set(name, declarePin(signal, frame));
      const { up, down } = pullsOf(signal);
      if (up || down) this.pinDrivers.push(holdPin(this.pins.get(name)!, up | down));
    }
  }

  private declareMemory(memory: Memory): void {
    const { frame } = this;
    const { name, width, depth, at } = memory;
    const probed = this.probed(memory, (owner, name) => owner.memoryRails.get(name));
    const [possible, origin] = (['possible', 'origin'] as const).map((rail): Memory => {
      const size = rail === 'origin' ? ORIGIN_WIDTH : width;
      return { name: frame.names.claim(`${name}_${rail}`), width: size, depth, probe: probed?.to(rail) };
    });
    const { initUnknown, ...twoState } = memory;
    const init = memory.init?.map((word, address) => word | (initUnknown?.[address] ?? 0n));
    frame.memories.push(twoState, { ...possible, init }, origin);
    const self = frame.declare(`${name}_number`, ORIGIN_WIDTH, { probe: probed?.to('self') }).name;
    if (!probed) frame.drive(self, frame.origin(memory.init ? { kind: 'constant', at } : { kind: 'memory', name, at }));
    const inverted = probed ? probed.rails.inverted : !memory.init;
    frame.memoryRails.set(name, { possible: possible.name, origin: origin.name, self, inverted });
  }

  /** The rails of what a probe shows, and a path to each. A port of an opaque box has none. */
  private probed<Names>(
    { probe }: Signal | Memory,
    railsIn: (owner: TwoStateModule, name: string) => Names | undefined,
  ): { readonly rails: Names; to(rail: keyof Names): string[] } | undefined {
    if (!probe) return undefined;
    const path = probe.slice(0, -1);
    let owner: TwoStateModule | undefined = this.frame;
    for (const step of path) {
      owner = owner && this.built.get(owner.module.instances.find(({ name }) => name === step)!.module)?.frame;
    }
    const rails = owner && railsIn(owner, probe[path.length]);
    return rails ? { rails, to: (rail) => [...path, String(rails[rail])] } : undefined;
  }

  private markKnown(signal: Signal): void {
    const { unknown, origin } = this.frame.signal(signal);
    this.frame.drive(unknown.name, constant(signal.width, 0));
    this.frame.drive(origin.name, NO_ORIGIN);
  }

  private watchClock(clock: Signal): void {
    const { unknown, origin } = this.frame.signal(clock);
    const number = this.frame.origin({ kind: 'clock', name: spellSignal(clock), at: clock.at });
    this.clockFaults.push({ when: unknown, fault: concat([number, origin]) });
  }

  private connect(instance: Instance, offset: number): Instance {
    const { frame } = this;
    const child = this.built.get(instance.module)!;
    const inputs = instance.inputs.flatMap(({ port, value }) => {
      const [inner, outer] = [
        child.frame.signal({ name: port, width: value.width }),
        frame.translator.translate(value),
      ];
      return RAILS.map((rail) => ({ port: inner[rail].name, value: outer[rail] }));
    });
    if (child.frame.base.op === 'ref') inputs.push({ port: child.frame.base.name, value: frame.number(offset) });
    const outputs = instance.outputs.flatMap(({ port, signal }) => {
      const [innerPin, outerPin] = [child.pins.get(port), this.pins.get(signal)];
      if (innerPin && outerPin) {
        return [...BIT_RAILS, 'origins' as const].map((rail) => ({
          port: innerPin[rail].name,
          signal: outerPin[rail].name,
        }));
      }
      const [inner, outer] = [child.frame.signal(child.signals.get(port)!), frame.signal(this.signals.get(signal)!)];
      return RAILS.map((rail) => ({ port: inner[rail].name, signal: outer[rail].name }));
    });
    if (child.unknownClock.op === 'ref') {
      const fault = frame.declare(`${instance.name}_unknown_clock`, child.unknownClock.width);
      outputs.push({ port: child.unknownClock.name, signal: fault.name });
      this.clockFaults.push({ when: any(fault), fault });
    }
    const offsets = instance.offsets?.flatMap(({ port, low }) =>
      BIT_RAILS.map((rail) => ({ port: child.pins.get(port)![rail].name, low })),
    );
    return { ...instance, inputs, outputs, offsets };
  }

  /** A model in JavaScript has two states: it reads an unknown as 0. */
  private connectBox(instance: Instance): Instance {
    const inputs = instance.inputs.map(({ port, value }) => ({
      port,
      value: ones(this.frame.translator.translate(value)),
    }));
    const outputs = instance.outputs.map(({ port, signal }) => {
      const pin = this.pins.get(signal);
      const { width } = this.moduleOf(instance.module).signals.find(({ name }) => name === port)!;
      if (pin) this.pinDrivers.push(holdPin(pin, mask(width) << BigInt(offsetOf(instance, port))));
      else this.markKnown(this.signals.get(signal)!);
      return { port, signal: pin?.level.name ?? signal };
    });
    return { ...instance, inputs, outputs };
  }
}
