import { DesignError } from '../source/diagnostic.js';
import type { Comment } from './ast.js';
import { ENTRIES, EXPECTATIONS, type Rule } from './generated/rules.js';
import { Matcher, TooDeep, type Match, type MatcherOptions } from './matcher.js';
import type { Extent, Reading } from './reading.js';

const SPACE = 32;

/** The furthest place that the grammar reached, and the rules and texts that would have fitted there. */
export interface Mismatch {
  readonly position: number;
  readonly expected: ReadonlySet<string>;
}

/** One run of the grammar over a text. */
export class FileMatch {
  /** The last string read that runs over a line end: perhaps its quote was never closed. */
  longString?: Extent;
  private readonly matcher: Matcher;
  private readonly commentEnds = new Map<number, number>();
  /** For a line that opens heredocs, where the next one's body starts. */
  private readonly nextBody = new Map<number, number>();

  constructor(
    private readonly reading: Reading,
    options: Pick<MatcherOptions, 'keepPunctuation' | 'onStatement'>,
  ) {
    const onWatched = (rule: Rule, start: number, end: number): void => {
      if (rule === 'comment') this.commentEnds.set(start, end);
      else if (rule === 'heredoc') this.liftHeredoc({ start, end });
      else if (reading.text({ start, end }).includes('\n')) this.longString = { start, end };
    };
    this.matcher = new Matcher(reading.source, { ...options, maxDepth: reading.limits.nesting, onWatched });
  }

  /** The match of the whole file. Throws a `DesignError` for a fault that leaves no way to read on. */
  run(): Match | undefined {
    try {
      return this.matcher.match(ENTRIES.Program, 0);
    } catch (error) {
      if (error instanceof DesignError) throw error;
      // With the limit raised far enough, the stack runs out first.
      if (!(error instanceof TooDeep || error instanceof RangeError)) throw error;
      const start = Math.min(this.matcher.position, this.reading.source.length);
      const depth = error instanceof TooDeep ? `more than ${this.reading.limits.nesting} levels deep` : 'too deeply';
      return this.reading.exceed({ start, end: start + 1 }, 'nesting', `this is nested ${depth}`);
    }
  }

  get mismatch(): Mismatch {
    const { missedAt } = this.matcher;
    const position = missedAt.reduce((furthest, at) => Math.max(furthest, at), 0);
    return { position, expected: new Set(EXPECTATIONS.filter((_, index) => missedAt[index] === position)) };
  }

  get comments(): Comment[] {
    return [...this.commentEnds]
      .sort(([a], [b]) => a - b)
      .map(([start, end]) => ({ text: this.reading.text({ start, end }), span: this.reading.span({ start, end }) }));
  }

  /** Reads a heredoc's body and blanks it, so that the grammar sees only the opening token. */
  private liftHeredoc(opener: Extent): void {
    const reading: Reading = this.reading;
    if (reading.heredocs.has(opener.start)) return;
    const quotedTag = reading.text(opener).slice('<<~'.length);
    const [tag, raw] = [quotedTag.replace(/['"]/g, ''), quotedTag.startsWith("'")];
    const openingLine = reading.lines.lineAt(opener.start);
    const first = this.nextBody.get(openingLine) ?? openingLine + 1;
    let last = first;
    while (last <= reading.lines.count && reading.lines.textOf(last).trim() !== tag) last++;
    if (last > reading.lines.count)
      reading.fail(opener, 'this heredoc is never closed', `end it with a line that holds only \`${tag}\``);

    const lines: Match[] = [];
    for (let start = reading.lines.startOf(first); start < reading.lines.startOf(last); start = lines.at(-1)!.end) {
      const end = reading.source.indexOf('\n', start) + 1;
      const line: Match | undefined = raw
        ? { rule: 'HeredocLine', start, end, children: [] }
        : this.matcher.match(ENTRIES.HeredocLine, start);
      if (!line || line.end > reading.lines.startOf(last))
        reading.fail(
          { start: reading.source.indexOf('#{', start), end: end - 1 },
          'this `#{` does not hold a whole expression and its `}`',
          `to keep the text as it stands, write \`\\#{\` or open the heredoc with \`<<~'${tag}'\``,
        );
      lines.push(line);
    }
    const body = { start: reading.lines.startOf(first), end: reading.lines.endOf(last) };
    reading.heredocs.set(opener.start, { ...body, lines, raw });
    this.nextBody.set(openingLine, last + 1);
    this.matcher.codes.fill(SPACE, body.start, body.end);
  }
}
