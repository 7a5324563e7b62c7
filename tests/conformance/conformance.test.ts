import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { listFiles } from '../../runtime/files/find.js';
import { hdlc } from '../support/command.js';
import { testWith } from '../support/tools.js';

const HERE = import.meta.dirname;
const SIMULATED = ['core', 'types', 'sequencers', 'channels'];

function casesIn(...folders: string[]) {
  const paths = folders.flatMap((folder) => listFiles(join(HERE, folder)));
  return paths.filter((path) => path.endsWith('.hdl')).map((path) => relative(HERE, path));
}

test.each(casesIn(...SIMULATED))('%s passes its tests', (file) => {
  const { status, stdout, stderr } = hdlc(HERE, '--test', file);
  expect(stderr).toMatch(/^[1-9]\d* passed, 0 failed$/m);
  expect(status).toBe(0);
  const printed = join(HERE, file.replace(/\.hdl$/, '.out'));
  if (existsSync(printed)) expect(stdout).toBe(readFileSync(printed, 'utf8'));
});

test.each(casesIn('errors'))('%s fails where its comment says', (file) => {
  const lines = readFileSync(join(HERE, file), 'utf8').split('\n');
  const marked = lines.findIndex((line) => line.includes('# error:'));
  const { status, stderr } = hdlc(HERE, file);
  const [, line, code] = /^\S+:(\d+):\d+: error\[(.*?)\]: /m.exec(stderr) ?? [];
  expect([status, Number(line), code]).toEqual([1, marked + 1, /# error: ([\w-]+)/.exec(lines[marked])[1]]);
});

testWith(['iverilog', 'verilator', 'ghdl', 'cc', 'python3'], 'every case crosschecks', () => {
  const { status, stdout } = hdlc(HERE, '--crosscheck', '--format', 'json', ...SIMULATED);
  const { results } = JSON.parse(stdout);
  const others = results.flatMap(({ tools }) => tools).filter((tool) => tool.status !== 'agreed');
  expect(others).toEqual([]);
  expect(new Set(results.map(({ file }) => file))).toEqual(new Set(casesIn(...SIMULATED)));
  expect(status).toBe(0);
});
