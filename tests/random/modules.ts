/** Modules. Each wire has a level, and only lower ones feed it, so there is no loop in whatever order the lines come. */
import type { Random } from '../support/random.js';
import { CLOCK, foreignDomain, randomDomain } from './domains.js';
import type { Level } from './domains.js';
import { Extras } from './extras.js';
import { BASE, LATCHED } from './judge.js';
import type { Domain, Frame, Instance, Module, Pad, Signal, Statement } from './judge.js';
import { index, whole } from './places.js';
import type { Scope } from './places.js';
import { BOOL, Names, ones, times, vec, word } from './shapes.js';
import type { Shape } from './shapes.js';
import { block, connection, indented, register, wrapped } from './statements.js';
import { condition, connectable, constant, typed } from './terms.js';

export interface Plan {
  readonly random: Random;
  readonly shapes: readonly Shape[];
  readonly pad?: Pad;
  /** The top's second clock. */
  readonly side?: Signal;
  /** From 1 to 3. */
  readonly size: number;
  /** How many more domains a module may have. */
  readonly domains: number;
  /** No state lacks a first value and nothing is `dont_care`, so four states must give what two do. */
  readonly isDefined: boolean;
  readonly hasLatches: boolean;
}

const said = (...lines: string[]): Statement => ({ lines, run: () => {} });

export class ModuleMaker {
  readonly inputs: Signal[] = [];
  readonly outputs: Signal[] = [];
  readonly state: Signal[] = [];
  readonly domains = [BASE];
  readonly instances: Instance[] = [];
  readonly body: Statement[] = [];
  private readonly random: Random;
  private readonly names: Names;
  private readonly readable: Signal[] = [];
  private readonly registers: Signal[] = [];
  /** Registers, its own and its instances', that may serve as a clock. */
  private readonly dividers: Signal[] = [];

  constructor(
    readonly name: string,
    private readonly plan: Plan,
    children: readonly Module[],
  ) {
    const { random } = plan;
    this.random = random;
    this.names = new Names(random);
    for (const shape of [BOOL, plan.shapes[1], ...times(plan.size, () => random.pick(plan.shapes))])
      this.addInput(shape);
    if (plan.side) this.body.push(said(`input ${plan.side.name}: Clock`));
    if (plan.pad) this.body.push(said(`inout pad: ${plan.pad.signal.shape.name}`));
    this.addState(BASE);
    const lastOfLatches = plan.hasLatches ? this.addLatches() : [];
    times(random.between(0, plan.domains), () => this.addDomain());
    if (plan.side) {
      this.domains.push(foreignDomain(plan.side));
      this.addState(this.domains.at(-1)!);
    }
    if (plan.pad) this.drivePad(plan.pad);
    // The registers of a read port and of a delay cannot be given a first value.
    const memories = this.registers.filter(({ isMemory }) => isMemory && !plan.isDefined);
    const samplers = memories.map((memory) => this.readPort(memory));
    if (!plan.isDefined && random.chance(0.3)) samplers.push(this.delay());
    const groups = times(random.between(1, plan.size), (level) => this.addLevel(level === 0 ? children : [])).flat();
    times(random.between(0, plan.domains >> 1), () => this.addDomain());
    groups.push(
      ...this.domains.map((domain) =>
        this.group(
          domain,
          this.registers.filter((signal) => signal.domain === domain),
        ),
      ),
    );
    while (groups.length > 0) this.body.push(...groups.splice(random.between(0, groups.length - 1), 1));
    for (const sampler of [...samplers, ...lastOfLatches]) this.body.push(sampler());
  }

  /** Gives the declarations that they need. */
  addExtras(random: Random) {
    const { body, outputs, state, declarations } = new Extras({ ...this.scope(), random }, this.inputs[0]);
    this.body.push(...body);
    this.outputs.push(...outputs);
    this.state.push(...state);
    return declarations;
  }

  get lines() {
    return [`module ${this.name}`, ...indented(this.body), 'end'];
  }

  get hasPad() {
    return !!this.plan.pad;
  }

  private scope(domain = BASE): Scope {
    return { ...this.plan, readable: [...this.readable], isForeign: domain.isForeign };
  }

  private within(domain: Domain, body: Statement[]): Statement {
    if (domain !== BASE) return wrapped(`domain(${domain.text})`, body);
    return {
      lines: body.flatMap(({ lines }) => lines),
      run: (frame) => body.forEach((statement) => statement.run(frame)),
    };
  }

  /** A block keeps its names to itself, so the declaration is handed out as the block's value. */
  private declare(domain: Domain, name: string, text: string) {
    this.body.push(said(domain === BASE ? text : `${name} = domain(${domain.text}) { ${text} }`));
  }

  private addInput(shape: Shape) {
    const signal = { name: this.names.fresh('in'), shape };
    this.body.push(said(`input ${signal.name}: ${shape.name}`));
    this.inputs.push(signal);
    this.readable.push(signal);
  }

  /** Its clock and reset come from what is already declared. */
  private addDomain() {
    const sources = { scope: this.scope(), registers: this.dividers, fallback: this.inputs[0] };
    const { domain, lines } = randomDomain(sources, this.names);
    this.body.push(said(...lines));
    this.domains.push(domain);
    this.addState(domain);
  }

  private addState(domain: Domain) {
    const { random } = this;
    const made = times(random.between(1, 2), () => {
      const { signal, text } = register(this.scope(), this.names.fresh('r'), domain);
      const isOutput = this.outputs.length === 0 || random.chance(0.7);
      this.declare(domain, signal.name, isOutput ? `output ${text}` : text);
      if (isOutput && !domain.isForeign) this.outputs.push(signal);
      return signal;
    });
    if (random.chance(0.35)) {
      const [name, element, size] = [this.names.fresh('m'), random.pick(this.plan.shapes), random.between(1, 9)];
      const init =
        this.plan.isDefined || random.chance(0.5) ? constant(random, vec(random.between(1, size), element)) : undefined;
      const shape = vec(size, element);
      this.declare(domain, name, `mem ${name}: ${shape.name}${init ? ` = ${init.bare}` : ''}`);
      made.push({ name, shape, domain, isMemory: true, init: init?.value });
    }
    for (const list of [this.state, this.registers, this.readable]) list.push(...made);
    if (!domain.isForeign) this.dividers.push(...made);
  }

  /**
   * Some latches read only what came before them. Then a master, which may read anything and is connected last, feeds
   * a slave that is open while it is closed.
   */
  private addLatches() {
    const { random } = this;
    const declare = (shape: Shape, isOutput = true) => {
      const init = this.plan.isDefined || random.chance(0.5) ? constant(random, shape) : undefined;
      const signal = { name: this.names.fresh('l'), shape, domain: LATCHED, init: init?.value };
      this.body.push(
        said(`${isOutput ? 'output ' : ''}latch ${signal.name}: ${shape.name}${init ? `, init: ${init.bare}` : ''}`),
      );
      this.state.push(signal);
      return signal;
    };
    const publish = (signal: Signal, level: Level) => {
      this.outputs.push(signal);
      this.readable.push(signal);
      // A clock from any other latch could be unrelated to `clk`.
      if (level === CLOCK) this.dividers.push(signal);
    };
    const anyLevel = () => (random.chance(0.5) ? CLOCK : condition(this.scope(), 1));
    const whileAt = (level: Level, open: bigint, statement: Statement): Statement => ({
      lines: [`${open ? 'if' : 'unless'} ${level.text}`, ...indented([statement]), 'end'],
      run(frame) {
        frame.blockedAt = level.bits(frame) === open ? 0 : 1;
        statement.run(frame);
        frame.blockedAt = 0;
      },
    });
    times(random.between(1, 2), () => {
      const [signal, level] = [declare(random.pick(this.plan.shapes)), anyLevel()];
      this.body.push(whileAt(level, random.pick([0n, 1n]), this.group(BASE, [signal], 1)));
      publish(signal, level);
    });
    const [shape, level, open] = [random.pick(this.plan.shapes), anyLevel(), random.pick([0n, 1n])];
    const [master, slave] = [declare(shape, false), declare(shape)];
    const held = { shape, text: master.name, bits: (frame: Frame) => frame.read(master) };
    this.body.push(whileAt(level, open, connection(whole(slave), held)));
    publish(slave, level);
    return [() => whileAt(level, 1n - open, this.group(BASE, [master], 1))];
  }

  private drivePad({ signal, restsHigh }: Pad) {
    const scope = { ...this.scope(), readable: this.registers.filter(({ domain }) => !domain!.isForeign) };
    for (let bit = 0; bit < signal.shape.width; bit++) {
      const [pulls, target, level] = [condition(scope, 1), `pad[${bit}]`, restsHigh ? 'false' : 'true'];
      const line = this.random.pick([
        `${target} := ${pulls.text} ? ${level} : b"z"`,
        `${target} := ${level} if ${pulls.text}`,
      ]);
      this.body.push({
        lines: [line],
        run: (frame) => {
          frame.pulledBits |= pulls.bits(frame) << BigInt(bit);
        },
      });
    }
    if (restsHigh) this.body.push(said('pullup(pad)'));
    this.readable.push(signal);
  }

  /** A wire that shows a hidden register. */
  private addSampled(shape: Shape, domain: Domain, reset?: bigint) {
    const signal = { name: this.names.fresh('q'), shape, domain, reset };
    this.body.push(said(`output ${signal.name}: ${shape.name}`));
    for (const list of [this.state, this.outputs, this.readable]) list.push(signal);
    return signal;
  }

  /** It is the last to run, so that `next` holds every write of this edge. */
  private readPort(memory: Signal) {
    const { element } = memory.shape as Shape & { kind: 'vec' };
    const signal = this.addSampled(element, memory.domain!);
    return () => {
      const scope = this.scope(memory.domain);
      const address = index(scope) ?? { text: '0', value: () => 0n };
      const [enable, mode] = [
        this.random.chance(0.5) ? condition(scope, 1) : undefined,
        this.random.pick(['old', 'new']),
      ];
      const line = `${signal.name} := ${memory.name}.read(${address.text}, ${enable ? `en: ${enable.text}, ` : ''}mode: :${mode})`;
      const run = (frame: Frame) => {
        const words = (mode === 'new' ? frame.next : frame.now).get(memory)!;
        if (enable?.bits(frame) !== 0n)
          frame.next.set(signal, (words >> (address.value(frame) * BigInt(element.width))) & ones(element.width));
      };
      return this.within(memory.domain!, [{ lines: [line], run }]);
    };
  }

  private delay() {
    const [shape, domain] = [this.random.pick(this.plan.shapes), this.random.pick(this.domains)];
    const reset = domain.hasReset ? constant(this.random, shape) : undefined;
    const signal = this.addSampled(shape, domain, reset?.value);
    return () => {
      const value = typed(this.scope(domain), shape, 1);
      return this.within(domain, [
        connection(
          whole(signal),
          value,
          `${signal.name} := delay(${value.text}${reset ? `, reset: ${reset.bare}` : ''})`,
        ),
      ]);
    };
  }

  private addLevel(children: readonly Module[]): Statement[] {
    const { random } = this;
    const wires = times(random.between(1, 2), () => {
      const signal = {
        name: this.names.fresh('w'),
        shape: random.chance(0.15) ? word(random.between(1, 40)) : random.pick(this.plan.shapes),
      };
      const [value, isOutput] = [connectable(this.scope(), signal.shape, 1), random.chance(0.7)];
      this.body.push(
        connection(
          whole(signal),
          value,
          `${isOutput ? 'output' : 'wire'} ${signal.name}: ${signal.shape.name} = ${value.text}`,
        ),
      );
      if (isOutput) this.outputs.push(signal);
      return signal;
    });
    const ports = children.map((child) => this.addInstance(child));
    // A write to a memory takes the clock of the line that makes it.
    const isDrivable = ({ domain, isMemory }: Signal) => (isMemory ? domain === BASE : !domain!.isForeign);
    const writable = [
      ...wires,
      ...wires,
      ...ports.flatMap(({ inputs }) => inputs),
      ...this.registers.filter(isDrivable),
    ];
    const groups = times(random.between(1, 2), () => this.group(BASE, writable));
    this.readable.push(...wires, ...ports.flatMap(({ outputs }) => outputs));
    return groups;
  }

  private addInstance(module: Module) {
    const name = this.names.fresh('u');
    const domain = this.random.pick(this.domains.filter(({ hasReset, isForeign }) => hasReset && !isForeign));
    const ports = new Map(
      [...module.inputs, ...module.outputs].map((port) => [port, { name: `${name}.${port.name}`, shape: port.shape }]),
    );
    const [inputs, outputs] = [module.inputs, module.outputs].map((side) => side.map((port) => ports.get(port)!));
    this.instances.push({ module, domain, ports });
    const made = `${module.name}.new${module.takesClock ? `(clk: ${domain.clock})` : ''}`;
    this.body.push(said(`${name} = ${domain === BASE ? made : `domain(${domain.text}) { ${made} }`}`));
    const isRegister = ({ domain }: Signal) => domain && domain !== LATCHED;
    if (!module.takesClock) this.dividers.push(...outputs.filter((_, at) => isRegister(module.outputs[at])));
    if (module.hasPad) this.body.push(said(`${name}.pad <> pad`));
    for (const input of inputs) this.body.push(connection(whole(input), connectable(this.scope(), input.shape, 0)));
    for (const output of outputs) {
      const shown = { name: this.names.fresh('y'), shape: output.shape };
      const value = { ...output, text: output.name, bits: (frame: Frame) => frame.read(output) };
      this.body.push(connection(whole(shown), value, `output ${shown.name}: ${shown.shape.name} = ${output.name}`));
      this.outputs.push(shown);
    }
    return { inputs, outputs };
  }

  private group(domain: Domain, writable: readonly Signal[], depth = 0) {
    const site = { ...this.scope(domain), names: this.names, writable, domain, state: this.state, depth };
    return this.within(domain, times(this.random.between(1, 2), () => block(site, this.plan.size)).flat());
  }
}
