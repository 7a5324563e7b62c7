/** Runs Yosys and GHDL for the compiler, each in a process that can be timed out, and keeps the results by content. */
import type { SpawnSyncReturns } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ToolJob, ToolResult } from '../../compiler/import/tools.js';
import { cacheFolder } from '../files/cache.js';
import { realPath, stampOf } from '../files/disk.js';
import { makeFolder } from '../files/make-folder.js';
import { reasonFor } from '../files/reason.js';
import { packageEntry, locate, packageProcess, writeInputs, YOSYS_PACKAGE } from '../tools/index.js';
import { CRASH_STATUS } from '../tools/status.js';
import { childProcess } from './builtins.js';
import { cached } from './results.js';

const MAX_OUTPUT_BYTES = 2 ** 28;

export function runTool(job: ToolJob): ToolResult {
  const isBundled = job.tool === 'yosys' && job.program === undefined;
  const name = job.program ?? job.tool;
  const program = isBundled ? packageEntry(YOSYS_PACKAGE) : locate(name);
  if (!program)
    return missing(isBundled ? 'the package `@yowasp/yosys` is not installed' : `there is no program \`${name}\``);
  const key = [realPath(program), stampOf(program), job.args, job.files];
  return cached(key, () => (isBundled ? runBundled(program, job) : runInstalled(program, job)));
}

function runBundled(entry: string, job: ToolJob): ToolResult {
  const { args, input, env } = packageProcess(entry, {
    command: 'yosys',
    args: job.args,
    files: job.files,
    outputs: [],
  });
  return resultOf(childProcess().spawnSync(process.execPath, args, { ...boundsOf(job), input, env }));
}

/** It works in a folder of the cache that has only the job's files. */
function runInstalled(program: string, job: ToolJob): ToolResult {
  let folder: string | undefined;
  try {
    makeFolder(cacheFolder(), 0o700);
    folder = mkdtempSync(join(cacheFolder(), `${job.tool}-`));
    writeInputs(folder, job.files);
    return resultOf(
      childProcess().spawnSync(program, job.args, { ...boundsOf(job), cwd: folder, stdio: ['ignore', 'pipe', 'pipe'] }),
    );
  } catch (error) {
    return missing(`cannot write to ${cacheFolder()}: ${reasonFor(error)}`);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

function boundsOf({ seconds }: ToolJob): {
  timeout: number;
  maxBuffer: number;
  killSignal: 'SIGKILL';
  encoding: 'utf8';
} {
  return {
    timeout: Math.min(seconds * 1000, 2 ** 31 - 1),
    maxBuffer: MAX_OUTPUT_BYTES,
    killSignal: 'SIGKILL',
    encoding: 'utf8',
  };
}

function missing(why: string): ToolResult {
  return { ending: 'missing', stdout: '', stderr: why };
}

function resultOf({ status, signal, error, stdout, stderr }: SpawnSyncReturns<string>): ToolResult {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === 'ETIMEDOUT') return { ending: 'timed out', stdout: '', stderr: '' };
  if (code === 'ENOBUFS')
    return { ending: 'crashed', stdout: '', stderr: `it wrote more than ${MAX_OUTPUT_BYTES} bytes` };
  if (error) return missing(reasonFor(error));
  if (signal) return { ending: 'crashed', stdout: '', stderr: `it was ended by ${signal}` };
  if (status === CRASH_STATUS) return { ending: 'crashed', stdout: '', stderr };
  return { ending: status === 0 ? 'done' : 'failed', stdout, stderr };
}
