import type { PrintEvent } from '../../compiler/backends/software/program.js';
import type { RunOptions } from './options.js';
import { formatBytes, formatLine, lineOf } from './text.js';

const LINE_END = 10;

/** Delivers what a test prints and writes. Listeners get whole lines, so the text of `print` waits for its line's end. */
export class Output {
  private pending: Uint8Array[] = [];

  constructor(private readonly options: Pick<RunOptions, 'onPrint' | 'onWrite'>) {}

  take({ text, origin, output }: PrintEvent, payload: Int32Array): void {
    const { onPrint, onWrite } = this.options;
    if (output?.file !== undefined) return onWrite?.(output.file, formatBytes(text, payload));
    if (!onPrint) return;
    if (origin === 'hardware') return onPrint(formatLine(text, payload, 'hardware'));
    if (!output && this.pending.length === 0) return onPrint(formatLine(text, payload, 'test'));
    let rest = formatBytes(output ? text : [...text, '\n'], payload);
    for (let end = rest.indexOf(LINE_END); end >= 0; end = rest.indexOf(LINE_END)) {
      this.pending.push(rest.subarray(0, end));
      this.endLine();
      rest = rest.subarray(end + 1);
    }
    if (rest.length > 0) this.pending.push(rest);
  }

  /** Delivers the line that was begun, if there is one. */
  endLine(): void {
    if (this.pending.length > 0) this.options.onPrint?.(lineOf(Buffer.concat(this.pending), 'test'));
    this.pending = [];
  }
}
