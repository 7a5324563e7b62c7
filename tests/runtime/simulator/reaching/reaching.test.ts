import { describe, expect, test } from 'vitest';
import { emit } from '../../../../compiler/emit.js';
import { crosscheck, writeBenches } from '../../../../runtime/crosscheck/index.js';
import { cEngine } from '../../../../runtime/simulator/c/engine.js';
import { compileFile, compileText, messagesOf, passTests, sound } from '../../../support/hdl.js';
import { LONG, testWith } from '../../../support/tools.js';
import { runText } from '../support.js';
import { checkForces } from './random-forces.js';

const HERE = 'tests/runtime/simulator/reaching';

const PART = `module Part
  input a: UInt(4)
  inout pin: Bool
  output reg digit: Interval(0..9) = 0
  output y: UInt(4)
  mem words: Vec(2, UInt(4)) = [1, 2]
  wire w: UInt(4) = words[a[0]]
  low = w[1..0]
  seq { y := low }
end
`;

const inTest = (line: string) => `${PART}test "t" do\n  dut = Part.new\n  ${line}\nend`;

test('forces and writes act as the cases say', () => passTests(compileFile(`${HERE}/cases.hdl`)));

test('they do with four states', LONG, () =>
  passTests(compileFile(`${HERE}/cases.hdl`, { fourState: true }), { fourState: true }),
);

testWith(['cc'], 'they do on the C engine', () => passTests(compileFile(`${HERE}/cases.hdl`), { engine: cEngine() }));

test('they do in imported Verilog, which refuses a variable that a block reads back', LONG, async () => {
  await passTests(compileFile(`${HERE}/imported.hdl`));
  const text = 'require "legacy.v"\ntest "t" do\n  force legacy.new.t, 1\nend';
  expect(messagesOf(compileText(text, {}, `${HERE}/inline.hdl`))).toContain('may read it after assigning it');
});

test.each([
  ['force dut.pin, 1', 'it is a pin'],
  ['force dut.words[0], 1', 'it is a memory'],
  ['force dut.a + 1, 1', 'a computed value'],
  ['force rst, true', 'it belongs to the test'],
  ['force dut.low, 1', 'reads that signal instead'],
  ['force dut.digit, 10', 'does not fit'],
  ['force dut.digit[3], 1', 'only some bits'],
  ['dut.digit[3] := 1', 'only some bits'],
  ['dut.w := 1', '`force` holds a wire'],
])('`%s` is refused', (line, reason) => {
  expect(messagesOf(compileText(inTest(line)), 'error')).toContain(reason);
});

test('a value outside the range that the readers rely on fails the test', async () => {
  const { failure } = await runText(inTest('var n: UInt(4) = 12\n  force dut.digit, n.as(Interval(0..9))'));
  expect(failure?.message).toContain('outside the range of `digit`');
});

test('a force leaves the design that is written out as it was', async () => {
  const [forced, plain] = ['force dut.w, 1', 'step'].map((line) => sound(compileText(inTest(line))).design!);
  expect(await emit(forced, 'yaml')).toEqual(await emit(plain, 'yaml'));
});

test.each(['force dut.w, 1', 'dut.digit := 1', 'dut.words[0] := 3'])(
  'a test with `%s` is not replayed',
  async (line) => {
    const [original] = sound(compileText(inTest(line))).tests;
    expect(await crosscheck([original], ['iverilog'])).toMatchObject([{ test: { status: 'passed' }, tools: [] }]);
    expect(await writeBenches(original, ['verilog'])).toMatchObject({
      files: [],
      notes: [expect.stringContaining('not replayed')],
    });
  },
);

test('a test tells x and z from 0 and from each other, and with two states finds neither', async () => {
  const compilation = compileFile(`${HERE}/unknowns.hdl`, { fourState: true });
  const answers = '1 0 1\n0 1 1\n0 0 0\n0 0 1 0\n[0, 1, 0, 0] [0, 0, 1, 0]\n1\n';
  expect(await passTests(compilation, { fourState: true })).toBe(answers);
  expect(await passTests(compilation)).toBe(answers.replaceAll('1', '0'));
});

describe('random forces, releases and writes agree with Icarus', () => {
  for (const seed of [0, 1, 2, 3])
    testWith(['iverilog'], `seed ${seed}`, () => checkForces(seed, seed === 3, { fourState: seed === 2 }));
});
