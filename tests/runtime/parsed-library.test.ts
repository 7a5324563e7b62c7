import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from '../../compiler/syntax/parse.js';
import { restoreTree, storeTree } from '../../runtime/files/parsed-library.js';
import { hdlFiles } from '../support/hdl.js';

test.each(hdlFiles('stdlib').filter((path) => !path.includes('tests')))(
  'the stored tree of %s is the parsed one, wherever it is installed',
  (path) => {
    const text = readFileSync(path, 'utf8');
    const stored = storeTree({ path, text }, parse({ path, text }).tree);
    const moved = { path: `/elsewhere/${path}`, text };
    expect(restoreTree(moved, stored)).toEqual(parse(moved).tree);
    expect(restoreTree({ path, text: `${text}# edited\n` }, stored)).toBeUndefined();
  },
);
