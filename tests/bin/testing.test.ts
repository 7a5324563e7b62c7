import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, ENVIRONMENT, hdlc, startHdlc } from '../support/command.js';
import { LONG, run, testWith } from '../support/tools.js';
import { COUNTER, counting, project } from './designs.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const namesRun = (stderr) => [...stderr.matchAll(/^(?:pass|FAIL) {2}\S+: (.*) \(/gm)].map(([, name]) => name);

const SUITE = {
  'rtl/a.hdl':
    COUNTER + counting('slow', 2_000_000, 'puts "first"') + counting('wrong <&>', 20, 'expect dut.count == 3'),
  'rtl/deeper/b.hdl': COUNTER + counting('quick', 1, 'puts "second"'),
  'rtl/notes.txt': 'not a source',
};
const ENDLESS = `${COUNTER}\ntest "endless", max_cycles: 10 ** 12 do\n  dut = Counter.new(en: true)\n  loop do\n    puts "running"\n    step 1000\n  end\nend\n`;

test('--test runs a folder: prints to standard output, results to standard error', () => {
  const folder = project(SUITE);
  const { status, stdout, stderr } = hdlc(folder, '--test', 'rtl');
  expect([status, stdout]).toEqual([1, 'first\nsecond\n']);
  expect(namesRun(stderr)).toEqual(['slow', 'wrong <&>', 'quick']);
  expect(stderr).toMatch(/rtl\/a\.hdl:17:\d+: error\[assertion\]: .*cycle 20/);
  expect(stderr).toContain('dut.count is 20');
  expect(stderr).toMatch(/\n2 passed, 1 failed\n$/);
  expect(readdirSync(folder)).toEqual(['rtl']);
  expect(hdlc(folder, '--test', '--jobs', '3', 'rtl')).toEqual({ status, stdout, stderr });
});

test('shards split the tests that the filter leaves', LONG, () => {
  const folder = project(SUITE);
  const names = (...words) => namesRun(hdlc(folder, '--test', 'rtl', ...words).stderr);
  expect([names('--shard', '1/2'), names('--shard', '2/2')]).toEqual([['slow', 'quick'], ['wrong <&>']]);
  expect(names('--filter', 'O', '--shard', '2/2')).toEqual(['wrong <&>']);
  expect(hdlc(folder, '--test', 'rtl', '--filter', 'qiuck')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('`quick`'),
  });
});

testWith(['python3'], '--junit writes XML that holds failures and files with errors', () => {
  const folder = project({ ...SUITE, 'rtl/c.hdl': 'module\n' });
  expect(hdlc(folder, '--test', 'rtl', '--junit', 'reports/all.xml').stderr).toContain(
    '2 passed, 1 failed, 1 file has errors',
  );
  const script = `import xml.etree.ElementTree as xml
for case in xml.parse('reports/all.xml').iter('testcase'): print(case.get('name'), [part.tag for part in case])`;
  expect(run('python3', ['-c', script], folder).stdout).toBe(
    "slow ['system-out']\nwrong <&> ['failure']\ncompiles ['error']\nquick ['system-out']\n",
  );
});

test.each(['text', 'json'])(
  '--junit keeps the start and the end of a long output, with --format %s',
  LONG,
  (format) => {
    const body = 'for i in 0...40_000\n puts "line #{i}"\n end\n expect false, "why " * 100_000';
    const folder = project({ 'a.hdl': `test "t" do\n ${body}\nend\n` });
    const { stdout } = hdlc(folder, '--test', 'a.hdl', '--junit', 'all.xml', '--format', format);
    const xml = readFileSync(join(folder, 'all.xml'), 'utf8');
    expect(stdout).toContain('line 20000');
    expect(xml).toMatch(/<system-out>line 0\n[^<]*\[\d+ bytes are left out\][^<]*line 39999\n<\/system-out>/);
    expect(xml.length).toBeLessThan(200_000);
  },
);

test('a check that the test ended too soon to make is a warning, which can be fatal', () => {
  const folder = project({ 'a.hdl': 'test "t" do\n  fork { step; expect false }\nend\n' });
  const run = (...words: string[]) => hdlc(folder, '--test', 'a.hdl', ...words);
  expect(run()).toMatchObject({ status: 0, stderr: expect.stringContaining('a.hdl:2:3: warning[unchecked]') });
  expect(run('--fatal-warnings=unchecked')).toMatchObject({ status: 1, stderr: expect.stringContaining('1 failed') });
});

test('--format json holds the results and what each test printed', () => {
  const { stdout, stderr } = hdlc(project(SUITE), '--test', '--format=json', 'rtl/a.hdl');
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).results).toMatchObject([
    { kind: 'test', file: 'rtl/a.hdl', name: 'slow', status: 'passed', cycles: 2_000_000, output: 'first\n' },
    {
      status: 'failed',
      diagnostics: [{ line: 17 }],
      failure: { cycle: 20, values: [{ source: 'dut.count', text: '20' }] },
    },
  ]);
});

test('--seed decides the random numbers, and --cycles bounds a test', LONG, () => {
  const folder = project({ 'a.hdl': COUNTER + counting('draws', 50, 'puts "#{random(UInt(60))}"') });
  const drawn = (seed) => hdlc(folder, '--test', '--seed', seed, 'a.hdl').stdout;
  expect(new Set([drawn('1'), drawn('2'), drawn('2')]).size).toBe(2);
  expect(hdlc(folder, '--test', '--cycles', '10', 'a.hdl')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('error[limit]'),
  });
});

test('--sim gives each test its own waveforms, inside the output folder', () => {
  const folder = project({ 'a.hdl': COUNTER + counting('../a b', 1) + counting('A/B', 2) });
  expect(hdlc(folder, '--sim', 'a.hdl').status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(['a.hdl', 'out']);
  expect(readdirSync(join(folder, 'out')).sort()).toEqual(['A_B_1.html', 'A_B_1.vcd', 'a_b.html', 'a_b.vcd']);
});

test('--sim clocks a top that has no tests, and limits a waveform to a scope and to cycles', () => {
  const free = 'module Free\n  output reg up, other: UInt(8) = 0\n  up := up + 1\n  other := up\n  puts "#{up}"\nend\n';
  const folder = project({ 'a.hdl': free });
  const { stdout } = hdlc(folder, '-S', '--cycles', '9', '--wave-scope', 'up', '--wave-cycles', '4..6', 'a.hdl');
  expect(stdout).toBe('0\n1\n2\n3\n4\n5\n6\n7\n8\n');
  const vcd = read(folder, 'out/Free.vcd');
  expect(vcd).not.toContain('other');
  expect([...vcd.matchAll(/^b([01]+) /gm)].map(([, bits]) => parseInt(bits, 2))).toEqual([4, 5, 6]);
  expect(hdlc(folder, '-S', '--wave-scope', 'othre', 'a.hdl')).toMatchObject({
    stderr: expect.stringContaining('did you mean `other`?'),
  });
});

test('--wave-scope takes the name that 0.1.0 gave to the first pass of a loop', () => {
  const part = 'module Part\n output reg n: UInt(4) = 0\n n := n + 1\nend\n';
  const top = 'module Top\n output y: UInt(4)\n 2.times { stage = Part.new; y := stage.n }\nend\n';
  const folder = project({ 'a.hdl': part + top });
  hdlc(folder, '-S', '--cycles', '2', '--wave-scope', 'stage.n', 'a.hdl');
  expect(read(folder, 'out/Top.vcd').match(/stage\w*/g)).toEqual(['stage_0']);
});

test.each([[[]], [['--jobs', '2']]])('Ctrl-C leaves a whole waveform %j', LONG, async (more) => {
  const folder = project({ 'a.hdl': ENDLESS });
  const { child, seen, ended } = startHdlc(folder, '--sim', 'a.hdl', ...more);
  // Only the size, since the dump can grow faster than it is read.
  const hasBegun = () =>
    readdirSync(join(folder, 'out')).some((name) => statSync(join(folder, 'out', name)).size > 1e5);
  await expect.poll(hasBegun, { timeout: 60_000 }).toBe(true);
  child.kill('SIGINT');
  expect(await ended).toBe(130);
  expect(seen.stderr).toContain('0 passed, 0 failed, 1 stopped');
  expect(readdirSync(join(folder, 'out')).sort()).toEqual(['endless.html', 'endless.vcd']);
  expect(read(folder, 'out/endless.vcd').slice(-100)).toMatch(/\n(#\d+|[01]\S+|b[01]+ \S+)\n$/);
});

test.each([[[]], [['--jobs', '2']]])('a closed pipe ends the run quietly %j', LONG, async (more) => {
  const { child, seen, until, ended } = startHdlc(project({ 'a.hdl': ENDLESS }), '--test', 'a.hdl', ...more);
  await until('stdout', 'running');
  child.stdout.destroy();
  expect([await ended, seen.stderr]).toEqual([141, '']);
});

testWith(
  ['script'],
  'a terminal gets colour and a drawing of the failure, and NO_COLOR takes only the colour away',
  () => {
    const folder = project({ 'a.hdl': COUNTER + counting('wrong', 20, 'expect dut.count == 3') });
    const onTerminal = (env) =>
      spawnSync('script', ['-qec', '"$NODE" "$HDLC" --test a.hdl', '/dev/null'], {
        cwd: folder,
        env: { ...ENVIRONMENT, NODE: process.execPath, HDLC: COMMAND, ...env },
        encoding: 'utf8',
      }).stdout;
    expect(onTerminal({})).toContain('\x1b[31mFAIL');
    const plain = onTerminal({ NO_COLOR: '1' });
    expect(plain).not.toContain('\x1b[3');
    expect(plain).toMatch(/cycle +13 +14 +15 +16 +17 +18 +19 +20\s/);
    expect(plain).toMatch(/dut\.count +13 ─│14 ─.*│20 ─\s/);
    expect(plain).toMatch(/dut\.en +‾+\s/);
  },
);

testWith(['cc'], '--engine c gives the same text and waveform, and --run prints the outputs', () => {
  const job =
    'module Job\n  output reg n: UInt(8) = 0\n  job = sequencer do\n    while n < 5\n      n := n + 1\n    end\n  end\nend\n';
  const folder = project({ 'a.hdl': COUNTER + counting('counts', 300, 'puts "#{dut.count}"'), 'job.hdl': job });
  for (const engine of ['js', 'c']) expect(hdlc(folder, '-S', '--engine', engine, 'a.hdl', engine).stdout).toBe('44\n');
  expect(read(folder, 'c/counts.vcd')).toBe(read(folder, 'js/counts.vcd'));
  const { stdout } = hdlc(folder, '--run', 'job.hdl');
  expect(stdout).toContain('n = 5');
  expect(hdlc(folder, '--js', '--software', 'job.hdl').status).toBe(0);
  expect(run(process.execPath, ['out/Job.mjs'], folder).stdout).toBe(stdout);
});

testWith(['iverilog'], '--crosscheck and --testbench replay a test on Icarus', () => {
  const folder = project({ 'a.hdl': COUNTER + counting('counts up', 5) });
  expect(hdlc(folder, '--crosscheck=iverilog', 'a.hdl')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('agreed: iverilog'),
  });
  expect(hdlc(folder, '--verilog', '--testbench', 'a.hdl').status).toBe(0);
  const bench = join(folder, 'out/bench/counts_up');
  expect(run('iverilog', ['-g2005', '-DHDLC_ZERO_INIT', '-c', 'files.f'], bench).status).toBe(0);
  expect(run('vvp', ['-n', 'a.out'], bench)).toMatchObject({ status: 0, stdout: expect.stringMatching(/pass/i) });
});

test('a crosscheck tool that is missing is status 2, with its package', () => {
  const cwd = project({ 'a.hdl': COUNTER + counting('counts', 1) });
  for (const flag of ['--crosscheck=ghdl', '--crosscheck']) {
    const { status, stderr } = spawnSync(process.execPath, [COMMAND, flag, 'a.hdl'], {
      cwd,
      env: { PATH: cwd },
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/apt install .*ghdl/)]);
  }
});
