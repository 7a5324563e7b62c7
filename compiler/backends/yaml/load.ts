import type { Design } from '../../ir/design.js';
import { validateDesign } from '../../ir/validate.js';
import type { IrProblem } from '../../ir/validate.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { LineIndex } from '../../source/lines.js';
import type { SourceFile } from '../../source/span.js';
import type { Cursor } from './cursor.js';
import { designFile, FORMAT, VERSION } from './file.js';
import { parseYaml } from './parse.js';
import { Reader } from './read.js';

/** Reads what `emitYaml` wrote. Whatever else the file holds is an `invalid-ir` error at its place. */
export function loadYaml(file: SourceFile): Design {
  try {
    const root = parseYaml(file, 'invalid-ir', 'core');
    checkVersion(root);
    const reader = new Reader();
    const { top, modules } = reader.read(designFile, root);
    const design = { top, modules };
    const [problem] = validateDesign(design);
    if (problem) locate(problem, design, root, reader).fail(problem.message);
    return design;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new DesignError(
      errorAt(new LineIndex(file).span(0, 0), 'invalid-ir', 'this file is too large or nested too deeply'),
    );
  }
}

/** Comes first, since a later version may have keys that this one does not know. */
function checkVersion(root: Cursor): void {
  const entries = root.isMap ? root.entries() : undefined;
  if (entries?.get('format')?.scalar !== FORMAT) {
    root.fail('this is not a design that hdlc wrote', `such a file has the line \`format: ${FORMAT}\``);
  }
  const version = entries.get('version');
  if (typeof version?.scalar === 'bigint' && version.scalar > VERSION) {
    version.fail(`the file has format version ${version.scalar}, and this hdlc reads up to ${VERSION}`, 'update hdlc');
  }
}

/** The innermost part of the file that a problem's path passes through. */
function locate({ path }: IrProblem, design: Design, root: Cursor, { places }: Reader): Cursor {
  let cursor = root;
  let part: unknown = design;
  for (const key of path) {
    part = (part as Record<string | number, unknown> | undefined)?.[key];
    cursor = places.get(part) ?? (cursor.isMap ? cursor.entries().get(String(key)) : undefined) ?? cursor;
  }
  return cursor;
}
