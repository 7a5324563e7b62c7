import type { Cell, PartOf, PartReport } from '../data.js';
import { Field, readCell } from './device.js';
import type { Device } from './device.js';

const DARK = -1;

/** Seven-segment digits. Those that take turns stay lit between them, as they do for the eye. */
export class Digits implements Device {
  private readonly digits: readonly Digit[];

  /** With no clock, no turn ever comes by itself, so nothing `lingers`. */
  constructor(
    memory: Int32Array,
    part: PartOf<'seven_segment'>,
    private readonly lingers: boolean,
  ) {
    this.digits = part.digits.map(({ segments, select }) => new Digit(memory, part, segments, select));
  }

  observe(now: number): void {
    for (const digit of this.digits) if (digit.select) digit.observe(now);
  }

  report(now: number): PartReport {
    // A digit that has missed two scans is being left dark on purpose.
    const scan = Math.min(...this.digits.map(({ longestWait }) => longestWait || Infinity));
    const lingers = this.lingers && this.digits.length > 1;
    const shown = (digit: Digit): number => (lingers ? digit.remembered(now, 2 * scan) : Math.max(0, digit.read()));
    return { digits: this.digits.map((digit) => (digit.select ? shown(digit) : digit.read())) };
  }
}

class Digit {
  /** From the start of a turn to the start of the next. */
  longestWait = 0;
  private readonly segments: Field;
  private readonly inversion: number;
  private turnStart?: number;
  private current = DARK;
  private since = 0;
  /** What it showed longest in this turn. Segments that change a little after the select do not count. */
  private best = 0;
  private bestTime = 0;
  private turnTime = 0;
  private shown = 0;

  constructor(
    private readonly memory: Int32Array,
    private readonly part: PartOf<'seven_segment'>,
    segments: readonly Cell[],
    readonly select?: Cell,
  ) {
    this.segments = new Field(memory, segments);
    this.inversion = part.isActiveLow ? (1 << segments.length) - 1 : 0;
  }

  read(): number {
    const isSelected = !this.select || readCell(this.memory, this.select) !== Number(this.part.isSelectActiveLow);
    return isSelected ? this.segments.read() ^ this.inversion : DARK;
  }

  observe(now: number): void {
    const pattern = this.read();
    if (pattern === this.current) return;
    if (this.current === DARK) {
      this.longestWait = Math.max(this.longestWait, now - (this.turnStart ?? now));
      [this.turnStart, this.bestTime] = [now, 0];
    } else if (now - this.since >= this.bestTime) [this.best, this.bestTime] = [this.current, now - this.since];
    if (pattern === DARK) [this.shown, this.turnTime] = [this.best, this.bestTime];
    [this.current, this.since] = [pattern, now];
  }

  remembered(now: number, patience: number): number {
    if (this.current === DARK) return now - this.since > patience ? 0 : this.shown;
    return now - this.since >= this.turnTime / 2 ? this.current : this.shown;
  }
}
