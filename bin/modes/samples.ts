import { lstatSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { listFiles } from '../../runtime/files/find.js';
import { OutputFolder } from '../../runtime/files/output-folder.js';
import { packagePath } from '../../runtime/files/package.js';
import { tidily } from '../command/interrupt.js';
import type { Session } from '../command/session.js';

/** `--get-samples`. A file that is already there is kept, whatever it holds. */
export async function copySamples({ options: { out }, report, stop }: Session): Promise<void> {
  const samples = packagePath('samples');
  const all = listFiles(samples).map((path) => relative(samples, path));
  const missing = all.filter((path) => !isTaken(join(out, path)));
  const files = missing.map((path) => ({ path, text: readFileSync(join(samples, path)) }));
  report.set('files', await tidily(stop, () => new OutputFolder(out, []).writeAll(files)));
  const kept = all.length - missing.length;
  report.note(
    `copied ${missing.length} files to ${out}${kept > 0 ? `, and kept ${kept} that were already there` : ''}`,
  );
}

function isTaken(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}
