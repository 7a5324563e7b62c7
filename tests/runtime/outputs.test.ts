import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  rmdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fileNamer } from '../../runtime/files/file-names.js';
import { OutputFolder } from '../../runtime/files/output-folder.js';
import { scratchFolder } from '../support/tools.js';

const read = (...path) => readFileSync(join(...path), 'utf8');

test('an unchanged file is not rewritten', () => {
  const folder = scratchFolder([
    { path: 'a.v', text: 'é' },
    { path: 'b.v', text: 'old' },
  ]);
  utimesSync(join(folder, 'a.v'), 1, 1);
  const written = new OutputFolder(folder, []).writeAll([
    { path: 'a.v', text: 'é' },
    { path: 'b.v', text: 'new' },
  ]);
  expect(written.map(({ changed }) => changed)).toEqual([false, true]);
  expect(statSync(join(folder, 'a.v')).mtimeMs).toBe(1000);
  expect(read(folder, 'b.v')).toBe('new');
});

test.runIf(process.platform === 'linux')('a folder that was deleted while open is an error, not a hang', () => {
  const gone = scratchFolder([]);
  const descriptor = openSync(gone, 'r');
  rmdirSync(gone);
  const out = new OutputFolder(`/dev/fd/${descriptor}/out`, []);
  expect(() => out.writeAll([{ path: 'a.v', text: '' }])).toThrow('there is no such file or folder');
  closeSync(descriptor);
});

test.each([
  ['../outside.v', 'would be outside'],
  ['linked/outside.v', 'would be outside'],
  ['linked/deeper/outside.v', 'would be outside'],
  ['source.hdl', 'it is a source'],
  ['folder', 'it is a folder'],
  ['a.v/inner', 'a file is in the way'],
  ['a.v', 'two outputs have that name'],
])('nothing is written when %s cannot be', (path, reason) => {
  const top = scratchFolder([
    { path: 'out/a.v', text: 'old' },
    { path: 'out/source.hdl', text: 'source' },
  ]);
  const out = join(top, 'out');
  mkdirSync(join(out, 'folder'));
  symlinkSync(top, join(out, 'linked'));
  const files = [
    { path: 'a.v', text: 'new' },
    { path, text: 'other' },
  ];
  expect(() => new OutputFolder(out, [join(out, 'source.hdl')]).writeAll(files)).toThrow(reason);
  expect(readdirSync(top)).toEqual(['out']);
  expect(readdirSync(out).sort()).toEqual(['a.v', 'folder', 'linked', 'source.hdl']);
  expect([read(out, 'a.v'), read(out, 'source.hdl')]).toEqual(['old', 'source']);
});

test('a link in the place of an output is replaced, not followed', () => {
  const top = scratchFolder([
    { path: 'precious', text: 'mine' },
    { path: 'out/other', text: '' },
  ]);
  symlinkSync(join(top, 'precious'), join(top, 'out/a.v'));
  new OutputFolder(join(top, 'out'), []).writeAll([{ path: 'a.v', text: 'new' }]);
  expect([read(top, 'precious'), read(top, 'out/a.v')]).toEqual(['mine', 'new']);
});

test('a streamed file appears only when it is whole', () => {
  const folder = scratchFolder();
  const file = new OutputFolder(folder, []).open('a.vcd');
  file.write(Buffer.from('half'));
  expect(existsSync(join(folder, 'a.vcd'))).toBe(false);
  file.commit();
  file.discard();
  expect(readdirSync(folder)).toEqual(['a.vcd']);
});

test('titles become safe, distinct file names', () => {
  const titles = ['adds 1 + 1', 'Adds 1 - 1', '../../x', 'café', '', '计数', 'nul', '-rf', 'y'.repeat(500)];
  expect(titles.map(fileNamer())).toEqual([
    'adds_1_1',
    'Adds_1_1_1',
    'x',
    'cafe',
    'test',
    'test_1',
    'nul_',
    'rf',
    'y'.repeat(80),
  ]);
});
