import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { CompileOptions } from '../../compiler/compilation.js';
import { compile as compileInMemory } from '../../compiler/compile.js';
import { compile } from '../../runtime/compile.js';
import { diskFiles } from '../../runtime/files/disk.js';
import { runTest } from '../../runtime/simulator/run.js';
import { sound } from '../support/hdl.js';
import { LONG, scratchFolder } from '../support/tools.js';
import { caseFile } from './icarus.js';

const HEADER = 'module top(input clk, rst, input [3:0] a, output reg [3:0] y);';

/** The messages about a module whose body starts on line 2. */
function messagesFor(body: string, options: CompileOptions = {}, name = 'top.v') {
  const folder = scratchFolder([{ path: name, text: `${HEADER}\n${body}\nendmodule\n` }]);
  return compile(join(folder, name), options).diagnostics.map(
    ({ severity, span, message, hint }) => `${span?.line}: ${severity}: ${message}${hint ? ` (${hint})` : ''}`,
  );
}

test.each([
  ['always #5 y = ~y;', /^2: error: a delay that holds up a process/],
  ['always @(posedge clk)\n y <= $random;', /^3: error: `\$random` cannot be translated/],
  ['initial $system("touch x");', /^2: error: `\$system` cannot be translated/],
  ['wire [3:0] w;\nnot one(w[0], a[0]), three[2:0] (w[3:1], a[3:1]);', /^3: error: an array of gates cannot/],
  ['always @* y = a +\n tpyo;', /^3: error: `tpyo` is not declared, and nothing drives it/],
  ['always @*\n y = a +;', /^3: error: Yosys cannot read this: syntax error/],
])('%j is refused at its own line', (body, wanted) => {
  expect(messagesFor(body)).toEqual([expect.stringMatching(wanted)]);
});

test.each([
  ['always @* y = other.y;', /^2: error: `other.y` is in another scope/],
  ['always @(posedge clk or negedge clk) y <= a;', /^2: error: a block that acts on several edges/],
  ['always @(posedge clk) y <= a;\nalways @(posedge clk) y <= 0;', /^[23]: error: `y` is driven in two places/],
  ['always @(posedge clk)\n {y[a[1:0]], y[0]} <= a;', /^2: error: .* a concatenation that has a variable index/],
  ['initial y = a;', /^\d: error: the first value of `y` is not a constant/],
  ['reg m [0:1];\ninitial m[0] = a;\nalways @* y = m[0];', /^\d: error: the first value of .*`m.*` is not a constant/],
  ['if (1) begin : g\nalways @(posedge clk) y <= $random; end', /^3: error: `\$random` cannot be translated/],
  ['wire w = a[0] ^ w;\nalways @* y = w;', /^2: error: combinational loop/],
  ['\nmissing one(a);', /^3: error: there is no Verilog module `missing`/],
  ['\n`include "missing.vh"', /^3: error: cannot find "missing.vh"/],
  ['reg [3:0] m [0:1];\ninitial $readmemh("missing.hex", m);', /^3: error: cannot find "missing.hex"/],
  ['initial if (2 > 1)\n $fatal(1, "%0d is too big", 2);', /^3: error: .*`\$fatal` as it starts: 2 is too big/],
  ['import "DPI-C" function int getpid();\nlocalparam P = getpid();', /^2: error: a DPI function/],
  ['// synopsys translate_off\nevent e;\n// synopsys translate_on', /^3: error: .*`-D SYNTHESIS` leaves out/],
])('%j is refused at its own line', LONG, (body, wanted) => {
  expect(messagesFor(body)).toEqual([expect.stringMatching(wanted)]);
});

test('whatever runs otherwise than in a simulator gets a warning', () => {
  const { path, text } = caseFile('approximate.v');
  const wanted = text.split('\n').flatMap((line, index) => {
    const words = line.split('// warns: ')[1];
    return words ? [expect.stringMatching(new RegExp(`^${index + 1} .*${words}`))] : [];
  });
  const folder = scratchFolder([{ path, text }]);
  const { diagnostics } = sound(compile(join(folder, path)));
  expect(diagnostics.map(({ span, message }) => `${span?.line} ${message}`)).toEqual(wanted);
  const quiet = compile(join(folder, 'a.hdl'), { text: `require "${path}" # allow: translation`, top: 'approximate' });
  expect(quiet.diagnostics).toEqual([]);
});

test('assertions and calls that stop a simulator fail a test, but `$finish` only ends it', async () => {
  const folder = scratchFolder([caseFile('claims.sv')]);
  const tests = [0, 1, 2, 3, 4, 5].map((a) => `test "${a}" do\n claims.new(a: ${a})\n step 2\nend`);
  const text = ['require "claims.sv"', ...tests].join('\n');
  const results = await Promise.all(sound(compile(join(folder, 'a.hdl'), { text })).tests.map((each) => runTest(each)));
  expect(results.map(({ failure }) => failure && `${failure.at?.line}: ${failure.message}`)).toEqual([
    undefined,
    '3: assert a != 1 failed',
    '4: assert no $error failed: a is 2',
    undefined,
    '6: assert no $fatal failed: four',
    '12: assert a != 5 failed',
  ]);
  expect([results[0].cycles, results[3].cycles]).toEqual([2, 0]);
});

test('SYNTHESIS leaves out what is marked as only for simulators', LONG, () => {
  const body = '// synopsys translate_off\nevent e;\n// synopsys translate_on\nalways @* y = a;';
  expect(messagesFor(body, { defines: ['SYNTHESIS'] })).toEqual([]);
});

test('SystemVerilog’s keywords are names in older Verilog', LONG, () => {
  expect(messagesFor('wire [3:0] logic = a;\nalways @* y = logic;')).toEqual([]);
});

test('an expression of thousands of terms ends at a limit', LONG, () => {
  expect(messagesFor(`always @* y = ${Array(3000).fill('a').join(' + ')};`)).toEqual([
    expect.stringMatching(/^1: error: Yosys gave up .*thousands of terms/),
  ]);
});

test('a read that never ends stops at a limit', LONG, () => {
  const body = 'function integer f(input integer n); while (n > 0) f = n; endfunction\nlocalparam P = f(1);';
  expect(messagesFor(body, { limits: { readSeconds: 2 } })).toEqual([
    expect.stringMatching(/^1: error: Yosys did not finish reading this in 2 seconds .*--limit read-seconds/),
  ]);
});

test('what the bundled Yosys lacks of SystemVerilog names the way out', LONG, () => {
  const body = 'always_comb y = a inside {[1:3]};';
  expect(messagesFor(body, {}, 'top.sv')).toEqual([expect.stringMatching(/^2: error: .*`--yosys PATH`/)]);
  expect(messagesFor(body, { yosys: 'no/such/yosys' }, 'top.sv')).toEqual([
    '1: error: cannot run Yosys: there is no program `no/such/yosys`',
  ]);
});

test('a compiler that can run no tool says so', () => {
  const folder = scratchFolder([caseFile('tally.v')]);
  expect(compileInMemory(join(folder, 'tally.v'), { files: diskFiles() }).diagnostics).toMatchObject([
    { message: 'reading this needs Yosys, which cannot be run from here' },
  ]);
});
