// Turns the last lines of a dump into a page's traces. There may be millions, so all is done on bytes.
import { textSize } from '../../../compiler/backends/software/dump/lines.js';
import { limbCount } from '../../../compiler/backends/software/program.js';
import type { DumpedNet } from '../../../compiler/backends/software/program.js';
import { readBits } from '../../simulator/words.js';
import { numberOf } from '../vcd-header.js';
import type { Tail } from '../vcd.js';
import type { PageData } from './data.js';

const DIGITS = Uint8Array.from(Buffer.from('0123456789abcdefghijklmnopqrstuvwxyz'));
const [SPACE, COLON, UNKNOWN, NEWLINE, HASH, ZERO, B, S, DOLLAR] = Buffer.from(' :?\n#0bs$');
const BLOCK = 2 ** 18;

/** Of several changes at one time, only the last is kept. */
export function encodeTraces(
  nets: readonly DumpedNet[],
  tail: Tail,
  start: number,
  period: number,
): Pick<PageData, 'traces' | 'tick'> {
  // The tick divides every time. Nearly always the first few show what it is, so little is read twice.
  for (let tick = period; ;) {
    const reader = new Reader(nets, start, tick);
    const misfit = reader.read(tail);
    if (misfit === 0) return { traces: reader.traces.map((trace) => trace.finish()), tick };
    for (let rest = misfit; rest > 0;) [tick, rest] = [rest, tick % rest];
  }
}

class Reader {
  readonly traces: readonly TraceText[];
  private step = 0;

  constructor(
    private readonly nets: readonly DumpedNet[],
    private readonly start: number,
    private readonly tick: number,
  ) {
    this.traces = nets.map(() => new TraceText());
  }

  /** Stops at a time that the tick does not divide, and gives the remainder. */
  read({ file, from, to, shadows }: Tail): number {
    if (shadows) {
      const lines = Buffer.from(`${linesOf(this.nets, shadows)}    `);
      this.lines(lines, lines.length - 4);
    }
    const longest = this.nets.reduce((most, net) => Math.max(most, textSize(net)), 0);
    const bytes = Buffer.alloc(BLOCK + longest + 4);
    for (let position = from; position < to;) {
      const block = bytes.subarray(0, Math.min(bytes.length - 4, to - position));
      file.read(block, position);
      const size = block.lastIndexOf(NEWLINE) + 1;
      const misfit = this.lines(bytes, size);
      if (misfit > 0) return misfit;
      position += size;
    }
    return 0;
  }

  /** Takes whole lines. It may look at three more bytes. */
  private lines(bytes: Uint8Array, size: number): number {
    const { traces } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; at < size; at++) {
      const kind = bytes[at];
      if (kind === HASH) {
        let time = 0;
        for (at++; bytes[at] !== NEWLINE; at++) time = 10 * time + (bytes[at] - ZERO);
        this.step = (time - this.start) / this.tick;
        if (!Number.isInteger(this.step)) return (time - this.start) % this.tick;
      } else if (kind === S || kind === DOLLAR) {
        while (bytes[at] !== NEWLINE) at++;
      } else {
        const first = kind === B ? at + 1 : at;
        const known = kind === B ? skipBinary(view, first) : first + Number(kind >> 1 === ZERO >> 1);
        let end = kind === B ? known : first + 1;
        if (kind === B) while (bytes[end] !== SPACE) end++;
        const code = kind === B ? end + 1 : end;
        for (at = code + 1; bytes[at] !== NEWLINE;) at++;
        traces[numberOf(bytes, code, at)].change(this.step, view, first, end, known === end);
      }
    }
    return 0;
  }
}

/** The place of the next byte that is neither `0` nor `1`. */
function skipBinary(view: DataView, from: number): number {
  for (let at = from; ; at += 4) {
    const others = (view.getInt32(at) & 0xfefefefe) ^ 0x30303030;
    if (others !== 0) return at + (Math.clz32(others) >> 3);
  }
}

/** Each net's value, as a line of a dump. */
function linesOf(nets: readonly DumpedNet[], shadows: Int32Array): string {
  let offset = 0;
  const next = (width: number): string => {
    const bits = readBits(shadows, offset, width);
    offset += limbCount(width);
    return bits.toString(2).padStart(width, '0');
  };
  const lines = nets.map(({ width, unknown, code }) => {
    const bits = next(width);
    if (unknown === undefined) return `b${bits} ${code}\n`;
    const levels = [...next(width)].map((isUnknown, place) => (isUnknown === '1' ? 'xz' : '01')[Number(bits[place])]);
    return `b${levels.join('')} ${code}\n`;
  });
  return lines.join('');
}

/** One net's changes. */
class TraceText {
  private bytes = new Uint8Array(64);
  private size = 0;
  /** Of the last change. */
  private step = 0;

  /** The value is the digits from `first` to `end`. */
  change(step: number, view: DataView, first: number, end: number, isKnown: boolean): void {
    const replaces = step === this.step && this.size > 0;
    if (replaces) this.takeBack();
    if (this.size + end - first + 16 > this.bytes.length) this.grow(end - first);
    const { bytes } = this;
    const before = this.size;
    if (before > 0) bytes[this.size++] = SPACE;
    this.base36(step - this.step);
    bytes[this.size++] = COLON;
    const value = this.size;
    if (isKnown) this.hexadecimal(view, first, end);
    else {
      bytes[this.size++] = UNKNOWN;
      for (let at = first; at < end; at++) bytes[this.size++] = view.getUint8(at);
    }
    if (replaces && this.repeats(before, value)) this.size = before;
    else this.step = step;
  }

  finish(): string {
    return Buffer.from(this.bytes.buffer, 0, this.size).toString('latin1');
  }

  private grow(more: number): void {
    const before = this.bytes;
    this.bytes = new Uint8Array(2 * (before.length + more));
    this.bytes.set(before);
  }

  private takeBack(): void {
    const { bytes } = this;
    const space = bytes.lastIndexOf(SPACE, this.size - 1);
    let steps = 0;
    for (let at = space + 1; bytes[at] !== COLON; at++) steps = 36 * steps + DIGITS.indexOf(bytes[at]);
    this.step -= steps;
    this.size = Math.max(space, 0);
  }

  /** Whether the last value, which starts at `value`, is the same as the one that ends at `before`. */
  private repeats(before: number, value: number): boolean {
    const { bytes, size } = this;
    for (let back = 1; back <= size - value + 1; back++)
      if (back > before || bytes[before - back] !== bytes[size - back]) return false;
    return true;
  }

  private base36(value: number): void {
    if (value >= 36) this.base36(Math.floor(value / 36));
    this.bytes[this.size++] = DIGITS[value % 36];
  }

  private hexadecimal(view: DataView, from: number, end: number): void {
    const { bytes } = this;
    let [first, size] = [from, this.size];
    while (first < end - 1 && view.getUint8(first) === ZERO) first++;
    const odd = ((end - first - 1) & 3) + 1;
    bytes[size++] = DIGITS[nibble(view.getInt32(first) >>> (32 - 8 * odd))];
    for (let at = first + odd; at < end; at += 4) bytes[size++] = DIGITS[nibble(view.getInt32(at))];
    this.size = size;
  }
}

/** Four binary digits as a number. The product brings the lowest bits of the bytes together. */
function nibble(digits: number): number {
  return (Math.imul(digits & 0x01010101, 0x01020408) >> 24) & 15;
}
