import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, hdlc, startHdlc } from '../support/command.js';
import { LONG, ROOT, run, testWith } from '../support/tools.js';
import { COUNTER, counting, project } from './designs.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const TRUNCATES = 'module Top\n  input a: UInt(9)\n  output y: UInt(8)\n  y := a\nend\n';
const WARNS = 'module Top\n  input a: Bool\n  output y: Bool\n  wire idle: Bool = a\n  y := a\nend\n';

test('a check says nothing and writes nothing', () => {
  const folder = project({ 'a.hdl': COUNTER });
  expect(hdlc(folder, 'a.hdl')).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(hdlc(folder, 'a.hdl', 'out')).toMatchObject({
    status: 0,
    stderr: '`out` holds no sources, and is not used\n',
  });
  expect(readdirSync(folder)).toEqual(['a.hdl']);
});

test('wrong usage is status 2, and help is not', () => {
  const folder = project({ 'counter.hdl': COUNTER });
  const stderr = 'hdlc: error: there is no file or folder `conter.hdl`\n  hint: did you mean `counter.hdl`?\n';
  expect(hdlc(folder, 'conter.hdl')).toEqual({ status: 2, stdout: '', stderr });
  expect(hdlc(folder)).toMatchObject({ status: 2, stdout: '' });
  expect(hdlc(folder, '--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('Examples:') });
  expect(hdlc(folder, '--version').stdout).toMatch(/^hdlc \d+\.\d+\.\d+\n$/);
});

test('output modes combine, in paths with spaces and accents, and leave unchanged files alone', () => {
  const folder = project({ 'mes modèles/à b.hdl': 'require "part"\n', 'la bibliothèque/part.hdl': COUNTER });
  const words = ['-vVy', '-I', 'la bibliothèque', '-t', 'Counter', '-p', '13', 'mes modèles/à b.hdl', 'sortie é'];
  expect(hdlc(folder, ...words)).toEqual({ status: 0, stdout: '', stderr: '' });
  const out = join(folder, 'sortie é');
  expect(readdirSync(out).sort()).toEqual(['Counter.v', 'Counter.vhd', 'Counter.yaml', 'files.f', 'vhdl_files.f']);
  expect(read(out, 'Counter.v')).toContain('[12:0]');
  utimesSync(join(out, 'Counter.v'), 1, 1);
  hdlc(folder, ...words);
  expect(statSync(join(out, 'Counter.v')).mtimeMs).toBe(1000);
});

test('YAML loads again, and is never written over itself', () => {
  const folder = project({ 'a.hdl': COUNTER });
  hdlc(folder, '-vy', 'a.hdl');
  expect(hdlc(folder, '-v', 'out/Counter.yaml', 'again').status).toBe(0);
  expect(read(folder, 'again/Counter.v')).toBe(read(folder, 'out/Counter.v'));
  writeFileSync(join(folder, 'out/Counter.yaml'), '# mine\n', { flag: 'a' });
  expect(hdlc(folder, '-y', 'out/Counter.yaml')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is a source'),
  });
  expect(read(folder, 'out/Counter.yaml')).toContain('# mine');
});

test('an error in the design leaves earlier outputs whole', () => {
  const folder = project({ 'a.hdl': TRUNCATES, 'out/Top.v': 'earlier' });
  const { status, stdout, stderr } = hdlc(folder, '-v', 'a.hdl');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^a\.hdl:4:\d+: error\[truncation\]: /);
  expect(stderr).not.toContain('\x1b');
  expect(read(folder, 'out/Top.v')).toBe('earlier');
});

testWith(['bash'], 'a disk with no room leaves earlier outputs whole', () => {
  const folder = project({ 'a.hdl': COUNTER + counting('long', 5000), 'out/long.vcd': 'earlier' });
  const { status, stderr } = run(
    'bash',
    ['-c', 'ulimit -f 8; exec "$@"', '-', process.execPath, COMMAND, '-S', 'a.hdl'],
    folder,
  );
  expect(stderr).toContain('cannot write `out/long.vcd`');
  expect(status).toBe(1);
  expect(readdirSync(join(folder, 'out'))).toEqual(['long.vcd']);
  expect(read(folder, 'out/long.vcd')).toBe('earlier');
});

test('warnings pass unless they are made fatal', () => {
  const folder = project({ 'a.hdl': WARNS });
  expect(hdlc(folder, 'a.hdl')).toMatchObject({ status: 0, stderr: expect.stringContaining('warning[unused]') });
  expect(hdlc(folder, '--fatal-warnings=missed-wrap', 'a.hdl').status).toBe(0);
  expect(hdlc(folder, '--fatal-warnings', '-v', 'a.hdl').status).toBe(1);
  expect(existsSync(join(folder, 'out'))).toBe(false);
});

test('the stack holds the deepest recursion that the limit allows, even a raised one', LONG, () => {
  const nested = (text) => `${'[1].map { |x| 0 + '.repeat(4)}${text}${' }.sum'.repeat(4)}`;
  const deep = (depth, call) =>
    `def down(n)\n  if n == 0 then 0 else 1 + ${call} end\nend\ndebug("start")\ndebug(down(${depth}))\n`;
  const folder = project({
    'a.hdl': deep(495, `${'(0 + '.repeat(6)}down(n - 1)${')'.repeat(6)}`),
    'b.hdl': deep(2000, nested('down(n - 1)')),
  });
  expect(hdlc(folder, 'a.hdl')).toMatchObject({ status: 0, stderr: expect.stringMatching(/^.*start.*\n.*495\n$/) });
  expect(hdlc(folder, 'b.hdl').stderr).toContain('--limit recursion=N');
  expect(hdlc(folder, '--limit', 'recursion=20000', 'b.hdl')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('2000'),
  });
});

test('--format json gives one object, whatever went wrong', () => {
  const folder = project({ 'a.hdl': TRUNCATES, 'b.hdl': COUNTER });
  const json = (...words) => JSON.parse(hdlc(folder, '--format', 'json', ...words).stdout);
  const diagnostics = [{ severity: 'error', code: 'truncation', file: 'a.hdl', line: 4, endLine: 4, endColumn: 9 }];
  expect(json('a.hdl')).toMatchObject({ status: 1, diagnostics });
  expect(json('-v', 'b.hdl').files).toContainEqual({ path: 'out/Counter.v', changed: true });
  expect(json('--nonsense')).toMatchObject({ status: 2, error: { message: 'there is no option `--nonsense`' } });
});

test('--fmt rewrites only what it can read, and --check only reports', () => {
  const untidy = COUNTER.replaceAll('  ', '\t');
  const folder = project({ 'a.hdl': untidy, 'b.hdl': 'module  X\n', 'c.hdl': COUNTER.replaceAll('\n', '\r\n') });
  expect(hdlc(folder, '--fmt', '--check', 'a.hdl', 'c.hdl')).toEqual({
    status: 1,
    stdout: '',
    stderr: 'a.hdl is not formatted\n',
  });
  expect(read(folder, 'a.hdl')).toBe(untidy);
  expect(hdlc(folder, '--fmt', '.')).toMatchObject({ status: 1, stderr: expect.stringContaining('error[syntax]') });
  expect([read(folder, 'a.hdl'), read(folder, 'b.hdl')]).toEqual([COUNTER, 'module  X\n']);
});

test.each([
  ['\r\n', 'utf8'],
  ['\r\n', 'utf16le'],
  ['\r', 'utf8'],
])('--fmt keeps %j line ends in %s', (end, encoding) => {
  const folder = project({});
  writeFileSync(join(folder, 'a.hdl'), `a=1${end}b=2${end}`, encoding);
  expect(hdlc(folder, '--fmt', 'a.hdl').status).toBe(0);
  expect(read(folder, 'a.hdl')).toBe(`a = 1${end}b = 2${end}`);
});

test('--watch follows required files, even one that is missing at first', async () => {
  const folder = project({ 'a.hdl': `require "part"\n${counting('counts', 3)}` });
  const { child, until, ended } = startHdlc(folder, '--test', '--watch', '.');
  await until('stderr', 'waiting');
  writeFileSync(join(folder, 'part.hdl'), COUNTER);
  await until('stderr', '1 passed, 0 failed');
  writeFileSync(join(folder, 'part.hdl'), COUNTER.replace('+ 1', '+ 2'));
  await until('stderr', '0 passed, 1 failed');
  writeFileSync(join(folder, 'new.hdl'), COUNTER + counting('is found', 1));
  await until('stderr', '1 passed, 1 failed');
  await until('stderr', 'waiting');
  child.kill('SIGINT');
  expect(await ended).toBe('SIGINT');
});

test('--watch follows what a model requires: at any depth, late, missing or broken', LONG, async () => {
  const folder = project({
    'a.hdl':
      'extern module Box\n output y: UInt(8)\n model file: "box.js"\nend\ntest "t" do\n puts "y=#{Box.new.y}"\nend\n',
    'box.js': "const outer = require('./outer.cjs');\nexport default class { eval() { return { y: outer() }; } }",
    'outer.cjs': "module.exports = () => require('./inner');",
  });
  const { child, until, ended } = startHdlc(folder, '--test', '--watch', 'a.hdl');
  const save = async (name: string, text: string) => {
    await until('stderr', 'waiting');
    writeFileSync(join(folder, name), text);
  };
  await save('inner.js', 'module.exports = ;');
  await until('stderr', 'Unexpected token');
  await save('inner.js', "module.exports = require('./data.json');");
  await save('data.json', '1');
  await until('stdout', 'y=1');
  await save('data.json', '2');
  await until('stdout', 'y=2');
  await save('outer.cjs', "module.exports = () => require('./module.mjs').y;");
  await save('module.mjs', "export { y } from './deep.mjs';");
  for (const y of [3, 4]) {
    await save('deep.mjs', `export const y = ${y};`);
    await until('stdout', `y=${y}`);
  }
  await until('stderr', 'waiting');
  child.kill('SIGINT');
  expect(await ended).toBe('SIGINT');
});

test('the bundle keeps characters that are not ASCII', () => {
  const folder = join(COMMAND, '../chunks');
  const chunks = readdirSync(folder).filter((name) => name.endsWith('.js'));
  expect(chunks).toContain('command.js');
  expect(chunks.filter((name) => /[\x80-\xff]/.test(readFileSync(join(folder, name), 'latin1')))).toEqual([]);
  expect(hdlc(project({ 'a.hdl': 'debug("open”)\n' }), 'a.hdl').stderr).toContain('a curly quote');
});

test('a run reads the code of the importer and of a backend only if it uses them', () => {
  const spy = `const vm = require('vm');
    vm.Script = class extends vm.Script {
      constructor(code, options) {
        super(code, options);
        for (const text of ['read_verilog', 'std_logic_1164', 'check-sat']) if (code.includes(text)) console.log(text);
      }
    };`;
  const folder = project({ 'a.hdl': 'module A\n  output y: Bool = true\nend\n', 'b.v': '', 'spy.cjs': spy });
  const read = (...words) =>
    new Set(run(process.execPath, ['-r', './spy.cjs', COMMAND, ...words], folder).stdout.match(/\S+/g));
  expect(read('--verilog', 'a.hdl')).toEqual(new Set());
  expect(read('--vhdl', 'a.hdl')).toEqual(new Set(['std_logic_1164']));
  expect(read('b.v')).toEqual(new Set(['read_verilog']));
});

test('--lsp serves diagnostics from the bundle', async () => {
  const { child, until } = startHdlc(project({}), '--lsp', '--stdio');
  const send = (message) => {
    const json = JSON.stringify({ jsonrpc: '2.0', ...message });
    child.stdin.write(`Content-Length: ${json.length}\r\n\r\n${json}`);
  };
  send({ id: 1, method: 'initialize', params: { capabilities: {} } });
  await until('stdout', 'hoverProvider');
  const textDocument = { uri: 'untitled:a.hdl', languageId: 'hdl', version: 1, text: TRUNCATES };
  send({ method: 'textDocument/didOpen', params: { textDocument } });
  await until('stdout', '"truncation"');
  expect(child.exitCode).toBeNull();
});

test('it runs from its sources too', LONG, () => {
  const folder = project({ 'a.hdl': COUNTER });
  const { status } = spawnSync(
    process.execPath,
    ['--import', 'tsx', 'bin/hdlc.ts', '-v', join(folder, 'a.hdl'), folder],
    { cwd: ROOT },
  );
  expect(status).toBe(0);
  expect(read(folder, 'Counter.v')).toContain('module Counter');
});
