import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hdlc } from '../support/command.js';
import { compileText, messagesOf } from '../support/hdl.js';
import { LONG, testWith } from '../support/tools.js';
import { project } from './designs.js';

const WRITERS = {
  'a.hdl': `test "first" do
  log = File.open("log.txt")
  var n: SInt(12) = -2
  log.print("n is ", n)
  log.puts
  File.open("deep/data.bin", "wb") do |f|
    f.write_bytes("é", [1, 255], n, UInt(16).of(0x1280))
    f.write_bytes(n, endian: :big)
  end
  for i in 0...30_000
    File.open("log.txt").puts(format("%05d", i))
  end
end
test "second" do
  File.open("log.txt").puts(random(Bool))
end
`,
};

function expectWritten(...words) {
  const folder = project(WRITERS);
  const read = (path) => readFileSync(join(folder, 'out', path));
  expect(hdlc(folder, '--test', 'a.hdl', ...words)).toMatchObject({ status: 0, stdout: '' });
  const counted = Array.from({ length: 30_000 }, (_, i) => `${String(i).padStart(5, '0')}\n`);
  expect(String(read('first/log.txt'))).toBe(`n is -2\n${counted.join('')}`);
  expect(read('first/deep/data.bin').toString('hex')).toBe('c3a901fffeff8012fffe');
  expect(String(read('second/log.txt'))).toMatch(/^[01]\n$/);
}

test('each test writes text and bytes in a folder of its own', () => expectWritten());

testWith(['cc'], 'the C engine and several jobs write the same', () => expectWritten('--engine', 'c', '--jobs', '2'));

test('each seed has a folder, and only a test that passes leaves a file under its name', LONG, () => {
  const source = 'test "t" do\nFile.open("a").puts("begun")\nstep 5\nFile.open("b")\nend\n';
  const folder = project({ 'a.hdl': source });
  const listed = (...words) => {
    hdlc(folder, '--test', 'a.hdl', ...words);
    return readdirSync(join(folder, 'out/t')).sort();
  };
  expect(listed()).toEqual(['a', 'b']);
  expect(listed('--cycles', '2')).toEqual(['a.partial']);
  expect(readFileSync(join(folder, 'out/t/a.partial'), 'utf8')).toBe('begun\n');
  expect(listed('--seeds', '1..2')).toEqual(['a.partial']);
  expect(readdirSync(join(folder, 'out')).sort()).toEqual(['t', 't_seed_1', 't_seed_2']);
  expect(listed()).toEqual(['a', 'b']);
});

test('a link cannot lead a file out of the output folder', LONG, () => {
  const [folder, outside] = [project(WRITERS), project({ 'log.txt': 'kept' })];
  mkdirSync(join(folder, 'out/second'), { recursive: true });
  symlinkSync(outside, join(folder, 'out/first'));
  symlinkSync(join(outside, 'log.txt'), join(folder, 'out/second/log.txt'));
  const { status, stderr } = hdlc(folder, '--test', 'a.hdl');
  expect([status, stderr]).toEqual([1, expect.stringContaining('it would be outside')]);
  expect([readFileSync(join(outside, 'log.txt'), 'utf8'), existsSync(join(outside, 'deep'))]).toEqual(['kept', false]);
});

test.each([
  ['File.open("../a")', 'outside'],
  ['File.open("a/../../b")', 'outside'],
  ['File.open("/a")', 'outside'],
  ['File.open("..\\\\a")', 'it holds'],
  ['File.open("")', 'empty'],
  ['File.open("a.partial")', 'did not pass'],
  ['File.open("a", "r")', 'read_bytes'],
  ['File.open("a").write_bytes(256)', 'needs a width'],
  ['end\nmodule M\nprint "a"\nend\ntest "u" do\nM.new', '`print` belongs in a test'],
  ['end\nFile.open("a")\ntest "u" do', '`File.open` belongs in a test'],
])('%j is refused', (body, message) => {
  expect(messagesOf(compileText(`test "t" do\n${body}\nend`), 'error')).toContain(message);
});
