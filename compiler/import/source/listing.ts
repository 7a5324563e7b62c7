import { LineIndex } from '../../source/lines.js';
import type { SourceFile, Span } from '../../source/span.js';

/** A line of one of the user's files. */
export interface Origin {
  readonly lines: LineIndex;
  readonly line: number;
}

/** Verilog as a tool sees it, after includes, macros and adaptation, with the place that each line came from. */
export class Listing {
  readonly lines: LineIndex;

  constructor(
    readonly text: string,
    readonly origins: readonly (Origin | undefined)[],
  ) {
    this.lines = new LineIndex({ path: '', text });
  }

  static of(file: SourceFile): Listing {
    const lines = new LineIndex(file);
    return new Listing(
      file.text,
      Array.from({ length: lines.count }, (_, index) => ({ lines, line: index + 1 })),
    );
  }

  static joining(parts: readonly Listing[]): Listing {
    return new Listing(
      parts.map(({ text }) => text).join('\n'),
      parts.flatMap(({ origins }) => origins),
    );
  }

  /** Where some characters were written, or their whole line if they are not to be found on it. */
  span(start: number, end: number): Span | undefined {
    const line = this.lines.lineAt(start);
    const origin = this.origins[line - 1];
    if (!origin) return undefined;
    const piece = this.text.slice(start, Math.min(end, this.lines.endOf(line))).trimEnd();
    const written = origin.lines.textOf(origin.line);
    const first = origin.lines.startOf(origin.line);
    const guess = start - this.lines.startOf(line);
    const column = written.startsWith(piece, guess) ? guess : written.indexOf(piece);
    if (piece && column >= 0) return origin.lines.span(first + column, first + column + piece.length);
    return origin.lines.span(first + Math.max(0, written.search(/\S/)), first + written.trimEnd().length);
  }

  lineSpan(line: number): Span | undefined {
    if (line < 1 || line > this.lines.count) return undefined;
    return this.span(this.lines.startOf(line), this.lines.startOf(line));
  }

  /** Where the text at one of Yosys's places was written. */
  spanOf(place: string): Span | undefined {
    const range = this.rangeOf(place);
    return range && this.span(range.start, range.end);
  }

  /** The characters that Yosys means by `design.v:3.5-4.10`. */
  rangeOf(place: string): { start: number; end: number } | undefined {
    const found = /:([1-9]\d*)\.(\d+)(?:-(\d+)\.(\d+))?/.exec(place);
    if (!found || Number(found[1]) > this.lines.count) return undefined;
    const offset = (line: number, column: number): number =>
      Math.min(this.lines.startOf(line) + Math.max(0, column - 1), this.lines.endOf(line));
    const start = offset(Number(found[1]), Number(found[2]));
    const lastLine = Number(found[3]);
    return { start, end: lastLine >= 1 && lastLine <= this.lines.count ? offset(lastLine, Number(found[4])) : start };
  }
}
