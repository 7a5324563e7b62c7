import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { EXTENSIONS, execute, LANGUAGES, TOOLS } from '../backends/software/standalone/support.js';
import { compileFile } from '../support/hdl.js';
import { ROOT, testWith } from '../support/tools.js';

const PRINTED = {
  account: `the design says: paying out 350
balance -50, overdrawn 1
the design says: paying out 350
balance -400, overdrawn 1
the design says: paying out 350
the design says: account.hdl:12:3: assert balance + amount >= -500 failed: the overdraft is at most 500 (in Account)
  balance + amount is -750
`,
  hailstones: 'it waits for a number\n5 16 8 4 2 1 in 6 cycles\n6 3 10 5 16 8 4 2 1 in 9 cycles\n',
};

describe.each(Object.entries(PRINTED))('samples/embedding/%s', (name, stdout) => {
  for (const language of LANGUAGES) {
    testWith(TOOLS[language], `runs from ${language}`, async () => {
      const software = name === 'hailstones';
      const { design } = compileFile(`samples/embedding/${name}.hdl`, { software });
      const written = (await emit(design!, language, { software })).map((file) => ({
        ...file,
        path: `out/${file.path}`,
      }));
      const path = `${name}.${EXTENSIONS[language]}`;
      const driver = { path, text: readFileSync(join(ROOT, 'samples/embedding', path), 'utf8') };
      expect(execute(language, [...written, driver], name, ['-Iout', '-DHDLC_NO_MAIN'])).toEqual({
        status: 0,
        stdout,
        stderr: '',
      });
    });
  }
});
