#!/usr/bin/env node
// Starts the bundled command from V8's code cache, which saves parsing and compiling it at every run.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const bundle = join(__dirname, 'command.cjs');
// Loading a cache takes time too, so a run that does not simulate has a smaller one. Either would work for any run.
const purpose = process.argv.some((word) => /^(--test|--sim|-S|--run)$/.test(word)) ? 'simulate' : 'compile';
const cache = join(__dirname, `${purpose}-${process.versions.v8}-${process.arch}.cache`);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

/** At the end of a run, so that the cache holds every function that the run used. */
function writeCache(script: Script): void {
  try {
    writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
    renameSync(`${cache}.${process.pid}`, cache);
  } catch {
    // A package that cannot be written to only starts more slowly.
  }
}

const cachedData = readCache();
// The bundle is ASCII, and Latin-1 is the quickest way to decode that.
const script = new Script(readFileSync(bundle, 'latin1'), {
  filename: bundle,
  cachedData,
});
// A cache is good only for the V8 flags that it was made with, and worth keeping only after real work.
const isTypical = process.execArgv.length === 0 && process.argv.some((word) => word.endsWith('.hdl'));
if (!cachedData && isTypical) process.on('exit', () => writeCache(script));
script.runInThisContext()(require, bundle);
