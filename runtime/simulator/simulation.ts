import { compileModel } from '../../compiler/backends/software/model.js';
import type { ModelProgram } from '../../compiler/backends/software/program.js';
import type { Design } from '../../compiler/ir/design.js';
import { activeLevel } from '../../compiler/ir/polarity.js';
import { clockedProcesses, hasClockedProcess } from '../../compiler/ir/process.js';
import { describeSpan } from '../../compiler/source/span.js';
import { describeFailure } from './failure.js';
import type { UntimedFailure } from './failure.js';
import { Loaded } from './javascript.js';
import { Models } from './models.js';
import { SignalDirectory, UsageError } from './directory.js';
import type { StoredSignal } from './directory.js';
import { isNamed } from './observer.js';
import { DEFAULT_TUNE_AFTER } from './options.js';
import type { RunOptions } from './options.js';
import type { Failure } from './result.js';
import { formatLine } from './text.js';
import { decode, encode } from './values.js';
import type { InputValue } from './values.js';
import { readBits, writeBits } from './words.js';

/** With `onPrint`, lines go there instead of to `Simulation.printed`. */
export type SimulateOptions = Pick<RunOptions, 'onPrint' | 'copyBudget' | 'tuneAfter' | 'speedups'>;

/** An `assert` or `assume` in the design was false, or its clocks oscillate. The simulation can go on afterwards. */
export class SimulationError extends Error {
  constructor(readonly failure: Failure) {
    const { at, message, instance, cycle, values } = failure;
    const where = instance?.length ? ` in ${instance.join('.')}` : '';
    const lines = values.map(({ source, text }) => `\n  ${source} is ${text}`);
    super(`${at ? `${describeSpan(at)}: ` : ''}${message} (cycle ${cycle}${where})${lines.join('')}`);
    this.name = 'SimulationError';
  }
}

/** Builds a simulator for a design, at power-on with its inputs at zero. Throws a `DesignError` if there can be none. */
export function simulate(design: Design, options: SimulateOptions = {}): Simulation {
  return new Simulation(design, options);
}

const MAX_STEP = 2 ** 30;

/** A design to drive from JavaScript. Names are as in the source: `count`, `io.data[0]`, `core.pc`, `ram.words[3]`. */
export class Simulation {
  /** The lines that the design has printed. */
  readonly printed: string[] = [];
  private readonly program: ModelProgram;
  private readonly loaded: Loaded<'evaluate' | 'step' | 'show'>;
  private readonly directory: SignalDirectory;
  private readonly ports: ReadonlySet<number>;
  private failure?: UntimedFailure;
  private cycles = 0;
  private untilTuning: number;
  private isEvaluated = false;
  private isShown = false;

  constructor(
    private readonly design: Design,
    { onPrint, copyBudget, speedups, tuneAfter = DEFAULT_TUNE_AFTER }: SimulateOptions,
  ) {
    if (!Array.isArray(design?.modules)) {
      throw new UsageError('`simulate` takes the `design` of a compilation, which has none after an error');
    }
    const models = new Models();
    const program = compileModel(design, {
      link: models.link,
      observe: (_, signal) => isNamed(signal),
      copyBudget,
      draft: true,
      speedups,
    });
    this.program = program;
    this.untilTuning = tuneAfter;
    const print = onPrint ?? (({ text }) => void this.printed.push(text));
    models.start(program.top, print);
    const signals = new Map([
      ...program.top.signals,
      ...program.ports.map(({ signal, address }) => [signal.name, address] as const),
    ]);
    this.directory = new SignalDirectory({ ...program.top, signals }, design);
    this.ports = new Set(program.ports.map(({ address }) => address));
    this.loaded = new Loaded(program, ['evaluate', 'step', 'show'], (index, payload) => {
      const event = program.events[index];
      if (event.kind === 'failure') this.failure = describeFailure(event, payload, program.top);
      if (event.kind === 'print') print(formatLine(event.text, payload, 'hardware'));
    });
  }

  /** The cycles that `step` has made since the last `reset`. */
  get cycle(): number {
    return this.cycles;
  }

  /** Whether a `finish` in the design has acted since the last `reset`. `step` then makes no cycle. */
  get finished(): boolean {
    return this.program.finished !== undefined && this.loaded.memory[this.program.finished] !== 0;
  }

  /** Sets inputs, registers or elements of memories. A value that does not fit is an error. */
  set(name: string, value: InputValue): this;
  set(values: Readonly<Record<string, InputValue>>): this;
  set(target: string | Readonly<Record<string, InputValue>>, value?: InputValue): this {
    const entries = typeof target === 'string' ? [[target, value!] as const] : Object.entries(target);
    const writes = entries.map(([name, given]) => {
      const item = this.directory.find(name);
      if (item.role === 'wire') throw new UsageError(`cannot set \`${name}\`: the design drives it`);
      return { item, steps: encode(name, item, given) };
    });
    for (const { item, steps } of writes) writeBits(this.loaded.memory, item.address, item.width, steps);
    this.isEvaluated = false;
    return this;
  }

  /** Fills a memory, or a vector, from element `first` on. */
  load(name: string, values: Iterable<InputValue>, first = 0): this {
    return this.set(Object.fromEntries([...values].map((value, index) => [`${name}[${first + index}]`, value])));
  }

  /** The settled value, with its sign and binary point. It is a bigint for an integer of more than 53 bits. */
  get(name: string): number | bigint {
    const item = this.directory.find(name);
    return decode(item, this.read(item));
  }

  /** The settled bits, unsigned. */
  bits(name: string): bigint {
    return this.read(this.directory.find(name));
  }

  /** The name of the member that an enum signal holds, if its bits are one. */
  member(name: string): string | undefined {
    const item = this.directory.find(name);
    if (!item.enum) throw new UsageError(`\`${name}\` is not an enum`);
    const bits = this.read(item);
    return item.enum.members.find(({ value }) => value === bits)?.name;
  }

  /** Settles the logic, and acts on any edge of a clock that was `set`. Reading a signal does this too. */
  eval(): this {
    this.loaded.routines.evaluate();
    return this.settled();
  }

  /** Raises and lowers `clk`, or the design's only clock, `count` times. */
  step(count = 1): this {
    if (!Number.isSafeInteger(count) || count < 0)
      throw new UsageError(`cannot step ${count} cycles: give a whole number`);
    if (this.program.clock === undefined && hasClockedProcess(this.design)) {
      throw new UsageError(
        `${this.design.top} has no \`clk\` to step; \`set\` its clocks, and call \`eval\` after each change`,
      );
    }
    this.tuneIfDue(count);
    for (let left = count; left > 0 && !this.failure; left -= MAX_STEP) {
      this.cycles += this.loaded.routines.step(Math.min(left, MAX_STEP));
      if (this.finished) break;
    }
    return count === 0 ? this.eval() : this.settled();
  }

  /** Holds `rst` at its active level for some cycles. In a design that has no reset, it does nothing. */
  reset(cycles = 1): this {
    if (this.finished) this.loaded.memory[this.program.finished!] = 0;
    if (this.program.ports.some(({ signal }) => signal.name === 'rst' && signal.port === 'input')) {
      const active = activeLevel(this.design, 'rst') === 'high';
      this.set('rst', active).step(cycles).set('rst', !active);
    } else if (this.design.modules.flatMap(clockedProcesses).some(({ reset }) => reset)) {
      throw new UsageError(`${this.design.top} has no \`rst\`; \`set\` its own reset, and \`step\``);
    }
    this.cycles = 0;
    return this;
  }

  private tuneIfDue(cycles: number): void {
    this.untilTuning -= cycles;
    if (this.untilTuning > 0) return;
    this.untilTuning = Infinity;
    const tuned = this.program.tune?.();
    if (tuned) this.loaded.replace(tuned);
  }

  private read({ address, width, role }: StoredSignal): bigint {
    if (!this.isEvaluated) this.eval();
    if (role === 'wire' && !this.isShown && !this.ports.has(address)) {
      this.loaded.routines.show();
      this.isShown = true;
    }
    return readBits(this.loaded.memory, address, width);
  }

  private settled(): this {
    const { failure } = this;
    [this.isEvaluated, this.isShown, this.failure] = [!failure, false, undefined];
    if (!failure) return this;
    this.loaded.memory[this.program.failed] = 0;
    throw new SimulationError({ ...failure, cycle: this.cycles });
  }
}
