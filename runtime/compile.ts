import type { Compilation, CompileOptions } from '../compiler/compilation.js';
import { compile as compileInMemory } from '../compiler/compile.js';
import { diskFiles } from './files/disk.js';
import { parseOrRestore } from './files/parsed-library.js';

/** The compiler's `compile`, with the disk and this package's standard library as its defaults. */
export function compile(path: string, options: CompileOptions = {}): Compilation {
  const { files = diskFiles(options.limits?.fileSize), parse = parseOrRestore } = options;
  return compileInMemory(path, { ...options, files, parse });
}
