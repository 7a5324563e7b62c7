import { cachedDataVersionTag } from 'node:v8';
import { expect, test } from 'vitest';
import { JitDelay } from '../../bin/command/jit-delay.js';

const CAN_DELAY = process.versions.node.startsWith('20.') && 'getBuiltinModule' in process;

test.runIf(CAN_DELAY)('V8 optimises later only during work on a big source', async () => {
  // The tag follows V8's flags, and a code cache is used only under the tag that it was made with.
  const usual = cachedDataVersionTag();
  const delay = new JitDelay();
  const isDelayed = async () => cachedDataVersionTag() !== usual;
  await delay.during(async () => {
    delay.noteSource(15_000);
    expect(await isDelayed()).toBe(false);
    delay.noteSource(15_000);
    expect(await delay.during(isDelayed)).toBe(true);
    expect(await isDelayed()).toBe(true);
  });
  expect(await isDelayed()).toBe(false);
  await expect(delay.during(() => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  expect(await isDelayed()).toBe(false);
});
