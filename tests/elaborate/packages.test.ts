import { realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../bin/designs.js';
import { compileText, messagesOf, passTests } from '../support/hdl.js';

const adder = (step: string, first = '') => `${first}
module Add
  input a: UInt(8)
  output y: UInt(8)
  y := a + ${step}
end
`;

const showing = (...modules: string[]) =>
  `test "t" do\n${modules.map((name) => `  puts "#{${name}.new(a: 10).y}"\n`).join('')}end\n`;

function compileIn(files: Record<string, string>, text: string, options = {}) {
  return compileText(text, options, join(project(files), 'src/top.hdl'));
}

const FILES = {
  'node_modules/one/add.hdl': adder('STEP', 'require "parts/step"'),
  'node_modules/one/parts/step.hdl': 'STEP = clog2(2)\ntest "never run" do\n  expect false\nend\n',
  'node_modules/@acme/two/add.hdl': adder('read_hex("step.hex")[0]'),
  'node_modules/@acme/two/step.hex': '02\n',
  'src/other.hdl': '',
};

test('a package is found above the file, and does not see the names of the project', async () => {
  const text = `STEP = 5\ndef clog2(n)\n  7\nend\nrequire "one/add"\n${showing('Add')}`;
  expect(await passTests(compileIn(FILES, text))).toBe('11\n');
});

test('a file beside the source wins, and a name of the project hides that of a package', async () => {
  expect(
    await passTests(compileIn({ ...FILES, 'src/one/add.hdl': adder('3') }, `require "one/add"\n${showing('Add')}`)),
  ).toBe('13\n');
  expect(await passTests(compileIn(FILES, adder('4', 'require "one/add"') + showing('Add')))).toBe('14\n');
});

test('a name of two packages is an error where it is used, until each has a name of its own', async () => {
  const both = 'require "one/add"\nOne = Add\nrequire "@acme/two/add"\n';
  expect(messagesOf(compileIn(FILES, both + showing('Add')))).toContain('`Add` is defined by two packages');
  expect(await passTests(compileIn(FILES, both + showing('One')))).toBe('11\n');
});

test('two versions of a package are both in a design, also behind a link', async () => {
  const folder = project({
    ...FILES,
    'store/outer/top.hdl': 'require "one/add"\nInner = Add\n',
    'store/node_modules/one/add.hdl': adder('6'),
  });
  symlinkSync(join(folder, 'store/outer'), join(folder, 'node_modules/outer'));
  const text = `require "one/add"\nrequire "outer/top"\n${showing('Add', 'Inner')}`;
  expect(await passTests(compileText(text, {}, join(folder, 'top.hdl')))).toBe('11\n16\n');
});

test('an included folder replaces a package for the project, but not for another package', async () => {
  const folder = project({
    ...FILES,
    'node_modules/outer/top.hdl': 'require "one/add"\nInner = Add\n',
    'mine/one/add.hdl': adder('6'),
  });
  const text = `require "outer/top"\nrequire "one/add"\n${showing('Add', 'Inner')}`;
  const compiled = compileText(text, { include: [join(folder, 'mine')] }, join(folder, 'top.hdl'));
  expect(await passTests(compiled)).toBe('16\n11\n');
});

test.each(['one', '@acme/two'])('the package %s is not a file', (name) => {
  expect(messagesOf(compileIn(FILES, `require "${name}"`))).toContain(`as in \`require "${name}/FILE"\``);
});

test('two enums of one name are told apart by their places', () => {
  const mode = 'enum Mode\nidle\nbusy\nend\n';
  const files = { 'node_modules/one/mode.hdl': 'enum Mode\nbusy\nidle\nend\nIDLE = Mode.idle\n' };
  const text = `require "one/mode"\n${mode}module Top\noutput y: Mode = IDLE\nend\n`;
  expect(messagesOf(compileIn(files, text))).toMatch(
    /this is the one from \S*mode.hdl:1:6, and the one from \S*top.hdl:2:6/,
  );
});

test('a design depends on the places where a missing package could be installed', () => {
  const folder = realpathSync(project(FILES));
  const { dependencies } = compileText('require "late/add"', {}, join(folder, 'src/top.hdl'));
  expect(dependencies).toContain(join(folder, 'node_modules/late/add.hdl'));
});

test('a missing package and a missing file of one are told apart', () => {
  expect(messagesOf(compileIn(FILES, 'require "three/add"'))).toContain('install the package `three`');
  expect(messagesOf(compileIn(FILES, 'require "one/sub"'))).toMatch(
    /node_modules.one.sub\.hdl; add a folder with `-I`\n?$/,
  );
});
