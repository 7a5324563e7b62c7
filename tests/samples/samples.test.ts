import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileFile, hdlFiles, messagesOf, passTests } from '../support/hdl.js';
import { ROOT } from '../support/tools.js';

const FILES = hdlFiles('samples');
/** Parts of a design, which the files that require them test. */
const PARTS = ['bus', 'isa', 'terminal'].map((name) => `samples/rv32i/${name}.hdl`);

test.each(FILES.filter((path) => !PARTS.includes(path)))('%s is a top with no warning, and passes', async (path) => {
  const compilation = compileFile(path, { needsTop: true });
  expect(messagesOf(compilation)).toBe('');
  await passTests(compilation);
});

test('the index lists every sample, and no other', () => {
  const index = readFileSync(join(ROOT, 'samples/README.md'), 'utf8');
  const linked = [...index.matchAll(/\]\((\S+\.hdl)\)/g)].map(([, path]) => `samples/${path}`);
  expect([...new Set(linked)].sort()).toEqual(FILES);
});
