import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { hdlc } from '../support/command.js';
import { LONG, ROOT } from '../support/tools.js';
import { project } from './designs.js';

test('a new project passes each of its scripts and of its workflow’s commands', LONG, () => {
  const outer = project({});
  expect(hdlc(outer, '--new', '_My "Chip" 2').status).toBe(0);
  const folder = join(outer, '_My "Chip" 2');
  const { name, scripts, devDependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  expect(name).toBe('my-chip-2');
  expect(realpathSync(join(folder, devDependencies.hdlc.replace('file:', '')))).toBe(realpathSync(ROOT));
  const { steps } = parse(readFileSync(join(folder, '.github/workflows/ci.yml'), 'utf8')).jobs.test;
  const direct = steps.flatMap(({ run }) => /^npx (.*)/.exec(run)?.[1] ?? []);
  for (const command of [...Object.values(scripts), ...direct]) {
    const { status, stderr } = hdlc(folder, ...command.split(' ').slice(1));
    expect({ command, status, warns: stderr.includes('warning') }).toEqual({ command, status: 0, warns: false });
  }
  expect(readFileSync(join(folder, 'out/Blinker.v'), 'utf8')).toContain('module Blinker');
});

test('the tutorial shows the files of a new project', LONG, () => {
  const outer = project({});
  hdlc(outer, '--new', 'serial');
  const tutorial = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
  for (const name of ['blinker.hdl', 'blinker_test.hdl']) {
    const text = readFileSync(join(outer, 'serial', name), 'utf8');
    expect(tutorial).toContain(text.replace(/^(#|require) .*\n+/gm, ''));
  }
});

test('--new needs a folder, and keeps the files that it has', LONG, () => {
  const folder = project({ 'package.json': '{}', 'blinker.hdl': '# mine\n' });
  expect(hdlc(folder, '--new').status).toBe(2);
  expect(hdlc(folder, '--new', '.').stderr).toContain('kept what was already there: blinker.hdl, package.json');
  expect(readFileSync(join(folder, 'blinker.hdl'), 'utf8')).toBe('# mine\n');
  expect(readFileSync(join(folder, 'blinker_test.hdl'), 'utf8')).toContain('require "blinker"');
});

test('tests and proofs in one run count a file with errors once', LONG, () => {
  expect(hdlc(project({ 'a.hdl': 'module\n' }), '--test', '--formal', '.').stderr).toContain('1 file has errors');
});
