/**
 * Bundles the command as chunks, so that a run reads only the code that it uses. One holds what `bin/command/main.ts`
 * imports, and each `import()` leads to others. A chunk is one function, which `bin/launcher.ts` calls with its `require`.
 */
import { readFileSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { build, transform } from 'esbuild';
import type { BuildOptions, Metafile, Plugin } from 'esbuild';
import { packagePath } from '../runtime/files/package.js';

/** Synchronous code imports these, and few runs call them. Each loads at the first call of a function or class of its own. */
const LOADED_BY_CALL = [
  'compiler/backends/software/jumps/jump.ts',
  'compiler/import/index.ts',
  'compiler/lower/sequencers/machine.ts',
  'compiler/lower/sequencers/processes.ts',
  'compiler/syntax/errors/diagnose.ts',
  'runtime/import/index.ts',
  'runtime/simulator/c-model/index.ts',
];

const CORE = packagePath('bin/command/main.ts');

function callStubs(path: string): string {
  const exported = readFileSync(path, 'utf8').matchAll(/^export (?:(function|class) (\w+)|\{ (\w+) \} from)/gm);
  const stubs = Array.from(exported, ([, kind, own, passedOn]) => {
    const name = own ?? passedOn;
    return `export function ${name}(...args) { return ${kind === 'class' ? 'new ' : ''}(load().${name})(...args); }`;
  });
  return [`const load = () => importAtOnce(import(${JSON.stringify(path)}));`, ...stubs].join('\n');
}

/** esbuild makes a chunk for each set of entries that share code. The core stays in one if every entry imports it all. */
function entryFor(path: string): string {
  return `import ${JSON.stringify(CORE)}; export * from ${JSON.stringify(path)};`;
}

const lazyEntries: Plugin = {
  name: 'lazy entries',
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$|\.ts$/ }, ({ path, kind, namespace, resolveDir, importer }) => {
      if (importer.includes('node_modules')) return undefined;
      const file = relative(packagePath(), resolve(resolveDir, path)).replaceAll('\\', '/').replace(/\.js$/, '.ts');
      if (kind === 'dynamic-import') return { path: file, namespace: 'entry' };
      return namespace === 'file' && LOADED_BY_CALL.includes(file) ? { path: file, namespace: 'stubs' } : undefined;
    });
    for (const [namespace, write] of Object.entries({ entry: entryFor, stubs: callStubs })) {
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents: write(packagePath(path)),
        resolveDir: packagePath(),
      }));
    }
  },
};

/**
 * Names pass between chunks as plain constants, since esbuild's own CommonJS would call a getter at each use. esbuild
 * prints a chunk's imports of other chunks first, and its exports last.
 */
async function asFunction(esm: string): Promise<string> {
  const linked = esm
    .replace(/import (?:(\{[^}]*\}) from )?("\.\/[^"]+");\n/gy, (_, names = '{}', path) => {
      return `const ${names.replaceAll(' as ', ': ')} = require(${path});\n`;
    })
    .replace(
      /\nexport (\{[\w\s,$]*\});\n$/,
      (_, names) => `\nprovide(${names.replace(/(\S+) as ([\w$]+)/g, '$2: $1')});`,
    )
    .replace(/importAtOnce\(import\(("[^"]+")\)\)/g, 'require($1)');
  const { code } = await transform(linked, {
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
  });
  return escapeToAscii(`(function (require, provide, bundleUrl) { 'use strict';\n${code}})`);
}

/** The launcher reads ASCII only. esbuild escapes other characters everywhere but in regular expressions. */
function escapeToAscii(code: string): string {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The text of each chunk by its file's name. `command.js` is the first to run. */
export async function buildChunks(options: BuildOptions): Promise<{ chunks: Map<string, string>; metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: { command: 'bin/hdlc.ts' },
    plugins: [...(options.plugins ?? []), lazyEntries],
    format: 'esm',
    splitting: true,
    outdir: 'chunks',
    define: { 'import.meta.url': 'bundleUrl' },
    legalComments: 'none',
    write: false,
    metafile: true,
  });
  const chunks = outputFiles.map(async ({ path, text }) => [basename(path), await asFunction(text)] as const);
  return { chunks: new Map(await Promise.all(chunks)), metafile };
}
