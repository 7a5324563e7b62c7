import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import type { Session } from '../command/session.js';
import { CommandError } from '../command/usage.js';
import type { Job } from './job.js';
import { WORKER_ARGUMENT } from './messages.js';
import type { Reply, WorkerRequest } from './messages.js';

/** Shows a job's result, or throws what it threw. */
type Conclusion = () => void;

interface Place {
  /** What the job printed while an earlier one was still running. */
  readonly printed: Uint8Array[];
  conclude?: Conclusion;
}

/** Up to `--jobs` processes. What they print and find is reported in the order in which the jobs were given. */
export class Pool {
  private readonly workers: ChildProcess[] = [];
  private readonly idle: ChildProcess[] = [];
  private readonly queue: Place[] = [];
  private wake?: () => void;

  constructor(
    private readonly session: Session,
    private readonly size: number,
  ) {
    session.stop.signal.addEventListener('abort', () => this.workers.forEach((worker) => send(worker, 'stop')));
  }

  /** Returns once the job has begun. */
  async start(job: Job): Promise<void> {
    const { options, report, stop } = this.session;
    await this.until(() => this.idle.length > 0 || this.workers.length < this.size);
    if (stop.signal.aborted) return;
    const worker = this.idle.pop() ?? this.hire();
    const place: Place = { printed: [] };
    this.queue.push(place);
    const end = (conclude: Conclusion): void => {
      worker.removeAllListeners();
      this.idle.push(worker);
      place.conclude = conclude;
      this.wake?.();
    };
    const fail = (error: unknown): void =>
      end(() => {
        if (!stop.signal.aborted) throw error;
      });
    worker.on('message', (reply: Reply) => {
      if ('printed' in reply)
        return place === this.queue[0] ? report.print(reply.printed) : place.printed.push(reply.printed);
      if ('progress' in reply) return place === this.queue[0] && report.terminal.progress(reply.progress);
      if ('dependency' in reply) return this.session.dependencies.add(reply.dependency);
      if ('error' in reply)
        return fail(reply.usage ? new CommandError((reply.error as Error).message, reply.usage.hint) : reply.error);
      return end(() => reply.results.forEach((result) => report.result(result)));
    });
    worker.on('error', fail);
    worker.on('exit', (status, signal) => {
      if (signal === 'SIGINT') stop.abort();
      fail(new Error(`the process that ran "${job.name}" ended with ${signal ?? `status ${status}`}`));
    });
    send(worker, { job, options });
  }

  /** Reports a result that needs no work, in its turn. */
  enqueue(conclude: Conclusion): void {
    this.queue.push({ printed: [], conclude });
  }

  finish(): Promise<void> {
    return this.until(() => this.queue.length === 0);
  }

  close(): void {
    for (const worker of this.workers) if (worker.connected) worker.disconnect();
  }

  private hire(): ChildProcess {
    const worker = fork(process.argv[1], [WORKER_ARGUMENT], {
      serialization: 'advanced',
      stdio: ['ignore', 1, 2, 'ipc'],
    });
    this.workers.push(worker);
    return worker;
  }

  private async until(isDone: () => boolean): Promise<void> {
    for (;;) {
      while (this.queue[0]?.conclude) {
        this.queue.shift()!.conclude!();
        for (const bytes of this.queue[0]?.printed.splice(0) ?? []) this.session.report.print(bytes);
      }
      if (isDone()) return;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }
}

/** A worker that has gone is noticed by its `exit` event. */
function send(worker: ChildProcess, request: WorkerRequest): void {
  if (worker.connected) worker.send(request, () => {});
}
