import { createHash } from 'node:crypto';
import { copyFileSync, realpathSync, statSync } from 'node:fs';
import { mkdtemp, rm, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { keepInCache } from '../../files/cache.js';
import { findProgram } from '../../files/find.js';
import { Programs } from '../../tools/programs.js';

export const C_COMPILER = { program: 'cc', package: 'gcc' } as const;

// Gathering scattered words into vectors slows both the build and the program.
const FLAGS = ['-O2', '-fno-tree-slp-vectorize', '-Werror=return-type', '-Werror=implicit-function-declaration'];

export interface BuildOptions {
  /** A folder for builds that later runs can use again. It need not exist, or be writable. */
  readonly cache?: string;
  /** Stops a build. */
  readonly signal?: AbortSignal;
  /** Hears of each header that a user's code includes, apart from the system's. */
  readonly onInclude?: (path: string) => void;
}

export type Build =
  | { readonly program: string; /** Call it once the program has started. */ release(): Promise<void> }
  | { readonly failure: string };

export function findCompiler(): string | undefined {
  return findProgram(C_COMPILER.program);
}

export interface CProgram {
  readonly source: string;
  /** It has a user's code, and so may include files that change. */
  readonly hasUserCode: boolean;
}

/** Compiles a C program, unless the cache has it. A build enters the cache by renaming, so runs may share one. */
export async function build({ source, hasUserCode }: CProgram, options: BuildOptions, reuse = true): Promise<Build> {
  const { cache, signal } = options;
  const compiler = findCompiler();
  if (!compiler) return { failure: `cannot find \`${C_COMPILER.program}\`; install ${C_COMPILER.package}` };
  const { size, mtimeMs } = statSync(compiler);
  const identity = JSON.stringify([realpathSync(compiler), size, mtimeMs, process.arch, FLAGS]);
  const text = hasUserCode ? await preprocess(compiler, source, options) : source;
  const key = createHash('sha256')
    .update(identity)
    .update(text ?? source)
    .digest('hex')
    .slice(0, 32);
  const kept = cache && text !== undefined && join(cache, 'engine', key);
  if (kept && reuse && (await succeeds(utimes(kept, new Date(), new Date()))))
    return { program: kept, release: async () => {} };

  const { folder, release } = await folderWith(source);
  const program = join(folder, 'test');
  const command = { program: compiler, args: [...FLAGS, 'test.c', '-o', 'test', '-lm'] };
  const { failure } = await new Programs(1, signal).run(command, folder);
  if (failure) return release().then(() => ({ failure }));
  // A header that changed during the build would leave a program under the wrong key.
  const isAsKeyed = kept && (!hasUserCode || text === (await preprocess(compiler, source, options)));
  if (isAsKeyed) await succeeds(keep(program, join(cache, 'engine', key)));
  return { program, release };
}

async function folderWith(source: string): Promise<{ folder: string; release(): Promise<void> }> {
  const folder = await mkdtemp(join(tmpdir(), 'hdlc-engine-'));
  await writeFile(join(folder, 'test.c'), source);
  return { folder, release: () => rm(folder, { recursive: true, force: true }) };
}

/** The source with all that it includes, wherever the compiler finds that. Nothing if it fails, as the build then will. */
async function preprocess(compiler: string, source: string, options: BuildOptions): Promise<string | undefined> {
  const { folder, release } = await folderWith(source);
  const command = { program: compiler, args: [...FLAGS, '-E', 'test.c'] };
  const { failure, output } = await new Programs(1, options.signal).run(command, folder).finally(release);
  // A line marker with only the flag 1 enters a file that is not the system's.
  for (const [, path] of output.matchAll(/^# \d+ "(\/.*)" 1$/gm))
    options.onInclude?.(Buffer.from(path, 'latin1').toString());
  return failure ? undefined : output;
}

async function keep(program: string, path: string): Promise<void> {
  keepInCache(path, (partial) => copyFileSync(program, partial));
}

function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}
