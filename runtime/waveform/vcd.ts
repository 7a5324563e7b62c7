// Shows what happened in a run: as a value change dump (this file), a page (`page/`), or a drawing in the terminal
// (`drawing.ts`). All get their values as observers, so the simulator knows no format. A dump is streamed, since a long
// run does not fit in memory.
import { limbCount } from '../../compiler/backends/software/program.js';
import type { CycleRange, Instant, ObservedSignal, RunObserver } from '../simulator/observer.js';
import { inScope } from './scope.js';
import { asToken, codeOf, vcdHeader } from './vcd-header.js';

export interface VcdOptions extends Pick<RunObserver, 'variables' | 'memoryWords'> {
  /** The outermost scope's name. Defaults to `top`. */
  readonly name?: string;
  /** As for `inScope`. */
  readonly scope?: string;
  readonly cycles?: CycleRange;
}

/** An observer that streams a value change dump. `write` must be done with the bytes when it returns. */
export function vcdWriter(write: (bytes: Uint8Array) => void, options: VcdOptions = {}): RunObserver {
  let dump: Dump;
  return {
    wants: inScope(options.scope),
    cycles: options.cycles,
    variables: options.variables,
    memoryWords: options.memoryWords,
    start(signals) {
      dump = new Dump(write, options.name ?? 'top', signals);
    },
    instant: (instant) => dump.add(instant),
    end: (time, cycle) => dump.end(cycle > (options.cycles?.last ?? Infinity) ? undefined : time),
  };
}

const CHUNK = 2 ** 17;
/** More than a time stamp, or a change apart from its digits, can take. */
const SLACK = 64;
const MAX_CACHED_LINES = 256;
const [B, ZERO, X, Z, HASH, NEWLINE] = Buffer.from('b0xz#\n');

/** The digits of each byte. Read as a double, any eight of them are an ordinary number, which is copied exactly. */
const OCTETS = Float64Array.from({ length: 256 }, (_, bits) =>
  Buffer.from(bits.toString(2).padStart(8, '0')).readDoubleLE(),
);

/** Writes the low `count` bits, and gives where they end. It may write up to 32 bytes. */
function putDigits(view: DataView, at: number, value: number, count: number): number {
  const bits = value << (32 - count);
  view.setFloat64(at, OCTETS[bits >>> 24], true);
  view.setFloat64(at + 8, OCTETS[(bits >>> 16) & 255], true);
  view.setFloat64(at + 16, OCTETS[(bits >>> 8) & 255], true);
  view.setFloat64(at + 24, OCTETS[bits & 255], true);
  return at + count;
}

/** An enum signal's value by name. */
interface Caption {
  readonly code: string;
  readonly names: ReadonlyMap<bigint, string>;
  /** The lines for the low values of a narrow enum, once they have been needed. */
  readonly lines: (string | undefined)[];
}

/** The words that describe a net. Its ending is what follows its digits, in up to eight bytes. */
const enum Net {
  Offset,
  PrefixSize,
  EndingSize,
  Ending,
  IsPlain = 5,
  Words,
}

class Dump {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly widths: Int32Array;
  private readonly nets: Int32Array;
  private readonly captions: Caption[][];
  private size = 0;
  private time = -1;

  constructor(
    private readonly write: (bytes: Uint8Array) => void,
    name: string,
    signals: readonly ObservedSignal[],
  ) {
    const count = signals.reduce((most, { net }) => Math.max(most, net + 1), 0);
    [this.widths, this.nets] = [new Int32Array(count), new Int32Array(Net.Words * count)];
    this.captions = Array.from({ length: count }, () => []);
    const textCodes = new Map<ObservedSignal, string>();
    const ending = Buffer.alloc(8);
    for (const observed of signals) {
      const { net, offset, signal } = observed;
      if (observed.enum) {
        const code = codeOf(count + textCodes.size);
        const names = new Map(observed.enum.members.map((member) => [member.value, asToken(member.name)]));
        textCodes.set(observed, code);
        this.captions[net].push({ code, names, lines: [] });
      }
      const [isVector, isPlain] = [signal.width > 1, signal.width <= 32 && this.captions[net].length === 0];
      const endingSize = ending.write(`${isVector ? ' ' : ''}${codeOf(net)}\n`);
      const words = [
        offset,
        Number(isVector),
        endingSize,
        ending.readInt32LE(0),
        ending.readInt32LE(4),
        Number(isPlain),
      ];
      this.nets.set(words, Net.Words * net);
      this.widths[net] = signal.width;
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
    const { view, nets } = this;
    let { size } = this;
    for (let index = 0; index < changeCount; index++) {
      const at = Net.Words * changes[index];
      if (size > CHUNK || nets[at + Net.IsPlain] === 0 || unknowns) {
        this.size = size;
        this.change(changes[index], instant);
        size = this.size;
        continue;
      }
      // Most changes come this way, which has no branch to mispredict.
      view.setUint8(size, B);
      const value = words[nets[at + Net.Offset]];
      size = this.ending(at, putDigits(view, size + nets[at + Net.PrefixSize], value, 32 - Math.clz32(value | 1)));
    }
    this.size = size;
    if (isFirst) this.text('$end\n');
  }

  end(time?: number): void {
    if (time !== undefined && this.time >= 0) this.stamp(time);
    this.flush();
  }

  private change(net: number, instant: Instant): void {
    if (this.size > CHUNK) this.flush();
    const { words, unknowns } = instant;
    const at = Net.Words * net;
    const offset = this.nets[at + Net.Offset];
    const width = this.widths[net];
    this.bytes[this.size] = B;
    this.size += this.nets[at + Net.PrefixSize];
    if (unknowns) this.fourStateDigits(offset, width, words, unknowns);
    else this.digits(offset, width, words);
    this.size = this.ending(at, this.size);
    if (this.captions[net].length > 0) this.caption(net, offset, instant);
  }

  private ending(at: number, size: number): number {
    const { view, nets } = this;
    view.setInt32(size, nets[at + Net.Ending], true);
    view.setInt32(size + 4, nets[at + Net.Ending + 1], true);
    return size + nets[at + Net.EndingSize];
  }

  /** Leading zeros are left out. */
  private digits(offset: number, width: number, words: Int32Array): void {
    let limb = offset + limbCount(width) - 1;
    while (limb > offset && words[limb] === 0) limb--;
    for (let count = 32 - Math.clz32(words[limb] | 1); limb >= offset; limb--) {
      this.size = putDigits(this.view, this.size, words[limb], count);
      count = 32;
    }
  }

  private fourStateDigits(offset: number, width: number, words: Int32Array, unknowns: Int32Array): void {
    for (let bit = width - 1; bit >= 0; bit--) {
      const level = (words[offset + (bit >> 5)] >> bit) & 1;
      if ((unknowns[offset + (bit >> 5)] >> bit) & 1) this.bytes[this.size++] = level ? Z : X;
      else this.bytes[this.size++] = ZERO + level;
    }
  }

  private caption(net: number, offset: number, instant: Instant): void {
    const width = this.widths[net];
    const isUnknown = instant.unknowns?.subarray(offset, offset + limbCount(width)).some(Boolean);
    const low = instant.words[offset];
    const isCached = !isUnknown && width < 32 && low < MAX_CACHED_LINES;
    for (const { code, names, lines } of this.captions[net]) {
      let line = isCached ? lines[low] : undefined;
      if (line === undefined) {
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
    for (let place = count - 1, rest = value | 0; place >= 0; place--) {
      bytes[size + place] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    }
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
