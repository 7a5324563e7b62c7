import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { OutputFolder } from '../../runtime/files/output-folder.js';
import type { OutputFile } from '../../runtime/files/output-folder.js';
import { tidily } from './interrupt.js';
import type { Session } from './session.js';

/** Writes the files that `<out>` lacks. One that is already there is kept, whatever it holds; gives their paths. */
export async function addFiles(
  { options: { out }, report, stop }: Session,
  files: readonly OutputFile[],
): Promise<string[]> {
  const kept = files.filter(({ path }) => isTaken(join(out, path)));
  const missing = files.filter((file) => !kept.includes(file));
  report.set('files', await tidily(stop, () => new OutputFolder(out, []).writeAll(missing)));
  return kept.map(({ path }) => path);
}

function isTaken(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}
