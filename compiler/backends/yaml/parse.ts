import { parseDocument } from 'yaml';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { DiagnosticCode } from '../../source/diagnostic.js';
import { LineIndex } from '../../source/lines.js';
import type { SourceFile, Span } from '../../source/span.js';
import { Cursor } from './cursor.js';

/** The root of a YAML file, whose faults are errors of this code. In the `failsafe` schema every scalar is a string. */
export function parseYaml(file: SourceFile, code: DiagnosticCode, schema: 'core' | 'failsafe'): Cursor {
  const lines = new LineIndex(file);
  const inside = (offset: number): number => Math.min(offset, file.text.length);
  const spanOf = (start: number, end: number): Span => lines.span(inside(start), inside(end));
  // The package's own search for repeated keys takes quadratic time.
  const document = parseDocument(file.text, { schema, intAsBigInt: true, uniqueKeys: false, prettyErrors: false });
  const [error] = document.errors;
  if (!error) return new Cursor({ spanOf, code }, document.contents);
  const problem = error.code === 'MULTIPLE_DOCS' ? 'a file holds one document' : error.message.slice(0, 200);
  throw new DesignError(errorAt(spanOf(...error.pos), code, `this is not valid YAML: ${problem}`));
}
