import { fstatSync, statSync, writeSync } from 'node:fs';
import { errorCode, reasonFor } from '../../runtime/files/reason.js';

const FLUSH_BYTES = 2 ** 16;
const COLOURS = { good: 32, bad: 31, faint: 2 };

/**
 * Standard output and standard error. Writes are synchronous, so the two stay in order and a slow reader holds the
 * simulation back instead of filling memory.
 */
export class Terminal {
  /** Why a stream takes no more: `closed` when its reader has gone. */
  fault?: string;
  onFault?: () => void;
  color = false;
  /** Whether standard error is a screen. */
  readonly isScreen = mayBeTerminal(2) && process.stderr.isTTY && process.env.TERM !== 'dumb';
  private pending: Uint8Array[] = [];
  private pendingBytes = 0;
  private showsProgress = false;

  constructor() {
    this.setColor('auto');
  }

  setColor(when: 'auto' | 'always' | 'never'): void {
    this.color = when === 'always' || (when === 'auto' && this.isScreen && !process.env.NO_COLOR);
  }

  get columns(): number {
    return (this.isScreen && process.stderr.columns) || 100;
  }

  paint(colour: keyof typeof COLOURS, text: string): string {
    return this.color ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }

  /** To standard output, once there is enough or something else is written. */
  print(text: string | Uint8Array): void {
    const bytes = typeof text === 'string' ? Buffer.from(text) : text;
    this.pending.push(bytes);
    this.pendingBytes += bytes.length;
    if (this.pendingBytes >= FLUSH_BYTES) this.flush();
  }

  /** A line to standard error. */
  say(line: string): void {
    this.flush();
    this.write(2, Buffer.from(`${line}\n`));
  }

  /** A line that the next write replaces. Only a screen shows it. */
  progress(text: string): void {
    this.flush();
    if (!this.isScreen) return;
    this.write(2, Buffer.from(this.paint('faint', text.slice(0, this.columns - 1))));
    this.showsProgress = true;
  }

  flush(): void {
    if (this.showsProgress) this.write(2, Buffer.from('\r\x1b[K'));
    this.showsProgress = false;
    if (this.pendingBytes > 0) this.write(1, Buffer.concat(this.pending));
    [this.pending, this.pendingBytes] = [[], 0];
  }

  private write(stream: 1 | 2, bytes: Uint8Array): void {
    // A Windows console needs its text converted, which only Node's streams do.
    const asStream = process.platform === 'win32' && (stream === 1 ? process.stdout : process.stderr);
    if (asStream && asStream.isTTY) return void asStream.write(bytes);
    for (let done = 0; done < bytes.length && this.fault !== 'closed';) {
      try {
        done += writeSync(stream, bytes, done);
      } catch (error) {
        if (errorCode(error) !== 'EAGAIN') return this.fail(error);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }

  private fail(error: unknown): void {
    this.fault ??= ['EPIPE', 'ECONNRESET', 'EOF'].includes(errorCode(error) ?? '') ? 'closed' : reasonFor(error);
    this.onFault?.();
  }
}

/** Rules out files, pipes and /dev/null without loading Node's streams, which takes 5 ms. */
function mayBeTerminal(stream: number): boolean {
  const stats = fstatSync(stream);
  return stats.isCharacterDevice() && stats.rdev !== statSync('/dev/null', { throwIfNoEntry: false })?.rdev;
}
