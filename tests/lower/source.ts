import type { CompileOptions } from '../../compiler/compilation.js';
import type { RunOptions } from '../../runtime/simulator/options.js';
import { runTest } from '../../runtime/simulator/run.js';
import { compileText, sound } from '../support/hdl.js';

export function compiled(text: string, options: CompileOptions = {}, path = 'case.hdl') {
  return sound(compileText(text, options, path));
}

/** Runs the first test in some source text, which may fail. */
export async function outcome(text: string, options: RunOptions = {}, path?: string) {
  const printed: string[] = [];
  const [test] = compiled(text, { fourState: options.fourState }, path).tests;
  return { ...(await runTest(test, { onPrint: (line) => printed.push(line.text), ...options })), printed };
}
