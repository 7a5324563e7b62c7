// There may be millions of changes in a page, so its traces are made as bytes, and never become strings on their way to it.

export const enum Char {
  Newline = 0x0a,
  Space = 0x20,
  Hash = 0x23,
  Dollar = 0x24,
  Zero = 0x30,
  One = 0x31,
  Colon = 0x3a,
  Question = 0x3f,
  B = 0x62,
  S = 0x73,
}

const DIGITS = Uint8Array.from(Buffer.from('0123456789abcdefghijklmnopqrstuvwxyz'));
/** Each byte's two hexadecimal digits, the first one lowest. */
const PAIRS = Uint16Array.from({ length: 256 }, (_, byte) => DIGITS[byte >> 4] | (DIGITS[byte & 15] << 8));
/** More than a change takes apart from its value. */
const SLACK = 16;
const MAX_PIECE = 2 ** 15;

/** One net's changes, as `PageData.traces` has them. Of several at one time, only the last is kept. */
export class TraceText {
  private readonly full: Uint8Array[] = [];
  private bytes = new Uint8Array(64);
  private size = 0;
  /** Of the last change. */
  private step = 0;

  get pieces(): Uint8Array[] {
    return [...this.full, this.bytes.subarray(0, this.size)];
  }

  /** The value is a dump's digits from `first` to `end`, with three more bytes after them. */
  change(step: number, digits: DataView, first: number, end: number, isKnown: boolean): void {
    const replaces = step === this.step && this.size > 0;
    if (replaces) this.takeBack();
    const most = (isKnown ? (end - first) >> 2 : end - first) + SLACK;
    if (this.size + most > this.bytes.length) this.makeRoom(most);
    const { bytes, size: before } = this;
    if (before > 0) bytes[before] = Char.Space;
    const colon = putBase36(bytes, before > 0 ? before + 1 : 0, step - this.step);
    bytes[colon] = Char.Colon;
    const size = isKnown
      ? putHexadecimal(bytes, colon + 1, digits, first, end)
      : putUnknown(bytes, colon + 1, digits, first, end);
    if (replaces && endsAlike(bytes, before, size, size - colon)) return;
    this.size = size;
    this.step = step;
  }

  /** The last two changes move to the new piece, since they may be looked at again. */
  private makeRoom(more: number): void {
    const { bytes, size } = this;
    const kept = this.startOfLast(this.startOfLast(size));
    this.full.push(bytes.subarray(0, kept));
    this.bytes = new Uint8Array(Math.min(2 * bytes.length, MAX_PIECE) + 4 * (size - kept + more));
    this.bytes.set(bytes.subarray(kept, size));
    this.size = size - kept;
  }

  /** Where the change that ends here starts, with its space. */
  private startOfLast(end: number): number {
    let start = Math.max(end - 1, 0);
    while (start > 0 && this.bytes[start] !== Char.Space) start--;
    return start;
  }

  private takeBack(): void {
    const { bytes } = this;
    this.size = this.startOfLast(this.size);
    let steps = 0;
    for (let at = this.size; bytes[at] !== Char.Colon; at++)
      if (bytes[at] !== Char.Space) steps = 36 * steps + DIGITS.indexOf(bytes[at]);
    this.step -= steps;
  }
}

/** Whether the `count` bytes before two places are the same. */
function endsAlike(bytes: Uint8Array, first: number, second: number, count: number): boolean {
  if (count > first) return false;
  for (let back = 1; back <= count; back++) if (bytes[first - back] !== bytes[second - back]) return false;
  return true;
}

// Each of these returns where its text ends.

function putBase36(bytes: Uint8Array, start: number, value: number): number {
  const high = value < 36 ? 0 : Math.floor(value / 36);
  const place = high > 0 ? putBase36(bytes, start, high) : start;
  bytes[place] = DIGITS[value - 36 * high];
  return place + 1;
}

function putUnknown(bytes: Uint8Array, start: number, digits: DataView, first: number, end: number): number {
  bytes[start] = Char.Question;
  for (let at = first; at < end; at++) bytes[start + 1 + at - first] = digits.getUint8(at);
  return start + 1 + end - first;
}

function putHexadecimal(bytes: Uint8Array, start: number, digits: DataView, from: number, end: number): number {
  let at = from;
  while (at < end - 1 && digits.getUint8(at) === Char.Zero) at++;
  const odd = ((end - at - 1) & 3) + 1;
  bytes[start] = DIGITS[gather(bitsAt(digits, at)) >> (4 - odd)];
  let place = start + 1;
  for (at += odd; at + 8 <= end; at += 8) {
    const pair = PAIRS[gather((bitsAt(digits, at) << 4) | bitsAt(digits, at + 4))];
    bytes[place++] = pair;
    bytes[place++] = pair >> 8;
  }
  if (at < end) bytes[place++] = DIGITS[gather(bitsAt(digits, at))];
  return place;
}

/** The bits of four binary digits, one in each byte. */
function bitsAt(digits: DataView, at: number): number {
  return digits.getInt32(at, true) & 0x01010101;
}

/** The product brings the bits of four bytes together in its highest, with the first byte's highest. */
function gather(bits: number): number {
  return Math.imul(bits, 0x08040201) >>> 24;
}
