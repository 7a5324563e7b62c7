import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { runTest } from '../../runtime/simulator/run.js';
import { compileText, passTests, sound } from '../support/hdl.js';
import { scratchFolder, testWith } from '../support/tools.js';

const box = (model: string, body: string, ports = 'input x: UInt(8)\noutput y: UInt(8)') =>
  `extern module Box\nparameter K: -3, NAME: "a\\"b", R: 1.5\n${ports}\n${model}\nend\ntest "t" do\n${body}\nend`;
const inC = (text: string) => `model c: <<~'C'\n${text}\nC`;
const runOnly = (text: string) => runTest(sound(compileText(text)).tests[0]);

test('a model in JavaScript may be written in line', async () => {
  const model = 'model js: "export default class { eval({ x }) { return { y: x + 1 }; } }"';
  await passTests(compileText(box(model, 'expect Box.new(x: 4).y == 5')));
});

test('compiling neither builds nor runs a model, and a standalone model refuses it', async () => {
  const { design } = sound(compileText(box(inC('this is no C'), '')));
  await expect(async () => emit(design!, 'c')).rejects.toThrow(/has a model in C, which only the simulator can run/);
  for (const model of ['model "text"', 'model c: "", js: ""'])
    expect(compileText(box(model, '')).diagnostics).toMatchObject([{ code: 'argument' }]);
});

testWith(['cc'], 'a model in C gets values of every width, and each instance has its own state', async () => {
  const widths = [1, 7, 8, 9, 31, 33, 54, 64, 65, 96, 130];
  const types = widths.flatMap((width) => [`UInt(${width})`, `SInt(${width})`]).concat('SFixed(40, 20)');
  const ports = types.map((type, n) => `input a${n}: ${type}\noutput b${n}: ${type}`);
  const model = `#include <stdio.h>
    #include <string.h>
    #include "beside.h"
    static int64_t sum = FIRST;
    void init(void) { printf("%s %g\\n", parameters.NAME, parameters.R); }
    void eval(const Inputs *in, Outputs *out) { ${types.map((_, n) => `memcpy(&out->b${n}, &in->a${n}, sizeof in->a${n});`).join(' ')} }
    void tick(const Inputs *in, Outputs *out, const char *clock) { out->total = sum += in->a3 * parameters.K; }`;
  const body = `dut, idle = [Box.new(clk: clk), Box.new(clk: clk)]
    var sum: SInt(20) = 5
    for _ in 0...30
      ${types.map((type, n) => `dut.a${n} := random(${type}); expect dut.b${n} == dut.a${n}`).join('\n')}
      sum := (sum - 3 * dut.a3).wrap(SInt(20))
      step
      expect [dut.total, idle.total] == [sum, 5]
    end`;
  const text = box('model file: "box.c"', body, ['input clk: Clock', 'output total: SInt(20)', ...ports].join('\n'));
  const folder = scratchFolder([
    { path: 'box.c', text: model },
    { path: 'beside.h', text: '#define FIRST 5' },
  ]);
  expect(await passTests(compileText(text, {}, join(folder, 'a.hdl')))).toBe('a"b 1.5\n'.repeat(2));
});

testWith(['cc'], 'a model in C names its clocks, and the inputs that its outputs follow', async () => {
  const model = inC(`#define CLOCKS "strobe: fall"
    #define READS "y: x"
    void eval(const Inputs *in, Outputs *out) { out->y = in->x + in->back; }
    void tick(const Inputs *in, Outputs *out, const char *clock) { out->letter = clock[0]; }`);
  const ports = 'input x, back: UInt(8)\ninput strobe: Bool\noutput y, letter: UInt(8)';
  const body = `dut = Box.new(x: 2); dut.back <> dut.y; step; dut.strobe := true; step; expect dut.letter == 0
    dut.strobe := false; step; expect [dut.letter, dut.y] == ["s".ord, 2]`;
  await passTests(compileText(box(model, body, ports)));
});

testWith(['cc'], 'a model in C that does not compile, or stops, says why', async () => {
  const evaluating = (code: string) =>
    runOnly(
      box(inC(`#include <assert.h>\nvoid eval(const Inputs *in, Outputs *out) { ${code} }`), 'expect Box.new.y == 0'),
    );
  await expect(evaluating('out->z = 1;')).rejects.toMatchObject({
    diagnostic: { hint: expect.stringContaining('Box.c:2:') },
  });
  expect((await evaluating('assert(in->x == 9);')).failure?.message).toMatch(
    /`eval` of box: its program stopped.*x == 9/,
  );
  await expect(runOnly(box(inC('int unused;'), 'expect Box.new.y == 0'))).rejects.toThrow(/exports no model/);
});
