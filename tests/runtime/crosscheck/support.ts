import { join } from 'node:path';
import type { CrosscheckResult, CrosscheckTool } from '../../../runtime/crosscheck/index.js';
import { REPLAYS } from '../../../runtime/crosscheck/tools.js';
import { ROOT } from '../../support/tools.js';

export const TOOLS = Object.keys(REPLAYS) as CrosscheckTool[];
export const PROGRAMS = [
  ...new Set(Object.values(REPLAYS).flatMap(({ needs }) => needs.map(({ program }) => program))),
];
export const CACHE = join(ROOT, 'node_modules', '.cache', 'hdlc');

/** A line for each test that failed, and for each tool that did not agree. */
export function disagreements(results: readonly CrosscheckResult[]) {
  return results.flatMap(({ test, tools }) => [
    ...(test.status === 'passed' ? [] : [`${test.name}: ${test.failure?.message}`]),
    ...tools.filter(({ status }) => status !== 'agreed').map(({ message }) => `${test.name}: ${message}`),
  ]);
}
