import type { PartOf, PartReport } from '../data.js';
import { readCell, writeCell } from './device.js';
import type { Device } from './device.js';
import { Scrollback, visible } from './scrollback.js';

const MAX_WAITING_BYTES = 65_536;
const MAX_COLUMNS = 1000;
/** A start bit, 8 data bits and a stop bit. */
const FRAME_BITS = 10;
/** After a line, the next waits until the design has been silent for so many bits, but no longer than the second. */
const QUIET_BITS = 200;
const MAX_ANSWER_BITS = 2500;

/** Both directions of a serial line, and the text that has come. */
export class Terminal implements Device {
  private readonly bitTime: number;
  private readonly decoder = new TextDecoder();
  private readonly scrollback = new Scrollback();
  private line: string[] = [];
  private column = 0;
  private framingErrors = 0;

  private level = 0;
  private nextSample = Infinity;
  private sampled = 0;
  private received = 0;

  private waiting: number[] = [];
  private dropped = 0;
  /** The levels still to send, lowest first. */
  private sending = 0;
  private nextShift: number;
  private endsLine = false;
  /** While it waits for the answer to a line: when it gives up. */
  private patience = 0;

  constructor(
    private readonly memory: Int32Array,
    private readonly part: PartOf<'terminal'>,
  ) {
    this.bitTime = part.clocksPerBit!;
    // The design's receiver first sees an idle line.
    this.nextShift = FRAME_BITS * this.bitTime;
    if (part.rx) writeCell(memory, part.rx, 1);
  }

  type(text: string): void {
    const bytes = new TextEncoder().encode(text.replaceAll('\n', () => this.part.enter));
    const taken = bytes.subarray(0, MAX_WAITING_BYTES - this.waiting.length);
    this.dropped += bytes.length - taken.length;
    this.waiting = [...this.waiting, ...taken];
  }

  observe(now: number): void {
    while (this.nextSample < now) this.sample();
    const level = readCell(this.memory, this.part.tx);
    if (level < this.level && this.nextSample === Infinity) {
      this.nextSample = now + this.bitTime / 2;
      if (now < this.patience) this.nextShift = Math.min(this.patience, now + QUIET_BITS * this.bitTime);
    }
    this.level = level;
    if (now >= this.nextShift && (this.sending !== 0 || this.waiting.length > 0)) this.shift(now);
  }

  report(): PartReport {
    const counts = {
      'waiting to be sent': this.waiting.length,
      dropped: this.dropped,
      'with no stop bit': this.framingErrors,
    };
    const notes = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
    return {
      text: this.scrollback.changes(this.line.join('')),
      status: notes.length > 0 ? `bytes: ${notes.join(', ')}` : '',
    };
  }

  /** Takes the level that the line had in the middle of a bit. */
  private sample(): void {
    this.received |= this.level << this.sampled;
    this.sampled++;
    this.nextSample += this.bitTime;
    const wasGlitch = (this.received & 1) === 1;
    if (!wasGlitch && this.sampled < FRAME_BITS) return;
    if (!wasGlitch && this.level === 1) this.show((this.received >>> 1) & 0xff);
    else if (!wasGlitch) this.framingErrors++;
    [this.received, this.sampled, this.nextSample] = [0, 0, Infinity];
  }

  private shift(now: number): void {
    if (this.sending === 0) {
      const byte = this.waiting.shift()!;
      if (this.part.echo) this.show(byte === 13 && this.part.enter === '\r' ? 10 : byte);
      // A second stop bit spares a receiver that is a little slow.
      this.sending = (0b11 << 9) | (byte << 1);
      this.nextShift = now;
      this.endsLine = byte === this.part.enter.charCodeAt(this.part.enter.length - 1);
      this.patience = 0;
    }
    writeCell(this.memory, this.part.rx!, this.sending & 1);
    this.sending >>>= 1;
    this.nextShift += this.bitTime;
    if (this.sending !== 0 || !this.endsLine) return;
    this.nextShift += QUIET_BITS * this.bitTime;
    this.patience = now + MAX_ANSWER_BITS * this.bitTime;
  }

  private show(byte: number): void {
    for (const character of this.decoder.decode(Uint8Array.of(byte), { stream: true })) {
      if (character === '\n' || this.column === MAX_COLUMNS) {
        this.scrollback.write(`${this.line.join('')}\n`);
        [this.line, this.column] = [[], 0];
      }
      if (character === '\r') this.column = 0;
      else if (character === '\b') this.column = Math.max(0, this.column - 1);
      else if (character !== '\n') this.line[this.column++] = visible(character);
    }
  }
}
