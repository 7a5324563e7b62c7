import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseArguments } from '../../bin/command/arguments.js';
import { FLAGS } from '../../bin/command/flags.js';
import { HELP } from '../../bin/command/help.js';
import { readOptions } from '../../bin/command/options.js';
import { Report } from '../../bin/command/report.js';
import { explain } from '../../bin/command/run.js';
import { CommandError } from '../../bin/command/usage.js';
import { DEFAULT_LIMITS, limitName } from '../../compiler/source/limits.js';
import { ROOT } from '../support/tools.js';

const read = (line: string) => readOptions(parseArguments(line.split(' ')));

test.each([
  ['a.hdl', { modes: new Set(), inputs: ['a.hdl'], out: 'out' }],
  ['-vV a.hdl rtl', { modes: new Set(['verilog', 'vhdl']), inputs: ['a.hdl'], out: 'rtl' }],
  ['--verilog true', { inputs: ['true'] }],
  ['-v 1.0 007', { inputs: ['1.0'], out: '007' }],
  ['--test stdlib samples', { inputs: ['stdlib', 'samples'], out: 'out' }],
  ['--sim a.hdl b.hdl', { inputs: ['a.hdl', 'b.hdl'], out: 'out' }],
  ['--sim stdlib samples -o waves', { inputs: ['stdlib', 'samples'], out: 'waves' }],
  ['--formal stdlib samples', { inputs: ['stdlib', 'samples'], out: 'out' }],
  ['--formal stdlib traces', { inputs: ['stdlib'], out: 'traces' }],
  ['--crosscheck a.hdl', { inputs: ['a.hdl'], tools: [] }],
  ['--crosscheck=c,ghdl a.hdl', { inputs: ['a.hdl'], tools: ['c', 'ghdl'] }],
  ['--fatal-warnings a.hdl', { inputs: ['a.hdl'], fatalWarnings: true }],
  ['--fatal-warnings=unused a.hdl', { fatalWarnings: ['unused'] }],
  ['-p 16,signed=true -p -3 -t Top a.hdl', { parameters: '16,signed=true, -3', top: 'Top' }],
  ['-p -3,2 a.hdl', { parameters: '-3,2' }],
  ['-p "x" a.hdl', { parameters: '"x"' }],
  ['--param="x" a.hdl', { parameters: '"x"' }],
  ['-Ilib -I other a.hdl', { include: ['lib', 'other'], inputs: ['a.hdl'] }],
  ['--limit list-size=1_000,steps=0x10 a.hdl', { limits: { ...DEFAULT_LIMITS, listSize: 1000, steps: 16 } }],
  ['-S --wave-cycles 5.. -j2 --shard 2/3 a.hdl', { waveCycles: { first: 5 }, jobs: 2, shard: { index: 2, count: 3 } }],
  ['-v -- -odd.hdl', { inputs: ['-odd.hdl'] }],
  ['--dump-ir a.hdl', { modes: new Set(['dump-ir']), inputs: ['a.hdl'], dumpIr: undefined }],
  ['--lsp --clientProcessId 12 --socket 34', { clientProcessId: 12, socket: '34' }],
  ['--lsp --socket --port=34', { port: '34' }],
  ['--get-samples', { out: 'samples' }],
])('reads %s', (line, expected) => expect(read(line)).toMatchObject(expected));

test.each([
  ['--verilgo a.hdl', 'there is no option `--verilgo`; did you mean `--verilog`?'],
  ['-verilog a.hdl', 'did you mean `--verilog`?'],
  ['--cross a.hdl', 'did you mean `--crosscheck`?'],
  ['--constructor a.hdl', 'there is no option'],
  ['--verilog=yes a.hdl', '`--verilog` takes no value'],
  ['-v', 'name a file'],
  ['a.hdl --top', '`--top` needs a value'],
  ['--top --verilog a.hdl', '`--top` needs a value'],
  ['-t A -t B a.hdl', 'more than once'],
  ['-v a.hdl b.hdl', '`--verilog` takes one file'],
  ['--check a.hdl', '`--check` works only with `--fmt`'],
  ['--fmt -v a.hdl', 'cannot be combined'],
  ['--test --engine jss a.hdl', 'did you mean `js`?'],
  ['--test --jobs 0 a.hdl', 'at least 1'],
  ['--test --seed x a.hdl', 'needs a whole number'],
  ['--test --shard 0/2 a.hdl', 'from 1 to n'],
  ['--test --junit a.hdl b.hdl', 'would overwrite a source'],
  ['-S --wave-cycles 9..3 a.hdl', 'needs a range'],
  ['--dump-ir=fold a.hdl', 'there is no pass `fold`; use `raw`, `sequencers`, '],
  ['--limit step=5 a.hdl', 'did you mean `steps`?'],
  ['--fatal-warnings=unusd a.hdl', 'did you mean `unused`?'],
])('refuses %s', (line, expected) => {
  const refusal = () => {
    try {
      return read(line);
    } catch (error) {
      return error instanceof CommandError ? `${error.message}; ${error.hint}` : error;
    }
  };
  expect(refusal()).toContain(expected);
});

test('the help fits a screen, and it and the manual name every option', () => {
  expect(HELP.split('\n').length).toBeLessThanOrEqual(30);
  expect(HELP.split('\n').filter((line) => line.length >= 80)).toEqual([]);
  const manual = readFileSync(join(ROOT, 'docs/command.md'), 'utf8');
  const missingFrom = (text) => Object.keys(FLAGS).filter((name) => !new RegExp(`--${name}(?![\\w-])`).test(text));
  expect(missingFrom(HELP)).toEqual(['stdio', 'node-ipc', 'pipe', 'socket', 'port', 'clientProcessId']);
  expect(missingFrom(manual)).toEqual([]);
  for (const [limit, value] of Object.entries(DEFAULT_LIMITS)) {
    expect(manual).toContain(`| \`${limitName(limit)}\` | ${value.toLocaleString('en')} |`);
  }
});

test('a bug in hdlc is status 70 and two lines', () => {
  const lines = [];
  const report = new Report({ say: (line) => lines.push(line), paint: (_, text) => text }, 'text');
  expect(explain(new TypeError('broken'), report)).toBe(70);
  expect(lines).toEqual(['hdlc: error: internal error: broken', expect.stringMatching(/^[^\n]*a bug in hdlc[^\n]*$/)]);
});
