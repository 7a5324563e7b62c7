import { mask } from '../ir/bits.js';
import { ifThen } from '../ir/body.js';
import { binary, concat, constant, ref, slice, unary, union } from '../ir/build.js';
import type { Design, Instance, Module, Pulls, Reset, Signal } from '../ir/design.js';
import { ModuleEditor } from '../ir/editor.js';
import type { Expr } from '../ir/expression.js';
import { isOpaque, mapProgramBodies, topOf, variablesOf } from '../ir/module.js';
import { spellSignal } from '../ir/names.js';
import { joinedPulls, offsetOf, placedAt, pullsOf } from '../ir/pins.js';
import { isClocked, resetIsInactive } from '../ir/process.js';
import type { Step, Test } from '../ir/program.js';
import type { Check, Text } from '../ir/statement.js';
import { flatMapSteps } from '../ir/traverse.js';
import { describeSpan } from '../source/span.js';
import type { Span } from '../source/span.js';

/** When to look for drivers that disagree: at each rising edge of these inputs of the top, outside the reset. */
export interface ConflictTiming {
  readonly clocks: readonly string[];
  readonly reset?: Pick<Reset, 'signal' | 'active'>;
}

/** What a pin reads where it has no driver and no pull. */
type Floating = 'zero' | 'unknown';

/** Everything that drives one net, in a module and below it. */
interface Net {
  /** Instance names, then the pin's name in the source. */
  readonly path: readonly string[];
  readonly width: number;
  readonly drivers: Driver[];
  pulls: Pulls;
  readonly at?: Span;
}

interface Driver {
  readonly instance: readonly string[];
  readonly enable: Expr;
  readonly value: Expr;
  readonly isOutside?: true;
  readonly at?: Span;
}

/** A net whose drivers leave a module side by side on two outputs, the first driver lowest. */
interface Export {
  readonly net: Net;
  /** Missing for a net that ends in the module, and is exported only so that the top can check it. */
  readonly pin?: string;
  readonly enables: string;
  readonly values: string;
}

/**
 * The same design with no pins. An `inout p` of the top becomes an output `p`, the level on the pin; an output
 * `p_enable`, the bits that the design drives; and inputs `p_in` and `p_in_enable`, a driver outside. In a black box
 * with no logic it becomes an input `p` and outputs `p_enable` and `p_value`. Drivers that disagree fail an `assert`:
 * by default at edges of the top's clocks, or at once if it has none.
 */
export function resolvePins(design: Design, timing?: ConflictTiming | 'never', floating: Floating = 'zero'): Design {
  return resolve(design, timing, true, [], floating).design;
}

/** As `resolvePins`, for a test. It has no outside, and also looks for conflicts at each `expect` and at its end. */
export function resolveTestPins(test: Test): Test {
  // A design that is just clocked may lack the clock or the reset.
  const has = (wanted: string): boolean => topOf(test.design).signals.some(({ name }) => name === wanted);
  const clocks = test.clocks.map(({ signal }) => signal).filter(has);
  const reserved = variablesOf(test.program).map(({ name }) => name);
  const { design, checks } = resolve(
    test.design,
    { clocks, reset: has(test.reset) ? { signal: test.reset, active: 'high' } : undefined },
    false,
    reserved,
  );
  if (checks.length === 0) return design === test.design ? test : { ...test, design };
  const checked = (body: readonly Step[]): Step[] =>
    flatMapSteps(body, (step) =>
      step.kind === 'finish' || (step.kind === 'check' && step.check === 'expect') ? [...checks, step] : step,
    );
  const program = mapProgramBodies(test.program, checked);
  return { ...test, design, program: { ...program, body: [...program.body, ...checks] } };
}

function resolve(
  design: Design,
  timing: ConflictTiming | 'never' | undefined,
  hasOutside: boolean,
  reserved: readonly string[],
  floating: Floating = 'zero',
): { design: Design; checks: readonly Check[] } {
  if (!design.modules.some(({ signals }) => signals.some(({ kind }) => kind === 'pin'))) return { design, checks: [] };
  const exported = new Map<string, readonly Export[]>();
  let checks: readonly Check[] = [];
  const modules = design.modules.map((module) => {
    const isTop = module.name === design.top;
    const resolver = new Resolver(module, exported, isTop ? reserved : [], floating);
    if (isTop) checks = resolver.closeTop(timing ?? timingOf(module), hasOutside);
    else exported.set(module.name, resolver.exportNets());
    return resolver.result();
  });
  return { design: { ...design, modules }, checks };
}

function timingOf({ signals, processes }: Module): ConflictTiming {
  const inputs = signals.filter(({ port }) => port === 'input');
  const clocks = inputs.filter(({ name, type }) => name === 'clk' || type?.kind === 'clock').map(({ name }) => name);
  const declared = processes.filter(isClocked).find(({ reset }) => reset);
  if (declared) return { clocks, reset: declared.reset };
  const hasReset = inputs.some(({ name, width }) => name === 'rst' && width === 1);
  return { clocks, reset: hasReset ? { signal: 'rst', active: 'high' } : undefined };
}

class Resolver {
  private readonly editor: ModuleEditor;
  private readonly pins: readonly Signal[];
  private readonly nets = new Map<string, Net>();
  /** Nets that are resolved here or further down, and have several drivers. */
  private readonly contested: Net[] = [];
  private readonly ports = new Map<string, Signal['port']>();
  private readonly instances: readonly Instance[];

  constructor(
    private readonly module: Module,
    exported: ReadonlyMap<string, readonly Export[]>,
    reserved: readonly string[],
    private readonly floating: Floating,
  ) {
    this.editor = new ModuleEditor(module, reserved);
    this.pins = module.signals.filter(({ kind }) => kind === 'pin');
    for (const pin of this.pins) {
      const { name, width, at } = pin;
      this.nets.set(name, { path: [spellSignal(pin)], width, drivers: [], pulls: pullsOf(pin), at });
    }
    for (const { pin, enable, value, at } of module.pinDrivers ?? []) {
      const held = { enable: this.hold(`${pin}_drives`, enable), value: this.hold(`${pin}_driven`, value) };
      this.nets.get(pin)!.drivers.push({ instance: [], ...held, at });
    }
    this.instances = module.instances.map((instance) => this.connect(instance, exported.get(instance.module)!));
    for (const pin of this.pins) if (!pin.port) this.settle(pin.name, this.nets.get(pin.name)!);
  }

  exportNets(): Export[] {
    const inouts = this.pins.filter(({ port }) => port).map(({ name }) => name);
    for (const pin of inouts) this.ports.set(pin, 'input');
    return [
      ...inouts.map((pin) => this.export(this.nets.get(pin)!, pin)),
      ...this.contested.map((net) => this.export(net)),
    ];
  }

  closeTop(timing: ConflictTiming | 'never', hasOutside: boolean): Check[] {
    for (const { name, width } of this.pins.filter(({ port }) => port)) {
      const net = this.nets.get(name)!;
      this.ports.set(name, 'output');
      if (hasOutside) {
        const enables = net.drivers.map(({ enable }) => enable);
        this.editor.drive(this.editor.declare(`${name}_enable`, width, 'output'), union(enables, width));
        const [value, enable] = ['in', 'in_enable'].map((suffix) =>
          this.editor.declare(`${name}_${suffix}`, width, 'input'),
        );
        net.drivers.push({ instance: [], enable, value, isOutside: true });
      }
      this.settle(name, net);
    }
    if (timing === 'never') return [];
    const { clocks, reset } = timing;
    const checks = this.contested.map((net) => this.check(net));
    if (checks.length === 0) return [];
    const body = reset ? [ifThen(resetIsInactive(reset), checks)] : checks;
    const faults = checks.map((check) => unary('not', check.condition));
    for (const clock of clocks.length > 0 ? clocks : [this.editor.wire('pin_conflict', union(faults, 1)).name]) {
      this.editor.processes.push({ kind: 'clocked', clock, edge: 'rise', onReset: [], body });
    }
    return checks;
  }

  result(): Module {
    const { pinDrivers: _, ...module } = this.editor.result();
    const signals = module.signals.map((signal): Signal => {
      const { pull, pulls, ...plain } = signal;
      return signal.kind === 'pin' ? { ...plain, kind: 'wire', port: this.ports.get(signal.name) } : signal;
    });
    return { ...module, signals, instances: this.instances };
  }

  private connect(instance: Instance, exports: readonly Export[]): Instance {
    if (exports.length === 0) return instance;
    const inputs = [...instance.inputs];
    const outputs = new Map(instance.outputs.map(({ port, signal }) => [port, signal]));
    for (const { net, pin, enables, values } of exports) {
      const { width } = net;
      const gather = (port: string): Expr[] => {
        if (net.drivers.length === 0) return [];
        const wire = this.editor.declare(`${instance.name}_${port}`, width * net.drivers.length);
        outputs.set(port, wire.name);
        return net.drivers.map((_, index) => slice(wire, index * width, width));
      };
      const [enable, value] = [gather(enables), gather(values)];
      const drivers = net.drivers.map(({ instance: below, at }, index): Driver => {
        return { instance: [instance.name, ...below], enable: enable[index], value: value[index], at };
      });
      if (pin === undefined) {
        this.contested.push({ ...net, path: [instance.name, ...net.path], drivers });
        continue;
      }
      const name = outputs.get(pin)!;
      const joined = this.nets.get(name)!;
      const low = offsetOf(instance, pin);
      for (const driver of drivers) {
        const [enable, value] = [driver.enable, driver.value].map((bits) => placedAt(bits, low, joined.width));
        joined.drivers.push({ ...driver, enable, value });
      }
      joined.pulls = joinedPulls(joined.pulls, net.pulls, low);
      outputs.delete(pin);
      inputs.push({ port: pin, value: slice(ref({ name, width: joined.width }), low, width) });
    }
    const { offsets, ...whole } = instance;
    return { ...whole, inputs, outputs: [...outputs].map(([port, signal]) => ({ port, signal })) };
  }

  private export(net: Net, pin?: string): Export {
    const isBox = isOpaque(this.module);
    const count = isBox ? 1 : net.drivers.length;
    if (count === 0) return { net, pin, enables: '', values: '' };
    const [enable, value] = (['enable', 'value'] as const).map((part) => {
      const port = this.editor.declare(`${pin ?? 'inner_pin'}_${part}`, net.width * count, 'output');
      if (!isBox) this.editor.drive(port, concat(net.drivers.map((driver) => driver[part]).reverse()));
      return port;
    });
    const drivers = isBox ? [{ instance: [], enable, value, at: net.at }] : net.drivers;
    return { net: { ...net, drivers }, pin, enables: enable.name, values: value.name };
  }

  private settle(name: string, net: Net): void {
    const ones = this.drivenTo(1, net);
    const { width, pulls, at } = net;
    const notLow = unary('not', this.drivenTo(0, net));
    let level = ones;
    if (pulls.up)
      level = binary('or', level, pulls.up === mask(width) ? notLow : binary('and', notLow, constant(width, pulls.up)));
    const floating = mask(width) & ~(pulls.up | pulls.down);
    if (floating && this.floating === 'unknown')
      level = binary('or', level, binary('and', notLow, { op: 'const', width, value: 0n, floating, at }));
    this.editor.drive(ref({ name, width }), level);
    if (net.drivers.length > 1) this.contested.push(net);
  }

  private drivenTo(level: 0 | 1, { drivers, width }: Net): Expr {
    const bits = drivers.map(({ enable, value }) => binary('and', enable, level ? value : unary('not', value)));
    return union(bits, width);
  }

  private check(net: Net): Check {
    const name = net.path.join('.');
    const clash = this.editor.wire('pin_clash', binary('and', this.drivenTo(1, net), this.drivenTo(0, net)));
    const culprits = net.drivers.map(({ instance, enable, value, isOutside, at }): Text[number] => {
      const who = isOutside ? 'the outside' : instance.join('.') || this.module.name;
      // The bits that it leaves floating are printed as levels too.
      const masked: Text = [' under the mask ', { format: 'bin', value: enable }];
      const part: Text =
        net.width > 1
          ? [{ format: 'choice', value: unary('andr', enable), options: [{ value: 0n, text: masked }], otherwise: [] }]
          : [];
      const text: Text = [
        ` ${who} drives `,
        { format: 'bin', value },
        ...part,
        `${at ? ` (${describeSpan(at)})` : ''};`,
      ];
      const isInvolved = unary('orr', binary('and', enable, clash));
      return { format: 'choice', value: isInvolved, options: [{ value: 1n, text }], otherwise: [] };
    });
    return {
      kind: 'check',
      check: 'assert',
      condition: unary('not', unary('orr', clash)),
      source: `no conflict on pin ${name}`,
      message: ['its drivers disagree:', ...culprits, ' all but one must be `z`'],
      at: net.drivers.find(({ at }) => at)?.at ?? net.at,
    };
  }

  private hold(wanted: string, value: Expr): Expr {
    return value.op === 'ref' || value.op === 'const' ? value : this.editor.wire(wanted, value);
  }
}
