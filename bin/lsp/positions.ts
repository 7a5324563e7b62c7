import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Position, Range } from 'vscode-languageserver/node.js';
import type { LineIndex } from '../../compiler/source/lines.js';

/** A document that is not a file keeps its URI as its path. */
export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

export function uriOf(path: string): string {
  return /^[a-z][\w+.-]+:/i.test(path) ? path : pathToFileURL(path).href;
}

export function offsetOf(lines: LineIndex, { line, character }: Position): number {
  if (line >= lines.count) return lines.file.text.length;
  return Math.min(lines.startOf(line + 1) + character, lines.endOf(line + 1));
}

function positionOf(lines: LineIndex, offset: number): Position {
  const line = lines.lineAt(offset);
  return { line: line - 1, character: offset - lines.startOf(line) };
}

export function rangeOf(lines: LineIndex, { start, end }: { readonly start: number; readonly end: number }): Range {
  return { start: positionOf(lines, start), end: positionOf(lines, end) };
}
