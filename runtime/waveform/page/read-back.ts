// Turns the last lines of a dump into a page's traces.
import { textSize } from '../../../compiler/backends/software/dump/lines.js';
import { limbCount } from '../../../compiler/backends/software/program.js';
import type { DumpedNet } from '../../../compiler/backends/software/program.js';
import { readBits } from '../../simulator/words.js';
import { numberOf } from '../vcd-header.js';
import type { Tail } from '../vcd.js';
import { Char, TraceText } from './trace-text.js';

const BLOCK = 2 ** 17;
/** How far past its lines a reader may look. */
const MARGIN = 8;

/** Each trace is in pieces. */
export function readTraces(
  nets: readonly DumpedNet[],
  tail: Tail,
  start: number,
  period: number,
): { traces: Uint8Array[][]; tick: number } {
  // The tick divides every time. Nearly always the first few show what it is, so little is read twice.
  for (let tick = period; ;) {
    const reader = new Reader(nets, start, tick);
    const misfit = reader.read(tail);
    if (misfit === 0) return { traces: reader.traces.map(({ pieces }) => pieces), tick };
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
      const lines = Buffer.from(linesOf(this.nets, shadows) + ' '.repeat(MARGIN));
      this.lines(lines, lines.length - MARGIN);
    }
    const longest = this.nets.reduce((most, net) => Math.max(most, textSize(net)), 0);
    const bytes = Buffer.alloc(BLOCK + longest + MARGIN);
    for (let position = from; position < to;) {
      const block = bytes.subarray(0, Math.min(bytes.length - MARGIN, to - position));
      file.read(block, position);
      const size = block.lastIndexOf(Char.Newline) + 1;
      const misfit = this.lines(bytes, size);
      if (misfit > 0) return misfit;
      position += size;
    }
    return 0;
  }

  private lines(bytes: Uint8Array, size: number): number {
    const { traces } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; at < size; at++) {
      const kind = bytes[at];
      if (kind === Char.Hash) {
        let time = 0;
        for (at++; bytes[at] !== Char.Newline; at++) time = 10 * time + (bytes[at] - Char.Zero);
        this.step = (time - this.start) / this.tick;
        if (!Number.isInteger(this.step)) return (time - this.start) % this.tick;
        continue;
      }
      if (kind === Char.S || kind === Char.Dollar) {
        at = find(bytes, Char.Newline, at);
        continue;
      }
      let first = at;
      let end = at + 1;
      let code = end;
      let isKnown = kind <= Char.One;
      if (kind === Char.B) {
        first = at + 1;
        const binaryEnd = skipBinary(view, first);
        end = find(bytes, Char.Space, binaryEnd);
        code = end + 1;
        isKnown = end === binaryEnd;
      }
      at = find(bytes, Char.Newline, code + 1);
      traces[numberOf(bytes, code, at)].change(this.step, view, first, end, isKnown);
    }
    return 0;
  }
}

function find(bytes: Uint8Array, wanted: Char, from: number): number {
  let at = from;
  while (bytes[at] !== wanted) at++;
  return at;
}

/** The place of the next byte that is neither `0` nor `1`. */
function skipBinary(view: DataView, from: number): number {
  for (let at = from; ; at += 8) {
    const first = (view.getInt32(at) & 0xfefefefe) ^ 0x30303030;
    const second = (view.getInt32(at + 4) & 0xfefefefe) ^ 0x30303030;
    if ((first | second) !== 0) return at + ((first === 0 ? 32 + Math.clz32(second) : Math.clz32(first)) >> 3);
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
