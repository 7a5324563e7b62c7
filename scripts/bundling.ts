// What the builds of the package and of the site share.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Metafile, Plugin } from 'esbuild';
import { listFiles } from '../runtime/files/find.js';
import { packagePath } from '../runtime/files/package.js';

/** Runs each `.inline.ts` file now, and bundles only the values that it exports. */
export const inlineValues: Plugin = {
  name: 'inline values',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.inline\.ts$/ }, async ({ path }) => {
      const values = Object.entries(await import(pathToFileURL(path).href));
      return { contents: values.map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`).join('\n') };
    }),
};

/** The licences of the packages that are inside a bundle. */
export function licencesOf(inputs: Metafile['inputs']): string {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  );
  const texts = [...folders].sort().flatMap((folder) =>
    listFiles(packagePath(folder), () => true)
      .filter((path) => /licen[cs]e[^/\\]*$/i.test(path))
      .map((path) => `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(path, 'utf8')}`),
  );
  return texts.join('\n\n');
}
