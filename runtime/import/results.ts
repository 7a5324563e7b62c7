import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ToolResult } from '../../compiler/import/tools.js';
import { cacheFolder, keepInCache } from '../files/cache.js';
import { crypto } from './builtins.js';

/** What `run` gave the last time that it had this key. The cache need not exist, or be writable. */
export function cached(key: unknown, run: () => ToolResult): ToolResult {
  const folder = join(cacheFolder(), 'verilog');
  const path = join(folder, crypto().createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 32));
  const known = attempt((): Partial<ToolResult> => JSON.parse(readFileSync(path, 'utf8')));
  if (typeof known?.stdout === 'string' && typeof known.stderr === 'string') {
    attempt(() => utimesSync(path, new Date(), new Date()));
    return known as ToolResult;
  }
  const result = run();
  // Any other ending may be the machine's doing.
  if (result.ending === 'done' || result.ending === 'failed')
    attempt(() => keepInCache(path, (partial) => writeFileSync(partial, JSON.stringify(result))));
  return result;
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
