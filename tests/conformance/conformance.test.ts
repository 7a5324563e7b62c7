import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { listFiles } from '../../runtime/files/find.js';
import { hdlc } from '../support/command.js';
import { LONG, scratchFolder } from '../support/tools.js';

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

// diagnostics/codes.test.ts checks the same without the command.
test.each(casesIn('errors'))('%s fails where its comment says', LONG, (file) => {
  const lines = readFileSync(join(HERE, file), 'utf8').split('\n');
  const marked = lines.findIndex((line) => line.includes('# error:'));
  const { status, stderr } = hdlc(HERE, file);
  const [, line, code] = /^\S+:(\d+):\d+: error\[(.*?)\]: /m.exec(stderr) ?? [];
  expect([status, Number(line), code]).toEqual([1, marked + 1, /# error: ([\w-]+)/.exec(lines[marked])[1]]);
});

test('every claim of formal/holds.hdl is proved', LONG, () => {
  const { status, stdout } = hdlc(scratchFolder(), '--formal', '--format', 'json', join(HERE, 'formal/holds.hdl'));
  const { results } = JSON.parse(stdout);
  expect(results.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed']);
  const verdicts = results
    .flatMap(({ claims }) => claims)
    .map(({ kind, verdict }) => (kind === 'cover' ? 'proved' : verdict));
  expect([status, new Set(verdicts)]).toEqual([0, new Set(['proved'])]);
});

test('both blocks of formal/fails.hdl are refuted, with tests that fail in the simulator', LONG, () => {
  const folder = scratchFolder();
  const { status, stderr } = hdlc(folder, '--formal', '--smt', '--jobs', '2', join(HERE, 'formal/fails.hdl'), 'traces');
  expect([status, stderr]).toEqual([1, expect.stringContaining('0 passed, 2 failed')]);
  const written = readdirSync(join(folder, 'traces')).filter((name) => name.startsWith('the_lock_never_opens'));
  expect(written.map((name) => name.replace(/^\w+/, '')).sort()).toEqual(['.html', '.smt2', '.trace.hdl', '.vcd']);
  expect(hdlc(folder, '--test', 'traces').stderr).toMatch(/^0 passed, [2-9] failed$/m);
});
