// Turns text into the tree of `ast.ts`. The syntax is stated only in `grammar/hdl.ohm`, which the build compiles to
// plain functions over `matcher.ts`; `statements.ts` and `expressions.ts` make nodes of what they match. Errors are
// explained in `errors/`, so that the grammar need describe only what is right.
import { DesignError, errorAt, type Diagnostic } from '../source/diagnostic.js';
import { DEFAULT_LIMITS, limitHint, type Limits } from '../source/limits.js';
import { LineIndex } from '../source/lines.js';
import type { SourceFile } from '../source/span.js';
import type { Node, ParseResult } from './ast.js';
import { diagnose } from './errors/diagnose.js';
import { FileMatch, type MatchFailure } from './match-file.js';
import { NO_CHILDREN } from './matcher.js';
import { Reading, type BuiltStatement } from './reading.js';
import { buildStatement } from './statements.js';

const MAX_ERRORS = 20;
/** Characters that may be read again in the search for further errors. */
const MAX_REREAD_CHARACTERS = 2_000_000;

interface Attempt extends ParseResult {
  readonly mismatch?: MatchFailure;
}

/** Builds each statement's node as soon as it is matched, so that memory holds little but the tree. */
function attempt(reading: Reading): Attempt {
  const diagnostics: Diagnostic[] = [];
  const report = (error: unknown): void => {
    if (!(error instanceof DesignError)) throw error;
    if (diagnostics.length < MAX_ERRORS) diagnostics.push(error.diagnostic);
  };
  const body: Node[] = [];
  const run: FileMatch = new FileMatch(reading, {
    onStatement(match): BuiltStatement {
      let node: Node | undefined;
      try {
        node = buildStatement(reading, match);
      } catch (error) {
        report(error);
      }
      if (node && run.isAtTopLevel) body.push(node);
      return { rule: match.rule, start: match.start, end: match.end, children: NO_CHILDREN, node };
    },
  });
  let mismatch: MatchFailure | undefined;
  try {
    if (!run.run()) mismatch = run.mismatch;
  } catch (error) {
    report(error);
  }
  return { tree: { body, comments: run.comments }, diagnostics, mismatch };
}

/**
 * After a syntax error, the faulty text is patched without moving anything and the file is read again. That finds
 * further errors, and leaves a tree of all that was sound.
 */
export function parse(file: SourceFile, limits: Limits = DEFAULT_LIMITS): ParseResult {
  const lines = new LineIndex(file);
  if (file.text.length > limits.fileSize) {
    const message = `this file is larger than ${limits.fileSize} bytes`;
    const diagnostics = [errorAt(lines.span(0, 0), 'limit', message, { hint: limitHint('fileSize') })];
    return { tree: { body: [], comments: [] }, diagnostics };
  }
  const found: Diagnostic[] = [];
  let [source, reread, trustsBalance] = [file.text, 0, true];
  for (let round = 1; ; round++) {
    const reading = new Reading(source, lines, limits);
    const { tree, diagnostics, mismatch } = attempt(reading);
    if (mismatch) {
      const fault = diagnose(reading, mismatch);
      const isEcho = found.some(({ span }) => span!.line === fault.diagnostic.span!.line);
      if (!isEcho && (trustsBalance || !fault.isAboutBalance)) found.push(fault.diagnostic);
      trustsBalance &&= fault.keepsBalance;
      reread += source.length;
      if (fault.patched !== source && round < MAX_ERRORS && reread < MAX_REREAD_CHARACTERS) {
        source = fault.patched;
        continue;
      }
    }
    const all = [...found, ...diagnostics].sort((a, b) => a.span!.start - b.span!.start);
    return { tree, diagnostics: all.slice(0, MAX_ERRORS) };
  }
}
