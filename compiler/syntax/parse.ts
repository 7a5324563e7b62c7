import { DesignError, errorAt, type Diagnostic } from '../source/diagnostic.js';
import { DEFAULT_LIMITS, type Limits } from '../source/limits.js';
import { LineIndex } from '../source/lines.js';
import type { SourceFile } from '../source/span.js';
import type { ParseResult } from './ast.js';
import { FileMatch } from './match-file.js';
import { bodyOf, Reading, type BuiltStatement } from './reading.js';
import { buildStatement } from './statements.js';

export function parse(file: SourceFile, limits: Limits = DEFAULT_LIMITS): ParseResult {
  const reading = new Reading(file.text, new LineIndex(file), limits);
  const diagnostics: Diagnostic[] = [];
  const attempt = <T>(action: () => T): T | undefined => {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      diagnostics.push(error.diagnostic);
      return undefined;
    }
  };
  const run = new FileMatch(reading, {
    onStatement: (match): BuiltStatement => ({
      ...match,
      children: [],
      node: attempt(() => buildStatement(reading, match)),
    }),
  });
  const program = attempt(() => run.run());
  if (!program && diagnostics.length === 0) {
    const { position } = run.mismatch;
    diagnostics.push(errorAt(reading.span({ start: position, end: position + 1 }), 'syntax', 'this does not fit here'));
  }
  return { tree: { body: program ? bodyOf(program) : [], comments: run.comments }, diagnostics };
}
