// Remembers which build wrote each file of an output folder, so that another build does not replace it unnoticed. The
// record is in the cache, so the folder holds only outputs, and they hold no path of the machine.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { cacheFolder } from './cache.js';
import { realPath, stampOf } from './disk.js';
import { PendingFile } from './output-folder.js';
import type { WrittenFile } from './output-folder.js';

const MAX_LEDGERS = 1000;
const MAX_NAME_LENGTH = 200;

/** What tells one build from another. No edit of a source changes it, except that the default top may become another. */
export interface BuildIdentity {
  /** The real path of the input. */
  readonly source: string;
  readonly top?: string;
  readonly isDefaultTop?: boolean;
  readonly parameters?: string;
  readonly software?: boolean;
}

interface Entry {
  readonly build: BuildIdentity;
  /** The stamp of each file that the build read. */
  readonly read: readonly (readonly [path: string, stamp: string])[];
  /** The files that still hold what it wrote, from the folder. */
  files: readonly string[];
}

export class Ledger {
  private readonly path?: string;
  private entries: Entry[] = [];
  /** The files of all the entries. */
  private known?: ReadonlySet<string>;

  /** Open it before anything is written. */
  constructor(private readonly folder: string) {
    try {
      this.path = join(cacheFolder(), 'outputs', encodeURIComponent(wouldBeRealPath(folder)).slice(-MAX_NAME_LENGTH));
      this.entries = JSON.parse(readFileSync(this.path, 'utf8')).map(({ build, read, files }: Entry) => ({
        build,
        read: [...read],
        files: files.filter((name) => existsSync(join(folder, name))),
      }));
    } catch {
      // No build has been recorded.
    }
  }

  knows(path: string): boolean {
    this.known ??= new Set(this.entries.flatMap(({ files }) => files));
    return this.known.has(relative(this.folder, path));
  }

  /** Notes what a build writes, and gives each other build that loses files by it. */
  record(
    build: BuildIdentity,
    dependencies: Iterable<string>,
    written: readonly WrittenFile[],
  ): [BuildIdentity, string[]][] {
    const nameOf = ({ path }: WrittenFile): string => relative(this.folder, path);
    const changed = new Set(written.filter(({ changed }) => changed).map(nameOf));
    const own = this.entries.filter((entry) => isSameBuild(entry.build, build));
    const ownFiles = new Set(own.flatMap(({ files }) => files));
    const others = this.entries.filter((entry) => !own.includes(entry));
    const losses: [BuildIdentity, string[]][] = [];
    for (const other of others) {
      // Two builds may share a file. Once a source of the other has been edited, it may well want the new text too.
      const isStale = other.read.some(([path, stamp]) => stampOf(path) !== stamp);
      const lost = other.files.filter((name) => changed.has(name) && !(isStale && ownFiles.has(name)));
      if (lost.length > 0 && existsSync(other.build.source))
        losses.push([other.build, lost.map((name) => join(this.folder, name))]);
      other.files = other.files.filter((name) => !changed.has(name));
    }
    const read = [...dependencies].map(realPath).map((path) => [path, stampOf(path)] as const);
    const files = [...new Set([...ownFiles, ...written.map(nameOf)])];
    this.entries = [...others.filter((other) => other.files.length > 0), { build, read, files }];
    this.known = undefined;
    return losses;
  }

  save(): void {
    try {
      const isNew = !existsSync(this.path!);
      const file = new PendingFile(this.path!);
      file.write(Buffer.from(JSON.stringify(this.entries)));
      file.commit();
      if (isNew) forgetOldest(dirname(this.path!));
    } catch {
      // A cache that cannot be written to must not fail a build.
    }
  }
}

/** The same before a folder is made as after. */
function wouldBeRealPath(folder: string): string {
  const path = resolve(folder);
  if (existsSync(path) || dirname(path) === path) return realPath(path);
  return join(wouldBeRealPath(dirname(path)), basename(path));
}

function isSameBuild(a: BuildIdentity, b: BuildIdentity): boolean {
  const isSameTop = a.top === b.top || Boolean(a.isDefaultTop && b.isDefaultTop);
  return a.source === b.source && isSameTop && a.parameters === b.parameters && a.software === b.software;
}

function forgetOldest(folder: string): void {
  const names = readdirSync(folder);
  if (names.length <= MAX_LEDGERS) return;
  const ledgers = names.map((name) => ({ path: join(folder, name), used: statSync(join(folder, name)).mtimeMs }));
  for (const { path } of ledgers.sort((a, b) => b.used - a.used).slice(MAX_LEDGERS / 2)) rmSync(path);
}
