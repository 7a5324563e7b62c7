import { describe, expect } from 'vitest';
import type { OutputFile } from '../../../../compiler/backends/output.js';
import { crosscheck, writeBenches } from '../../../../runtime/crosscheck/index.js';
import { MODEL_BENCH } from '../../../../runtime/crosscheck/model-benches.js';
import type { Bench } from '../../../../runtime/crosscheck/replay.js';
import { compileText, sound } from '../../../support/hdl.js';
import { testWith } from '../../../support/tools.js';
import { execute, LANGUAGES, TOOLS } from './support.js';

const SOURCE = `module Steps
  output reg total: SInt(16) = 0
  total := total + 1234
  puts "passing by" if total > 2000
end

test "steps" do
  dut = Steps.new
  step 3
end`;

const testOf = (source = SOURCE) => sound(compileText(source)).tests[0];

function damaged(files: readonly OutputFile[], from: string | RegExp, to: string) {
  const changed = files.map((file) => ({ ...file, text: file.text.replace(from, to) }));
  expect(changed).not.toEqual(files);
  return changed;
}

describe.each(['c', 'python'] as const)('the %s replay', (tool) => {
  const needs = [tool === 'c' ? 'cc' : 'python3'];
  const replay = async (from: string, to: string) => {
    // Only the second of three is damaged, and it must not spoil the build that they share.
    let count = 0;
    const editBench = (bench: Bench) => (count++ === 1 ? { ...bench, files: damaged(bench.files, from, to) } : bench);
    const [first, second, third] = await crosscheck([testOf(), testOf(), testOf()], [tool], { editBench });
    expect([first, third].map(({ tools }) => tools[0].status)).toEqual(['agreed', 'agreed']);
    return second.tools[0];
  };

  testWith(needs, 'catches a wrong value', async () => {
    const mismatch = { cycle: 1, port: expect.stringMatching(/dut.total/), expected: '0x4d2', actual: '0x4d3' };
    expect(await replay('+ 1234', '+ 1235')).toMatchObject({ status: 'mismatch', mismatch });
  });

  testWith(needs, 'catches wrong text', async () => {
    const mismatch = { cycle: 3, expected: '"passing by"', actual: '"passing my"' };
    expect(await replay('passing by', 'passing my')).toMatchObject({ status: 'mismatch', mismatch });
  });

  testWith(needs, 'reports code that does not build', async () => {
    expect(await replay('+ 1234', '+ )')).toMatchObject({ status: 'error', message: expect.stringMatching(/error/i) });
  });
});

describe.each(LANGUAGES)('a bench in %s', (language) => {
  testWith(TOOLS[language], 'passes by itself, and fails on a damaged model or vector file', async () => {
    const { files } = await writeBenches(testOf(), [language]);
    const outcome = (some: OutputFile[]) => {
      const { status, stdout } = execute(language, some, MODEL_BENCH);
      return `${status} ${stdout}`;
    };
    expect(outcome(files)).toBe('0 passing by\nhdlc bench: PASS\n');
    expect(outcome(damaged(files, '+ 1234', '+ 1235'))).toMatch(/^1 .*FAIL: cycle 1, port dut.total: expected 0x0*4d2/);
    expect(outcome(damaged(files, /\n3 0 .*\n$/, '\n'))).toMatch(/^1 .*cut short/s);
  });
});
