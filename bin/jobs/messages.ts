import type { Options } from '../command/options.js';
import type { Result } from '../command/result.js';
import type { Job } from './job.js';

/** The whole command line of a process that `--jobs` starts. */
export const WORKER_ARGUMENT = '--worker';

export function isWorker(words: readonly string[]): boolean {
  return words[0] === WORKER_ARGUMENT && process.send !== undefined;
}

export type WorkerRequest = { readonly job: Job; readonly options: Options } | 'stop';

export type Reply =
  | { readonly printed: Uint8Array }
  | { readonly results: readonly Result[] }
  | { readonly progress: string }
  | { readonly dependency: string }
  | { readonly error: unknown; readonly usage?: { readonly hint?: string } };
