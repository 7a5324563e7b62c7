import type { SourceFile, Span } from './span.js';

/** How many of the sorted offsets are below `offset`. */
export function countBelow(offsets: readonly number[], offset: number): number {
  let low = 0;
  let high = offsets.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (offsets[middle] < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Turns offsets in a file into lines and columns. */
export class LineIndex {
  private readonly starts = [0];
  /** Characters such as emoji take two offsets but one column. */
  private readonly secondHalves: number[];

  constructor(readonly file: SourceFile) {
    for (let at = file.text.indexOf('\n'); at >= 0; at = file.text.indexOf('\n', at + 1)) this.starts.push(at + 1);
    this.secondHalves = Array.from(file.text.matchAll(/[\udc00-\udfff]/g), (found) => found.index);
  }

  get count(): number {
    return this.starts.length;
  }

  /** The line, counted from 1, that holds an offset. */
  lineAt(offset: number): number {
    return countBelow(this.starts, offset + 1);
  }

  startOf(line: number): number {
    return this.starts[line - 1];
  }

  /** The offset of the line's `\n`, or of the end of the file. */
  endOf(line: number): number {
    return line < this.starts.length ? this.starts[line] - 1 : this.file.text.length;
  }

  textOf(line: number): string {
    return this.file.text.slice(this.startOf(line), this.endOf(line));
  }

  span(start: number, end: number): Span {
    const line = this.lineAt(start);
    const lineStart = this.startOf(line);
    const halves = countBelow(this.secondHalves, start) - countBelow(this.secondHalves, lineStart);
    return { file: this.file.path, start, end, line, column: start - lineStart - halves + 1 };
  }
}
