import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from '../../compiler/syntax/parse.js';
import { notation } from './notation.js';

function tree(text: string) {
  const { tree, diagnostics } = parse({ path: 'test.hdl', text });
  expect(diagnostics, text).toEqual([]);
  return tree.body.map(notation).join('; ');
}

test('each form has the tree in its snapshot', async () => {
  const forms = readFileSync(join(import.meta.dirname, 'forms.hdl'), 'utf8')
    .trimEnd()
    .split('\n');
  await expect(forms.map((form) => `${form}\n    ${tree(form)}\n`).join('')).toMatchFileSnapshot('forms.txt');
});
