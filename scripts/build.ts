// Builds dist/: the command, the library with its types, and the standard library's syntax trees.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import type { BuildOptions, Plugin } from 'esbuild';
import { packagePath } from '../runtime/files/package.js';
import { inlineValues, licencesOf } from './bundling.js';
import { buildChunks } from './chunks.js';
import { generate } from './generate.js';

const DIST = packagePath('dist');
const MANIFEST = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));

/** runtime/files/import.ts says why. */
const separateImport: Plugin = {
  name: 'separate import',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/files\/import\.js$/ }, () => ({ path: './import.cjs', external: true })),
};

/** Only the parser of yargs is used, and the rest of it takes 6 ms to start. */
const leanYargs: Plugin = {
  name: 'lean yargs',
  setup: (bundler) =>
    bundler.onResolve({ filter: /platform-shims\/esm\.mjs$/ }, ({ path }) => ({
      path,
      external: true,
      sideEffects: false,
    })),
};

const COMMON: BuildOptions = {
  absWorkingDir: packagePath(),
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys(MANIFEST.dependencies),
  logLevel: 'warning',
};

async function buildCommand(): Promise<void> {
  const { chunks, metafile } = await buildChunks({ ...COMMON, plugins: [inlineValues, separateImport, leanYargs] });
  mkdirSync(join(DIST, 'chunks'));
  for (const [name, text] of chunks) writeFileSync(join(DIST, 'chunks', name), text);
  writeFileSync(join(DIST, 'LICENSES.txt'), licencesOf(metafile.inputs));
  await build({
    ...COMMON,
    entryPoints: { hdlc: 'bin/launcher.ts', import: 'runtime/files/import.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    outdir: DIST,
  });
}

async function buildLibrary(): Promise<void> {
  await build({
    ...COMMON,
    format: 'esm',
    splitting: true,
    entryPoints: { index: 'runtime/index.ts', core: 'compiler/index.ts' },
    outdir: join(DIST, 'library'),
    plugins: [inlineValues],
  });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', packagePath('scripts/tsconfig.types.json')], { stdio: 'inherit' });
}

async function parseStandardLibrary(): Promise<void> {
  // The parser can be loaded only once it has been generated.
  const { storeStandardLibrary } = await import('../runtime/files/parsed-library.js');
  storeStandardLibrary();
}

/** The launcher saves V8's code cache after its first run, so that run should do what people do most. */
function fillCodeCache(): void {
  const out = mkdtempSync(join(tmpdir(), 'hdlc-build-'));

  try {
    for (const mode of ['--verilog', '--sim']) {
      const words = [join(DIST, 'hdlc.cjs'), mode, packagePath('scripts/warm-up.hdl'), out];
      execFileSync(process.execPath, words, { stdio: 'pipe' });
    }
  } finally {
    rmSync(out, { recursive: true });
  }
}

generate();
rmSync(DIST, { recursive: true, force: true });
mkdirSync(DIST);
await buildCommand();
await buildLibrary();
await parseStandardLibrary();
fillCodeCache();
