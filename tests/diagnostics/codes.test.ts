import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../../compiler/compile.js';
import { ERROR_CODES, WARNING_CODES } from '../../compiler/source/diagnostic.js';
import { diskFiles } from '../../runtime/files/disk.js';
import { compileFile, hdlFiles, messagesOf } from '../support/hdl.js';
import { ROOT } from '../support/tools.js';

/** Compiling a source file gives none of these. The tests of their own subjects have their cases. */
const OTHERS = [
  'board',
  'synthesis',
  'timing',
  'invalid-ir',
  'overwrite',
  'vacuous',
  'assumed',
  'fails-later',
  'unchecked',
  'zero-start',
  'translation',
];
const CODES = [...ERROR_CODES, ...WARNING_CODES].filter((code) => !OTHERS.includes(code));

/** So that an edit further up in the standard library changes no case. */
function withoutLibraryLines(messages: string) {
  return messages.replace(/(stdlib\/\w+\.hdl):\d+/g, '$1:NN').replace(/(:NN:\d+\n +)\d+/g, '$1NN');
}

test.each(CODES)('the case for %s', async (code) => {
  const compilation = compile(`tests/diagnostics/cases/${code}.hdl`, {
    files: { ...diskFiles(), library: 'stdlib' },
    needsTop: code === 'top',
    // The default depth does not always fit on the stack of a test's worker.
    limits: { recursion: 100 },
  });
  expect(new Set(compilation.diagnostics.map((diagnostic) => diagnostic.code))).toEqual(new Set([code]));
  await expect(`${withoutLibraryLines(messagesOf(compilation))}\n`).toMatchFileSnapshot(`cases/${code}.txt`);
});

test.each(hdlFiles('tests/conformance/errors'))('the first error of %s is the one that it marks', (path) => {
  const lines = readFileSync(join(ROOT, path), 'utf8').split('\n');
  const line = lines.findIndex((text) => text.includes('# error: '));
  expect(compileFile(path).diagnostics[0]).toMatchObject({
    severity: 'error',
    code: lines[line].split('# error: ')[1],
    span: { line: line + 1 },
  });
});

test('warnings can be made fatal, all or by code', () => {
  const path = 'tests/diagnostics/cases/missed-wrap.hdl';
  expect(compileFile(path).design).toBeDefined();
  expect(compileFile(path, { fatalWarnings: ['unused'] }).design).toBeDefined();
  expect(compileFile(path, { fatalWarnings: ['missed-wrap'] }).design).toBeUndefined();
  expect(compileFile(path, { fatalWarnings: true }).diagnostics.map(({ severity }) => severity)).toEqual([
    'error',
    'error',
  ]);
});
