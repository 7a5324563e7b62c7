/** A decoded file. `text` has no byte-order mark, and its lines end in `\n`. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

/** A stretch of a file. `start` and `end` index its text; `line` and `column` count from 1 and locate `start`. */
export interface Span {
  readonly file: string;
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
}

export function describeSpan(span: Span): string {
  return `${span.file}:${span.line}:${span.column}`;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}
