import { getOrAdd } from '../../compiler/source/maps.js';
import type { Diagnostic, Label } from '../../compiler/source/diagnostic.js';
import { LineIndex } from '../../compiler/source/lines.js';
import type { SourceFile, Span } from '../../compiler/source/span.js';
import type { Result } from './result.js';

/** Turns the compiler's values into the documented JSON, which stays the same when they change. */
export class JsonShapes {
  private readonly indexes = new Map<SourceFile, LineIndex>();

  constructor(private readonly sources: ReadonlyMap<string, SourceFile>) {}

  diagnostic({ severity, code, message, span, label, hint, related = [], trace = [] }: Diagnostic): object {
    const labels = (list: readonly Label[]): object[] =>
      list.map(({ span, text }) => ({ message: text, ...this.place(span) }));
    return {
      severity,
      code,
      message,
      ...this.place(span),
      label,
      hint,
      related: labels(related),
      trace: labels(trace),
    };
  }

  result({ kind, file, name, seed, status, seconds, data, diagnostics, output = '', files = [] }: Result): object {
    const faults = diagnostics.map((diagnostic) => this.diagnostic(diagnostic));
    return {
      kind,
      file,
      name,
      seed,
      status,
      seconds: +seconds.toFixed(3),
      ...data,
      diagnostics: faults,
      output,
      files,
    };
  }

  private place(span: Span | undefined): object {
    if (!span) return {};
    const { file, line, column } = span;
    const source = this.sources.get(file);
    const end = source && getOrAdd(this.indexes, source, () => new LineIndex(source)).span(span.end, span.end);
    return { file, line, column, endLine: end?.line ?? line, endColumn: end?.column ?? column };
  }
}
