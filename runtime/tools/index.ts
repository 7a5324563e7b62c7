// Finds the outside programs that `import/`, `flow/` and the prover run: an installed one, or its WebAssembly build in a package.
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stampOf } from '../files/disk.js';
import { findProgram } from '../files/find.js';
import { packagePath } from '../files/package.js';
import { PACKAGE_PROCESS } from './package-process.inline.js';
import type { PackageJob } from './package-process.js';

export const YOSYS_PACKAGE = '@yowasp/yosys';

/** 2 GB, in WebAssembly's pages. */
const MAX_MEMORY_PAGES = 2 ** 15;

/** A program by its path, or by its name on `PATH`. */
export function locate(name: string): string | undefined {
  if (name === basename(name)) return findProgram(name);
  return stampOf(name) === 'missing' ? undefined : resolve(name);
}

/** The entry file of a package, as Node would find it from one of these folders, or else from hdlc's own. */
export function packageEntry(name: string, folders: readonly string[] = []): string | undefined {
  for (const folder of [...folders, packagePath()]) {
    try {
      return createRequire(resolve(folder, 'package.json')).resolve(name);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Gives an installed tool its input files, in the folder where it will run. */
export function writeInputs(folder: string, files: PackageJob['files']): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** How to start Node so that it does a job with the package at `entry`. */
export function packageProcess(
  entry: string,
  job: Omit<PackageJob, 'packageUrl'>,
): { args: string[]; input: string; env: NodeJS.ProcessEnv } {
  return {
    args: [`--wasm-max-mem-pages=${MAX_MEMORY_PAGES}`, '--eval', PACKAGE_PROCESS],
    input: JSON.stringify({ ...job, packageUrl: pathToFileURL(entry).href }),
    // An editor may run hdlc inside Electron.
    env: { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' },
  };
}
