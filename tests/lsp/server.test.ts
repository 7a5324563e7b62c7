import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Editor } from './editor.js';

const PARTS = `# Two nibbles.
bundle Pair
  hi, lo: UInt(4)
end

# Counts while enabled.
# It wraps.
module Counter(width = 8)
  input en: Bool # High to count.
  output reg count: UInt(width) = 0
  count := count + 1 if en
end
`;

const top = (body: string) => `require "parts"
module Top
  input pair: Pair
  output y: UInt(5)
  counter = Counter(4).new(en: true)
  sum = pair.hi + pair.lo
  y := sum + counter.count[0]
  ${body}
end
`;

let folder: string;
let editor: Editor;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'hdlc é '));
  mkdirSync(join(folder, 'lib'));
  writeFileSync(join(folder, 'lib/parts.hdl'), PARTS);
  editor = new Editor(folder);
  await editor.start({ include: ['lib'] });
});

afterAll(async () => {
  expect(await editor.stop()).toBe(0);
  rmSync(folder, { recursive: true });
});

const range = (line: number, from: number, to: number) => ({
  start: { line, character: from },
  end: { line, character: to },
});
const hover = async (text: string) => (await editor.ask('hover', text))?.contents.value;
const labels = async (text: string) => (await editor.ask('completion', text)).map(({ label }) => label);

test('diagnostics follow the edits', async () => {
  expect(await editor.write('main.hdl', top('y := smu'))).toMatchObject([
    { code: 'unknown-name', severity: 1, range: range(7, 7, 10), message: expect.stringContaining('`sum`') },
  ]);
  expect(await editor.write('main.hdl', '* 2', range(7, 7, 10))).toMatchObject([{ code: 'syntax' }]);
  expect(await editor.write('main.hdl', 'sum', range(7, 7, 10))).toEqual([]);
});

test('positions are right after CRLF and emoji, in a document with no file', async () => {
  const diagnostics = await editor.write('untitled:1', 'a = 1\r\nb = ["😀", nope]\r\n');
  expect(diagnostics).toMatchObject([{ range: range(1, 11, 15) }]);
  await editor.close('untitled:1');
});

test('an unsaved edit of a required file reaches the files that require it', async () => {
  expect(await editor.write('main.hdl', top(''))).toEqual([]);
  const broken = editor.published('main.hdl');
  await editor.write('lib/parts.hdl', PARTS.replace('count + 1', 'cuont + 1'));
  const [diagnostic] = await broken;
  expect(diagnostic.range.start.line).toBe(4);
  expect(diagnostic.relatedInformation![0].location).toEqual({
    uri: editor.uri('lib/parts.hdl'),
    range: range(10, 11, 16),
  });
  const mended = editor.published('main.hdl');
  await editor.close('lib/parts.hdl');
  expect(await mended).toEqual([]);
});

test('hover gives the type, the range and the comment', async () => {
  expect(await hover(top('y := s‸um'))).toContain('0..30');
  expect(await hover(top('y := counter.cou‸nt'))).toContain('UInt(4)');
  expect(await hover(top('y := counter.e‸n'))).toContain('High to count.');
  expect(await hover(top('Cou‸nter.new(en: true)'))).toContain('Counts while enabled.\nIt wraps.');
  expect(await hover(top('# s‸um'))).toBeUndefined();
});

test.each([
  ['a name', top('y := s‸um'), 'main.hdl', range(5, 2, 5)],
  ['a port', top('y := counter.cou‸nt'), 'lib/parts.hdl', range(9, 13, 18)],
  ['a field', top('y := pair.l‸o'), 'lib/parts.hdl', range(2, 6, 8)],
  ['a port given to new', top('Counter.new(e‸n: true)'), 'lib/parts.hdl', range(8, 8, 10)],
  ['a required file', 'require "pa‸rts"', 'lib/parts.hdl', range(0, 0, 0)],
  ['a parameter of an uncalled def', 'a = 1\ndef f(a)\n  [1].map { |b| ‸a + b }\nend', 'main.hdl', range(1, 6, 7)],
  ['a name below a syntax error', top('z := * 1\n  y := s‸um'), 'main.hdl', range(5, 2, 5)],
])('the definition of %s', async (_, text, name, range) => {
  expect(await editor.ask('definition', text)).toEqual([{ uri: editor.uri(name), range }]);
});

test('a require leads to its own file among those of one name', async () => {
  const files = {
    'node_modules/a/node_modules/b': 'X = 1',
    'node_modules/a': 'require "b/same"',
    'node_modules/b': '',
    '.': '',
  };
  for (const [place, text] of Object.entries(files)) {
    mkdirSync(join(folder, place), { recursive: true });
    writeFileSync(join(folder, place, 'same.hdl'), text);
  }
  for (const [name, path] of [
    ['b/same', 'node_modules/b/same.hdl'],
    ['same', 'same.hdl'],
  ]) {
    const [{ uri }] = await editor.ask('definition', `require "a/same"\nrequire "‸${name}"`);
    expect(uri).toBe(editor.uri(path));
  }
});

test('definitions reach into the standard library', async () => {
  const [{ uri }] = await editor.ask('definition', 'require "std/fifo"\nq = Fi‸fo');
  expect(uri).toMatch(/\/stdlib\/fifo\.hdl$/);
});

test('references cross files and skip other names of the same spelling', async () => {
  const found = await editor.ask('references', top('y := counter.cou‸nt\n  [1].each { |count| debug(count) }'));
  const places = found.map(({ uri, range }) => `${uri.split('/').at(-1)}:${range.start.line}`);
  expect(places).toEqual(['parts.hdl:9', 'parts.hdl:10', 'parts.hdl:10', 'main.hdl:6', 'main.hdl:7']);
});

test('references follow a splat through an update and a multiple assignment, even in a def that nothing calls', async () => {
  const text =
    'def f(list)\n  first, *re‸st = list\n  rest += [first]\n  rest[0], first = 1, 2 until rest.empty?\nend\n';
  const found = await editor.ask('references', text);
  expect(found.map(({ range }) => range.start.line)).toEqual([1, 2, 3, 3]);
});

test.each([
  ['y := counter.‸', ['en', 'count']],
  ['y := pair.h‸', ['hi', 'lo']],
  ['y := (sum + 1).‸', ['wrap', 'clip']],
  ['y := cat(sum, [pair][0].‸', ['hi']],
  ['if counter.‸', ['count']],
  ['[pair].each { |each| each.‸', ['lo']],
  ['puts "#{pair.‸}"', ['lo']],
  ['Counter(2).new(‸', ['en:']],
  ['y := ‸', ['sum', 'pair', 'Counter', 'clog2']],
  ['out‸', ['output']],
])('after %s it offers %j', async (body, wanted) => {
  expect(await labels(top(body))).toEqual(expect.arrayContaining(wanted));
});

test('completion keeps to what is in scope, and out of comments, strings and ranges', async () => {
  expect(await labels(top('y := ‸'))).not.toContain('width');
  expect(await labels(top('y := sum[0..‸'))).not.toContain('wrap');
  expect(await labels(top('# pair.‸'))).toEqual([]);
  expect(await labels(top('puts "a b‸"'))).toEqual([]);
});

test('symbols form an outline', async () => {
  const outline = (symbols) =>
    symbols.map(({ name, children }) => (children.length ? { [name]: outline(children) } : name));
  const symbols = await editor.ask('documentSymbol', `${top('')}N = 1\nenum E\n  a\nend\ntest "t" do\nend‸`);
  expect(outline(symbols)).toEqual([{ Top: ['pair', 'y', 'counter'] }, 'N', { E: ['a'] }, '"t"']);
});

test('formatting rewrites a sound file and leaves a faulty one', async () => {
  expect(await editor.ask('formatting', 'a=1‸')).toEqual([{ range: range(0, 0, 3), newText: 'a = 1\n' }]);
  expect(await editor.ask('formatting', 'a=(1‸')).toEqual([]);
});

test('formatting keeps CRLF', async () => {
  expect(await editor.ask('formatting', 'a=1\r\nb=2‸')).toEqual([
    { range: { start: { line: 0, character: 0 }, end: { line: 1, character: 3 } }, newText: 'a = 1\r\nb = 2\r\n' },
  ]);
  expect(await editor.ask('formatting', 'a = 1\r\n‸')).toEqual([]);
});

test('a required file is watched on disk, from before it exists, with no word from the editor', async () => {
  const path = join(folder, 'lib/late.hdl');
  expect(await editor.write('early.hdl', 'require "late"\nn = LATE\n')).toMatchObject([{ code: 'file' }]);
  for (const [text, codes] of [
    ['LATE = 1\n', []],
    ['OTHER = 1\n', ['unknown-name']],
  ]) {
    const next = editor.published('early.hdl');
    writeFileSync(`${path}.new`, text);
    renameSync(`${path}.new`, path);
    expect((await next).map(({ code }) => code)).toEqual(codes);
  }
  await editor.close('early.hdl');
});

test('an endless program holds up neither its own next edit nor another file', async () => {
  const endless = 'n = 0\nwhile true\n  n = (n + 3 ** 60_000) % 7 ** 30_000\nend\n';
  editor.write('endless.hdl', endless);
  expect(await editor.write('main.hdl', top('y := nope'))).toMatchObject([{ code: 'unknown-name' }]);
  expect(await editor.write('endless.hdl', 'n = nope')).toMatchObject([{ code: 'unknown-name' }]);
  await editor.close('endless.hdl');
});

test('every request is answered at any point in the typing of a file', async () => {
  const text = top('if sum == 1 then puts "#{[pair].map { |p| p.hi }}" end');
  for (let length = 0; length <= text.length; length += 11)
    for (const method of ['hover', 'definition', 'references', 'completion', 'documentSymbol', 'formatting'])
      await expect(editor.ask(method, `${text.slice(0, length)}‸`)).resolves.not.toBeUndefined();
});

test('imported Verilog has types, definitions, completion and diagnostics', async () => {
  const verilog =
    'module half #(parameter W = 2) (input [W:0] x, output [W - 1:0] y);\n  assign y = x >> 1;\nendmodule\n';
  writeFileSync(join(folder, 'half.v'), verilog);
  const user = (line: string) =>
    `require "half.v"\nmodule Top\n  h = half(W: 4).new(x: 6)\n  output y: UInt(4) = ${line}\nend\n`;
  expect(await editor.write('main.hdl', user('h.z'))).toMatchObject([{ code: 'unknown-name' }]);
  expect(await hover(user('h.‸y'))).toContain('UInt(4)');
  expect(await editor.ask('definition', user('h.‸y'))).toEqual([
    { uri: editor.uri('half.v'), range: range(0, 64, 65) },
  ]);
  expect(await labels(user('h.‸'))).toEqual(expect.arrayContaining(['x', 'y']));
});
