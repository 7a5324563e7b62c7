/**
 * The lowest floor: diagnostics, and the budgets that make every compilation end. It knows places in the source and
 * nothing of values or hardware, so anything above can fail, warn or count work with it alone.
 *
 * An error is thrown, and the interpreter catches it at the end of the statement. A warning is only noted.
 */

import { DesignError, errorAt, warningAt } from '../../source/diagnostic.js';
import type { Diagnostic, DiagnosticCode, DiagnosticDetails, Label, WarningCode } from '../../source/diagnostic.js';
import { contains } from '../../source/span.js';
import type { SourceFile, Span } from '../../source/span.js';
import { closestName } from '../../source/suggest.js';
import { abridged } from './wording.js';

/** Unwinds a statement whose fault has been reported already. */
export class AlreadyReported {}

const MAX_ERRORS = 50;

/** The message of the one limit that depends on the thread, rather than on `Limits`. */
export const OUT_OF_STACK = 'this is nested too deeply, or contains itself';

/** The files that have been read so far. */
interface Files {
  readonly sources: ReadonlyMap<string, SourceFile>;
  isLibrary(path: string): boolean;
}

/** The errors and warnings of one elaboration, and the place to blame for the next. */
export class Reporter {
  /** The expression being evaluated, to blame for faults that have no better place. */
  at!: Span;
  /** The calls and instances in progress, outermost first. */
  readonly frames: Label[] = [];
  readonly diagnostics: Diagnostic[] = [];
  private readonly reported = new Set<string>();
  private errors = 0;

  constructor(private readonly files: Files) {}

  fail(span: Span, code: DiagnosticCode, message: string, details?: DiagnosticDetails): never {
    throw new DesignError(this.traced(errorAt(span, code, message, details)));
  }

  failHere(code: DiagnosticCode, message: string, details?: DiagnosticDetails): never {
    return this.fail(this.at, code, message, details);
  }

  warn(span: Span, code: WarningCode, message: string, details?: DiagnosticDetails): void {
    if (!this.isLibrary(span.file)) this.warnCaller(span, code, message, details);
  }
  warnHere(code: WarningCode, message: string, details?: DiagnosticDetails): void {
    this.warn(this.at, code, message, details);
  }

  /** Warns even inside the library, of a value that the user's line handed to it. */
  warnCaller(span: Span, code: WarningCode, message: string, details?: DiagnosticDetails): void {
    this.add(this.traced(warningAt(span, code, message, details)));
  }

  failUnknown(span: Span, message: string, name: string, candidates: Iterable<string>, otherHint?: string): never {
    const closest = closestName(name, candidates);
    return this.fail(span, 'unknown-name', message, { hint: closest ? `did you mean \`${closest}\`?` : otherHint });
  }

  failDuplicate(span: Span, name: string, first: Span | undefined): never {
    return this.fail(span, 'duplicate', `\`${name}\` is defined twice`, {
      related: first && first !== span ? [{ span: first, text: 'first defined here' }] : [],
      hint:
        first === span
          ? `this line runs more than once; build each name from a string, as in "${name}_#{i}"`
          : 'rename one of them',
    });
  }

  /** Keeps one diagnostic for each place and code, however often the line runs. */
  add(diagnostic: Diagnostic): void {
    const key = keyOf(diagnostic);
    if (this.reported.has(key) || this.errors >= MAX_ERRORS) return;
    this.reported.add(key);
    if (diagnostic.severity === 'error') this.errors++;
    this.diagnostics.push(diagnostic);
  }

  /** Forgets the warnings that came after the first `count` diagnostics. */
  retractWarnings(count: number): void {
    for (const diagnostic of this.diagnostics.splice(count)) {
      if (diagnostic.severity === 'error') this.diagnostics.push(diagnostic);
      else this.reported.delete(keyOf(diagnostic));
    }
  }

  isLibrary(path: string): boolean {
    return this.files.isLibrary(path);
  }

  /** This place, or if it is in the library, the user's line that led there. The `skipped` outermost calls do not count. */
  userLine(span: Span, skipped = 0): Span {
    const places = [...this.frames.slice(skipped).map((frame) => frame.span), span];
    return places.findLast(({ file }) => !this.isLibrary(file)) ?? span;
  }

  /** The source text, on one line. */
  excerpt(span: Span): string {
    const text = this.files.sources.get(span.file)?.text.slice(span.start, Math.min(span.end, span.start + 400)) ?? '';
    return text.replace(/\s*\n\s*/g, ' ');
  }

  quote(span: Span): string {
    return `\`${abridged(this.excerpt(span))}\``;
  }

  /** A fault inside the standard library is blamed on the user's line that led there. */
  private traced(diagnostic: Diagnostic): Diagnostic {
    const { span } = diagnostic;
    const trace = this.frames.toReversed();
    // A fault in the arguments of a call is not inside that call.
    if (diagnostic.code === 'argument' && span && trace.length && contains(trace[0].span, span)) trace.shift();
    const user = span && this.isLibrary(span.file) ? trace.findIndex((frame) => !this.isLibrary(frame.span.file)) : -1;
    if (!span || user < 0) return { ...diagnostic, trace };
    const related = [{ span, text: diagnostic.label ?? 'in the library, here' }, ...(diagnostic.related ?? [])];
    return { ...diagnostic, span: trace[user].span, label: undefined, related, trace: trace.slice(user + 1) };
  }
}

function keyOf({ span, code }: Diagnostic): string {
  return `${span?.file}:${span?.start}:${code}`;
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}
