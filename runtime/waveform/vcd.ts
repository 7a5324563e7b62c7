import { limbCount } from '../../compiler/backends/software/program.js';
import type { CycleRange, Instant, ObservedSignal, Observer } from '../simulator/observer.js';
import { inScope } from './scope.js';
import { asToken, codeOf, vcdHeader } from './vcd-header.js';

export interface VcdOptions {
  /** The outermost scope's name. Defaults to `top`. */
  readonly name?: string;
  /** As for `inScope`. */
  readonly scope?: string;
  readonly cycles?: CycleRange;
}

/** An observer that streams a value change dump. `write` must be done with the bytes when it returns. */
export function vcdWriter(write: (bytes: Uint8Array) => void, options: VcdOptions = {}): Observer {
  let dump: Dump;
  return {
    wants: inScope(options.scope),
    cycles: options.cycles,
    start: (signals) => void (dump = new Dump(write, options.name ?? 'top', signals)),
    instant: (instant) => dump.add(instant),
    end: (time, cycle) => dump.end(cycle > (options.cycles?.last ?? Infinity) ? undefined : time),
  };
}

const CHUNK = 2 ** 17;
/** More than a time stamp, or a change apart from its digits, can take. */
const SLACK = 64;
const CACHED_LINES = 256;
const [B, ZERO, X, Z, HASH, NEWLINE] = Buffer.from('b0xz#\n');

/** The digits of each byte. Read as a double, any eight of them are an ordinary number, which is copied exactly. */
const OCTETS = Float64Array.from({ length: 256 }, (_, bits) =>
  Buffer.from(bits.toString(2).padStart(8, '0')).readDoubleLE(),
);

/** An enum signal's value by name. */
interface Caption {
  readonly code: string;
  readonly names: ReadonlyMap<bigint, string>;
  /** The lines for the low values of a narrow enum, once they have been needed. */
  readonly lines: string[];
}

class Dump {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly widths: Int32Array;
  private readonly offsets: Int32Array;
  /** What follows each net's digits, in eight bytes, and how many of them count. */
  private readonly endings: Int32Array;
  private readonly endingSizes: Uint8Array;
  private readonly captions: (Caption[] | undefined)[];
  private size = 0;
  private time = -1;

  constructor(
    private readonly write: (bytes: Uint8Array) => void,
    name: string,
    signals: readonly ObservedSignal[],
  ) {
    const nets = signals.reduce((count, { net }) => Math.max(count, net + 1), 0);
    [this.widths, this.offsets, this.endingSizes] = [new Int32Array(nets), new Int32Array(nets), new Uint8Array(nets)];
    this.endings = new Int32Array(2 * nets);
    this.captions = Array<undefined>(nets).fill(undefined);
    const textCodes = new Map<ObservedSignal, string>();
    const ending = Buffer.alloc(8);
    for (const observed of signals) {
      const { net, offset, signal } = observed;
      [this.widths[net], this.offsets[net]] = [signal.width, offset];
      this.endingSizes[net] = ending.write(`${signal.width > 1 ? ' ' : ''}${codeOf(net)}\n`);
      this.endings.set([ending.readInt32LE(0), ending.readInt32LE(4)], 2 * net);
      if (!observed.enum) continue;
      const code = codeOf(nets + textCodes.size);
      const names = new Map(observed.enum.members.map((member) => [member.value, asToken(member.name)]));
      textCodes.set(observed, code);
      (this.captions[net] ??= []).push({ code, names, lines: Array<string>(CACHED_LINES).fill('') });
    }
    this.bytes = Buffer.alloc(CHUNK + this.widths.reduce((most, width) => Math.max(most, width), 0) + SLACK);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
    write(Buffer.from(vcdHeader(name, signals, textCodes)));
  }

  add(instant: Instant): void {
    const { changes, changeCount, words, unknowns } = instant;
    if (changeCount === 0) return;
    const isFirst = this.time < 0;
    this.stamp(instant.time);
    if (isFirst) this.text('$dumpvars\n');
    const { view, endings, endingSizes, captions } = this;
    for (let index = 0; index < changeCount; index++) {
      const net = changes[index];
      if (this.size > CHUNK) this.flush();
      const size = unknowns ? this.fourStateDigits(net, words, unknowns) : this.digits(net, words);
      view.setInt32(size, endings[2 * net], true);
      view.setInt32(size + 4, endings[2 * net + 1], true);
      this.size = size + endingSizes[net];
      if (captions[net]) this.caption(net, instant);
    }
    if (isFirst) this.text('$end\n');
  }

  end(time?: number): void {
    if (time !== undefined && this.time >= 0) this.stamp(time);
    this.flush();
  }

  /** Writes a value without its leading zeros, and gives where it ends. */
  private digits(net: number, words: Int32Array): number {
    const { bytes, view } = this;
    const offset = this.offsets[net];
    const width = this.widths[net];
    let { size } = this;
    if (width === 1) {
      bytes[size] = ZERO + words[offset];
      return size + 1;
    }
    bytes[size++] = B;
    let limb = offset + ((width - 1) >> 5);
    while (limb > offset && words[limb] === 0) limb--;
    for (let count = 32 - Math.clz32(words[limb] | 1); limb >= offset; limb--, count = 32) {
      // Digits that are too many are overwritten by what follows.
      const bits = words[limb] << (32 - count);
      view.setFloat64(size, OCTETS[bits >>> 24], true);
      view.setFloat64(size + 8, OCTETS[(bits >>> 16) & 255], true);
      view.setFloat64(size + 16, OCTETS[(bits >>> 8) & 255], true);
      view.setFloat64(size + 24, OCTETS[bits & 255], true);
      size += count;
    }
    return size;
  }

  private fourStateDigits(net: number, words: Int32Array, unknowns: Int32Array): number {
    const [offset, width] = [this.offsets[net], this.widths[net]];
    let { size } = this;
    if (width > 1) this.bytes[size++] = B;
    for (let bit = width - 1; bit >= 0; bit--) {
      const level = (words[offset + (bit >> 5)] >> bit) & 1;
      this.bytes[size++] = (unknowns[offset + (bit >> 5)] >> bit) & 1 ? (level ? Z : X) : ZERO + level;
    }
    return size;
  }

  private caption(net: number, instant: Instant): void {
    const offset = this.offsets[net];
    const width = this.widths[net];
    const isUnknown = instant.unknowns?.subarray(offset, offset + limbCount(width)).some(Boolean);
    const low = instant.words[offset];
    const isCached = !isUnknown && width < 32 && low < CACHED_LINES;
    for (const { code, names, lines } of this.captions[net]!) {
      let line = isCached ? lines[low] : '';
      if (line === '') {
        const value = instant.value(net);
        line = ['s', isUnknown ? 'x' : (names.get(value) ?? value), ' ', code, '\n'].join('');
        if (isCached) lines[low] = line;
      }
      this.text(line);
    }
  }

  private stamp(time: number): void {
    if (time === this.time) return;
    if (this.size > CHUNK) this.flush();
    this.time = time;
    // In two parts, because turning a number past 32 bits into text is slow.
    const high = Math.floor(time / 1e9);
    this.bytes[this.size++] = HASH;
    if (high > 0) this.decimal(high, 1);
    this.decimal(time - high * 1e9, high > 0 ? 9 : 1);
    this.bytes[this.size++] = NEWLINE;
  }

  /** A number below 2^31, padded to some digits. */
  private decimal(value: number, least: number): void {
    let count = least;
    for (let bound = least === 1 ? 10 : 1e9; bound <= value; bound *= 10) count++;
    const { bytes, size } = this;
    for (let place = count - 1, rest = value | 0; place >= 0; place--, rest = (rest / 10) | 0)
      bytes[size + place] = ZERO + (rest % 10);
    this.size = size + count;
  }

  /** The text is ASCII. */
  private text(text: string): void {
    if (this.size + text.length > CHUNK) this.flush();
    if (text.length > CHUNK) return this.write(Buffer.from(text));
    const { bytes, size } = this;
    for (let index = 0; index < text.length; index++) bytes[size + index] = text.charCodeAt(index);
    this.size = size + text.length;
  }

  private flush(): void {
    if (this.size > 0) this.write(this.bytes.subarray(0, this.size));
    this.size = 0;
  }
}
