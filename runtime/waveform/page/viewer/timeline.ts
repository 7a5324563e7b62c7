import type { PageData } from '../data.js';

const UNITS = [
  ['s', 1e12],
  ['ms', 1e9],
  ['µs', 1e6],
  ['ns', 1e3],
] as const;

/** Picoseconds, in the largest unit that shows them with at most three decimals. */
export function formatTime(time: number): string {
  const [unit, size] = UNITS.find(([, size]) => time >= size && time % (size / 1000) === 0) ?? ['ps', 1];
  return `${time / size} ${unit}`;
}

/** The stretch of time on view, and its mapping to pixels. */
export class Timeline {
  from: number;
  span: number;
  pixels = 1;

  constructor(private readonly data: PageData) {
    this.from = data.start;
    this.span = this.widest;
  }

  /** A little more than the run, so that the last values and a failure's mark can be seen. */
  private get widest(): number {
    const length = this.data.end - this.data.start;
    return length + Math.max(this.data.cycles.period / 2, length * 0.02);
  }

  xOf(time: number): number {
    return ((time - this.from) / this.span) * this.pixels;
  }

  timeOf(x: number): number {
    return this.from + (x / this.pixels) * this.span;
  }

  cycleOf(time: number): number {
    return Math.floor((time - this.data.cycles.origin) / this.data.cycles.period);
  }

  show(from: number, span: number): void {
    this.span = this.allowed(span);
    const margin = Math.max(this.data.cycles.period / 2, this.span * 0.05);
    const last = Math.min(this.data.end + margin, this.data.start + this.widest);
    this.from = Math.max(this.data.start, Math.min(from, last - this.span));
  }

  fit(): void {
    this.show(this.data.start, Infinity);
  }

  pan(fraction: number): void {
    this.show(this.from + fraction * this.span, this.span);
  }

  /** `anchor` stays where it is on the screen. */
  zoom(factor: number, anchor: number): void {
    const span = this.allowed(this.span / factor);
    this.show(anchor - ((anchor - this.from) * span) / this.span, span);
  }

  contains(time: number): boolean {
    return time >= this.from && time <= this.from + this.span;
  }

  private allowed(span: number): number {
    return Math.min(this.widest, Math.max(span, Math.min(this.data.tick, this.data.cycles.period)));
  }
}
