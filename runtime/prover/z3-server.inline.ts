import { buildSync } from 'esbuild';
import { packagePath } from '../files/package.js';

/** z3-server.ts as a script for `node --eval`. */
export const Z3_SERVER: string = buildSync({
  entryPoints: [packagePath('runtime/prover/z3-server.ts')],
  bundle: true,
  platform: 'node',
  minify: true,
  write: false,
}).outputFiles[0].text;
