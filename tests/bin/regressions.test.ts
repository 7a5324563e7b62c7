import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { COMMAND, hdlc } from '../support/command.js';
import { LONG, ROOT, run, scratchFolder, testWith } from '../support/tools.js';

const DESIGN = `enum Mode
  low, high
end

module Sum # </td><script>alert("&amp;")</script>
  input x: UInt(4)
  output reg total: UInt(8) = 0
  output reg mode: Mode = Mode.low
  mem seen: Vec(16, UInt(8))
  seen[x] := seen[x] + 1
  total := total + x + seen[x]
  mode := Mode.high if x == 15
end

extern def calls -> UInt(8)
  js "this.count = (this.count ?? 0) + 1; return this.count"
end

test "adds" do
  dut = Sum.new
  for i in 0..2
    dut.x := random(UInt(4))
    step
  end
  puts "#{dut.total} #{calls}"
  expect dut.total < 28
end
`;

const project = (text = DESIGN) => scratchFolder([{ path: 'rtl/sum.hdl', text }]);
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const json = (folder: string, ...words: string[]) => JSON.parse(hdlc(folder, '--format', 'json', ...words).stdout);
const failedSeeds = (text: string) => [...text.matchAll(/^FAIL .*\(--seed (\d+)/gm)].map(([, seed]) => Number(seed));

describe('--seeds', () => {
  test('a thousand seeds make a short report, in which each failure has its seed', () => {
    const folder = project(DESIGN.replace('< 28', '< 42'));
    const { status, stderr } = hdlc(folder, '--test', 'rtl', '--seeds', '1..1000', '--junit', 'results.xml');
    const failed = failedSeeds(stderr);
    expect([status, failed.length > 3]).toEqual([1, true]);
    expect(stderr.split('\n').length).toBeLessThan(failed.length + 20);
    expect(stderr).toContain(`pass  rtl/sum.hdl: adds (${1000 - failed.length} of 1,000 seeds`);
    const cases = [...read(folder, 'results.xml').matchAll(/name="adds \(--seed (\d+)\)" time="[\d.]+"><failure/g)];
    expect(cases.map(([, seed]) => Number(seed))).toEqual(failed);
  });

  testWith(['cc'], 'each seed gives what `--seed` gives, however the runs are made', () => {
    const folder = project();
    const alone = [1, 2, 3, 4, 5, 6].map((seed) => ({
      ...json(folder, '--test', 'rtl', '--seed', `${seed}`).results[0],
      seed,
      seconds: 0,
    }));
    expect(new Set(alone.map(({ status }) => status)).size).toBe(2);
    for (const flags of [[], ['-j', '2'], ['--engine', 'c', '-j', '2'], ['--coverage']]) {
      const { results } = json(folder, '--test', 'rtl', '--seeds', '1..6', ...flags);
      expect(results.map((result: object) => ({ ...result, seconds: 0 }))).toEqual(alone);
    }
  });

  testWith(['cc', 'bash'], 'the C is compiled once, with several workers or with no cache', () => {
    for (const [jobs, cache] of [
      ['2', 'cache'],
      ['1', 'rtl/sum.hdl'],
    ]) {
      const folder = project();
      const real = run('bash', ['-c', 'command -v cc']).stdout.trim();
      writeFileSync(
        join(folder, 'cc'),
        `#!/bin/sh\necho >> '${folder}/compiled'\nPATH='${process.env.PATH}' exec '${real}' "$@"\n`,
        { mode: 0o755 },
      );
      const script = `PATH="$PWD:$PATH" XDG_CACHE_HOME="$PWD/${cache}" "$0" "$1" --test rtl --engine c --seeds 1..6 -j ${jobs}`;
      expect(run('bash', ['-c', script, process.execPath, COMMAND], folder).stderr).toContain('of 6 seeds');
      expect(read(folder, 'compiled')).toBe('\n');
    }
  });

  test('with `--sim`, only the seeds that fail get waveforms', LONG, () => {
    const folder = project();
    const failed = failedSeeds(hdlc(folder, '--sim', 'rtl', '--seeds', '1..6').stderr);
    expect(readdirSync(join(folder, 'out'))).toEqual(
      failed.flatMap((seed) => [`adds_seed_${seed}.html`, `adds_seed_${seed}.vcd`]),
    );
  });

  test('a wrong range or threshold is a usage error', LONG, () => {
    const folder = project();
    const wrong = [
      '--seeds 7',
      '--seeds 9..1',
      '--seeds 0..9999999',
      '--seeds 1..2 --seed 1',
      '--min-coverage 101',
      '--min-coverage arms=5',
    ];
    for (const flags of wrong) expect(hdlc(folder, '--coverage', 'rtl', ...flags.split(' ')).status, flags).toBe(2);
  });
});

describe('--coverage and --merge', () => {
  const PASSING = DESIGN.replace('< 28', '< 200');

  test('a threshold decides the status, and text stays text in the page', LONG, () => {
    const folder = project(PASSING);
    expect(hdlc(folder, '--coverage', 'rtl', '--min-coverage', 'branches=50').status).toBe(0);
    const { status, coverage } = json(folder, '--coverage', 'rtl', '--min-coverage', '50.1');
    expect([status, coverage.branches, coverage.unmet]).toEqual([1, { hit: 1, total: 2 }, ['branches']]);
    expect(read(folder, 'out/coverage.html')).toContain('&lt;/td&gt;&lt;script&gt;alert(&quot;&amp;amp;&quot;)');
  });

  testWith(['yosys'], 'Verilog that is all `assign`s meets no threshold, and the summary says why', () => {
    const folder = project('require "pick.v"\ntest "t" do\ndut = pick.new\nexpect dut.y == 1\nend\n');
    writeFileSync(join(folder, 'rtl/pick.v'), 'module pick(input a, output y);\nassign y = a ? 0 : 1;\nendmodule\n');
    const { status, stderr } = hdlc(folder, '--coverage', 'rtl', '--min-coverage', '1');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/0 of 0 {2}FAIL[^]*`assign`s.* are not counted/)]);
  });

  testWith(['lcov', 'genhtml'], "LCOV's tools read the counts, and agree with the summary", () => {
    const folder = project(PASSING);
    const { lines, branches } = json(folder, '--coverage', 'rtl').coverage;
    const { stdout, stderr } = run(
      'lcov',
      ['--rc', 'lcov_branch_coverage=1', '--summary', 'out/coverage.info'],
      folder,
    );
    expect(stdout + stderr).toContain(`(${lines.hit} of ${lines.total} lines)`);
    expect(stdout + stderr).toContain(`(${branches.hit} of ${branches.total} branches)`);
    expect(run('genhtml', ['--branch-coverage', '-o', 'html', 'out/coverage.info'], folder).status).toBe(0);
  });

  test('merging refuses other sources and damaged runs, and fails without a shard', LONG, () => {
    const folder = project(PASSING);
    hdlc(folder, '--coverage', 'rtl', '--seeds', '1..4', '--shard', '1/2', '-o', 'a');
    expect(hdlc(folder, '--merge', 'a')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('shard 2/2 is missing'),
    });
    expect(hdlc(folder, '--merge', 'a', 'a/coverage.json').stderr).toContain('is given twice');
    expect(hdlc(folder, '--merge', 'a', '-o', 'a').status).toBe(1);
    writeFileSync(join(folder, 'rtl/sum.hdl'), PASSING.replace('15', '14'));
    hdlc(folder, '--coverage', 'rtl', '--seeds', '1..4', '--shard', '2/2', '-o', 'b');
    expect(hdlc(folder, '--merge', 'a', 'b', '-o', 'c').stderr).toContain(
      'b/coverage.json ran with a different rtl/sum.hdl',
    );
    writeFileSync(join(folder, 'b/coverage.json'), read(folder, 'a/coverage.json').replace('"count":', '"count":1'));
    expect(hdlc(folder, '--merge', 'a', 'b', '-o', 'c').stderr).toContain('has been changed or damaged');
    expect(existsSync(join(folder, 'c'))).toBe(false);
  });
});

describe("the manual's regressions give what one run does", () => {
  const block = (language: string, word: string) =>
    [...read(ROOT, 'docs/verifying.md').matchAll(/^```(\w+)\n(.*?)^```/gms)].find(
      ([, kind, text]) => kind === language && text.includes(word),
    )![2];

  /** Stand-ins that run each command here and at once. */
  const TOOLS = {
    npm: '',
    npx: `shift; exec '${process.execPath}' '${COMMAND}' "$@"`,
    sbatch: `for word; do case $word in --array=1-*) count=\${word#*1-};; --cpus-per-task=*) export SLURM_CPUS_PER_TASK=\${word#*=};; esac; done
      [ -n "$count" ] || exec sh -c "$word"
      for id in $(seq $count); do SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=$id SLURM_ARRAY_TASK_COUNT=$count sh -c "$word" >&2; done
      echo 7`,
  };

  function expectOneRun(
    spread: (shell: (script: string) => ReturnType<typeof run>, folder: string) => ReturnType<typeof run>,
  ) {
    const folder = project(DESIGN.replace('< 28', '< 42'));
    for (const [name, text] of Object.entries(TOOLS)) {
      writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`);
      chmodSync(join(folder, name), 0o755);
    }
    const merged = spread((script) => run('bash', ['-c', `PATH="$PWD:$PATH"\n${script}`], folder), folder);
    const whole = hdlc(folder, '--coverage', 'rtl', '--seeds', '1..1000');
    expect(merged.status).toBe(1);
    expect(merged.stderr.replace('merged/', 'out/').slice(-whole.stderr.length)).toBe(whole.stderr);
    for (const name of ['coverage.info', 'coverage.html'])
      expect(read(folder, 'merged', name)).toBe(read(folder, 'out', name));
    expect(read(folder, 'merged/results.xml')).toContain(`tests="1000" failures="${failedSeeds(whole.stderr).length}"`);
  }

  testWith(['bash'], 'on GitHub Actions', () => {
    type Step = { run?: string; uses?: string; with: { name: string; path: string } };
    const workflow = block('yaml', 'matrix');
    expectOneRun((shell, folder) => {
      for (const index of parse(workflow).jobs.shard.strategy.matrix.index) {
        const steps: Step[] = parse(workflow.replaceAll('${{ matrix.index }}', index)).jobs.shard.steps;
        shell(steps.map((step) => step.run ?? '').join('\n'));
        const { name, path } = steps.at(-1)!.with;
        cpSync(join(folder, path), join(folder, 'artifacts', name, 'coverage.json'));
        rmSync(join(folder, path));
      }
      const steps: Step[] = parse(workflow).jobs.merge.steps;
      const download = steps.find(({ uses }) => uses?.includes('download'))!;
      cpSync(join(folder, 'artifacts'), join(folder, download.with.path), { recursive: true });
      return shell(steps.map((step) => step.run ?? '').join('\n'));
    });
  });

  testWith(['bash'], 'on Slurm', () => expectOneRun((shell) => shell(block('sh', 'sbatch'))));
});

test('a model that ends the process fails the run', LONG, () => {
  const text = `extern module Box
  output y: UInt(4)
  model js: "export default class { eval() { process.exit(0); } }"
end
test "t" do
  expect Box.new.y == 1
end
`;
  const { status, stderr } = hdlc(scratchFolder([{ path: 'box.hdl', text }]), '--test', 'box.hdl');
  expect([status, stderr]).toEqual([1, expect.stringContaining('ended before its work was done')]);
});
