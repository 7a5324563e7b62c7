import { spawn } from 'node:child_process';
import { reasonFor } from '../files/reason.js';

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
}

export interface ProgramResult {
  /** Why the program failed, with what it said. Missing if it ended with status 0. */
  readonly failure?: string;
  /** Standard output, one character for each byte. */
  readonly output: string;
  /** The start of standard error, from a program that did not fail. */
  readonly warnings?: string;
}

export interface Bounds {
  readonly seconds?: number;
}

const MAX_OUTPUT_BYTES = 2 ** 28;
const MAX_FAILURE_LINES = 20;

/** Runs outside programs, at most `jobs` at a time. */
export class Programs {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly jobs: number,
    private readonly signal?: AbortSignal,
  ) {}

  async run(command: Command, folder: string, bounds: Bounds = {}): Promise<ProgramResult> {
    if (this.running < this.jobs) this.running++;
    else await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      return this.signal?.aborted
        ? { failure: 'it was cancelled', output: '' }
        : await this.start(command, folder, bounds);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }

  private start({ program, args }: Command, folder: string, bounds: Bounds): Promise<ProgramResult> {
    return new Promise((resolve) => {
      const child = spawn(program, args, {
        cwd: folder,
        stdio: ['ignore', 'pipe', 'pipe'],
        signal: this.signal,
        killSignal: 'SIGKILL',
      });
      let [output, errors] = ['', ''];
      let stopped: string | undefined;
      const stop = (why: string): void => {
        stopped ??= why;
        child.kill('SIGKILL');
      };
      const timer =
        bounds.seconds && setTimeout(() => stop(`did not end within ${bounds.seconds} s`), bounds.seconds * 1000);
      child.stdout.on('data', (data: Buffer) => {
        if (output.length < MAX_OUTPUT_BYTES) output += data.toString('latin1');
        else stop('printed far too much');
      });
      child.stderr.on('data', (data: Buffer) => {
        if (errors.length < 2 ** 16) errors += data.toString();
      });
      child.on('error', (error) => {
        stopped ??= `could not run: ${reasonFor(error)}`;
      });
      child.on('close', (status, signal) => {
        if (timer) clearTimeout(timer);
        if (status === 0 && !stopped) return resolve({ output, warnings: errors });
        const said = errors.trim() ? errors.trim().split('\n').slice(0, MAX_FAILURE_LINES) : lastLines(output);
        const why = stopped ?? (signal ? `was ended by ${signal}` : `ended with status ${status}`);
        resolve({ failure: [`${program} ${why}`, ...said].join('\n'), output });
      });
    });
  }
}

export function lastLines(output: string): string[] {
  return Buffer.from(output.slice(-4096), 'latin1').toString().split('\n').filter(Boolean).slice(-MAX_FAILURE_LINES);
}
