import { UsageError } from '../command/usage.js';
import { perform } from './job.js';
import type { Reply, Request } from './messages.js';

/** Does the jobs that the parent process sends, one at a time, until the parent lets go. */
export function serve(): void {
  const stop = new AbortController();
  const reply = (message: Reply): unknown => process.connected && process.send!(message, () => {});
  process.on('disconnect', () => stop.abort());
  process.on('message', async (request: Request) => {
    if (request === 'stop') return stop.abort();
    const printed: Uint8Array[] = [];
    try {
      const result = await perform(request.job, {
        options: request.options,
        stop,
        print: (bytes) => printed.push(bytes),
        progress: (progress) => reply({ progress }),
      });
      reply({ result, printed: Buffer.concat(printed) });
    } catch (error) {
      reply({ error, usage: error instanceof UsageError ? { hint: error.hint } : undefined });
    }
  });
}
