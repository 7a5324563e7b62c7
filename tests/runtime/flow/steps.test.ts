import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OutputFolder } from '../../../runtime/files/output-folder.js';
import { failureOf, Steps } from '../../../runtime/flow/steps.js';
import { installedTool } from '../../../runtime/tools/tool.js';
import { scratchFolder } from '../../support/tools.js';

/** It does what its input says. */
const TOOL = `#!/bin/sh
[ "$1" = -V ] && { read version < "$0.version"; echo "$version"; exit; }
read order < in.txt
echo "doing $order"
case $order in
  fail) echo '{' > out.json; echo 'ERROR: no room' >&2; exit 1;;
  half) echo '{' > out.json;;
  hang) echo '{' > out.json; exec '${process.execPath}' -e 'setTimeout(() => {}, 60000)';;
  *) echo "[$order]" > out.json;;
esac
`;

function setUp() {
  const folder = scratchFolder([
    { path: 'tool', text: TOOL },
    { path: 'tool.version', text: '1\n' },
  ]);
  chmodSync(join(folder, 'tool'), 0o755);
  const out = join(folder, `it's "out"`);
  const stepFor = (order: string) => ({
    name: 'tool',
    tool: installedTool('tool', join(folder, 'tool'))!,
    args: [],
    files: { 'in.txt': `${order}\n` },
    outputs: ['out.json'],
    phase: /^doing (\w+)/gm,
  });
  const run = async (order: string) => {
    const stop = new AbortController();
    let ran = false;
    const steps = new Steps(new OutputFolder(out, []), 'build', stop, {
      started() {
        ran = true;
      },
      progress: (_step, _seconds, phase) => phase === 'hang' && stop.abort(),
      finished() {},
    });
    const result = await steps.run(stepFor(order));
    return {
      ran,
      text: result.outputs['out.json']?.toString(),
      failure: result.failure && failureOf(stepFor(order), result),
    };
  };
  return { folder, build: join(out, 'build'), run };
}

test('a step runs again only if its input, its tool or its files have changed', async () => {
  const { folder, build, run } = setUp();
  expect(await run('1')).toEqual({ ran: true, text: '[1]\n' });
  expect(await run('1')).toEqual({ ran: false, text: '[1]\n' });
  expect(await run('2')).toEqual({ ran: true, text: '[2]\n' });
  writeFileSync(join(build, 'out.json'), '[1]\n');
  expect(await run('2')).toEqual({ ran: true, text: '[2]\n' });
  writeFileSync(join(folder, 'tool.version'), '2\n');
  expect((await run('2')).ran).toBe(true);
  expect((await run('2')).ran).toBe(false);
});

test('a step that fails or is stopped leaves its log, and no result', async () => {
  const { build, run } = setUp();
  await run('1');
  expect((await run('fail')).failure).toBe('tool failed: no room');
  expect(existsSync(join(build, 'out.json'))).toBe(false);
  expect((await run('half')).failure).toBe('tool did not write a whole out.json, after saying: doing half');
  await expect(run('hang')).rejects.toThrow(/abort/);
  expect(readdirSync(build).sort()).toEqual(['in.txt', 'tool.log']);
  expect(readFileSync(join(build, 'tool.log'), 'utf8')).toBe('doing hang\n');
  expect((await run('1')).ran).toBe(true);
});
