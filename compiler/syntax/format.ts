import type { Diagnostic } from '../source/diagnostic.js';
import { DEFAULT_LIMITS, type Limits } from '../source/limits.js';
import { LineIndex } from '../source/lines.js';
import type { SourceFile } from '../source/span.js';
import { sameTree } from './compare.js';
import { layOut } from './format/layout.js';
import { FileMatch } from './match-file.js';
import { parse } from './parse.js';
import { Reading } from './reading.js';

export type FormatResult = { readonly text: string } | { readonly diagnostics: readonly Diagnostic[] };

/** The file in the one style, or its syntax errors. */
export function format(file: SourceFile, limits: Limits = DEFAULT_LIMITS): FormatResult {
  const { tree, diagnostics } = parse(file, limits);
  if (diagnostics.length > 0) return { diagnostics };
  const reading = new Reading(file.text, new LineIndex(file), limits);
  const text = layOut(reading, new FileMatch(reading, { keepPunctuation: true }).run()!);
  if (text !== file.text) {
    // The result replaces the user's file, so a bug here must not pass unseen.
    const again = parse({ path: file.path, text }, { ...limits, fileSize: Infinity });
    if (again.diagnostics.length > 0 || !sameTree(tree.body, again.tree.body))
      throw new Error(`formatting would change the meaning of ${file.path}`);
  }
  return { text };
}
