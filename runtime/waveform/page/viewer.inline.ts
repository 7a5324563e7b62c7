// The build runs each `.inline.ts` file and puts its exports in its place, so the package needs no esbuild.
import { buildSync } from 'esbuild';
import { packagePath } from '../../files/package.js';

function bundle(file: string): string {
  const entryPoints = [packagePath('runtime/waveform/page/viewer', file)];
  return buildSync({ entryPoints, bundle: true, minify: true, target: 'es2022', write: false }).outputFiles[0].text;
}

export const SCRIPT = bundle('main.ts');
export const STYLE = bundle('style.css');
