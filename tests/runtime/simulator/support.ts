import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { compile } from '../../../compiler/compile.js';
import type { Test } from '../../../compiler/ir/program.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { runTest } from '../../../runtime/simulator/run.js';

export const CASES = join(import.meta.dirname, 'cases');

/** Compiles a file, or some text as if it were among the cases. */
export function compiled(text?: string, path = join(CASES, 'inline.hdl')) {
  const result = compile(path, { text, files: { read: (file) => readFileSync(file) } });
  expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return result;
}

export async function outcome(test: Test, options: RunOptions = {}) {
  const printed: string[] = [];
  return { ...(await runTest(test, { onPrint: ({ text }) => printed.push(text), ...options })), printed };
}

/** Runs the first test in some text. */
export function runText(text: string, options: RunOptions = {}) {
  return outcome(compiled(text).tests[0], options);
}
