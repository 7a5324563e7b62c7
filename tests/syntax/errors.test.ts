import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { renderDiagnostic } from '../../compiler/source/render.js';
import { parse } from '../../compiler/syntax/parse.js';
import { notation } from './notation.js';

const FOLDER = join(import.meta.dirname, 'errors');

// Each file holds several faulty programs, with `---` between them.
test.each(readdirSync(FOLDER).filter((name) => name.endsWith('.hdl')))('messages for %s', async (path) => {
  const reports = readFileSync(join(FOLDER, path), 'utf8')
    .split(/^---\n/m)
    .map((text) => {
      const { diagnostics } = parse({ path, text });
      expect(diagnostics, text).not.toEqual([]);
      return diagnostics.map((each) => `${renderDiagnostic(each, new Map([[path, { path, text }]]))}\n`).join('');
    });
  await expect(reports.join('---\n')).toMatchFileSnapshot(join(FOLDER, path.replace('.hdl', '.txt')));
});

test('the tree keeps the sound statements around the faulty ones', () => {
  const { tree, diagnostics } = parse({
    path: 'x',
    text: 'module A\n  a := 1\n  b := * 2\n  c := 3\n  d := f(\n  ]\n',
  });
  expect(diagnostics.map(({ span }) => span.line)).toContain(3);
  expect(notation(tree.body)).toBe('[{module form="module" name="A" parameters=[] body=[(a := 1) (c := 3)]}]');
});

test('a file full of faults gets twenty messages', () => {
  expect(parse({ path: 'x', text: 'y := * 1\n'.repeat(500) }).diagnostics).toHaveLength(20);
});
