import { expect, test } from 'vitest';
import { compileFile, hdlFiles, messagesOf, passTests } from '../support/hdl.js';

test.each(hdlFiles('tests/elaborate/cases'))('%s passes, with and without optimisation', async (path) => {
  for (const optimise of [true, false]) {
    const compilation = compileFile(path, { optimise });
    expect(messagesOf(compilation)).toBe('');
    await passTests(compilation);
  }
});
