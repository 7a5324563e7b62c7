import { expect, test } from 'vitest';
import { emit } from '../../../compiler/emit.js';
import { crosscheck } from '../../../runtime/crosscheck/index.js';
import { tryDesigns } from '../../random/trial.js';
import { CACHE } from '../../runtime/crosscheck/support.js';
import { compileFile, compileText, sound } from '../../support/hdl.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';
import { complaints, listed } from './lint.js';

const TYPED = `enum State
  idle
  busy
end
enum Op(encoding: :one_hot)
  load
  store
  nop
end
bundle Request
  op: Op
  kind: State
  delta: SInt(6)
  tags: Vec(2, UInt(3))
end
module Decode
  input code: UInt(3)
  output op: Op = code[0] ? Op.load : Op.store
end
module Top
  input a: UInt(9)
  input code: UInt(3)
  output y: SInt(8)
  output reg n: UInt(9) = 0
  output odd: Bool = n[0]
  reg state: State = State.idle
  reg held: Request = {op: Op.nop, kind: State.busy, delta: -3, tags: [1, 2]}
  wire next: Request
  next := {op: Decode.new(code: code).op, kind: a[8].as(State), delta: a[5..0].signed, tags: [code, a[2..0]]}
  y := held.delta >> 1
  case state
  when State.idle
    state := State.busy if a[0]
    held := next
  when State.busy
    state := code[1] ? held.kind : a[7].as(State)
    n := n + held.tags[0] + held.tags[1] if held.op == Op.load
    puts "#{n.bin} #{n.hex} #{n > 3 ? n : 0} 5d\\"3\\" // -- text"
  end
end
test "it runs" do
  dut = Top.new
  40.times { |i| dut.a := (i * 37) % 512; dut.code := i % 7; step }
end
`;

const designOf = (text = TYPED) => sound(compileText(text)).design!;
const textOf = (files: { text: string }[]) => files.map(({ text }) => text).join('');

test('internal signals have the types of the package, and ports stay flat', async () => {
  const files = await emit(designOf(), 'sv');
  expect(listed(files, 'sv_files.f')).toEqual(['Top_pkg.sv', 'Decode.sv', 'Top.sv']);
  const text = textOf(files);
  expect(text).toMatch(/struct packed \{\s+Op_t +op;\s+State_t +kind;\s+logic \[5:0\] delta;\s+logic \[2:0\] tags_1;/);
  for (const part of [
    /Top_pkg::Request_t +held\b/,
    /Top_pkg::State_t +state\b/,
    /held\.op <= next\.op;/,
    /always_ff @/,
    /output logic \[2:0\] op\b/,
  ])
    expect(text).toMatch(part);
  expect(text).not.toMatch(/\b(reg|wire|localparam)\b/);
});

testWith(['iverilog', 'verilator', 'ghdl'], 'every style does what the simulator does', async () => {
  const style = { prefix: 'acme_', locations: true, vhdl93: true, stdLogicVector: true };
  const tools = ['iverilog', 'iverilog-sv', 'verilator-sv', 'ghdl'] as const;
  const tests = [compileText(TYPED), compileFile('tests/backends/hdl/structs.hdl')].flatMap(
    (each) => sound(each).tests,
  );
  const results = await crosscheck(tests, tools, { style, cache: CACHE });
  for (const result of results)
    expect(result.tools.map(({ message }) => message)).toEqual(tools.map((tool) => `${tool} agrees`));
});

testWith(['iverilog'], 'Icarus takes the blocks of logic, and they settle', async () => {
  // Icarus 11.0 would want a cast in the first, miss time zero in the second, and loop on the third.
  const { faults } = await tryDesigns([1, 8, 9], () => ['iverilog-sv']);
  expect(faults).toEqual([]);
});

testWith(['yosys', 'verilator'], 'Yosys makes the same hardware of the SystemVerilog as of the Verilog', async () => {
  const [sv, verilog] = [await emit(designOf(), 'sv', { prefix: 'sv_' }), await emit(designOf(), 'verilog')];
  const folder = scratchFolder([...sv, ...verilog]);
  const sources = [...listed(sv, 'sv_files.f'), ...listed(verilog, 'files.f')].join(' ');
  const proof =
    'miter -equiv -flatten -make_assert Top sv_Top both; sat -verify -prove-asserts -set-init-zero -seq 5 both';
  expect(complaints('yosys', ['-q', '-p', `read_verilog -sv ${sources}; proc; ${proof}`], folder)).toBe('');
  expect(complaints('verilator', ['--lint-only', '-Wall', '-Wno-UNUSED', '-f', 'sv_files.f'], folder)).toBe('');
});

test('each assignment names the line that made it', async () => {
  for (const target of ['verilog', 'sv', 'vhdl'] as const) {
    const lines = textOf(await emit(designOf(), target, { locations: true })).split('\n');
    const places = (code: RegExp) =>
      lines.filter((line) => code.test(line)).map((line) => /test\.hdl:(\d+)$/.exec(line)?.[1]);
    expect(places(/\bn <= /)).toEqual(['24', '37']);
    expect(places(/\bodd <?= /)).toEqual(['25']);
    expect(places(/Decode decode|entity work\.Decode/)).toEqual(['29']);
    expect(new Set(places(/^ *held[._]\w+ <= /))).toEqual(new Set(['27', '34']));
  }
});

/** Two releases of one design: every name is the same, and they share a black box. */
const delivery = (step: number) => `
enum Phase
  ${step === 1 ? 'up\n  down' : 'down\n  idle\n  up'}
end
extern module Pad
  input i: Bool
  output o: Bool
  verilog "module Pad(input i, output o); assign o = i; endmodule"
  vhdl "library ieee; use ieee.std_logic_1164.all; entity Pad is port (i : in std_logic; o : out std_logic); end; architecture a of Pad is begin o <= i; end;"
end
module Add
  input x: UInt(8)
  mem table: Vec(8192, UInt(8)) = Array.new(4100) { ${step} }
  output y: UInt(8) = x + table[x] + (x.xor_r ? 16 : 0)
end
module Top
  input x: UInt(8)
  wire phase: Phase = Pad.new(i: x[0]).o ? Phase.up : Phase.down
  output y: UInt(8) = phase == Phase.up ? Add.new(x: x).y : 0
end`;

const VERILOG_USER = `module user; wire [7:0] a, b; acme_Top one (8'd3, a); zeta_Top two (8'd3, b);
  initial #1 $display("got %0d %0d", a, b); endmodule`;
const VHDL_USER = `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; entity user is end;
architecture a of user is signal a, b : unsigned(7 downto 0); begin
  one : entity work.acme_Top port map (x"03", a); two : entity work.zeta_Top port map (x"03", b);
  process begin wait for 1 ns; report "got " & to_string(to_integer(a)) & " " & to_string(to_integer(b)); wait; end process;
end;`;

testWith(['iverilog', 'ghdl'], 'two deliveries with different prefixes meet in one folder and one design', async () => {
  for (const [target, list] of [
    ['verilog', 'files.f'],
    ['sv', 'sv_files.f'],
    ['vhdl', 'vhdl_files.f'],
  ] as const) {
    const [acme, zeta] = [
      await emit(designOf(delivery(1)), target, { prefix: 'acme_' }),
      await emit(designOf(delivery(2)), target, { prefix: 'zeta_' }),
    ];
    const common = acme.map(({ path }) => path).filter((path) => zeta.some((other) => other.path === path));
    expect(common).toEqual([target === 'vhdl' ? 'Pad.vhd' : 'Pad.v', list]);
    const folder = scratchFolder([
      ...acme,
      ...zeta,
      { path: 'user.v', text: VERILOG_USER },
      { path: 'user.vhd', text: VHDL_USER },
    ]);
    const sources = [...new Set([...listed(acme, `acme_${list}`), ...listed(zeta, `zeta_${list}`)])];
    const [build, ...args] =
      target === 'vhdl'
        ? ['ghdl', '-a', '--std=08', ...sources, 'user.vhd']
        : ['iverilog', target === 'sv' ? '-g2012' : '-g2005', ...sources, 'user.v'];
    expect(complaints(build, args, folder)).toBe('');
    const { stdout, stderr } =
      target === 'vhdl' ? run('ghdl', ['--elab-run', '--std=08', 'user'], folder) : run('vvp', ['a.out'], folder);
    expect(stdout + stderr).toContain('got 4 5');
  }
});

test('a prefix must be able to start a name in every language', async () => {
  for (const prefix of ['1a', '_a', 'a__', '../a', 'a b'])
    await expect(emit(designOf(), 'vhdl', { prefix })).rejects.toThrow('cannot start a name');
});

test.each([
  ['verilog', /reg valid \[0:2\];[^]*assign line_valid = i < 2'd3 \? valid\[i\] : 1'b0;/],
  ['sv', /Line_t +line;[^]*logic valid \[0:2\] [^]*always_ff[^]*valid\[i\] <= /],
  ['vhdl', /type valid_type is array \(0 to 2\) of std_logic;[^]*valid\(to_integer\(i\)\)[^]*valid\(offset\) <= /],
] as const)('in %s, a vector of bundles has an array for each field', async (target, pattern) => {
  const source = `bundle Line\nvalid: Bool\ndata: UInt(4)\nend
    module Top
      input i: UInt(2)
      input d: Line
      output y: UInt(4)
      reg lines: Vec(3, Line)
      lines[i] := d
      line = lines[i]
      y := line.valid ? line.data : 0
    end`;
  const files = await emit(sound(compileText(source)).design!, target);
  const text = files.map((file) => file.text.replaceAll('lines_', '')).join('');
  expect(text).toMatch(pattern);
  expect(text).not.toMatch(/\bcase\b/);
});
