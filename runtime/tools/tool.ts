// The tools of a build or a proof. Each is the user's own if that is installed, and otherwise its build in an npm package.
import { spawn, spawnSync } from 'node:child_process';
import { realPath, stampOf } from '../files/disk.js';
import { reasonFor } from '../files/reason.js';
import { packageEntry, locate, packageProcess, writeInputs } from './index.js';
import type { PackageJob } from './package-process.js';

export interface Tool {
  readonly command: string;
  /** A program, or the entry file of a package. */
  readonly path: string;
  readonly isPackage: boolean;
  /** It changes whenever the tool does. */
  readonly identity: string;
}

export type Invocation = Pick<PackageJob, 'args' | 'files' | 'outputs'>;

const VERSION_MILLISECONDS = 20_000;

/** `program` is a path, or a name on `PATH`. */
export function installedTool(command: string, program = command): Tool | undefined {
  const path = locate(program);
  if (!path) return undefined;
  // The file may be a script that stays the same when what it starts is replaced.
  const { stdout, stderr } = spawnSync(path, ['-V'], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: VERSION_MILLISECONDS,
  });
  return { command, path, isPackage: false, identity: [realPath(path), stampOf(path), stdout, stderr].join('\n') };
}

export function packagedTool(command: string, name: string, folders?: readonly string[]): Tool | undefined {
  const path = packageEntry(name, folders);
  return path ? { command, path, isPackage: true, identity: `${path}\n${stampOf(path)}` } : undefined;
}

/** Runs a job in an empty folder, where it leaves its outputs. The result says why it failed, if it did. */
export function runProgram(
  tool: Tool,
  job: Invocation,
  folder: string,
  stop: AbortController,
  onOutput: (text: string) => void,
): Promise<string | undefined> {
  const { program, args, input, env } = launchOf(tool, job, folder);
  return new Promise((resolve) => {
    const child = spawn(program, args, { cwd: folder, env, signal: stop.signal, killSignal: 'SIGKILL' });
    let fault: string | undefined;
    // A program that ends without reading tells why by its status.
    child.stdin.on('error', () => {}).end(input);
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', onOutput);
    child.on('error', (error) => {
      fault = `could not run: ${reasonFor(error)}`;
    });
    child.on('exit', (_, signal) => {
      // Ctrl-C reaches the program too, and may end it before hdlc hears.
      if (signal === 'SIGINT') stop.abort();
      // What it started, as Yosys starts ABC, may keep the streams open.
      if (signal) for (const stream of [child.stdout, child.stderr]) stream.destroy();
    });
    child.on('close', (status, signal) => {
      if (fault || status === 0) resolve(fault);
      else resolve(signal ? `was ended by ${signal}` : `ended with status ${status}`);
    });
  });
}

function launchOf(
  { command, path, isPackage }: Tool,
  job: Invocation,
  folder: string,
): { program: string; args: readonly string[]; input?: string; env: NodeJS.ProcessEnv } {
  if (isPackage) return { program: process.execPath, ...packageProcess(path, { ...job, command }) };
  writeInputs(folder, job.files);
  // Yosys hands its temporary folder to a shell unquoted, and leaves it behind when it is stopped.
  return { program: path, args: job.args, env: { ...process.env, TMPDIR: '.' } };
}
