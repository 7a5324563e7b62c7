import { limitHint } from '../../source/limits.js';
import type { Limits } from '../../source/limits.js';
import type { Reporter } from './reporter.js';
import { abridged } from './wording.js';

const BIG_DESIGN = 3000;

/** Counts work and hardware against the `Limits`, so that every program ends, and at the same point on any machine. */
export class Budget {
  private steps = 0;
  private hardware = 0;
  /** Called once, if the design turns out to be big. */
  onBigDesign?: () => void;

  constructor(
    readonly reporter: Reporter,
    readonly limits: Limits,
  ) {}

  exceed(limit: keyof Limits, message: string, span = this.reporter.at): never {
    return this.reporter.fail(span, 'limit', message, { hint: limitHint(limit) });
  }

  work(steps: number): void {
    this.steps += steps;
    if (this.steps > this.limits.steps) {
      this.exceed('steps', `compiling takes more than ${this.limits.steps} steps; does a loop never end?`);
    }
  }

  countHardware(pieces: number): void {
    if (this.hardware < BIG_DESIGN && this.hardware + pieces >= BIG_DESIGN) this.onBigDesign?.();
    this.hardware += pieces;
    if (this.hardware > this.limits.hardware) {
      this.exceed('hardware', `the design has more than ${this.limits.hardware} signals, operators and connections`);
    }
  }

  checkSize(size: number | bigint): number {
    if (size > this.limits.listSize) {
      this.exceed('listSize', `${abridged(String(size))} elements are more than the limit of ${this.limits.listSize}`);
    }
    this.work(Number(size) / 4);
    return Number(size);
  }

  checkWidth(width: number | bigint): number {
    if (width > this.limits.width) {
      this.exceed('width', `this needs ${abridged(String(width))} bits, and a number has at most ${this.limits.width}`);
    }
    return Number(width);
  }
}
