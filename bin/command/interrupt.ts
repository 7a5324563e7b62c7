import { setImmediate } from 'node:timers';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs `work`, during which Ctrl-C aborts `stop` and lets the work tidy up. Anywhere else it ends the process at once,
 * which is the only way to stop a compilation.
 */
export async function tidily<Result>(stop: AbortController, work: () => Result | Promise<Result>): Promise<Result> {
  const abort = (): void => stop.abort();
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    return await work();
  } finally {
    // A signal that came during synchronous work is delivered only when the event loop has turned fully.
    await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    for (const signal of SIGNALS) process.off(signal, abort);
  }
}
