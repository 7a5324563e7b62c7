import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import type { Duplex } from 'node:stream';
import { answerSize, CHANNEL } from '../../../compiler/backends/software/c/engine.js';
import type { HostEvent, SoftwareEvent } from '../../../compiler/backends/software/program.js';
import { RUN_STATUS } from '../../../compiler/backends/software/program.js';
import type { EventHandler, Execution } from '../engine.js';
import { HostError, hostFunctions } from '../host.js';

type Slice = Awaited<ReturnType<Execution['run']>>;

/** A test that was built as C, running as a process of its own. A crash in a user's C fails only that test. */
export class TestProcess implements Execution {
  private child!: ChildProcess;
  private channel!: Duplex;
  private readonly hosts: ReturnType<typeof hostFunctions>;
  /** Bytes that have arrived and do not yet make a whole message. */
  private inbox = new Uint8Array(2 ** 17);
  private filled = 0;
  private lastRead = new Int32Array();
  private waiting?: { resolve(slice: Slice): void; reject(error: unknown): void };
  private ended?: HostError;

  constructor(
    private readonly events: readonly SoftwareEvent[],
    private header: Int32Array,
    private readonly onEvent: EventHandler,
    private readonly dumpFile?: number,
    /** A process whose place this one is to take. */
    before?: TestProcess,
  ) {
    const asked = events.map((event) => (event.kind === 'host' && event.callee.c !== undefined ? undefined : event));
    this.hosts = before?.hosts ?? hostFunctions(asked);
  }

  /** Resolves once the program has shown that it works. */
  async start(program: string): Promise<void> {
    const dump = this.dumpFile === undefined ? [] : [this.dumpFile];
    this.child = spawn(program, dump.map(String), { stdio: ['ignore', 'inherit', 'inherit', 'pipe', ...dump] });
    const end = (how: string): void => {
      this.ended ??= new HostError(`the C build of the test ${how}`);
      this.waiting?.reject(this.ended);
    };
    this.child.on('error', (error) => end(`could not start: ${error.message}`));
    this.child.on('close', (status, signal) => end(signal ? `was ended by ${signal}` : `ended with status ${status}`));
    this.channel = this.child.stdio[CHANNEL.descriptor] as Duplex;
    // The end of the process tells more than a broken channel does.
    this.channel.on('error', () => {});
    this.channel.on('data', (chunk: Buffer) => this.receive(chunk));
    this.send(this.header);
    await this.request(0);
  }

  run(fuel: number): Promise<Slice> {
    if (this.ended && fuel === 0) return Promise.resolve({ status: RUN_STATUS.failed, header: this.header });
    return this.request(fuel);
  }

  async read(address: number, size: number): Promise<Int32Array> {
    this.send(Int32Array.of(CHANNEL.read, address, size));
    await this.request(0);
    return this.lastRead;
  }

  async write(address: number, words: Int32Array): Promise<void> {
    this.send(Int32Array.of(CHANNEL.write, address, words.length));
    this.send(words);
    await this.request(0);
  }

  close(): void {
    this.channel?.destroy();
    // One that is between requests ends by itself, and flushes the files that its C bodies opened.
    if (this.waiting) this.child.kill('SIGKILL');
  }

  private async request(fuel: number): Promise<Slice> {
    const slice = await new Promise<Slice>((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      this.waiting = { resolve, reject };
      this.send(Int32Array.of(fuel));
    });
    this.waiting = undefined;
    return slice;
  }

  private send({ buffer, byteOffset, byteLength }: Int32Array): void {
    this.channel.write(new Uint8Array(buffer, byteOffset, byteLength));
  }

  private receive(chunk: Buffer): void {
    if (this.filled + chunk.length > this.inbox.length) {
      const before = this.inbox;
      this.inbox = new Uint8Array(4 * (this.filled + chunk.length));
      this.inbox.set(before);
    }
    this.inbox.set(chunk, this.filled);
    this.filled += chunk.length;
    const words = new Int32Array(this.inbox.buffer);
    const count = this.filled >> 2;
    let next = 0;
    while (next + 2 <= count && next + 2 + words[next + 1] <= count) {
      const [event, first] = [words[next], next + 2];
      next = first + words[next + 1];
      try {
        this.take(event, words.subarray(first, next));
      } catch (error) {
        this.waiting?.reject(error);
      }
    }
    this.inbox.copyWithin(0, 4 * next, this.filled);
    this.filled -= 4 * next;
  }

  private take(event: number, payload: Int32Array): void {
    if (event === CHANNEL.done) {
      this.header = payload.slice(1);
      return this.waiting?.resolve({ status: payload[0], header: this.header });
    }
    if (event === CHANNEL.read) {
      this.lastRead = payload.slice();
      return;
    }
    if (event === CHANNEL.drain) return this.send(Int32Array.of(CHANNEL.answer));
    const host = this.hosts[event];
    if (!host) return this.onEvent(event, payload);
    const size = answerSize(this.events[event] as HostEvent);
    const answer = new Int32Array(1 + Math.max(size, payload.length));
    answer[0] = CHANNEL.answer;
    answer.set(payload, 1);
    host(answer.subarray(1));
    this.send(answer.subarray(0, 1 + size));
  }
}
