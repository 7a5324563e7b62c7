import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where this user's builds are kept between runs. It is always safe to delete. */
export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hdlc');
}
