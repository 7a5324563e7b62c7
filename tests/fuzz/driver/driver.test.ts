import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROGRAMS } from '../../runtime/crosscheck/support.js';
import { LONG, ROOT, run, scratchFolder, testWith } from '../../support/tools.js';
import { fuzz } from './campaign.js';

async function fuzzFaulty(line: string) {
  const out = scratchFolder();
  const printed: string[] = [];
  const table = new URL('faulty-kinds.ts', import.meta.url).href;
  const status = await fuzz(['--out', out, '--jobs=1', ...line.split(' ')], table, (text) => printed.push(text));
  const saved = readdirSync(out, { recursive: true, encoding: 'utf8' }).filter((name) => name.includes('.'));
  const files = Object.fromEntries(saved.map((name) => [name, readFileSync(join(out, name), 'utf8')]));
  return { status, printed, files };
}

test('each seed gets its share of the checks, on any number of jobs', async () => {
  const { status, printed, files } = await fuzzFaulty('sound --seeds 1..4,9 --checks a,b/3 --jobs 2');
  expect([status, printed.at(-1), files]).toEqual([0, 'sound: a even 2, a odd 3, b odd 2', {}]);
});

test('every failure is saved with its input and its command, and each sort is printed once', LONG, async () => {
  const { status, printed, files } = await fuzzFaulty('wrong');
  expect(status).toBe(1);
  expect(Object.keys(files).sort()).toEqual(['wrong/4.b.txt', 'wrong/4.hdl', 'wrong/5.b.txt', 'wrong/5.hdl']);
  expect(files['wrong/5.b.txt']).toContain('npm run fuzz -- wrong --seeds 5 --checks b\n\nError: 5 is too big');
  expect(files['wrong/5.hdl']).toBe('# 5\n');
  expect(printed.filter((line) => line.includes('too big'))).toHaveLength(1);
});

test.each([
  ['crashing', 'ended with status 7'],
  ['hanging --timeout 3', 'no answer in 3 s'],
])('a lost process is blamed on its seed, and the other seeds still run: %s', LONG, async (line, reason) => {
  const { status, printed, files } = await fuzzFaulty(line);
  const [name] = line.split(' ');
  expect([status, printed.at(-1)]).toEqual([1, `${name}: a passed 5, b passed 5, process failed 1`]);
  expect(files[`${name}/3.process.txt`]).toContain(reason);
});

test.each([
  ['sond', 'no kind is `sond`'],
  ['sound --checks c', 'no check is `c`'],
  ['sound --seeds 5..2', '`5..2` is not a seed'],
  ['sound --seeds 1 --checks a/2', 'none of these seeds'],
  ['sound --jobs 0', '`0` is not a positive'],
  ['sound --sedes 1', '--sedes'],
])('`%s` is refused', async (line, message) => {
  expect(await fuzzFaulty(line)).toMatchObject({ status: 2, printed: [expect.stringContaining(message)] });
});

testWith([...PROGRAMS, 'z3', 'ruby', 'yosys'], 'every kind runs, and the manual lists it', async () => {
  const { KINDS } = await import('./kinds.js');
  const manual = readFileSync(join(ROOT, 'docs/testing.md'), 'utf8');
  for (const [name, kind] of Object.entries(KINDS)) {
    expect(manual).toContain(`| \`${name}\` |`);
    expect(kind.input?.(5).text).not.toBe('');
    // These two measure time, which no test does.
    if (name === 'limits' || name === 'compiler') continue;
    const outcomes = await kind.run([{ seed: 5, checks: kind.checks.slice(0, 1) }]);
    expect(outcomes, name).toEqual([{ seed: 5, check: kind.checks[0], result: expect.not.stringMatching('failed') }]);
  }
  const { status, stdout } = run('npm', ['run', '--silent', 'fuzz', '--', 'yaml', '--seeds=0..9', '--jobs=1'], ROOT);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^yaml: load \w+ \d/)]);
});
