// The list of an output's sources, in the order in which a tool must read them.
import type { OutputFile } from '../output.js';
import type { PrintOptions } from './style.js';

/** With a prefix there is a second list, which another delivery in the same folder does not replace. */
export function fileLists(
  path: string,
  files: readonly OutputFile[],
  { prefix, isHarness }: PrintOptions,
): OutputFile[] {
  const list = { path, text: files.map((file) => `${file.path}\n`).join('') };
  return prefix && !isHarness ? [list, { ...list, path: prefix + path }] : [list];
}
