// `files/` is how sources and outputs meet the disk: this file reads, `find.ts` looks for inputs, and
// `output-folder.ts` writes. They are kept together so that the guarantees hold for every mode: no output is half
// written, lands outside its folder or replaces a source.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { FileReader } from '../../compiler/source/files.js';
import { DEFAULT_LIMITS, limitHint } from '../../compiler/source/limits.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { isFolder } from './find.js';
import { packagePath } from './package.js';
import { errorCode, reasonFor } from './reason.js';

/** Reads from disk, with the standard library that came with hdlc. A file past `maxBytes` throws a `limit` error. */
export function diskFiles(maxBytes = DEFAULT_LIMITS.fileSize): FileReader {
  const read = (path: string): Uint8Array | undefined => readRegularFile(path, maxBytes);
  return { read, identify: realPath, findPackage, library: packagePath('stdlib') };
}

/** Looks in `node_modules` beside the file and above it. Links are followed first, as pnpm and `npm link` expect. */
function findPackage(name: string, from: string): string | undefined {
  for (let folder = realPath(dirname(from)); ; folder = dirname(folder)) {
    const path = join(folder, 'node_modules', name);
    // A relative path keeps this machine's folders out of messages and outputs.
    if (isFolder(path)) return isAbsolute(from) ? path : relative(realPath('.'), path);
    if (dirname(folder) === folder) return undefined;
  }
}

/** A file's text, or nothing if it cannot be read. */
export function textAt(path: string): string | undefined {
  if (!existsSync(path)) return undefined;
  try {
    const bytes = readRegularFile(path, DEFAULT_LIMITS.fileSize);
    return bytes && new TextDecoder().decode(bytes);
  } catch {
    return undefined;
  }
}

/** The path with links resolved, or just made absolute if nothing is there. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** A text that changes whenever the file does, or comes or goes. */
export function stampOf(path: string): string {
  try {
    const { ino, size, ctimeMs, mtimeMs } = statSync(path);
    return `${ino} ${size} ${ctimeMs} ${mtimeMs}`;
  } catch {
    return 'missing';
  }
}

function readRegularFile(path: string, maxBytes: number): Uint8Array | undefined {
  let size: number;
  try {
    const stats = statSync(path);
    // Reading a pipe or a device might never end.
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    size = stats.size;
    if (size <= maxBytes) return readFileSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw new Error(reasonFor(error), { cause: error });
  }
  const message = `\`${path}\` has ${size} bytes, and the limit is ${maxBytes}`;
  throw new DesignError(errorAt(undefined, 'limit', message, { hint: limitHint('fileSize') }));
}
