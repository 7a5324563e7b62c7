import { join } from 'node:path';
import { expect, test } from 'vitest';
import { coveragePage } from '../../../runtime/coverage/page.js';
import { LONG, scratchFolder } from '../../support/tools.js';
import { coverageOf, listed } from './counting.js';

const stepping = (module: string, steps: string) => `\ntest "t" do\ndut = ${module}.new\n${steps}\nend\n`;

test('calls, builds and instances of one line add up, also where they share code', async () => {
  const text = `def pick(c, x) = c ? x : 0
    module Part(width)
      input c: Bool
      output y: UInt(width) = pick(c, 1) | pick(!c, 2)
    end
    module Top
      input c: Bool
      output y: UInt(4) = [2, 2, 2, 3].map { |width| Part(width).new(c: c).y }.reduce(:|)
    end${stepping('Top', 'step 3; dut.c := true; step 2')}`;
  for (const copyBudget of [undefined, 0]) {
    const files = await coverageOf(text, { copyBudget });
    expect(listed(files, 'branch')).toEqual(['1: ? x = 20', '1: : 0 = 20']);
    expect(listed(files, 'toggle')[1]).toBe('4: y never changes at [2]; never rises at [1]; never falls at [0]');
  }
});

test('edges in reset count only under a condition that reads the reset', async () => {
  const text = `module Top
      output reg n: UInt(4) = 0
      output reg m: UInt(4)
      n := n + 1
      m := rst ? 3 : m
    end${stepping('Top', 'step 2; rst := true; step 3; rst := false; step')}`;
  const files = await coverageOf(text);
  expect(listed(files, 'statement')).toEqual(['4: n := n + 1 = 3', '5: m := rst ? 3 : m = 3']);
  expect(listed(files, 'branch')).toEqual(['5: ? 3 = 4', '5: : m = 3']);
});

test('a statement counts on the clock of its register, and a module with no clock on that of its parent', async () => {
  const text = `module Not
      input a: Bool
      output y: Bool = !a
    end
    module Top
      input fast: Clock
      domain(clock: fast) do
        output reg f: Bool = false
        inverse = Not.new(a: f)
      end
      output reg s: Bool = false
      f := inverse.y
      s := !s
    end
    test "t" do
      dut = Top.new(fast: clock(period: 2.ns))
      step 4
    end`;
  const counts = listed(await coverageOf(text), 'statement').filter((line) => /^(3|12|13):/.test(line));
  expect(counts).toEqual(['3: output y: Bool = !a = 20', '12: f := inverse.y = 20', '13: s := !s = 4']);
});

test('a module whose reset is active low is counted outside it', async () => {
  const text = `module Top
      input a: Bool
      output y: Bool = a
      domain(active: :low)
      output reg n: UInt(4) = 0
      n := n + 1
    end${stepping('Top', 'step 5')}`;
  expect(listed(await coverageOf(text), 'statement').map((line) => line.at(-1))).toEqual(['5', '5', '5']);
});

test("a helper's own register is counted as it is connected, whatever condition is around the call", async () => {
  const text = `def ticks
      reg n: UInt(4) = 0
      n := n + 1
      n
    end
    module Top
      input c: Bool
      output y: UInt(4) = 0
      y := ticks if c
    end${stepping('Top', 'step 3')}`;
  expect(listed(await coverageOf(text), 'statement')).toEqual(
    expect.arrayContaining(['3: n := n + 1 = 3', '9: y := ticks = 0']),
  );
});

test('inputs that a test tries with no edge count once each', async () => {
  const design = 'module Top\ninput a: UInt(2)\noutput y: Bool = a == 1 ? true : false\nend';
  for (const pass of ['dut.a := a; CHECK', 'dut.a := a; CHECK; step', 'dut.a := a; step; CHECK; CHECK']) {
    const steps = `for a in 0..3\n${pass.replaceAll('CHECK', 'expect dut.y == (a == 1)')}\nend`;
    expect(listed(await coverageOf(design + stepping('Top', steps)), 'branch')).toEqual([
      '3: ? true = 1',
      '3: : false = 3',
    ]);
  }
});

test('states and covers are counted, and so is the state in which a test ends', async () => {
  const text = `enum Mode
      a, b, c
    end
    module Top
      output reg mode: Mode = Mode.a
      output reg n: UInt(2) = 0
      cover n == 1
      sequencer do
        n := 1
        step 2
        mode := Mode.b
      end
    end${stepping('Top', 'for i in 0..2; step; cover i > 0; end')}`;
  const files = await coverageOf(text);
  expect(listed(files, 'cover')).toEqual(['7: cover n == 1 = 2', '16: cover i > 0 = 2']);
  expect(listed(files, 'state').map((line) => line.replace(/.* is /, ''))).toEqual([
    'a = 3',
    'b = 1',
    'c = 0',
    'start = 1',
    'set_mode = 2',
    'done = 1',
  ]);
});

test('an unknown condition counts no arm', async () => {
  const text = `module Top\nreg r: Bool\noutput y: Bool = r ? false : true\nr := true unless rst\nend${stepping('Top', 'step 3')}`;
  expect(listed(await coverageOf(text, { fourState: true }), 'branch').slice(0, 2)).toEqual([
    '3: ? false = 2',
    '3: : true = 0',
  ]);
});

test('a module that no test builds is missed whole, and what is decided while compiling is not counted', async () => {
  const text = `module Lonely(n)
      input a: Bool
      output y: UInt(n) = a ? 1 : 0
    end
    module Top(wide = false)
      output reg n: UInt(4) = 0
      n := wide ? 2 : 1
    end${stepping('Top', 'step')}`;
  const files = await coverageOf(text);
  expect(files[0].unbuilt.map(({ name }) => name)).toEqual(['Lonely']);
  expect(listed(files, 'branch')).toEqual(['3: ? 1 = 0', '3: : 0 = 0']);
});

test('the library is counted only on request', async () => {
  const source = `require "std/fifo"${stepping('Fifo(UInt(2), 2)', 'step')}`;
  expect(await coverageOf(source)).toEqual([]);
  expect((await coverageOf(source, { coverage: 'all' })).map(({ path }) => path)).toContain('stdlib/fifo.hdl');
});

test('a comment or `assert false` leaves out a statement, an arm, a signal, a state or a module', async () => {
  const text = `enum Mode
      used
      spare # allow: uncovered
    end
    module Lonely # allow: uncovered
      output y: Bool = true
    end
    module Top
      input a: UInt(3) # allow: uncovered
      output reg mode: Mode = Mode.used
      if a == 0
        mode := Mode.used
      elsif a == 1 # allow: uncovered
        mode := a[2] ? Mode.spare : Mode.used
      elsif a == 2
        mode := Mode.spare # allow: uncovered
      elsif a == 3
        assert false
      end # allow: uncovered
      case a
      when 0 then mode := Mode.used
      else # allow: uncovered
        mode := Mode.spare
      end
      mode := Mode.spare if a == 5 # allow: uncovered
    end${stepping('Top', 'step')}`;
  const files = await coverageOf(text);
  expect(files[0].entries.filter(({ count }) => count === 0)).toEqual([]);
  expect(listed(files, 'branch')).toEqual(['11: if a == 0 = 1', '21: when 0 = 1']);
});

test(
  'Verilog counts its asynchronous resets, loops and logic with no clock, but not what a parameter rules out',
  LONG,
  async () => {
    const verilog = `module part(input [1:0] s, output reg y);
      always @* case (s)
        0, 1: y = 0;
        2, 3: y = 1;
      endcase
    endmodule
    module top #(parameter OFF = 0) (input clk, input rst, output y, output reg [1:0] n, output reg [1:0] m);
      integer i;
      part u(n, y);
      always @(posedge clk or posedge rst)
        if (rst) n <= 0;
        else if (OFF) n <= 3;
        else n <= n + 1;
      always @(posedge clk) begin : copy
        for (i = 0; i < 2; i = i + 1)
          m[i] <= n[i];
        if (n == 3 && m == 3) m <= 0; // allow: uncovered
      end
    endmodule`;
    const folder = scratchFolder([{ path: 'top.v', text: verilog }]);
    const files = await coverageOf(`require "top.v"${stepping('top', 'step 3')}`, {}, join(folder, 'test.hdl'));
    expect(listed(files, 'branch')).toEqual([
      '3: case 0, 1 = 3',
      '4: case 2, 3 = 1',
      '11: if (rst) = 1',
      '13: else = 3',
    ]);
    expect(listed(files, 'statement')).toContain('16: m[i] <= n[i]; = 8');
    expect(coveragePage(files)).toContain('<code>? :</code>s, functions and tasks are not counted');
  },
);
