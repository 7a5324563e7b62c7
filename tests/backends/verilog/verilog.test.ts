import { expect, test } from 'vitest';
import { emitVerilog } from '../../../compiler/backends/verilog/index.js';
import { compileFile, sound } from '../../support/hdl.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';
import { SHOWCASE, designOf, emitted } from '../hdl/emitted.js';
import { VERILOG_LINTERS, complaints, lintVerilog } from '../hdl/lint.js';

const verilog = (source: string, path?: string) => emitted('verilog', source, path);

function simulate(source: string, bench: string, flags: string[] = [], status = 0) {
  const folder = scratchFolder([...emitVerilog(designOf(source)), { path: 'bench.v', text: bench }]);
  expect(complaints('iverilog', ['-g2005', ...flags, '-f', 'files.f', 'bench.v'], folder)).toBe('');
  const finished = run('vvp', ['-n', 'a.out'], folder);
  expect(finished.status).toBe(status);
  return finished.stdout;
}

test('the Verilog reads as if written by hand', async () => {
  await expect(verilog(SHOWCASE, '/some/where/showcase.hdl')['Showcase.v']).toMatchFileSnapshot('showcase.v.snap');
});

testWith(VERILOG_LINTERS, 'ports keep their names, and other names give way', () => {
  const source = `
    module ROM
      input a: Bool
      output y: Bool
      y := !a
    end
    module Rom
      input always, int, process, Rom: Bool
      output y: Bool
      wire logic: Bool
      logic := always ^ int ^ process ^ Rom
      a = ROM.new(a: logic)
      y := a.y
    end`;
  const files = verilog(source);
  expect(files['files.f']).toBe('ROM_1.v\nRom.v\n');
  for (const name of ['\\always ,', '\\int ,', 'process_,', 'Rom_,', 'wire logic_;'])
    expect(files['Rom.v']).toContain(name);
  expect(lintVerilog(designOf(source), { synthesis: 'synth' })).toBe('');
});

test('there is no code for a zero start where every register has a first value', () => {
  const counter = (rest: string) => verilog(`module M\n output reg n: UInt(4) = 0${rest}\n n := n + 1\nend`)['M.v'];
  expect(counter(', init: 0')).not.toContain('HDLC_ZERO_INIT');
  expect(counter('')).toContain('HDLC_ZERO_INIT');
});

testWith(['iverilog'], 'with HDLC_ZERO_INIT, a register that has a reset counts without one', () => {
  const source = 'module M\n output reg n: UInt(40) = 5\n reg up: Bool = false\n up := true\n n := n + up\nend';
  const bench = `module b; reg clk = 0; wire [39:0] n; M m(.clk(clk), .rst(1'b0), .n(n));
    initial begin repeat (6) #1 clk = !clk; $display("%0d", n); end endmodule`;
  expect(simulate(source, bench, ['-DHDLC_ZERO_INIT'])).toBe('2\n');
});

test('a vector of registers is an array, and an index that can miss is guarded', () => {
  const path = 'tests/backends/hdl/cases/vectors.hdl';
  const text = emitVerilog(sound(compileFile(path)).design!)[1].text;
  for (const line of [
    'reg [7:0] four [0:3];',
    'assign y = four[i];',
    'if (write) four[i] <= d;',
    "if (k < 3'd3) three[k[1:0]] <= d;",
    "= i < 2'd3 ? three[i] : 8'd0;",
    "d[3:0] < 4'd8 ? four[3][d[2:0]] : 1'b0;",
    'Turn_west: turn <= Turn_north;',
  ])
    expect(text).toContain(line);
});

testWith(['iverilog'], 'state starts unknown, or at zero with HDLC_ZERO_INIT', () => {
  const source =
    'module M\n output reg r: UInt(4)\n output w: UInt(4)\n mem m: Vec(2, UInt(4))\n m[r[0]] := r\n r := r + 1\n w := m[1]\nend';
  const bench = `module b; wire [3:0] r, w; M m(.clk(1'b0), .r(r), .w(w)); initial #1 $display("%h%h", r, w); endmodule`;
  expect(simulate(source, bench)).toBe('xx\n');
  expect(simulate(source, bench, ['-DHDLC_ZERO_INIT'])).toBe('00\n');
});

testWith(['iverilog'], 'a failed assertion says where and why, and fails the run', () => {
  const source = 'module M\n input n: UInt(4)\n assert n < 3, "n is #{n}"\nend';
  const bench = `module b; reg clk = 0, rst = 1; M m(.clk(clk), .rst(rst), .n(4'd9));
    initial begin #1 clk = 1; #1 clk = 0; rst = 0; $display("reset is over"); #1 clk = 1; #1 $display("went on"); end endmodule`;
  expect(simulate(source, bench, [], 1)).toBe('reset is over\ntest.hdl:3: assert failed: n is 9\n');
});

testWith(['verilator'], 'Verilator takes a failed assertion for an error, also as Verilog-2005', () => {
  const folder = scratchFolder(emitVerilog(designOf('module M\n input n: UInt(4)\n assume n < 3\nend')));
  const flags = ['--default-language', '1364-2005', '-Wall', '-E', 'M.v'];
  expect(run('verilator', flags, folder).stdout).toMatch(/task stop_failed;[^;]*\$stop;/);
  expect(complaints('verilator', flags.with(3, '--lint-only'), folder)).toBe('');
});

testWith(['verilator'], 'Verilator does not warn of a timescale, whether or not the bench has one', () => {
  const files = emitVerilog(designOf('module M\n input x: Bool\n output y: Bool = !x\nend'));
  for (const timescale of ['`timescale 1ns/1ps', '']) {
    const text = `${timescale}\nmodule bench(input x, output y); M m(.x(x), .y(y)); endmodule\n`;
    const folder = scratchFolder([...files, { path: 'bench.v', text }]);
    for (const order of [
      ['M.v', 'bench.v'],
      ['bench.v', 'M.v'],
      ['bench.v', '-y', '.'],
    ])
      expect(complaints('verilator', ['--lint-only', '-Wall', ...order], folder)).toBe('');
  }
});

testWith(['iverilog'], "under Quartus's macro the code is what other synthesis tools see", () => {
  const source = `module M
    inout pad: Bool
    output q: Bool
    reg half: Bool = false
    half := !half
    pullup(pad)
    domain(clock: half.as(Clock)) { q := delay(pad) }
    puts "#{half}"
    assert pad
  end`;
  const folder = scratchFolder(emitVerilog(designOf(source)));
  const seen = (...flags: string[]) =>
    run('iverilog', ['-E', '-o', '-', ...flags, 'M.v'], folder).stdout.replace(/\s+/g, ' ');
  expect(seen('-DALTERA_RESERVED_QIS')).toBe(seen('-DSYNTHESIS'));
  for (const word of ['$display', '#0', 'pullup']) {
    expect(seen()).toContain(word);
    expect(seen('-DALTERA_RESERVED_QIS')).not.toContain(word);
  }
});

testWith(['iverilog'], 'a large memory is cleared in loops that Quartus can finish', () => {
  const source = (depth: number) =>
    `module M\n input a: UInt(25)\n output q: UInt(2)\n mem m: Vec(${depth}, UInt(2)) = [1, 2, 3]\n q := m[a]\nend`;
  for (const depth of [4099, 4100, 8195, 20000, 2 ** 24 + 9000]) {
    const text = verilog(source(depth))['M.v'].replace(/`ifdef YOSYS[^]*?`else/, '');
    const loops = [...text.matchAll(/for \(\w+ = (\d+); \w+ < (\d+); \w+ = \w+ \+ (\d+)\)/g)];
    expect(loops.length).toBeGreaterThan(0);
    for (const [, from, end, stride] of loops) expect((+end - +from) / +stride).toBeLessThan(5000);
    if (depth > 20000) continue;
    const bench = `module b; M m(); integer i, sum = 0;
      initial begin #1 for (i = 0; i < ${depth}; i = i + 1) sum = sum + m.m[i]; $display("%0d", sum); end endmodule`;
    expect(simulate(source(depth), bench)).toBe('6\n');
  }
});

testWith(['yosys'], 'Yosys proves and refutes the claims under FORMAL', () => {
  const verdict = (limit: number) => {
    const source = `module M\n input d: UInt(4)\n output reg q: UInt(4) = 0, init: 0\n q := d\n assume d < 5\n assert q < ${limit}\n puts "#{q}"\nend`;
    const script = 'read_verilog -formal M.v; prep; sat -seq 6 -set-assumes -prove-asserts -set-init-zero -verify';
    return run('yosys', ['-q', '-p', script], scratchFolder(emitVerilog(designOf(source)))).status;
  };
  expect([verdict(5), verdict(4)]).toEqual([0, 1]);
});

for (const depth of [256, 200]) {
  testWith(['yosys'], `a memory of ${depth} words with contents and byte lanes becomes block RAM`, () => {
    const source = `module M
      input a, b: UInt(8)
      input d: UInt(16)
      input low, high, en: Bool
      output q: UInt(16)
      mem m: Vec(${depth}, UInt(16)) = [1, 2, 3]
      m[a][7..0] := d[7..0] if low
      m[a][15..8] := d[15..8] if high
      q := m.read(b, en: en)
    end`;
    const script = 'read_verilog M.v; synth_ice40 -run :map_ffram; select -assert-count 1 t:SB_RAM40_4K';
    expect(complaints('yosys', ['-q', '-p', script], scratchFolder(emitVerilog(designOf(source))))).toBe('');
  });
}

testWith(['iverilog'], 'long contents go in a data file, which HDLC_DATA_DIR can place', () => {
  const source =
    'module M\n input a: UInt(13)\n output q: UInt(16)\n mem m: Vec(8192, UInt(16)) = (1..5000).to_a\n q := m[a]\nend';
  const bench = `module b; wire [15:0] p, q; M m(13'd4999, p), n(13'd5000, q); initial #1 $display("%0d %0d", p, q); endmodule`;
  const files = emitVerilog(designOf(source)).map((file) =>
    file.path === 'M_m.hex' ? { ...file, path: 'data/M_m.hex' } : file,
  );
  const folder = scratchFolder([...files, { path: 'bench.v', text: bench }]);
  expect(complaints('iverilog', ['-DHDLC_DATA_DIR="data"', 'M.v', 'bench.v'], folder)).toBe('');
  expect(run('vvp', ['a.out'], folder).stdout).toBe('5000 0\n');
});

const box = (source: string) => `
  extern module Box(n)
    parameter N: n
    input x: Bool
    output y: Bool
    ${source}
  end
  module M
    input x: Bool
    output y: Bool
    y := Box(-1).new(x: x).y ^ Box(2 ** 40).new(x: x).y
  end`;

test('the source of a black box is copied once, and a box with none is only instantiated', () => {
  const files = verilog(box('verilog "module Box; endmodule"'));
  expect(files['files.f']).toBe('Box.v\nM.v\n');
  expect(files['M.v']).toContain('Box #(.N(-1))');
  expect(files['M.v']).toContain("Box #(.N(64'd1099511627776))");
  expect(verilog(box(''))['files.f']).toBe('M.v\n');
});

test('a black box that Verilog cannot express is an error', () => {
  const source = 'vhdl "entity Box is end;"';
  expect(() => verilog(box(`${source}; model { y := x }`))).toThrow('`Box` has VHDL source but no Verilog');
  expect(() => verilog(box(source))).toThrow('cannot run: `Box` has no parameter `N`');
  expect(() => verilog(box('verilog "module Box; // #{n}"'))).toThrow('two different Verilog sources');
});

test('long lines are wrapped', () => {
  const source = 'module M\n input v: Vec(200, UInt(3))\n output y: UInt(600)\n y := v.bits\nend';
  const lines = verilog(source)['M.v'].split('\n');
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(110);
});

test('a memory that nothing writes starts at zero, unless an attribute may load it', () => {
  const rom = (note: string) =>
    emitted(
      'verilog',
      `module M\n input at: UInt(2)\n output y, first: UInt(4)\n mem rom: Vec(4, UInt(4))\n ${note}\n [y, first] := [rom[at], rom[0]]\nend`,
    )['M.v'].replace(/HDLC_ZERO_INIT[^]*/, '');
  expect(rom('')).toMatch(/initial[^]*rom\[i\] = 4'd0[^]*first = 4'd0/);
  expect(rom('annotate rom, ram_init_file: "rom.mif"')).toContain('first = rom[0]');
  expect(rom('annotate rom, ram_init_file: "rom.mif"')).not.toContain('initial');
});

test('bit 0 of a wide pin is never enabled by a literal', () => {
  const source = `
    module M
      inout pad: UInt(2)
      input low: Bool
      pad[0] := false
      pad[1] := low ? false : b"z"
      pullup(pad)
    end`;
  expect(verilog(source)['M.v']).toMatch(/bufif1 \(pad\[0\], 1'b0, \w+\[0\]\)/);
});
