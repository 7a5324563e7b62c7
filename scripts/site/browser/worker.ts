import type { Jobs, Reply, Request, TestReport } from '../worker/protocol.js';

/** A job's answer is no longer wanted. */
export class Abandoned extends Error {}

interface Waiter {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** The page's end of the worker. A job that is still running when the next one comes is ended with its worker. */
export class JobRunner {
  /** Hears of the running test. */
  onProgress?: (report: TestReport) => void;
  private readonly url = URL.createObjectURL(new Blob([WORKER], { type: 'text/javascript' }));
  private worker?: Worker;
  private isBusy = false;
  private waiter?: Waiter;

  run<Job extends keyof Jobs>(job: Job, ...args: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    this.stop();
    this.worker ??= this.start();
    this.worker.postMessage({ job, args } satisfies Request);
    this.isBusy = true;
    return new Promise((resolve, reject) => {
      this.waiter = { resolve, reject };
    });
  }

  /** Drops the answer but lets the job go on, since most end sooner than a new worker would start. */
  abandon(): void {
    this.waiter?.reject(new Abandoned());
    this.waiter = undefined;
  }

  stop(): void {
    this.abandon();
    if (!this.isBusy) return;
    this.worker?.terminate();
    this.worker = undefined;
    this.isBusy = false;
  }

  private start(): Worker {
    const worker = new Worker(this.url);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker === this.worker) this.take(data);
    };
    worker.onerror = ({ message }) => {
      if (worker === this.worker) this.take({ crash: message ?? 'the worker did not start' });
    };
    return worker;
  }

  private take(reply: Reply): void {
    if ('progress' in reply) {
      if (this.waiter) this.onProgress?.(reply.progress);
    } else if ('crash' in reply) {
      this.waiter?.reject(new Error(reply.crash));
      this.stop();
    } else {
      this.isBusy = false;
      this.waiter?.resolve(reply.result);
    }
  }
}
