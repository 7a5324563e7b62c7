// The code for jumps takes about as long to build as the test did. So a run gets it only once it has proved long, and
// has been seen to wait: over a few cycles, each register stood still or kept one slope.
import type { InstanceLayout, Jumps, TestProgram } from '../../compiler/backends/software/program.js';
import type { Execution } from './engine.js';
import type { CycleRange } from './observer.js';
import type { RunOptions } from './options.js';
import { readAll, readCount } from './words.js';
import type { StoredBits } from './words.js';

/** The fuel between two samples, at first. Threads burn it too, so it grows until they are enough edges apart. */
const SAMPLE_FUEL = 13;
const MAX_SAMPLE_FUEL = 2 ** 15 - 1;
const MIN_SAMPLE_EDGES = 4n;
const SAMPLES = 3;
const MAX_SUSPECTS = 12;
/** After the first few, the next sampling waits for so many times as long as the last took, and this share of the run. */
const RUNNING_PER_SAMPLING = 200;
const PAUSE_SHARE = 1 / 4;
const FREE_SAMPLINGS = 4;
/** A run has proved long once it has taken this share of what building would. */
const PROOF_OF_LENGTH = 1 / 4;
const MILLISECONDS_UNTUNED = 1000;
/** What building takes for each register, where instances that share their code made the first build quick. */
const MILLISECONDS_PER_REGISTER = 0.1;

export interface JumpingOptions extends Pick<RunOptions, 'jumpAfter' | 'onSkipped'> {
  /** How long building is taken to cost, in milliseconds. */
  readonly cost: number;
  readonly maxCycles: number;
  /** The cycles that are traced, if any are. */
  readonly traced: readonly CycleRange[];
}

/** Changes a run over to a program that jumps, when that is likely to pay. */
export class Jumping {
  private hasChanged = false;
  private registers?: StoredBits[];
  /** A few that may well be busy. All are sampled only once these are not. */
  private suspects: StoredBits[] = [];
  private samples: Map<number, bigint>[] = [];
  private samplings = 0;
  private sampleFuel = SAMPLE_FUEL;
  /** Milliseconds: of running, of the sampling in progress, and of running before the next. */
  private running = 0;
  private sampling = 0;
  private due: number;

  constructor(
    private readonly program: TestProgram,
    private readonly execution: Execution,
    private readonly options: JumpingOptions,
  ) {
    this.due = options.cost * PROOF_OF_LENGTH;
  }

  /** The most that the next slice may have. */
  get fuel(): number {
    return this.samples.length > 0 ? this.sampleFuel : Infinity;
  }

  /** Tuning would be wasted on a run that is about to jump, or that steps only between jumps. */
  get defersTuning(): boolean {
    if (this.hasChanged) return this.running < MILLISECONDS_UNTUNED;
    const isUndecided = this.samplings < FREE_SAMPLINGS / 2 && this.running < this.options.cost;
    return this.program.jumps !== undefined && (this.samples.length > 0 || isUndecided);
  }

  ran(milliseconds: number): void {
    this.running += milliseconds;
  }

  /** Call it before each slice. Gives whether the execution has a new program. */
  async changeOver(cycle: number): Promise<boolean> {
    const [{ jumpAfter }, { jumps }] = [this.options, this.program];
    if (!jumps || this.hasChanged || !this.execution.replace) return false;
    const isWanted = jumpAfter === undefined ? await this.isWaiting(jumps, cycle) : cycle >= jumpAfter;
    if (!isWanted) return false;
    this.hasChanged = true;
    await this.execution.replace(jumps.build());
    return true;
  }

  async report(): Promise<void> {
    const [{ onSkipped }, { jumps }] = [this.options, this.program];
    onSkipped?.(jumps ? readCount(await this.execution.read(jumps.skipped, 2), 0) : 0);
  }

  private async isWaiting(jumps: Jumps, cycle: number): Promise<boolean> {
    if (this.samples.length === 0 && !this.isDue(jumps, cycle)) return false;
    const started = performance.now();
    const edges = jumps.edges.map((address) => ({ address, width: 64 }));
    const sampled = this.suspects.length > 0 ? this.suspects : this.registers!;
    this.samples.push(await readAll(this.execution, [...sampled, ...edges]));
    this.sampling += performance.now() - started;
    if (this.samples.length < SAMPLES) return false;
    const isTooShort = jumps.edges.every((address) => this.gains(address).some((gain) => gain < MIN_SAMPLE_EDGES));
    if (isTooShort) this.sampleFuel = Math.min(2 * this.sampleFuel + 1, MAX_SAMPLE_FUEL);
    else this.suspects = spread(sampled.filter((register) => !this.keepsSlope(register, jumps.edges)));
    this.samples = [];
    if (!isTooShort && this.suspects.length === 0) return sampled.length === this.registers!.length;
    if (!isTooShort || this.sampleFuel === MAX_SAMPLE_FUEL) this.samplings++;
    const pause = Math.max(RUNNING_PER_SAMPLING * this.sampling, this.running * PAUSE_SHARE);
    this.due = this.running + (this.samplings > FREE_SAMPLINGS ? pause : 0);
    this.sampling = 0;
    return false;
  }

  private isDue(jumps: Jumps, cycle: number): boolean {
    const { cost, maxCycles, traced } = this.options;
    if (this.running < this.due) return false;
    const isTraced = traced.some(({ first = 0, last = Infinity }) => first <= cycle && cycle <= last);
    if (isTraced && jumps.tracesEveryEdge) return false;
    if (!this.registers) {
      this.registers = registersIn(this.program.top);
      this.suspects = spread(this.registers);
    }
    const building = Math.max(cost, MILLISECONDS_PER_REGISTER * this.registers.length);
    const longestLeft = (this.running / Math.max(cycle, 1)) * (maxCycles - cycle);
    return this.running >= building * PROOF_OF_LENGTH && longestLeft >= building;
  }

  private gains(address: number): bigint[] {
    return [1, 2].map((index) => this.samples[index].get(address)! - this.samples[index - 1].get(address)!);
  }

  /** Whether its changes are in proportion to the edges of some clock. */
  private keepsSlope({ address, width }: StoredBits, edges: readonly number[]): boolean {
    const [first, second] = this.gains(address);
    if (first === 0n && second === 0n) return true;
    return edges.some((count) => {
      const [early, late] = this.gains(count);
      return early > 0n && late > 0n && BigInt.asUintN(width, first * late - second * early) === 0n;
    });
  }
}

function spread(registers: readonly StoredBits[]): StoredBits[] {
  return registers.filter((_, index) => index % Math.ceil(registers.length / MAX_SUSPECTS) === 0);
}

function registersIn(top: InstanceLayout): StoredBits[] {
  const instances = [top];
  for (const instance of instances) for (const child of instance.children) instances.push(child);
  return instances.flatMap(({ module, registers }) =>
    module.signals.flatMap(({ name, kind, port, width }) => {
      const isState = kind === 'register' || (module === top.module && port === 'input' && width > 1);
      return isState && registers.has(name) ? [{ address: registers.get(name)!, width }] : [];
    }),
  );
}
