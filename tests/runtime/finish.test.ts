import { expect, test } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { crosscheck } from '../../runtime/crosscheck/index.js';
import { cEngine } from '../../runtime/simulator/c/engine.js';
import type { RunOptions } from '../../runtime/simulator/options.js';
import { runTest } from '../../runtime/simulator/run.js';
import { simulate } from '../../runtime/simulator/simulation.js';
import { compileText, sound } from '../support/hdl.js';
import { run, scratchFolder, testWith } from '../support/tools.js';
import { disagreements } from './crosscheck/support.js';

/** The edge that sees `n == 4` is the fifth after the reset. What it prints comes both before and after the `finish`. */
const design = (limit = 4) => `
module Inner
  input n: UInt(8)
  finish if n == 4
  puts "inner" if n >= 4
end
module Stop
  output reg n: UInt(8) = 0
  n := n + 1
  Inner.new(n: n)
  puts "outer" if n >= 4
  assert n <= ${limit}
end
`;

const AHEAD = "the design's `finish` at test.hdl:4:3 ended the test while this check was still ahead";
const CASES: [body: string, failure?: string][] = [
  ['step 100; expect false'],
  ['loop { step }'],
  ['wait 1.ms'],
  ['step 5; expect dut.n == 5'],
  ['loop { expect dut.n < 6; step }'],
  ['fork { step 100; expect false }; join'],
  ['step 5; expect dut.n == 4', 'expect dut.n == 4 failed'],
  ['step 6; expect dut.n == 6', AHEAD],
  ['step 6; expect false if dut.n != 6', AHEAD],
  ['step 6; case dut.n when 6 then step else expect false end', AHEAD],
  ['for i in 0...9 do expect dut.n == i; step end', AHEAD],
  ['fork { step 7; expect dut.n == 7 }; step 100', AHEAD],
  ['step 6; fork { expect dut.n == 6 }', AHEAD],
];
const TESTS = CASES.map(([body], index) => `test "${index}" do\ndut = Stop.new\n${body}\nend`);

async function endEachTest(options: RunOptions, indices = [...CASES.keys()]) {
  const { tests } = sound(compileText(design() + TESTS.join('\n'), { fourState: options.fourState }));
  for (const index of indices) {
    const printed: string[] = [];
    const { cycles, failure } = await runTest(tests[index], { ...options, onPrint: ({ text }) => printed.push(text) });
    const [body, wanted] = CASES[index];
    expect([cycles, failure?.message, printed.sort()], body).toEqual([5, wanted, ['inner', 'outer']]);
  }
}

test('a design ends its test after the edge, which fails if it has checks ahead', () => endEachTest({}));
test('so it does with four states', () => endEachTest({ fourState: true }, [0, 3, 7, 9]));
testWith(['cc'], 'so it does on the C engine', () => endEachTest({ engine: cEngine() }, [0, 9]));

test('an assertion that fails at the same edge is not lost', async () => {
  const [first] = sound(compileText(design(3) + TESTS[0])).tests;
  expect((await runTest(first)).failure?.message).toBe('assert n <= 3 failed');
});

test('a test with checks fails if the design finishes during the reset', async () => {
  const text = 'module M\noutput y: Bool = true\ndomain(reset: nil) { finish }\nend\ntest "t" do\nexpect M.new.y\nend';
  const late = text.replace('expect M.new.y', 'dut = M.new\nstep\nexpect dut.y');
  expect((await runTest(sound(compileText(text)).tests[0])).status).toBe('passed');
  expect((await runTest(sound(compileText(late)).tests[0])).failure?.message).toMatch(/still ahead/);
});

test('a simulation makes no cycle after it, until it is reset', () => {
  const simulation = simulate(sound(compileText(design())).design!);
  for (let round = 0; round < 2; round++) {
    expect(simulation.reset().step(4).finished).toBe(false);
    expect([simulation.step(100).step().finished, simulation.cycle, simulation.get('n')]).toEqual([true, 5, 5]);
  }
});

test('a proof refuses one of its own', () => {
  expect(compileText('formal "f" do\nfinish\nend').diagnostics).toMatchObject([{ code: 'misplaced' }]);
});

async function outputOf(
  format: Parameters<typeof emit>[1],
  bench: [path: string, text: string],
  command: string,
  limit = 4,
) {
  const files = await emit(sound(compileText(design(limit))).design!, format);
  const folder = scratchFolder([...files, { path: bench[0], text: bench[1] }]);
  const { status, stdout, stderr } = run('sh', ['-c', command], folder, 60_000);
  return { status, lines: (stdout + stderr).trim().split('\n').sort() };
}

const VERILOG_BENCH = `module bench; reg clk = 0, rst = 1; Stop dut(.clk(clk), .rst(rst));
  always #5 clk = !clk; initial begin #8 rst = 0; #1000 $display("too late"); $finish; end endmodule`;

testWith(['iverilog'], 'the Verilog finishes after the edge, and keeps the status of a failure', async () => {
  const command = 'iverilog -g2012 -o bench *.*v && vvp -n bench';
  for (const format of ['verilog', 'sv'] as const) {
    expect(await outputOf(format, ['bench.v', VERILOG_BENCH], command)).toEqual({
      status: 0,
      lines: ['inner', 'outer'],
    });
    expect((await outputOf(format, ['bench.v', VERILOG_BENCH], command, 3)).status).toBe(1);
  }
});

testWith(['ghdl'], 'the VHDL finishes after the edge', async () => {
  const bench = `library ieee; use ieee.std_logic_1164.all; entity bench is end; architecture a of bench is
    signal clk: std_logic := '0'; signal rst: std_logic := '1'; begin
    clk <= not clk after 5 ns; rst <= '0' after 8 ns; dut: entity work.Stop port map (clk => clk, rst => rst); end;`;
  const command = 'ghdl -c --std=08 *.vhd -r bench --stop-time=1us';
  const lines = ['inner', 'outer', 'simulation finished @55ns'];
  expect(await outputOf('vhdl', ['bench.vhd', bench], command)).toEqual({ status: 0, lines });
  expect((await outputOf('vhdl', ['bench.vhd', bench], command, 3)).status).toBe(1);
});

testWith(['gcc', 'python3'], 'the models stop stepping, and say why', async () => {
  const c = `#include <stdio.h>\n#include "Stop.h"\nint main(void) { Stop m; Stop_init(&m); m.rst = 1; Stop_step(&m); m.rst = 0;
    Stop_run(&m, 4); printf("%d ", Stop_got_finish(&m)); printf("%d\\n", m.n);
    if (Stop_run(&m, 1ull << 40) || Stop_step(&m)) return 1;
    printf("%d %d\\n", Stop_got_finish(&m), m.n); return 0; }\n`;
  const steps = 'm.rst = 1; m.step(); m.rst = 0; m.step(4); show(m); m.step(2 ** 40); m.step(); show(m)';
  const python = `from Stop import Stop\nshow = lambda m: print(int(m.got_finish()), m.n)\nm = Stop(); ${steps}`;
  const js = `import Stop from './Stop.mjs'; const show = (m) => console.log(+m.got_finish() + ' ' + m.n); const m = new Stop(); ${steps}`;
  const wanted = { status: 0, lines: ['0 4', '1 5', 'inner', 'outer'] };
  expect(await outputOf('c', ['main.c', c], 'gcc -std=c99 -Wall -Wextra -Werror -pedantic *.c && ./a.out')).toEqual(
    wanted,
  );
  expect(await outputOf('python', ['main.py', python], 'python3 main.py')).toEqual(wanted);
  expect(await outputOf('js', ['main.mjs', js], 'node main.mjs')).toEqual(wanted);
});

testWith(['iverilog', 'ghdl'], 'a crosscheck replays a test that the design ends', async () => {
  const [first] = sound(compileText(design() + TESTS[0])).tests;
  const results = await crosscheck([first], ['iverilog', 'ghdl']);
  expect([disagreements(results), results[0].tools.length]).toEqual([[], 2]);
});
