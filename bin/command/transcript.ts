/** For each text of a JUnit case. CI servers refuse large reports. */
export const MAX_REPORTED_BYTES = 2 ** 16;

/** For each text in JSON. */
export const MAX_KEPT_BYTES = 2 ** 26;

/** Room for the line that says what was left out. */
const NOTICE_BYTES = 64;

/** Gathers text. Past a limit it keeps only the start and the end, where a failure's cause is likely to be. */
export class Transcript {
  private head: Uint8Array[] = [];
  private tail: Uint8Array[] = [];
  private tailBytes = 0;
  private total = 0;
  private readonly half: number;

  constructor(private readonly limit: number) {
    this.half = (limit - NOTICE_BYTES) / 2;
  }

  add(bytes: Uint8Array): void {
    const room = Math.max(0, this.half - this.total);
    this.total += bytes.length;
    if (room > 0) this.head.push(bytes.subarray(0, room));
    if (room >= bytes.length) return;
    this.tail.push(bytes.subarray(room));
    this.tailBytes += bytes.length - room;
    if (this.tailBytes <= 2 * this.limit) return;
    this.tail = [Buffer.concat(this.tail).subarray(-this.half)];
    this.tailBytes = this.half;
  }

  /** The text so far, which it then forgets. */
  take(): string {
    const { head, tail, half, total } = this;
    [this.head, this.tail, this.tailBytes, this.total] = [[], [], 0, 0];
    if (total <= this.limit) return Buffer.concat([...head, ...tail]).toString();
    const notice = `\n[${total - 2 * half} bytes are left out]\n`;
    return Buffer.concat([...head, Buffer.from(notice), Buffer.concat(tail).subarray(-half)]).toString();
  }
}

export function abridge(text: string): string {
  const transcript = new Transcript(MAX_REPORTED_BYTES);
  transcript.add(Buffer.from(text));
  return transcript.take();
}
