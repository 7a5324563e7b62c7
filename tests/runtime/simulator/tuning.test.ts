import { expect, test } from 'vitest';
import { compileTest } from '../../../compiler/backends/software/test.js';
import { compileFile, sound } from '../../support/hdl.js';
import { outcome } from './support.js';

test('a processor runs the same as a draft, tuned, and when it changes over halfway', async () => {
  const [program] = sound(compileFile('samples/rv32i/rv32i.hdl')).tests;
  expect(compileTest(program, { draft: true }).tune!()).toBeDefined();
  const draft = await outcome(program, { tuneAfter: Infinity });
  expect(draft.status).toBe('passed');
  expect(draft.printed).not.toEqual([]);
  for (const tuneAfter of [0, 20]) expect(await outcome(program, { tuneAfter })).toEqual(draft);
});
