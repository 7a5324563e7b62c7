// A model with its clocks and parts, as on a workbench. It needs no browser. Time is counted in cycles of the main clock.
import { MAX_SEPARATE_BITS } from '../data.js';
import type { Order, PanelData, Part, Report, RunOrder } from '../data.js';
import { Button } from './button.js';
import { Clocks } from './clocks.js';
import type { Device } from './device.js';
import { Digits } from './digits.js';
import { PortValues } from './port-values.js';
import { Screen } from './screen.js';
import { Scrollback, visible } from './scrollback.js';
import { Terminal } from './terminal.js';
import { Traces } from './traces.js';

/** What the body from `printBareModel` gives. */
export interface BareModel {
  memory(): Int32Array;
  link(memory: Int32Array, print: (line: string) => void, fail: (text: string) => void): Routines;
  decode(text: string): [text: string];
}

interface Routines {
  evaluate(): void;
  step(cycles: number): number;
}

/** Between two looks at the time. */
const MAX_BATCH = 1024;
/** With this many cycles to a frame, lamps show their average, as they would to the eye. */
const BLUR_CYCLES = 100;
const MAX_FAILURE_LENGTH = 2000;

/** One run of a design, from power-on. */
export class Bench {
  private readonly memory: Int32Array;
  private readonly routines: Routines;
  private readonly values: PortValues;
  private readonly clocks: Clocks;
  private readonly traces: Traces;
  private readonly devices: readonly Device[];
  private readonly watchers: readonly Device[];
  private readonly printed = new Scrollback();
  private isResetting = true;
  private cycle = 0;
  private now = 0;
  private failed = '';
  private failure?: string;

  /** The inputs stay as they were on an `earlier` bench. */
  constructor(
    private readonly data: PanelData,
    private readonly model: BareModel,
    earlier?: Bench,
  ) {
    this.memory = model.memory();
    this.routines = model.link(
      this.memory,
      (line) => this.printed.write(`${visible(model.decode(line)[0])}\n`),
      (text) => {
        this.failed = text;
      },
    );
    this.values = new PortValues(this.memory, data.ports);
    if (earlier) this.values.copyInputs(earlier.values);
    this.clocks = new Clocks(this.memory, data.clocks);
    this.traces = new Traces(
      this.memory,
      data.traced.map((port) => data.ports[port]),
    );
    this.devices = data.parts.map((part) => this.deviceFor(part));
    this.watchers = this.devices.filter((device) => device.observe);
    this.startReset();
  }

  /** Gives the bench that takes the next order. */
  obey(order: Exclude<Order, RunOrder>): Bench {
    if (order.kind === 'reset') return new Bench(this.data, this.model, this);
    if (order.kind === 'type') {
      this.devices[order.part].type?.(order.text);
      return this;
    }
    if (order.kind === 'set') for (const [port, bits] of order.values) this.values.set(port, bits);
    else this.devices[order.part].press?.(order.isDown, this.cycle);
    // With no clock, each change takes a column of the waveform.
    if (this.data.clocks.length === 0) this.now++;
    this.settle();
    return this;
  }

  /** It returns in time, unless one instant takes longer. */
  run({ cycles, milliseconds, stopsAtFailure, span }: RunOrder): Report {
    const first = this.cycle;
    const last = this.data.clocks.length > 0 ? first + cycles : first;
    const deadline = performance.now() + milliseconds;
    const goesOn = (): boolean =>
      (this.isResetting || this.cycle < last) && !this.isFinished && !(stopsAtFailure && this.failure);
    for (let batch = 1; goesOn() && performance.now() < deadline; batch = Math.min(2 * batch, MAX_BATCH)) {
      for (let left = batch; left > 0 && goesOn(); left--) this.advance();
    }
    if (this.devices.filter((device) => device.releaseIfDue?.(this.cycle)).length > 0) this.settle();
    const { cycle, failure } = this;
    this.failure = undefined;
    return {
      cycle,
      made: cycle - first,
      state: this.state,
      failure,
      values: this.values.changes(),
      glow: cycle - first >= BLUR_CYCLES ? this.glow(first) : new Map(),
      printed: this.printed.changes(),
      parts: this.devices.map((device) => device.report(this.now)),
      waves: this.traces.report(Math.max(0, this.now - span), this.now),
    };
  }

  private get isFinished(): boolean {
    return this.data.finished !== undefined && this.memory[this.data.finished] !== 0;
  }

  private get state(): Report['state'] {
    if (this.isFinished) return 'finished';
    return this.isResetting ? 'resetting' : 'ready';
  }

  private glow(start: number): Report['glow'] {
    const glow = new Map<number, number[]>();
    this.data.traced.forEach((port, trace) => {
      const { width, isInput } = this.data.ports[port];
      if (!isInput && width <= MAX_SEPARATE_BITS) glow.set(port, this.traces.duties(trace, width, start, this.now));
    });
    return glow;
  }

  private deviceFor(part: Part): Device {
    const { memory, data } = this;
    switch (part.kind) {
      case 'button':
        return new Button(memory, part, data.clocks.length > 0 && !data.handClocks.includes(part.input.address));
      case 'seven_segment':
        return new Digits(memory, part, data.clocks.length > 0);
      case 'terminal':
        return new Terminal(memory, part);
      case 'vga':
        return new Screen(memory, part);
    }
  }

  /** As in a test, the reset lasts until every clock has risen. */
  private startReset(): void {
    const { resets, handClocks, clocks } = this.data;
    for (const { address, activeLevel } of resets) this.memory[address] = activeLevel;
    this.settle();
    for (let edge = 0; edge < 2 && resets.length > 0; edge++) {
      for (const address of handClocks) this.memory[address] ^= 1;
      this.settle();
    }
    if (clocks.length === 0 || resets.length === 0) this.endReset();
  }

  private endReset(): void {
    for (const { address, activeLevel } of this.data.resets) this.memory[address] = 1 - activeLevel;
    this.isResetting = false;
    this.settle();
  }

  /** One cycle of an only clock, or else the next edge of any. */
  private advance(): void {
    const { canStep } = this.data;
    const endsCycle = canStep || this.clocks.advance();
    if (canStep) this.routines.step(1);
    else this.routines.evaluate();
    if (!this.isResetting) {
      if (endsCycle) this.cycle++;
      this.now = canStep ? this.cycle : this.cycle + this.clocks.phase;
    }
    this.observe();
    if (this.isResetting && endsCycle && (canStep || this.clocks.haveAllRisen)) this.endReset();
  }

  private settle(): void {
    this.routines.evaluate();
    this.observe();
  }

  private observe(): void {
    if (this.memory[this.data.failed] !== 0) this.noteFailure();
    if (!this.isResetting) for (const device of this.watchers) device.observe!(this.now);
    this.traces.observe(this.now);
  }

  private noteFailure(): void {
    this.memory[this.data.failed] = 0;
    const [text] = this.model.decode(this.failed.slice(0, MAX_FAILURE_LENGTH));
    this.failure = `cycle ${this.cycle}: ${visible(text)}`;
    this.printed.write(`${this.failure}\n`);
  }
}
