import { followRequires } from '../../runtime/files/requires.js';
import { CommandError } from '../command/usage.js';
import { perform } from './job.js';
import type { Reply, WorkerRequest } from './messages.js';

/** Does the jobs that the parent process sends, one at a time, until the parent lets go. */
export function serve(): void {
  const stop = new AbortController();
  const reply = (message: Reply): unknown => process.connected && process.send!(message, () => {});
  const dependOn = (dependency: string): unknown => reply({ dependency });
  process.once(
    'message',
    (request: WorkerRequest) => request !== 'stop' && request.options.watch && followRequires(dependOn),
  );
  process.on('disconnect', () => stop.abort());
  process.on('message', async (request: WorkerRequest) => {
    if (request === 'stop') return stop.abort();
    const printed: Uint8Array[] = [];
    const afterPrinting = (message: Reply): void => {
      if (printed.length > 0) reply({ printed: Buffer.concat(printed.splice(0)) });
      reply(message);
    };
    try {
      const results = await perform(request.job, {
        options: request.options,
        stop,
        dependOn,
        print: (bytes) => printed.push(bytes),
        progress: (progress) => afterPrinting({ progress }),
      });
      afterPrinting({ results });
    } catch (error) {
      afterPrinting({ error, usage: error instanceof CommandError ? { hint: error.hint } : undefined });
    }
  });
}
