#!/usr/bin/env node
// Loads each chunk of the command when it is first needed, from V8's code cache, which saves parsing and compiling it.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

// Loading a cache takes time too, so a run that does not simulate has smaller ones. Either would work for any run.
const purpose = process.argv.some((word) => /^(--test|--sim|-S|--run)$/.test(word)) ? 'simulate' : 'compile';
// A cache is good only for the V8 flags that it was made with, and worth keeping only after real work.
const isTypical = process.execArgv.length === 0 && process.argv.some((word) => word.endsWith('.hdl'));
const bundleUrl = pathToFileURL(__filename).href;
const loaded = new Map<string, unknown>();
const uncached = new Map<string, Script>();

function readCache(cache: string): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

/** At the end of a run, so that each cache holds every function that the run used. */
function writeCaches(): void {
  try {
    for (const [cache, script] of uncached) {
      writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
      renameSync(`${cache}.${process.pid}`, cache);
    }
  } catch {
    // A package that cannot be written to only starts more slowly.
  }
}

function runChunk(name: string): void {
  const filename = `${__dirname}/chunks${name.slice(1)}`;
  const cache = `${filename}.${purpose}-${process.versions.v8}-${process.arch}.cache`;
  const cachedData = readCache(cache);
  // A chunk is ASCII, and Latin-1 is the quickest way to decode that.
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  if (!cachedData) uncached.set(cache, script);
  loaded.set(name, {});
  script.runInThisContext()(load, (exported: unknown) => loaded.set(name, exported), bundleUrl);
}

/** The `require` of the chunks, which scripts/chunks.ts makes. */
function load(name: string): unknown {
  if (loaded.has(name)) return loaded.get(name);
  if (name.startsWith('./') && name.endsWith('.js')) runChunk(name);
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  else loaded.set(name, require(name));
  return loaded.get(name);
}

if (isTypical) process.on('exit', writeCaches);
load('./command.js');
