import type { Compilation, CompileOptions } from '../../compiler/compilation.js';
import { ranOutOfStack } from '../../compiler/compile.js';
import { compile } from '../../runtime/compile.js';
import { parseOrRestore } from '../../runtime/files/parsed-library.js';
import type { JitDelay } from './jit-delay.js';

type PlainOptions = Omit<CompileOptions, 'files' | 'parse' | 'onDebug'>;

/** The whole command line of the thread. No real one can hold a null character. */
export const THREAD_ARGUMENT = '\0compile';

const STACK_MEGABYTES = 512;

/**
 * Compiles here, which is quickest. If the stack runs out, it compiles again on a thread with a large one, since Node
 * cannot grow the stack of a running program.
 */
export async function compileDeeply(
  path: string,
  options: PlainOptions,
  onDebug: (line: string) => void,
  delay: JitDelay,
): Promise<Compilation> {
  let told = 0;
  const tell = (line: string): void => {
    told++;
    onDebug(line);
  };
  const parse: CompileOptions['parse'] = (file, limits) => {
    delay.noteSource(file.text.length);
    return parseOrRestore(file, limits);
  };
  const hooks = { parse, onDebug: tell, onBigDesign: () => delay.noteBigDesign() };
  const first = compile(path, { ...options, ...hooks });
  // A thread cannot load TypeScript, so the unbuilt command has only the stack that it was started with.
  if (!ranOutOfStack(first) || process.argv[1].endsWith('.ts')) return first;
  const { Worker } = await import('node:worker_threads');
  const thread = new Worker(process.argv[1], {
    argv: [THREAD_ARGUMENT],
    workerData: { path, options },
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
  });
  return new Promise((resolve, reject) => {
    thread.on('error', reject);
    thread.on('message', (message: string | Compilation) => {
      if (typeof message !== 'string') resolve(message);
      else if (told-- <= 0) onDebug(message);
    });
  });
}

/** The other end, on that thread. */
export async function serveCompilation(): Promise<void> {
  const { parentPort, workerData } = await import('node:worker_threads');
  const post = (message: string | Compilation): void => parentPort!.postMessage(message);
  post(compile(workerData.path, { ...workerData.options, onDebug: post }));
}
