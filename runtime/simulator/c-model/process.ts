import { spawn, spawnSync } from 'node:child_process';
import { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { PRINTED_BYTES } from './source.js';

/** A shell writes the program, since one that this process had open could still be busy in a child of another thread. */
const SET_UP = 'cat > model && chmod +x model && mkfifo requests answers';

export function inNewFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'hdlc-model-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** One running model. The simulator cannot wait for an event in the middle of an edge, so they talk through named pipes. */
export class ModelProcess {
  private readonly requests: number;
  private readonly answers: number;
  /** A file that takes all that it prints. */
  private readonly log: number;
  private readonly answer: Buffer;
  private readonly decoder = new StringDecoder();
  private logged = 0;
  private unfinishedLine = '';

  constructor(
    program: Buffer,
    outputBytes: number,
    private readonly print: (line: string) => void,
  ) {
    this.answer = Buffer.alloc(PRINTED_BYTES + outputBytes);
    [this.requests, this.answers, this.log] = inNewFolder((folder) => {
      const { status, stderr } = spawnSync('sh', ['-c', SET_UP], { cwd: folder, input: program });
      if (status !== 0) throw new Error(`it cannot be started: ${stderr}`);
      const [requests, answers] = ['requests', 'answers'].map((name) => openPipe(join(folder, name)));
      const log = openSync(join(folder, 'log'), 'w+');
      const child = spawn(join(folder, 'model'), { stdio: ['ignore', log, log, requests.from, answers.to] });
      // One that did not start never answers, and that is reported.
      child.on('error', () => {}).unref();
      closeSync(requests.from);
      closeSync(answers.to);
      return [requests.to, answers.from, log];
    });
  }

  /** Gives the bytes of the outputs. With no request, it waits for the program to start. */
  ask(request?: Buffer): Buffer {
    const { answer } = this;
    try {
      if (request) writeFileSync(this.requests, request);
    } catch {
      throw this.stopped();
    }
    for (let filled = 0; filled < answer.length;) {
      const count = readSync(this.answers, answer, filled, answer.length - filled, null);
      if (count === 0) throw this.stopped();
      filled += count;
    }
    for (const line of this.linesUpTo(Number(answer.readBigInt64LE(0)))) this.print(line);
    return answer.subarray(PRINTED_BYTES);
  }

  /** The program exits when it finds its requests closed. */
  close(): void {
    if (this.unfinishedLine) this.print(this.unfinishedLine);
    for (const descriptor of [this.requests, this.answers, this.log]) closeSync(descriptor);
  }

  private stopped(): Error {
    const lastWords = [...this.linesUpTo(fstatSync(this.log).size), this.unfinishedLine].filter(Boolean);
    this.unfinishedLine = '';
    return new Error(['its program stopped', ...lastWords.slice(-3)].join(': '));
  }

  private linesUpTo(size: number): string[] {
    if (size <= this.logged) return [];
    const bytes = Buffer.alloc(size - this.logged);
    readSync(this.log, bytes, 0, bytes.length, this.logged);
    this.logged = size;
    const lines = (this.unfinishedLine + this.decoder.write(bytes)).split('\n');
    this.unfinishedLine = lines.pop()!;
    return lines;
  }
}

/** Opening one end waits for the other, unless something holds both. */
function openPipe(path: string): { from: number; to: number } {
  const both = openSync(path, 'r+');
  const ends = { from: openSync(path, 'r'), to: openSync(path, 'w') };
  closeSync(both);
  return ends;
}
