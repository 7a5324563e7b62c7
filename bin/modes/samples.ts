import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { listFiles } from '../../runtime/files/find.js';
import { packagePath } from '../../runtime/files/package.js';
import { addFiles } from '../command/add-files.js';
import type { Session } from '../command/session.js';

/** `--get-samples`. */
export async function copySamples(session: Session): Promise<void> {
  const samples = packagePath('samples');
  const files = listFiles(samples).map((path) => ({ path: relative(samples, path), text: readFileSync(path) }));
  const kept = (await addFiles(session, files)).length;
  const rest = kept > 0 ? `, and kept ${kept} that were already there` : '';
  session.report.note(`copied ${files.length - kept} files to ${session.options.out}${rest}`);
}
