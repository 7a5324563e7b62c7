import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { COMMAND } from '../support/command.js';
import { LONG, ROOT, scratchFolder, testWith } from '../support/tools.js';
import { COUNTER, project } from './designs.js';

const QUEUE = `require "std/fifo"
test "a word comes back" do
  queue = Fifo(UInt(8), 4).new
  queue.write(42)
  puts "read #{queue.read}"
end
${COUNTER}
formal "holds while disabled" do
  dut = Counter.new(en: false)
  assert dut.count == 0
end
`;

/** The first example of the library's manual, and a use of each other entry. */
const PROGRAM = `${/```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/api.md'), 'utf8'))[1]}
import { emit, runTest } from 'hdlc';
import type { Plugin } from 'hdlc';
import * as core from 'hdlc/core';

test('runs tests, plug-ins and outputs', async () => {
  const plugin: Plugin = (design) => design;
  const { design, tests } = await core.applyPlugin(compile('counter.hdl'), plugin);
  expect((await runTest(tests[0])).status).toBe('passed');
  for (const target of ['verilog', 'yaml', 'svg'] as const) expect((await emit(design!, target))[0].text).toContain('Counter');
  expect(core.compile('counter.hdl').diagnostics[0].code).toBe('file');
  // @ts-expect-error
  await expect(emit(design!, 'cobol')).rejects.toThrow();
});
`;

function sh(cwd: string, command: string, ...words: string[]) {
  // What npm tells its own scripts about this project would mislead another npm.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(?!config)|VITEST)/.test(name)),
  );
  return execFileSync(command, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
}

/** The sources as they are now, with nothing built. */
function copyOfSources() {
  const folder = scratchFolder();
  const skipped = /^\/(node_modules|dist|out|tests|\.git|\.building)$|\/generated$/;
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !skipped.test(path.slice(ROOT.length)) });
  return folder;
}

function installAndUse(source: string) {
  const folder = project({ 'package.json': '{"type": "module"}', 'counter.hdl': QUEUE, 'counter.test.ts': PROGRAM });
  sh(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  const hdlc = (...words) => sh(folder, join(folder, 'node_modules/.bin/hdlc'), ...words);
  expect(hdlc('--verilog', '--yaml', '--sim', 'counter.hdl')).toBe('read 42\n');
  expect(readdirSync(join(folder, 'out'))).toEqual(expect.arrayContaining(['Counter.v', 'a_word_comes_back.html']));
  expect(JSON.parse(hdlc('--formal', '--format=json', 'counter.hdl')).results[0].claims[0].verdict).toBe('proved');
  hdlc('--get-samples');
  expect(existsSync(join(folder, 'samples/rv32i/rv32i.hdl'))).toBe(true);
  hdlc('--new', 'fresh');
  const { devDependencies } = JSON.parse(readFileSync(join(folder, 'fresh/package.json'), 'utf8'));
  expect(devDependencies.hdlc.replace(/^file:(.*)/, (_, path) => join(folder, 'fresh', path))).toBe(source);

  // The user's own tools are borrowed from this project, to save installing them again.
  for (const name of ['vitest', '@types'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  expect(sh(folder, process.execPath, 'node_modules/vitest/vitest.mjs', 'run', '--no-color')).toContain('2 passed');
  return folder;
}

test('the packed package works, and its types check', LONG, () => {
  const sources = copyOfSources();
  symlinkSync(join(ROOT, 'node_modules'), join(sources, 'node_modules'));
  // The install from git shows that the package builds itself, so this one can reuse the build.
  cpSync(dirname(COMMAND), join(sources, 'dist'), { recursive: true });
  const tarball = sh(sources, 'npm', 'pack', '--silent', '--ignore-scripts').trim().split('\n').at(-1);
  const folder = installAndUse(join(sources, tarball));
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', noEmit: true, skipLibCheck: true };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  expect(sh(folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'))).toBe('');
});

testWith(['git'], 'an install from a git URL builds itself and works', () => {
  const sources = copyOfSources();
  sh(sources, 'git', 'init', '--quiet');
  sh(sources, 'git', 'add', '.');
  sh(
    sources,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-qm',
    'All',
  );
  installAndUse(`git+${pathToFileURL(sources)}`);
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
