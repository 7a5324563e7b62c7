// The site's scripts and styles. `browser/built.d.ts` and `worker/main.ts` declare the constants that are defined here.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { build } from 'esbuild';
import type { BuildOptions, Plugin } from 'esbuild';
import { listFiles } from '../../runtime/files/find.js';
import { packagePath } from '../../runtime/files/package.js';
import { inlineValues, licencesOf } from '../bundling.js';
import type { Sample, Section } from './project.js';

const COMMON = {
  bundle: true,
  minify: true,
  target: 'es2022',
  metafile: true,
  logLevel: 'warning',
} satisfies BuildOptions;

const NODE = './scripts/site/worker/node.ts';

/** Leaves out the code that loads a black box's model in JavaScript or C. */
const withoutModels: Plugin = {
  name: 'without models',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/model-file\.js$/ }, () => ({
      path: packagePath('scripts/site/worker/refusals.ts'),
    })),
};

/** The files that a project may name besides its own, by path. */
function bundledFiles(): Record<string, string> {
  const paths = ['samples', 'stdlib'].flatMap((folder) => listFiles(folder));
  return Object.fromEntries(paths.map((path) => [path.replaceAll(sep, '/'), readFileSync(path, 'utf8')]));
}

/** The rows of the tables in the samples' README that have a design, what it is and what it shows. */
function samplesIn(files: Record<string, string>): Sample[] {
  return files['samples/README.md'].split(/^## /m).flatMap((section) =>
    [...section.matchAll(/^\| \[.*?\]\((\S+\.hdl)\) +\| (.*?) +\|.*\|/gm)].map(([, name, what]) => ({
      group: section.split('\n')[0].trim(),
      title: `${name}: ${what.replace(/\]\(.*?\)|[[`]/g, '')}`,
      path: `samples/${name}`,
      text: files[`samples/${name}`],
    })),
  );
}

export async function bundleAssets(outdir: string, sections: readonly Section[]): Promise<void> {
  const files = bundledFiles();
  const worker = await build({
    ...COMMON,
    entryPoints: ['scripts/site/worker/main.ts'],
    write: false,
    plugins: [inlineValues, withoutModels],
    alias: { 'node:path': 'pathe', 'node:crypto': NODE, 'node:module': NODE, 'node:timers/promises': NODE },
    inject: [NODE],
    // If ELK sees `self`, it takes the worker and its messages for its own. It can do with `global`.
    define: { FILES: JSON.stringify(files), self: 'undefined', global: 'globalThis' },
  });
  const pages = await build({
    ...COMMON,
    entryPoints: ['playground.ts', 'search.ts', 'sections.ts', 'site.css', 'playground.css'].map(
      (name) => `scripts/site/browser/${name}`,
    ),
    outdir,
    loader: { '.wasm': 'binary' },
    define: {
      WORKER: JSON.stringify(worker.outputFiles[0].text),
      SAMPLES: JSON.stringify(samplesIn(files)),
      SECTIONS: JSON.stringify(sections),
    },
  });
  writeFileSync(join(outdir, 'LICENSES.txt'), licencesOf({ ...worker.metafile.inputs, ...pages.metafile.inputs }));
}
