import { compile } from '../../compiler/compile.js';
import type { CompileOptions } from '../../compiler/compilation.js';
import { diskFiles } from '../../runtime/files/disk.js';
import type { RunOptions } from '../../runtime/simulator/options.js';
import { runTest } from '../../runtime/simulator/run.js';

/** Compiles a file that must have no error. */
export function compiled(text: string | undefined, options: CompileOptions = {}, path = 'case.hdl') {
  const compilation = compile(path, { text, files: diskFiles(), ...options });
  const error = compilation.diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new Error(`${path}:${error.span?.line}: ${error.code}: ${error.message}`);
  return compilation;
}

/** Runs the first test in some source text. */
export async function outcome(text: string, options: RunOptions = {}, path?: string) {
  const printed: string[] = [];
  const [test] = compiled(text, { fourState: options.fourState }, path).tests;
  return { ...(await runTest(test, { onPrint: (line) => printed.push(line.text), ...options })), printed };
}
