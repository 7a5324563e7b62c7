// A monitor. Like a real one, it is given no clock: it measures each line between two sync pulses and divides it into
// pixels. So it takes either polarity, and any number of cycles for each pixel.
import type { ScanTiming } from '../../../compiler/ir/panel-parts.js';
import type { Cell, PartOf, PartReport } from '../data.js';
import { Field, readCell } from './device.js';
import type { Device } from './device.js';

/** Of colour, in one line. */
const MAX_CHANGES = 65_536;
const OPAQUE = 0xff << 24;

export class Screen implements Device {
  private readonly channels: readonly Field[];
  /** From each channel's levels to 0..255. */
  private readonly scales: readonly number[];
  private readonly hsync: Sync;
  private readonly vsync: Sync;
  private readonly pixels: Int32Array;
  /** The changes of colour since the last pulse of `hsync` ended. */
  private readonly times = new Float64Array(MAX_CHANGES);
  private readonly colours = new Int32Array(MAX_CHANGES);
  private changes = 1;
  /** When a pulse of `vsync` ended, until a line has come after it. */
  private frameStart = Infinity;
  /** Since then; not a number before the first. */
  private lines = NaN;
  private linesInFrame = NaN;
  private frames = 0;
  private firstChanged = 0;
  private lastChanged: number;

  constructor(
    memory: Int32Array,
    private readonly part: PartOf<'vga'>,
  ) {
    this.channels = part.channels.map((cells) => new Field(memory, cells));
    this.scales = part.channels.map(({ length }) => 255 / (2 ** length - 1));
    this.hsync = new Sync(memory, part.hsync);
    this.vsync = new Sync(memory, part.vsync);
    this.pixels = new Int32Array(part.line.visible * part.frame.visible).fill(OPAQUE);
    this.lastChanged = part.frame.visible - 1;
  }

  observe(now: number): void {
    const colour = OPAQUE | this.level(0) | (this.level(1) << 8) | (this.level(2) << 16);
    if (this.vsync.pulseEnds(now)) this.frameStart = now;
    if (this.hsync.pulseEnds(now)) {
      if (this.hsync.period > 0) this.endLine(now - this.hsync.period, this.hsync.period / total(this.part.line));
      this.changes = 0;
    }
    if (this.changes > 0 && (colour === this.colours[this.changes - 1] || this.changes === MAX_CHANGES)) return;
    this.times[this.changes] = now;
    this.colours[this.changes++] = colour;
  }

  report(now: number): PartReport {
    const { firstChanged: top, lastChanged } = this;
    const width = this.part.line.visible;
    const status = this.status(now);
    if (top > lastChanged) return { status };
    [this.firstChanged, this.lastChanged] = [Infinity, -1];
    const { buffer } = this.pixels.slice(top * width, (lastChanged + 1) * width);
    return { status, rows: { top, pixels: new Uint8ClampedArray(buffer) } };
  }

  private level(channel: number): number {
    return (this.channels[channel].read() * this.scales[channel] + 0.5) | 0;
  }

  private status(now: number): string {
    const silent = [this.hsync, this.vsync].find((sync) => sync.isSilent(now));
    if (silent) return `no signal: waiting for a pulse on ${silent.cell.port}`;
    const expected = total(this.part.frame);
    if (this.frames === 0 || this.linesInFrame === expected) return `frames drawn: ${this.frames}`;
    return `a frame has ${this.linesInFrame} lines, where its timing says ${expected}`;
  }

  /** A line is its back porch, the picture, its front porch and its pulse. */
  private endLine(start: number, pixelTime: number): void {
    const { line, frame } = this.part;
    const left = start + line.back * pixelTime;
    // Designs move `vsync` at different places between two rows of the picture, but never in the middle of one.
    if (this.frameStart <= left + (line.visible / 2) * pixelTime) {
      if (this.lines > 0) this.frames++;
      [this.linesInFrame, this.lines, this.frameStart] = [this.lines, 0, Infinity];
    }
    const row = this.lines++ - frame.back;
    if (!(row >= 0 && row < frame.visible)) return;
    let change = 0;
    for (let x = 0; x < line.visible; x++) {
      const middle = left + (x + 0.5) * pixelTime;
      while (change + 1 < this.changes && this.times[change + 1] <= middle) change++;
      this.pixels[row * line.visible + x] = this.colours[change];
    }
    this.firstChanged = Math.min(this.firstChanged, row);
    this.lastChanged = Math.max(this.lastChanged, row);
  }
}

function total({ visible, front, sync, back }: ScanTiming): number {
  return visible + front + sync + back;
}

/** A sync signal. Its pulse is the shorter of its two levels. Times that are not known yet are not numbers. */
class Sync {
  /** Between the ends of the last two pulses. */
  period = NaN;
  private level = -1;
  private changedAt = NaN;
  private lastLength = NaN;
  private endedAt = NaN;

  constructor(
    private readonly memory: Int32Array,
    readonly cell: Cell,
  ) {}

  pulseEnds(now: number): boolean {
    const level = readCell(this.memory, this.cell);
    if (level === this.level) return false;
    const length = now - this.changedAt;
    const wasPulse = length < this.lastLength;
    [this.level, this.changedAt, this.lastLength] = [level, now, length];
    if (wasPulse) [this.period, this.endedAt] = [now - this.endedAt, now];
    return wasPulse;
  }

  isSilent(now: number): boolean {
    return Number.isNaN(this.endedAt) || now - this.endedAt > 3 * this.period;
  }
}
