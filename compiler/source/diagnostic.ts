// `source/` holds what every stage needs to speak of a user's text: files, spans, diagnostics and limits. A diagnostic
// is plain data until `render.ts` prints it, so the terminal, JSON and editors get the same one. It is the lowest
// layer, so the helpers that all stages use (`maps.ts`) are here too.
import type { Span } from './span.js';

export const ERROR_CODES = [
  'syntax',
  'encoding',
  'file',
  'require-cycle',
  'duplicate',
  'unknown-name',
  'argument',
  'type',
  'index',
  'divide-by-zero',
  'truncation',
  'rebind',
  'unused-value',
  'misplaced',
  'direction',
  'undriven',
  'multiple-drivers',
  'comb-loop',
  'clock-crossing',
  'reset',
  'assertion',
  'raised',
  'limit',
  'top',
  'board',
  'synthesis',
  'timing',
  'unsupported',
  'invalid-ir',
] as const;

export const WARNING_CODES = [
  'unused',
  'missed-wrap',
  'enum-cast',
  'overwrite',
  'ambiguous',
  'lost-call',
  'lost-update',
  'warned',
  'hidden-crossing',
  'latch-loop',
  'glitch',
  'unknown-bits',
  'outside-interval',
  'count-wraps',
  'accidental-width',
  'narrow-inversion',
  'backward-range',
  'chained-comparison',
  'claim-message',
  'ignored',
  'unlike-ruby',
  'translation',
  'reset-polarity',
  'missed-reset',
  'unknown-key',
  'vacuous',
  'assumed',
  'fails-later',
  'unchecked',
  'zero-start',
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];
export type DiagnosticCode = (typeof ERROR_CODES)[number] | WarningCode;

export interface Label {
  readonly span: Span;
  readonly text: string;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly code: DiagnosticCode;
  readonly message: string;
  /** Missing only when no place in a file is at fault. */
  readonly span?: Span;
  /** Words to show under `span`. */
  readonly label?: string;
  /** Other places that explain the fault. */
  readonly related?: readonly Label[];
  /** The calls and instances that led here, innermost first. */
  readonly trace?: readonly Label[];
  readonly hint?: string;
}

export type DiagnosticDetails = Pick<Diagnostic, 'label' | 'related' | 'hint'>;

/** A fault in the user's input. Any other exception is a bug in hdlc. */
export class DesignError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.name = 'DesignError';
  }
}

export function errorAt(
  span: Span | undefined,
  code: DiagnosticCode,
  message: string,
  details: DiagnosticDetails = {},
): Diagnostic {
  return { severity: 'error', code, message, span, ...details };
}

export function warningAt(
  span: Span | undefined,
  code: WarningCode,
  message: string,
  details: DiagnosticDetails = {},
): Diagnostic {
  return { severity: 'warning', code, message, span, ...details };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}
