// Only `.inline.ts` files may import this. The build runs each of them and puts its exports in its place, so the package
// needs no esbuild.
import { buildSync } from 'esbuild';
import { packagePath } from '../../files/package.js';

/** A script or a style sheet of the package with all that it imports, for a browser. */
export function bundle(path: string): string {
  const entryPoints = [packagePath(path)];
  return buildSync({ entryPoints, bundle: true, minify: true, target: 'es2022', write: false }).outputFiles[0].text;
}
