import { expect, test } from 'vitest';
import { compileFile, hdlFiles, messagesOf, passTests } from '../support/hdl.js';

const FILES = hdlFiles('samples');

test.each(FILES)('%s has no warning and passes its tests', async (path) => {
  const compilation = compileFile(path);
  expect(messagesOf(compilation)).toBe('');
  if (compilation.tests.length > 0) await passTests(compilation);
});
