import { expect, test } from 'vitest';
import { emitVhdl } from '../../../compiler/backends/vhdl/index.js';
import { crosscheck } from '../../../runtime/crosscheck/index.js';
import { compileText, sound } from '../../support/hdl.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';
import { SHOWCASE, designOf, emitted } from '../hdl/emitted.js';
import { listed, lintVhdl } from '../hdl/lint.js';
import { memoryFaults } from './memory-trial.js';

const vhdl = (source: string, path?: string) => emitted('vhdl', source, path);

/** `logic` goes in an architecture that has `clk`, `rst`, and the 4-bit signals `d` and `q`. */
function simulate(source: string, logic: string) {
  const text = `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
    entity bench is end;
    architecture a of bench is
      signal clk, rst : std_logic := '0';
      signal d, q : unsigned(3 downto 0) := "0000";
    begin ${logic} end;`;
  const files = emitVhdl(designOf(source));
  const folder = scratchFolder([...files, { path: 'bench.vhd', text }]);
  return run('ghdl', ['-c', '--std=08', ...listed(files, 'vhdl_files.f'), 'bench.vhd', '-r', 'bench'], folder);
}

test('the VHDL reads as if written by hand', async () => {
  await expect(vhdl(SHOWCASE, '/some/where/showcase.hdl')['Showcase.vhd']).toMatchFileSnapshot('showcase.vhd.snap');
});

testWith(['ghdl'], 'a name that is illegal or clashes changes, and never displaces one that can stay', () => {
  const source = `
    module Parity
      input _x, x, rom, ROM, signal, resize, a__b: Bool
      output parity: Bool
      parity := _x ^ x ^ rom ^ ROM ^ signal ^ resize ^ a__b
    end`;
  expect(vhdl(source)['Parity.vhd']).toContain(
    'parity_1 <= x_1 xor x xor rom xor ROM_1 xor signal_1 xor resize_1 xor a_b;',
  );
  expect(lintVhdl(designOf(source))).toBe('');
});

testWith(['ghdl'], 'a clock that passes through wires and ports is not late, and nothing warns at power-on', () => {
  const source = `
    module Stage
      input d: UInt(4)
      output reg q: UInt(4)
      q := d
    end
    module M
      input d: UInt(4)
      output q: UInt(4)
      wire copy: Clock
      copy := clk
      first = Stage.new(d: d +% 1)
      domain(clock: copy) { q := Stage.new(d: first.q).q }
    end`;
  const { stdout, status } = simulate(
    source,
    `m : entity work.M port map (clk => clk, d => d, q => q);
    process begin
      for i in 1 to 2 loop
        wait for 5 ns; clk <= '1'; wait for 5 ns; clk <= '0';
        std.textio.write(std.textio.output, to_string(q) & LF);
      end loop;
      wait;
    end process;`,
  );
  expect([stdout, status]).toEqual(['0000\n0001\n', 0]);
});

testWith(['ghdl'], 'a failed assertion says where and why, and fails the run', () => {
  const source = 'module M\n input d: UInt(4)\n assert d > 3, "d is #{d}"\nend';
  const { stdout, status } = simulate(
    source,
    "m : entity work.M port map (clk => clk, rst => rst, d => d); clk <= '1' after 1 ns;",
  );
  expect(stdout).toContain('test.hdl:3: assert failed: d is 0');
  expect(status).toBe(1);
});

testWith(['ghdl'], 'a memory synthesises and agrees, whatever the conditions and edges of its writes', async () => {
  expect(await memoryFaults(0, 20)).toEqual([]);
});

testWith(['ghdl'], 'an attribute keeps its name beside a port or an entity of that name', async () => {
  const source = `
    module Marked
      input keep: Bool
      inout pad: Bool
      output reg total: UInt(4) = 3, init: 2
      reg seen: Bool = false
      annotate total, keep: true, chip_pin: "A1"
      annotate seen, marked: "yes"
      seen := keep
      total := total + seen
      pad := total[0] if keep
    end
    test "counts" do
      dut = Marked.new(keep: true)
      step 3
    end`;
  const files = vhdl(source);
  expect(files['vhdl_files.f']).toBe('Marked.vhd\n');
  expect(files['Marked.vhd']).toMatch(/attribute keep of total[^]*attribute marked of seen/);
  expect(files['Marked.vhd']).toMatch(/entity Marked is[^]* keep +: in [^]*attribute chip_pin of total/);
  expect(lintVhdl(designOf(source))).toBe('');
  const [{ tools }] = await crosscheck(sound(compileText(source)).tests, ['ghdl']);
  expect(tools).toMatchObject([{ status: 'agreed' }]);
});

test('a port has no attribute for its pin or period, on which GHDL 2.0 would crash', () => {
  const ports = 'input x: Bool\n output y: Bool = x';
  const notes = 'annotate x, pin: ["1"], pull: :up, period: 5.ns\n annotate y, pin: "2", LOC: "2"';
  expect(vhdl(`module M\n ${ports}\n ${notes}\nend`)['M.vhd'].match(/attribute \w+ of \w+/gi)).toEqual([
    'attribute LOC of y',
  ]);
});

testWith(['ghdl'], 'a port keeps its name beside a reduction of that name', () => {
  const source = 'module M\n input x: UInt(5)\n output xor_reduce: Bool = x.xor_r\nend';
  expect(vhdl(source)['M.vhd']).toContain('xor_reduce <= work.hdlc_support.xor_reduce(x);');
  expect(lintVhdl(designOf(source))).toBe('');
});

test('only a pin with several drivers changes the ports of instances', () => {
  const board = (own: string) => `
    module Device
      inout pad: Bool
      input low: Bool
      pad := false if low
    end
    module Board
      inout pad: Bool
      input a, b: Bool
      Device.new(low: a).pad <> pad
      ${own}
    end`;
  expect(vhdl(board(''))['Device.vhd']).toMatch(/pad : inout/);
  const files = vhdl(board('pad := false if b'));
  expect(files['Device.vhd']).toMatch(/pad +: in [^]*pad_enable +: out [^]*pad_value +: out /);
  expect(files['Board.vhd']).toMatch(/pad : inout/);
});

const box = (parameter: string, source = '') => `
  extern module Box
    parameter N: ${parameter}
    input _x: Bool
    output y: UInt(2)
    ${source}
  end
  module M
    input x: Bool
    output y: UInt(2)
    y := Box.new(_x: x).y
  end`;

testWith(['ghdl'], 'a black box with no source is a component', () => {
  const files = emitVhdl(designOf(box('2.0')));
  expect(files[0].text).toMatch(/component Box is[^]*\\_x\\ : in {2}std_logic/);
  expect(run('ghdl', ['-a', '--std=08', 'M.vhd'], scratchFolder(files))).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('a black box that VHDL cannot express is an error', () => {
  const source = 'verilog "module Box; endmodule"';
  expect(() => vhdl(box('1', `${source}; model { y := 0 }`))).toThrow('`Box` has Verilog source but no VHDL');
  expect(() => vhdl(box('1', source))).toThrow('cannot run: `Box` has no parameter `N`');
  expect(() => vhdl(box('2 ** 31'))).toThrow('too large for a VHDL integer');
});
