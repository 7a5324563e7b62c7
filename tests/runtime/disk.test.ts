import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diskFiles } from '../../runtime/files/disk.js';
import { ROOT, run, scratchFolder, testWith } from '../support/tools.js';

test('reads a file, and tells a missing one from an unreadable one', () => {
  const folder = scratchFolder([{ path: 'é à/a.hdl', text: 'abc' }]);
  const files = diskFiles();
  expect([...files.read(join(folder, 'é à/a.hdl'))]).toEqual([97, 98, 99]);
  expect(files.read(join(folder, 'b.hdl'))).toBeUndefined();
  expect(files.read(join(folder, 'é à/a.hdl/c.hdl'))).toBeUndefined();
  expect(() => files.read(folder)).toThrow('it is a folder');
  expect(files.library).toBe(join(ROOT, 'stdlib'));
});

test('refuses a file past the size limit', () => {
  const path = join(scratchFolder([{ path: 'a.hdl', text: 'abc' }]), 'a.hdl');
  expect(diskFiles(3).read(path)).toHaveLength(3);
  expect(() => diskFiles(2).read(path)).toThrow('has 3 bytes, and the limit is 2');
});

testWith(['mkfifo'], 'refuses a pipe instead of waiting on it', () => {
  const path = join(scratchFolder(), 'pipe.hdl');
  run('mkfifo', [path]);
  expect(() => diskFiles().read(path)).toThrow('not a regular file');
});

test('gives a file and a link to it one identity', () => {
  const folder = scratchFolder([{ path: 'a.hdl', text: '' }]);
  symlinkSync('a.hdl', join(folder, 'b.hdl'));
  const { identify } = diskFiles();
  expect(identify(join(folder, 'b.hdl'))).toBe(identify(join(folder, 'a.hdl')));
});
