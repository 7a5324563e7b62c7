import { readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { makeFolder } from './make-folder.js';

/** A folder of the cache that grows past this loses the entries that were used longest ago. */
const MAX_FOLDER_BYTES = 2 ** 28;

/** Where this user's builds are kept between runs. It is always safe to delete. */
export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hdlc');
}

/** Puts an entry into one folder of the cache. It enters by renaming, so runs may share the cache. */
export function keepInCache(path: string, write: (partial: string) => void): void {
  const folder = dirname(path);
  makeFolder(folder, 0o700);
  const partial = `${path}.${crypto.randomUUID()}`;
  write(partial);
  renameSync(partial, path);
  const entries = readdirSync(folder).map((name) => ({ name, ...statSync(join(folder, name)) }));
  let total = 0;
  for (const { name, size } of entries.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    total += size;
    if (total > MAX_FOLDER_BYTES && total > size) rmSync(join(folder, name), { force: true });
  }
}
