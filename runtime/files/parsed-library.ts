import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { DEFAULT_LIMITS } from '../../compiler/source/limits.js';
import type { Limits } from '../../compiler/source/limits.js';
import { decodeSource } from '../../compiler/source/decode.js';
import type { SourceFile } from '../../compiler/source/span.js';
import type { ParseResult, SyntaxTree } from '../../compiler/syntax/ast.js';
import { parse } from '../../compiler/syntax/parse.js';
import { listFiles } from './find.js';
import { packagePath } from './package.js';

/** Stand-ins for what JSON cannot hold, and for the path, which depends on where hdlc is installed. */
type Stored = { $integer: string } | { $span: [start: number, end: number, line: number, column: number] };

function storedTreePath(sourcePath: string): string {
  return packagePath('dist/stdlib', `${basename(sourcePath)}.json`);
}

/** A file's text and tree as JSON. */
export function storeTree(file: SourceFile, tree: SyntaxTree): string {
  return JSON.stringify({ text: file.text, tree }, (_key, value): Stored | unknown => {
    if (typeof value === 'bigint') return { $integer: String(value) };
    return value?.file === file.path ? { $span: [value.start, value.end, value.line, value.column] } : value;
  });
}

/** The tree that `storeTree` wrote, unless the file has changed since. */
export function restoreTree(file: SourceFile, json: string): SyntaxTree | undefined {
  const restore = (value: Record<string, unknown> | Stored): unknown => {
    if ('$integer' in value) return BigInt(value.$integer as string);
    if ('$span' in value) {
      const [start, end, line, column] = value.$span as number[];
      return { file: file.path, start, end, line, column };
    }
    for (const key in value) {
      if (typeof value[key] === 'object' && value[key]) value[key] = restore(value[key] as Record<string, unknown>);
    }
    return value;
  };
  const { text, tree } = JSON.parse(json);
  return text === file.text ? (restore(tree) as SyntaxTree) : undefined;
}

/** Parses a file, or takes its tree from the build if it is one of the standard library's. */
export function parseOrRestore(file: SourceFile, limits: Limits): ParseResult {
  const isStored = file.path.startsWith(packagePath('stdlib')) && limits.nesting >= DEFAULT_LIMITS.nesting;
  const json = isStored && existsSync(storedTreePath(file.path)) && readFileSync(storedTreePath(file.path), 'utf8');
  const tree = json && restoreTree(file, json);
  return tree ? { tree, diagnostics: [] } : parse(file, limits);
}

/** For the build. */
export function storeStandardLibrary(): void {
  mkdirSync(packagePath('dist/stdlib'), { recursive: true });
  for (const path of listFiles(packagePath('stdlib'), () => true).filter((path) => path.endsWith('.hdl'))) {
    const file = decodeSource(path, readFileSync(path));
    const { tree, diagnostics } = parse(file);
    if (diagnostics.length === 0) writeFileSync(storedTreePath(path), storeTree(file, tree));
  }
}
