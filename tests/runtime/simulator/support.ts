import { join } from 'node:path';
import type { Test } from '../../../compiler/ir/program.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { compileText, sound } from '../../support/hdl.js';

export const CASES = join(import.meta.dirname, 'cases');

/** Compiles some text as if it were among the cases. */
export function compiled(text: string) {
  return sound(compileText(text, {}, join(CASES, 'inline.hdl')));
}

export async function outcome(test: Test, options: RunOptions = {}) {
  const printed: string[] = [];
  return { ...(await runTest(test, { onPrint: ({ text }) => printed.push(text), ...options })), printed };
}

/** Runs the first test in some text. */
export function runText(text: string, options: RunOptions = {}) {
  return outcome(compiled(text).tests[0], options);
}
