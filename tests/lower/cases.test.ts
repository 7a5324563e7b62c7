import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { printDesign } from '../../compiler/ir/print.js';
import { prune } from '../../compiler/lower/prune.js';
import { compileFile, hdlFiles, passTests, sound } from '../support/hdl.js';

test.each(hdlFiles('tests/lower/cases'))('%s', async (path) => {
  const { design, tests } = sound(compileFile(path));
  await expect(printDesign(prune(design!))).toMatchFileSnapshot(`cases/${basename(path, '.hdl')}.ir`);
  for (const optimise of tests.length > 0 ? [false, true] : []) await passTests(compileFile(path, { optimise }));
});
