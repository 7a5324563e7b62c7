import { buildSync } from 'esbuild';
import { packagePath } from '../files/package.js';

/** package-process.ts as a script for `node --eval`. */
export const PACKAGE_PROCESS: string = buildSync({
  entryPoints: [packagePath('runtime/tools/package-process.ts')],
  bundle: true,
  platform: 'node',
  minify: true,
  write: false,
}).outputFiles[0].text;
