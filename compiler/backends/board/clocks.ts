// Finds the clocks of a design: where each starts, what it is made from, and its period.
import { annotationOf } from '../../ir/annotations.js';
import { readsOf, targetsOf } from '../../ir/body.js';
import { ref } from '../../ir/build.js';
import type { ClockedProcess, Instance, Memory, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { madeOutputs } from '../../ir/made-clocks.js';
import { spellSignal } from '../../ir/names.js';
import { clockedProcesses, statementsOf } from '../../ir/process.js';
import { errorAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { appendTo, remember } from '../../source/maps.js';
import { picosecondsOf } from '../hdl/annotations.js';
import type { Board } from './board.js';
import type { BoxOutput, Netlist, Origin, Place } from './netlist.js';
import type { PlacedBit } from './pins.js';

/** A bit at which a clock starts. Gates and inverters start none, since timing tools follow a clock through logic. */
export interface Clock {
  /** An input of the top, an output of a black box, a register, or logic that reads no clock. */
  readonly kind: 'port' | 'box' | 'register' | 'logic';
  readonly signal: Signal;
  readonly bit: number;
  /** The clocks that it is made from. */
  readonly masters: readonly Clock[];
  /** From an annotation, the board or a box's model. */
  readonly period?: Period;
  /** A box passes its master on unchanged. */
  readonly isBuffered?: boolean;
}

export interface Period {
  readonly picoseconds: number;
  /** The signal that states it. */
  readonly on: Signal;
}

/** Lets `83.ns` stand for 12 MHz. */
const TOLERANCE = 0.005;

export function isNear(left: number, right: number): boolean {
  return Math.abs(left / right - 1) <= TOLERANCE;
}

export function nanoseconds(picoseconds: number): string {
  return String(Math.round(picoseconds) / 1000);
}

export function megahertz(picoseconds: number): number {
  return Number((1e6 / picoseconds).toPrecision(6));
}

/** Whether the edges of two groups of clocks come from one source. A PLL is a source, unless `pastBoxes`. */
export function shareRoot(left: readonly Clock[], right: readonly Clock[], pastBoxes = false): boolean {
  const rootsOf = (clock: Clock): Clock[] =>
    clock.masters.length === 0 || (clock.kind === 'box' && !clock.isBuffered && !pastBoxes)
      ? [clock]
      : clock.masters.flatMap(rootsOf);
  const roots = new Set(left.flatMap(rootsOf));
  return right.flatMap(rootsOf).some((root) => roots.has(root));
}

/** After an asynchronous reset it only shifts constants along, so the reset may end at any time. */
export function isResetSynchroniser({ reset, body }: ClockedProcess): boolean {
  const own = targetsOf(body);
  const reads = [...readsOf(body)];
  const isWiring = (value: Expr): boolean =>
    value.op === 'const' ||
    value.op === 'ref' ||
    (['slice', 'concat', 'zext', 'shl', 'lshr'].includes(value.op) && value.args.every(isWiring));
  const shifts = body.every((step) => step.kind === 'assign' && isWiring(step.value));
  const fills = (value: Expr): boolean =>
    value.op !== 'ref' && value.op !== 'slice' && (value.op !== 'concat' || value.args.some(fills));
  // A ring counter is wiring too, but no constant enters it.
  const isFilled = body.some((step) => step.kind === 'assign' && fills(step.value));
  return Boolean(reset?.async) && shifts && isFilled && reads.length > 0 && reads.every((name) => own.has(name));
}

export class Clocks {
  /** Each comes after its masters. */
  readonly all: Clock[] = [];
  readonly errors: Diagnostic[] = [];
  /** The processes that write each register and memory. */
  readonly writers = new Map<string, ClockedProcess[]>();
  /** Each signal that gates or switches clocks, with those clocks. */
  readonly gates = new Map<Signal, readonly Clock[]>();
  private readonly periods = new Map<string, Period>();
  private readonly found = new Map<string, readonly Clock[]>();

  constructor(
    private readonly netlist: Netlist,
    board: Board | undefined,
    pins: readonly PlacedBit[],
  ) {
    const processes = clockedProcesses(netlist.module);
    for (const process of processes) {
      for (const name of targetsOf(statementsOf(process))) appendTo(this.writers, name, process);
    }
    const oscillator = pins.find(({ site }) => site === board?.pins.get('clk')![0].site);
    if (oscillator) {
      const on = netlist.signals.get(oscillator.port.name)!;
      this.periods.set(keyOf({ signal: on, bit: oscillator.bit }), { picoseconds: 1e6 / board!.mhz, on });
    }
    const fixed = new Set(this.periods.values());
    const stated = [...netlist.signals.values()].flatMap((signal) => this.readPeriods(signal, fixed));
    if (oscillator?.port.port === 'input') this.at(netlist.originOf(ref(oscillator.port), oscillator.bit)!);
    for (const process of processes) this.ofProcess(process);
    for (const instance of netlist.module.instances) this.ofBox(instance);
    for (const origin of stated) if (origin.isClock) this.at(origin);
    for (const { kind, signal, period } of this.all) if (kind === 'port' && !period) this.refuseNoPeriod(signal);
    for (const [name, place] of netlist.places)
      if (place.length > 1 && place.at(-1)!.name === 'clk') this.checkReference(name, place);
  }

  /** A module that is set up for one frequency, as a PLL is, states it as `reference_hz`. */
  private checkReference(port: string, place: Place): void {
    const [outer, inner] = place.slice(-2);
    const hertz = Number(annotationOf(this.netlist.modules.get(inner.module)!, 'reference_hz'));
    const given = hertz > 0 ? this.of(ref({ name: port, width: 1 }))[0]?.period?.picoseconds : undefined;
    if (!given || isNear(given, 1e12 / hertz)) return;
    const { at } = this.netlist.modules.get(outer.module)!.instances.find(({ name }) => name === outer.name)!;
    const message = `\`${outer.name}\` is set up for a clock of ${hertz / 1e6} MHz, but gets one of ${megahertz(given)} MHz`;
    this.errors.push(errorAt(at, 'board', message, { hint: `give it the frequency ${Math.round(1e12 / given)}` }));
  }

  /** More than one behind a switch, and none for a constant. */
  of(bit: Expr): readonly Clock[] {
    const origin = this.netlist.originOf(bit);
    return origin ? this.at(origin) : [];
  }

  ofProcess({ clock }: ClockedProcess): readonly Clock[] {
    return this.of(ref({ name: clock, width: 1 }));
  }

  ofState({ name }: Signal | Memory): Clock[] {
    return [...new Set(this.writers.get(name)?.flatMap((process) => this.ofProcess(process)))];
  }

  /** The clocks that enter a black box. */
  ofBox({ module, inputs }: Instance): Clock[] {
    const ports = this.netlist.modules.get(module)!.signals;
    const clocked = inputs.filter(
      ({ port, value }) =>
        ports.some((signal) => signal.name === port && isClock(signal)) ||
        (value.width === 1 && this.netlist.originOf(value)?.isClock),
    );
    return [...new Set(clocked.flatMap(({ value }) => this.of(value)))];
  }

  refuseNoPeriod(signal: Signal): void {
    const output = this.netlist.boxOutputs.get(signal.name);
    const name = output && !signal.path ? `${output.instance.name}.${output.port.name}` : spellSignal(signal);
    const hint = `write \`annotate ${name}, period: 20.ns\`, with its own period`;
    const span = signal.at ?? output?.instance.at ?? this.netlist.module.at;
    this.errors.push(errorAt(span, 'board', `the clock \`${name}\` has no period`, { hint }));
  }

  /** Notes a signal's period at the origin of each of its bits. */
  private readPeriods(signal: Signal, fixed: ReadonlySet<Period>): Origin[] {
    const port = this.netlist.boxOutputs.get(signal.name)?.port;
    const value = annotationOf(signal, 'period') ?? (port && annotationOf(port, 'period'));
    if (value === undefined) return [];
    const picoseconds = picosecondsOf(value);
    const name = spellSignal(signal);
    const span = signal.at ?? this.netlist.module.at;
    if (!picoseconds) {
      const hint = `write a time above zero, as in \`annotate ${name}, period: 20.ns\``;
      if (isClock(signal))
        this.errors.push(errorAt(span, 'board', `the period of \`${name}\` is not a time`, { hint }));
      return [];
    }
    const origins = Array.from({ length: signal.width }, (_, bit) => this.netlist.originOf(ref(signal), bit) ?? []);
    for (const origin of origins.flat()) {
      const known =
        this.periods.get(keyOf(origin)) ?? remember(this.periods, keyOf(origin), { picoseconds, on: signal });
      this.agreed(
        { picoseconds, on: signal },
        known,
        fixed.has(known) ? "the board's clock" : `\`${spellSignal(known.on)}\``,
      );
    }
    return origins.flat();
  }

  private at(origin: Origin): readonly Clock[] {
    const key = keyOf(origin);
    if (this.found.has(key)) return this.found.get(key)!;
    // A clock may be made from itself, as through a PLL's feedback.
    this.found.set(key, []);
    return remember(this.found, key, this.find(origin));
  }

  private find({ signal, bit }: Origin): readonly Clock[] {
    const { netlist } = this;
    const period = this.periods.get(keyOf({ signal, bit }));
    const start = (kind: Clock['kind'], masters: readonly Clock[], more?: Partial<Clock>): Clock[] => {
      this.all.push({ kind, signal, bit, masters: [...new Set(masters)], period, ...more });
      return this.all.slice(-1);
    };
    if (signal.port === 'input' || signal.port === 'inout') return start('port', []);
    if (this.writers.has(signal.name)) return start('register', this.ofState(signal));
    const output = netlist.boxOutputs.get(signal.name);
    const inputs = netlist.graph.edges[netlist.graph.node(signal.name)];
    const made = output && this.madeBy(output, signal);
    if (made) return start('box', made.masters, { period: this.agreed(period, made.period, "its model's clock") });
    const ends = netlist.ends(inputs, (item) => this.carriesClock(item) || this.writers.has(item.name));
    const passing = ends.filter((item) => this.carriesClock(item)).flatMap((item) => this.of(ref(item)));
    if (output && period) {
      const isBuffered = passing.length === 1 && passing[0].period?.picoseconds === period.picoseconds;
      return start('box', this.ofBox(output.instance), { isBuffered });
    }
    if (output && passing.length === 1) return start('box', passing, { period: passing[0].period, isBuffered: true });
    if (passing.length > 0) return remember(this.gates, signal, [...new Set(passing)]);
    if (output) return start('box', this.ofBox(output.instance));
    const masters = ends.flatMap((item) => this.ofState(item));
    return start('logic', masters);
  }

  /** The clock that a box's model makes on this output. */
  private madeBy({ instance, port }: BoxOutput, on: Signal): Pick<Clock, 'masters' | 'period'> | undefined {
    const moduleOf = (name: string): Module => this.netlist.design.modules.find((module) => module.name === name)!;
    const made = madeOutputs(moduleOf(instance.module), moduleOf).find((output) => output.port === port.name);
    if (!made) return undefined;
    const reference = instance.inputs.find((input) => input.port === made.reference);
    const masters = reference ? this.of(reference.value) : [];
    const unit = reference ? Math.min(...masters.map(({ period }) => period?.picoseconds ?? NaN)) : 1;
    const picoseconds = (unit * Number(made.period.numerator)) / Number(made.period.denominator);
    return { masters, period: Number.isFinite(picoseconds) ? { picoseconds, on } : undefined };
  }

  /** The `known` period, with an error if the `stated` one differs. */
  agreed(stated: Period | undefined, known: Period | undefined, knownAs: string): Period | undefined {
    if (!stated || !known || isNear(stated.picoseconds, known.picoseconds)) return known ?? stated;
    const [wrong, right] = [stated, known].map(({ picoseconds }) => nanoseconds(picoseconds));
    const message = `\`${spellSignal(stated.on)}\` is given a period of ${wrong} ns, but is ${knownAs}, whose period is ${right} ns`;
    const hint = `remove \`period:\`, or write \`period: ${right}.ns\``;
    this.errors.push(errorAt(stated.on.at ?? this.netlist.module.at, 'board', message, { hint }));
    return known;
  }

  private carriesClock(item: Signal | Memory): boolean {
    return 'kind' in item && (isClock(item) || this.periods.has(keyOf({ signal: item, bit: 0 })));
  }
}

function isClock({ type }: Signal): boolean {
  return type?.kind === 'clock';
}

function keyOf({ signal, bit }: Pick<Origin, 'signal' | 'bit'>): string {
  return `${signal.name} ${bit}`;
}
