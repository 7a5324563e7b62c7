import { expect } from 'vitest';
import type { CompileOptions } from '../../../compiler/compilation.js';
import { addTo } from '../../../runtime/coverage/counts.js';
import type { Counts } from '../../../runtime/coverage/counts.js';
import { Coverage, dataOf } from '../../../runtime/coverage/coverage.js';
import type { CoveredFile } from '../../../runtime/coverage/coverage.js';
import { describe, lineOf } from '../../../runtime/coverage/measures.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { compileText, sound } from '../../support/hdl.js';

/** Runs every test of some source, each of which must pass. */
export async function coverageOf(
  text: string,
  options: CompileOptions & Omit<RunOptions, 'coverage'> = {},
  path?: string,
) {
  const { tests, coverage: plan } = sound(compileText(text, { ...options, coverage: options.coverage ?? 'own' }, path));
  const counts: Counts = new Map();
  for (const test of tests) {
    const result = await runTest(test, { ...options, coverage: true });
    expect(result.failure).toBeUndefined();
    for (const [point, tally] of result.counts!) addTo(counts, point, tally);
  }
  const coverage = new Coverage();
  coverage.add(dataOf(plan!, counts), 'the test');
  return coverage.files();
}

/** The points of one kind, each as `line: what it is = its count`. */
export function listed(files: readonly CoveredFile[], kind: string) {
  return files.flatMap(({ entries, text }) =>
    entries
      .filter((entry) => entry.kind === kind)
      .map((entry) => `${lineOf(entry)}: ${describe(entry, text)}${kind === 'toggle' ? '' : ` = ${entry.count}`}`),
  );
}
