import { basename, dirname, extname, join } from 'node:path';
import {
  DiagnosticSeverity,
  DiagnosticTag,
  type Diagnostic as EditorDiagnostic,
  type Hover,
  type Location,
} from 'vscode-languageserver/node.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import type { LineIndex } from '../../compiler/source/lines.js';
import { packageFile } from '../../compiler/source/packages.js';
import { describeSpan, type Span } from '../../compiler/source/span.js';
import type { Node } from '../../compiler/syntax/ast.js';
import { codeOnly } from '../../compiler/syntax/errors/error-site.js';
import { diskFiles } from '../../runtime/files/disk.js';
import type { Document } from './document.js';
import { holds } from './name-index.js';
import { rangeOf, uriOf } from './positions.js';

const MAX_RELATED = 20;

function locate(document: Document, span: Span): Location[] {
  const lines = document.linesOf(span.file);
  const uri = span.file === document.file.path ? document.uri : uriOf(span.file);
  return lines ? [{ uri, range: rangeOf(lines, span) }] : [];
}

function requires(document: Document): Node[] {
  return document.parsed.tree.body.filter((node) => node.kind === 'command' && node.keyword === 'require');
}

/** The file that a `require` loaded. */
function requiredPath(document: Document, node: Node): string | undefined {
  const argument = node.kind === 'command' ? node.args[0]?.value : undefined;
  const name = argument?.kind === 'string' ? argument.parts[0] : undefined;
  if (typeof name !== 'string') return undefined;
  const stem = (path: string): string => basename(path, extname(path));
  const candidates = document.required.map(({ path }) => path).filter((path) => stem(path) === stem(name));
  const own = document.file.path;
  const places = [join(dirname(own), name), packageFile(diskFiles(), name, own).path];
  const exact = places.flatMap((place) => candidates.filter((path) => path === place || path === `${place}.hdl`));
  return exact[0] ?? candidates.find((path) => /stdlib[\\/]/.test(path) === name.startsWith('std/')) ?? candidates[0];
}

/** A fault in another file is shown at the line of this one that led to it. */
export function editorDiagnostic(document: Document, diagnostic: Diagnostic): EditorDiagnostic {
  const { span, label, related = [], trace = [], hint, code } = diagnostic;
  const isForeign = span !== undefined && span.file !== document.file.path;
  const place = isForeign
    ? (
        trace.find((step) => step.span.file === document.file.path) ??
        requires(document).find((node) => requiredPath(document, node) === span.file) ??
        requires(document)[0]
      )?.span
    : span;
  const labels = [...(isForeign ? [{ span, text: label ?? 'the fault is here' }] : []), ...related, ...trace];
  const message = isForeign ? `${describeSpan(span)}: ${diagnostic.message}` : diagnostic.message;
  return {
    range: rangeOf(document.lines, place ?? { start: 0, end: 0 }),
    severity: diagnostic.severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: 'hdlc',
    code,
    message: [message, label, hint && `hint: ${hint}`].filter(Boolean).join('\n'),
    tags: code === 'unused' ? [DiagnosticTag.Unnecessary] : undefined,
    relatedInformation: labels
      .slice(0, MAX_RELATED)
      .flatMap((each) => locate(document, each.span).map((location) => ({ location, message: each.text }))),
  };
}

/** The comment lines just above a line, or else the comment at its end. */
function docComment(lines: LineIndex, line: number): string {
  let first = line;
  while (
    first > 1 &&
    lines
      .textOf(first - 1)
      .trimStart()
      .startsWith('#')
  )
    first--;
  const above = Array.from({ length: line - first }, (_, index) => lines.textOf(first + index));
  const comments = above.length > 0 ? above : [lines.textOf(line).slice(codeLength(lines.textOf(line)))];
  return comments
    .map((comment) => comment.replace(/^\s*#* ?/, ''))
    .join('\n')
    .trim();
}

function codeLength(line: string): number {
  return codeOnly(line).trimEnd().length;
}

function fenced(text: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}hdl\n${text}\n${fence}`;
}

export function hover(document: Document, offset: number): Hover | null {
  const occurrence = document.occurrenceAt(offset);
  if (!occurrence) return null;
  const { span, definition, descriptions } = occurrence;
  const name = document.file.text.slice(span.start, span.end);
  const lines = definition && document.linesOf(definition.file);
  const written = lines?.textOf(definition!.line).slice(0, 200);
  const parts = [
    written && fenced(written.slice(0, codeLength(written)).trim()),
    descriptions.length > 0 && fenced(descriptions.map((description) => `${name}: ${description}`).join('\n')),
    lines && docComment(lines, definition!.line),
  ].filter(Boolean);
  if (parts.length === 0) return null;
  return { contents: { kind: 'markdown', value: parts.join('\n\n') }, range: rangeOf(document.lines, span) };
}

export function definition(document: Document, offset: number): Location[] {
  const require = requires(document).find(({ span }) => holds(span, document.file.path, offset));
  const file = require && requiredPath(document, require);
  const target = file ? { file, start: 0, end: 0, line: 1, column: 1 } : document.occurrenceAt(offset)?.definition;
  return target ? locate(document, target) : [];
}

/** Searches the open documents and all that they require. */
export function references(
  document: Document,
  offset: number,
  open: readonly Document[],
  withDefinition: boolean,
): Location[] {
  const target = document.occurrenceAt(offset)?.definition;
  if (!target) return [];
  const isTarget = (span?: Span): boolean => span?.file === target.file && span.start === target.start;
  const found = new Map<string, Location[]>();
  if (withDefinition) found.set(describeSpan(target), locate(document, target));
  for (const each of open)
    for (const { span, definition } of each.occurrences)
      if (isTarget(definition) && !isTarget(span)) found.set(describeSpan(span), locate(each, span));
  return [...found.values()]
    .flat()
    .sort((a, b) => a.uri.localeCompare(b.uri) || a.range.start.line - b.range.start.line);
}
