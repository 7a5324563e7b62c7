import type { Match } from '../matcher.js';
import type { Heredoc, Reading } from '../reading.js';
import { heredocMargin } from '../literals.js';

export const INDENT = 2;

/** Where a token goes. */
export interface TokenPlacement {
  /** Its column if it starts a line. */
  readonly indent: number;
  /** The column of comment lines just above it, when it closes or divides a block. */
  readonly inner?: number;
  readonly divides?: boolean;
}

interface Line {
  code: string;
  /** A comment, and the column where the author had it. */
  comment?: { readonly text: string; readonly column: number };
  /** Part of a heredoc. */
  readonly verbatim?: boolean;
}

/** The formatted text as it grows. It takes the comments and heredocs from between the tokens that it is given. */
export class Page {
  /** The indentation that a bracket opened now hangs from. */
  base = 0;
  private readonly lines: Line[] = [{ code: '' }];
  /** Comment lines wait to learn their indentation from the next token. */
  private waiting: Line[] = [];
  private heredocs: { readonly heredoc: Heredoc; readonly indent: number }[] = [];
  private glued = false;
  private done = 0;
  column = 0;

  constructor(private readonly reading: Reading) {}

  private get line(): Line {
    return this.lines.at(-1)!;
  }

  /** Leaves no space before the next token. */
  glue(): void {
    this.glued = true;
  }

  /** Writes a token and returns its column. */
  put(token: Match, { indent, inner = indent, divides }: TokenPlacement): number {
    this.readGap(token.start);
    this.done = token.end;
    let text = this.reading.text(token);
    if (text === '\n') {
      this.endLine();
      return 0;
    }
    if (!['QuotedString', 'plainString', 'bits'].includes(token.rule)) text = text.replace(/(?:\s|\\\n)+/g, ' ').trim();

    let space = this.glued ? '' : ' ';
    if (this.line.code === '') {
      const { column } = this.reading.span(token);
      this.placeComments((comment) => (divides && comment <= column ? indent : inner));
      space = ' '.repeat(indent);
      this.base = indent;
    }
    const column = this.column + space.length;
    this.line.code += space + text;
    this.column = text.includes('\n') ? text.length - text.lastIndexOf('\n') - 1 : column + text.length;
    this.glued = false;
    if (token.rule === 'heredoc')
      this.heredocs.push({ heredoc: this.reading.heredocs.get(token.start)!, indent: this.base });
    return column;
  }

  finish(): string {
    this.readGap(this.reading.source.length);
    this.endLine();
    this.placeComments(() => 0);
    const isBlank = (line?: Line): boolean => !line || (line.code === '' && !line.comment && !line.verbatim);
    const kept = this.lines.filter((line, index) => !isBlank(line) || !isBlank(this.lines[index - 1]));
    if (isBlank(kept.at(-1))) kept.pop();
    return joinLines(kept);
  }

  private readGap(end: number): void {
    while (this.done < end) {
      const start = this.done;
      const letter = this.reading.source[this.done++];
      if (letter === '#') {
        this.done = this.reading.lines.endOf(this.reading.lines.lineAt(start));
        const extent = { start, end: this.done };
        this.line.comment = { text: this.reading.text(extent).trimEnd(), column: this.reading.span(extent).column };
      } else if (letter === '\\') {
        this.done++;
        if (this.line.code === '') continue;
        this.line.code += ' \\';
        this.endLine();
      } else if (letter === '\n') this.endLine();
    }
  }

  private placeComments(indentFor: (column: number) => number): void {
    for (const line of this.waiting) line.code = ' '.repeat(indentFor(line.comment!.column));
    this.waiting = [];
  }

  private endLine(): void {
    if (this.line.code === '' && this.line.comment) this.waiting.push(this.line);
    for (const { heredoc, indent } of this.heredocs) this.putHeredoc(heredoc, indent);
    // The line end after a heredoc's tag comes next, and starts the new line.
    if (this.heredocs.length === 0) this.lines.push({ code: '' });
    this.heredocs = [];
    this.column = 0;
  }

  private putHeredoc(heredoc: Heredoc, indent: number): void {
    const margin = heredocMargin(this.reading, heredoc);
    for (const line of heredoc.lines) {
      const text = this.reading.text(line).slice(0, -1).slice(margin);
      this.lines.push({ code: text && ' '.repeat(indent + INDENT) + text, verbatim: true });
    }
    const tag = this.reading.lines.textOf(this.reading.lines.lineAt(heredoc.end)).trim();
    this.lines.push({ code: ' '.repeat(indent) + tag, verbatim: true });
    this.done = heredoc.end;
  }
}

/** A comment stands one space after its code, except that a run which the author lined up stays lined up. */
function joinLines(lines: readonly Line[]): string {
  const trailing = (line?: Line): number | undefined => (line?.code.trim() ? line.comment?.column : undefined);
  const texts: string[] = [];
  for (let first = 0; first < lines.length;) {
    const column = trailing(lines[first]);
    let end = first + 1;
    while (column !== undefined && trailing(lines[end]) === column && !lines[end].code.includes('\n')) end++;
    const run = lines.slice(first, end);
    const lastRow = (code: string): number => [...code.slice(code.lastIndexOf('\n') + 1)].length;
    const width = column === undefined ? 0 : run.reduce((most, { code }) => Math.max(most, lastRow(code) + 1), 0);
    for (const { code, comment } of run)
      texts.push(`${code}${width > 0 ? ' '.repeat(width - lastRow(code)) : ''}${comment?.text ?? ''}\n`);
    first = end;
  }
  return texts.join('');
}
