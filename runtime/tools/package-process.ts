/**
 * Runs one command of a `@yowasp` package, as a program for `node --eval`. It takes a job as JSON on standard input, and
 * passes on the tool's streams and status. The tool's files are in memory, so it can reach nothing on this machine.
 */
import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import type { Command, Exit, Tree } from '@yowasp/yosys';
import { CRASH_STATUS } from './status.js';

export interface PackageJob {
  readonly packageUrl: string;
  readonly command: string;
  readonly args: readonly string[];
  readonly files: Readonly<Record<string, string>>;
  /** The files to copy to the working folder, if the tool succeeds. */
  readonly outputs: readonly string[];
}

interface Package {
  readonly commands: Record<string, Command>;
  readonly Exit: typeof Exit;
}

/** Yosys recurses once for each term of an expression. */
const STACK_MEGABYTES = 256;

function treeOf(files: PackageJob['files']): Tree {
  const root: Tree = Object.create(null);
  for (const [path, text] of Object.entries(files)) {
    const names = path.split('/');
    let folder = root;
    for (const name of names.slice(0, -1)) {
      folder[name] ??= Object.create(null);
      folder = folder[name] as Tree;
    }
    folder[names.at(-1)!] = text;
  }
  return root;
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
    }
  }
}

async function runCommand({ packageUrl, command, args, files, outputs }: PackageJob): Promise<void> {
  const { commands, Exit }: Package = await import(packageUrl);
  const stream = (descriptor: number) => (bytes: Uint8Array | null) => void (bytes && writeAll(descriptor, bytes));
  try {
    const options = { stdout: stream(1), stderr: stream(2), decodeASCII: false };
    const made = await commands[command]([...args], treeOf(files), options);
    for (const name of outputs) if (made?.[name]) writeFileSync(name, made[name] as Uint8Array);
  } catch (error) {
    if (error instanceof Exit) process.exit(1);
    throw error;
  }
}

function supervise(): void {
  const request: PackageJob = JSON.parse(readFileSync(0, 'utf8'));
  const worker = new Worker(process.execArgv.at(-1)!, {
    eval: true,
    execArgv: [],
    workerData: request,
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
  });
  worker.on('error', (error) => {
    writeAll(2, Buffer.from(`\nit ran out of memory or stack (${error.message})\n`));
    process.exit(CRASH_STATUS);
  });
  worker.on('exit', (status) => process.exit(status));
  // Nothing is left running when the compiler is killed.
  const parent = process.ppid;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 500);
}

if (isMainThread) supervise();
else void runCommand(workerData);
