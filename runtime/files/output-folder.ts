import {
  appendFileSync,
  closeSync,
  existsSync,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { realPath } from './disk.js';
import { makeFolder } from './make-folder.js';
import { reasonFor } from './reason.js';

/** It has no folder in it, and is not `..`. */
const PLAIN_FILE_NAME = /^\w[\w.-]*$/;

/** A file being written under a temporary name. What was at its path stays whole until `commit`. */
export class PendingFile {
  private readonly temporary: string;
  /** Until it is closed. Another process may write to it too. */
  descriptor?: number;

  constructor(
    readonly path: string,
    mode?: number,
  ) {
    this.temporary = join(dirname(path), `.hdlc-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    this.attempt(() => {
      makeFolder(dirname(path));
      if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder');
      this.descriptor = openSync(this.temporary, 'wx+', mode);
    });
  }

  write(bytes: Uint8Array): void {
    this.attempt(() => {
      for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor!, bytes, done);
    });
  }

  /** Fills `bytes` with what was written from a position on. */
  read(bytes: Uint8Array, position: number): void {
    this.attempt(() => {
      if (readSync(this.descriptor!, bytes, 0, bytes.length, position) < bytes.length)
        throw new Error('it was cut short');
    });
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) this.attempt(() => closeSync(descriptor));
  }

  /** Adds to a file that is closed, so that any number may be under way. */
  append(bytes: Uint8Array): void {
    this.attempt(() => appendFileSync(this.temporary, bytes));
  }

  commit(path = this.path): void {
    this.close();
    this.attempt(() => renameSync(this.temporary, path));
  }

  /** Does nothing after `commit`. */
  discard(): void {
    this.close();
    if (existsSync(this.temporary)) rmSync(this.temporary);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw cannotWrite(this.path, reasonFor(error));
    }
  }
}

export interface OutputFile {
  readonly path: string;
  readonly text: string | Uint8Array;
}

export interface WrittenFile {
  readonly path: string;
  /** False if the file already held this text, and so was left alone. */
  readonly changed: boolean;
}

/** Where outputs go. Nothing is written outside it, or over one of `sources`. */
export class OutputFolder {
  private readonly sources: ReadonlySet<string>;

  constructor(
    readonly folder: string,
    sources: Iterable<string>,
  ) {
    this.sources = new Set([...sources].map(realPath));
  }

  /** Writes every file or, after an error, none. `approve` may throw one at the last moment. */
  writeAll(files: readonly OutputFile[], approve?: (written: readonly WrittenFile[]) => void): WrittenFile[] {
    const pending: PendingFile[] = [];
    try {
      const written = distinct(files).map(({ path: name, text }) => {
        const [path, bytes] = [this.locate(name), Buffer.from(text)];
        if (holds(path, bytes)) return { path, changed: false };
        const file = new PendingFile(this.refuseSource(path));
        pending.push(file);
        file.write(bytes);
        file.close();
        return { path, changed: true };
      });
      approve?.(written);
      for (const file of pending) file.commit();
      return written;
    } catch (error) {
      for (const file of pending) file.discard();
      throw error;
    }
  }

  /** For a file too large to hold in memory. */
  open(name: string): PendingFile {
    return new PendingFile(this.writable(name));
  }

  remove(name: string): void {
    const path = this.writable(name);
    try {
      rmSync(path, { force: true });
    } catch (error) {
      throw cannotWrite(path, reasonFor(error));
    }
  }

  private writable(name: string): string {
    return this.refuseSource(this.locate(name));
  }

  private refuseSource(path: string): string {
    // Asking first is quicker than the exception inside `realPath`.
    if (this.sources.has(existsSync(path) ? realPath(path) : resolve(path)))
      throw cannotWrite(path, 'it is a source of this design', 'name another output folder');
    return path;
  }

  locate(name: string): string {
    const path = join(this.folder, name);
    // A link at the path itself is replaced, not followed; a link to a folder on the way could lead anywhere.
    if (PLAIN_FILE_NAME.test(name)) return path;
    let parent = dirname(path);
    while (isInside(this.folder, parent) && !existsSync(parent)) parent = dirname(parent);
    const isLinkedAway = isInside(this.folder, parent) && !isInside(realPath(this.folder), realPath(parent));
    if (isAbsolute(name) || !isInside(this.folder, path) || isLinkedAway) {
      throw cannotWrite(name, `it would be outside \`${this.folder}\``);
    }
    return path;
  }
}

/** Whether `path` is strictly below `folder`. */
function isInside(folder: string, path: string): boolean {
  const way = relative(resolve(folder), resolve(path));
  return way !== '' && way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function distinct(files: readonly OutputFile[]): OutputFile[] {
  const byPath = new Map<string, OutputFile>();
  for (const file of files) {
    if ((byPath.get(file.path) ?? file).text !== file.text) throw cannotWrite(file.path, 'two outputs have that name');
    byPath.set(file.path, file);
  }
  return [...byPath.values()];
}

function holds(path: string, bytes: Buffer): boolean {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return !!stats?.isFile() && stats.size === bytes.length && readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}

function cannotWrite(path: string, reason: string, hint?: string): DesignError {
  return new DesignError(errorAt(undefined, 'file', `cannot write \`${path}\`: ${reason}`, { hint }));
}
