import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fitDesign } from '../../../compiler/backends/board/fit.js';
import { emitConstraints } from '../../../compiler/backends/constraints/index.js';
import { emit } from '../../../compiler/emit.js';
import { diskFiles } from '../../../runtime/files/disk.js';
import { compileText, sound } from '../../support/hdl.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';
import { synthesise, timePaths } from './timing-tool.js';

const CROSSINGS = readFileSync(join(import.meta.dirname, 'crossings.hdl'), 'utf8');

function constrain(text, { board, languages = ['verilog'], style } = {}) {
  const { design } = sound(compileText(text, { top: 'Top' }));
  const files = board ? { read: () => new TextEncoder().encode(board) } : diskFiles();
  const { fit, diagnostics } = fitDesign(design, board && 'mine.yaml', files);
  const result = fit ? emitConstraints(fit, languages, style) : { files: [], diagnostics };
  const [sdc, xdc, lpf] = result.files.map((file) => file.text);
  return { ...result, design: fit?.design, sdc, xdc, lpf };
}

const top = (body, after = '') =>
  `module Top\ninput clk, other: Clock\nannotate clk, period: 10.ns\nannotate other, period: 7.ns\n${body}\nend\n${after}`;
const divider = (body, clock) =>
  top(`input en: Bool\n${body}\ndomain(clock: (${clock}).as(Clock), reset: nil)\noutput y: Bool = delay(en)`);

async function folderFor({ design, files }) {
  const rtl = await emit(design, 'verilog');
  const sources = rtl.map(({ path }) => path).filter((path) => path.endsWith('.v'));
  return { folder: scratchFolder([...rtl, ...files]), sources };
}

test('the files of a design with many crossings', async () => {
  const { files } = constrain(CROSSINGS);
  for (const { path, text } of files) await expect(text).toMatchFileSnapshot(`expected/${path}`);
  expect(files.map(({ path }) => path)).toEqual(['Top.sdc', 'Top.xdc', 'Top.lpf']);
});

test.each([
  ['reg n: UInt(30) = 0\nn := n + 1', 'n[20]', '-divide_by 2097152 [get_pins {n_reg[20]/Q}]'],
  ['reg n: UInt(4) = 0\nreg q: Bool = false\nn := n == 4 ? 0 : n + 1\nq := !q if n == 4', 'q', '-divide_by 10 '],
  ['reg n: UInt(3) = 0\nn := n == 4 ? 0 : n + 1', 'n[2]', '-edges {1 3 11} '],
  ['reg n: UInt(3) = 0\nn := n + 1\ntick = n == 0', 'tick', '-edges {1 3 17} [get_nets {tick}]'],
  ['reg n: UInt(3) = 0\nn := n == 4 ? 0 : n + 1', 'n[0]', 'The fastest that n_0 can be'],
  ['reg q: Bool = false\nq := !q if en', 'q', 'The fastest that q can be'],
  ['reg q: Bool = false\nq := !q if en\nannotate q, period: 80.ns', 'q', '-divide_by 8 '],
])('the divider %j', (body, clock, expected) => {
  expect(constrain(divider(body, clock)).sdc).toContain(expected);
});

test.each([
  [divider('reg q: Bool = false\nq := !q\nannotate q, period: 80.ns', 'q'), 6, 'is `clk` divided by 2'],
  [divider('reg q: Bool = false\nq := !q if en\nannotate q, period: 25.ns', 'q'), 6, 'whole cycles of `clk`'],
  ['module Top\ninput c: Clock\ndomain(clock: c)\noutput y: Bool = delay(rst)\nend', 2, '`c` has no period'],
  [
    top('c = Osc.new.out\ndomain(clock: c)\noutput y: Bool = delay(rst)', 'extern module Osc\noutput out: Clock\nend'),
    5,
    '`c` has no period',
  ],
  [
    top(
      'output y: Bool = Slow.new.y',
      'module Slow\ninput clk: Clock\nannotate clk, period: 1.us\noutput y: Bool = delay(rst)\nend',
    ),
    8,
    'is `clk`, whose period is 10 ns',
  ],
])('a missing or contradictory period is refused: %#', (text, line, message) => {
  expect(constrain(text)).toMatchObject({
    files: [],
    diagnostics: [{ code: 'board', span: { line }, message: expect.stringContaining(message) }],
  });
});

test("a PLL's period comes from its model", () => {
  const pll = 'extern module Pll\ninput i: Clock\noutput o: Clock\nmodel { o := clock(of: i, ratio: 2.5) }\nend';
  const { sdc, xdc } = constrain(top('domain(clock: Pll.new(i: clk).o)\noutput y: Bool = delay(rst)', pll));
  expect(xdc).toContain('-source [get_ports {clk}] -multiply_by 5 -divide_by 2 [get_pins {pll/o}]');
  expect(sdc).toContain('-period 4 [get_pins {pll/o}]');
});

test.each([
  [
    'a clock buffer',
    top(
      'reg a: Bool\na := !a\ndomain(clock: Buffer.new(i: clk).o)\noutput y: Bool = synchronize(a)',
      'extern module Buffer\ninput i: Clock\noutput o: Clock\nmodel { o := i }\nend',
    ),
  ],
  [
    'an asynchronous reset that nothing synchronises',
    top('reg a: Bool\na := !a\ndomain(clock: other, reset: a, async: true)\noutput reg y: Bool = false\ny := !y'),
  ],
  [
    'the reset of a ring counter',
    top(
      'reg a: Bool\na := !a\ndomain(clock: other, reset: a, async: true)\noutput reg y: UInt(3) = 1\ny := y.rotate_left(1)',
    ),
  ],
])('paths through %s stay timed', (_, text) => {
  expect(constrain(`require "std/cdc"\n${text}`).xdc).not.toMatch(/^set_/m);
});

test('a memory with two clocks is bounded both ways', () => {
  const body = `ram = TrueDualMemory(Bool, 2, two_clocks: true).new(b_clk: other)
    input x: Bool
    [ram.a, ram.b].each { |side| [side.put, side.in] := [x, x] }
    output y: Vec(2, Bool) = [ram.a.out, ram.b.out]`;
  const { xdc } = constrain(`require "std/memory"\n${top(body)}`);
  expect(xdc).toContain('-from [get_clocks {clk}] -through [get_cells {ram/words*}] -to [get_clocks {other}] 7');
  expect(xdc).toContain('-from [get_clocks {other}] -through [get_cells {ram/words*}] -to [get_clocks {clk}] 7');
});

test('names follow the language and the prefix', () => {
  const body = 'input in: Bool\noutput pin: Bool = synchronize(in)\nannotate in, pin: "A1"';
  const options = { languages: ['verilog', 'sv', 'vhdl'], style: { prefix: 'acme_' } };
  const { files } = constrain(`require "std/cdc"\n${top(body)}`, options);
  const texts = Object.fromEntries(files.map(({ path, text }) => [path, text]));
  expect(files).toHaveLength(6);
  expect(texts['acme_Top.sdc']).toContain('[get_ports {in}] -to [get_cells {synchronizer/chain_0_reg}]');
  expect(texts['acme_Top_vhdl.sdc']).toContain('[get_ports {in_1}] -to [get_cells {inner/synchronizer/chain_0_reg}]');
});

test('a board of another family gives its pins, standards and clock', () => {
  const board = `family: xilinx\ndevice: xc7a35t\nmhz: 100\nio_standard: LVCMOS33
pins:\n  clk: E3\n  led: { pin: [H5, J5], io_standard: LVCMOS18 }\n  bus: C2`;
  const { xdc, lpf } = constrain(
    'module Top\noutput reg led: Bool = true\nled := !led\ninout bus: Bool\npullup(bus)\nend',
    { board },
  );
  expect(xdc.split('\n').filter((line) => /^\w/.test(line))).toEqual([
    'set_property PACKAGE_PIN E3 [get_ports {clk}]',
    'set_property IOSTANDARD LVCMOS33 [get_ports {clk}]',
    'set_property PACKAGE_PIN H5 [get_ports {led}]',
    'set_property IOSTANDARD LVCMOS18 [get_ports {led}]',
    'set_property PACKAGE_PIN C2 [get_ports {bus}]',
    'set_property IOSTANDARD LVCMOS33 [get_ports {bus}]',
    'set_property PULLTYPE PULLUP [get_ports {bus}]',
    'create_clock -name clk -period 10 [get_ports {clk}]',
  ]);
  expect(lpf).toContain('IOBUF PORT "bus" IO_TYPE=LVCMOS33 PULLMODE=UP;');
});

testWith(['yosys', 'sta'], 'OpenSTA bounds every crossing, and times every other path as before', async () => {
  const result = constrain(CROSSINGS);
  const { folder, sources } = await folderFor(result);
  synthesise(folder, sources);
  const before = timePaths(folder, result.sdc.replace(/^set_.*/gm, ''));
  const after = timePaths(folder, result.sdc);
  const rootOf = (clock) => (['other', 'pll_out', 'outside'].includes(clock) ? clock : 'clk');
  const verdicts = before.map((path) => {
    const now = after.find(({ from, end }) => from === path.from && end === path.end);
    const isAsynchronous = /reset_synchronizer\/chain_._reg\/R/.test(path.end);
    if (isAsynchronous) expect(now, path.end).toBeUndefined();
    else if (path.from === 'outside') expect(now, path.end).toEqual(path);
    else if (rootOf(path.from) !== rootOf(path.to))
      expect(now, path.end).toMatchObject({ isBound: true, allowed: path.to === 'pll_out' ? 1.9 : 6.9 });
    else if (path.from === 'half' && ['phase_1', 'late'].includes(path.to)) expect(now.isBound, path.end).toBe(true);
    else expect(now, path.end).toEqual(path);
    return now?.isBound;
  });
  // Two pointers, the FIFO's word, `caught`, two pulses, one to the PLL and two between dividers; three resets.
  expect(verdicts.filter((isBound) => isBound)).toHaveLength(3 + 3 + 2 + 2 + 2 + 1 + 2);
  expect(verdicts.filter((isBound) => isBound === undefined)).toHaveLength(3 * 2);
  // The gated and the inverted clock reach their registers.
  expect(after.filter(({ end }) => /^count_delay1/.test(end))).toMatchObject([{ to: 'clk' }, { to: 'clk' }]);
});

const STUBS = `foreach kind {ports cells pins nets} { proc get_$kind {names} "foreach name \\$names { puts \\"$kind \\$name\\" }" }
  proc get_clocks {name} { if {$name ni $::clocks} { error "no clock $name" } }
  foreach name {create_clock create_generated_clock} { proc $name {- name args} { lappend ::clocks $name } }
  foreach name {set_property set_max_delay set_min_delay set_false_path set_bus_skew} { proc $name {args} {} }
  source Top.sdc; source Top.xdc`;

testWith(
  ['yosys', 'tclsh'],
  'Tcl reads the files, and what they name is there after synthesis for an FPGA',
  async () => {
    const result = constrain(CROSSINGS);
    const extra = [
      { path: 'stubs.tcl', text: STUBS },
      { path: 'Pll.v', text: '(* blackbox *) module Pll(input reference, output out); endmodule' },
    ];
    const { folder, sources } = await folderFor({ ...result, files: [...result.files, ...extra] });
    const tcl = run('tclsh', ['stubs.tcl'], folder);
    expect(tcl).toMatchObject({ status: 0, stderr: '' });
    expect(run('yosys', ['-q', '-p', 'synth_ice40 -top Top -json a.json', 'Pll.v', ...sources], folder).status).toBe(0);
    const { ports, cells, netnames } = JSON.parse(readFileSync(join(folder, 'a.json'), 'utf8')).modules.Top;
    const stored = new Set(Object.values(cells).flatMap(({ connections }) => connections.Q ?? []));
    const exists = (kind, spelt) => {
      const [, name, bit] = /^(.*?)(?:_reg)?(?:\[(.+)\])?(?:\/Q)?$/.exec(spelt);
      const flat = name.replaceAll('/', '.');
      if (name.endsWith('*'))
        return Object.keys({ ...cells, ...netnames }).some((each) => each.startsWith(flat.slice(0, -1)));
      if (kind === 'pins' && !spelt.endsWith('/Q')) return cells[flat.split('.')[0]]?.connections[flat.split('.')[1]];
      const bits = (/^port/i.test(kind) ? ports : netnames)[flat]?.bits ?? [];
      const isRegister = /^(cell|pins)/i.test(kind);
      return (
        bits.length > (Number(bit) || 0) &&
        bits.length > 1 === Boolean(bit) &&
        (!isRegister || bits.every((each) => stored.has(each)))
      );
    };
    const named = [...tcl.stdout.matchAll(/(\w+) (.*)/g), ...result.lpf.matchAll(/(PORT|COMP|NET|CELL) "(.*?)"/g)];
    expect(named.length).toBeGreaterThan(80);
    expect(named.filter(([, kind, name]) => !exists(kind, name)).map(([text]) => text)).toEqual([]);
    expect(exists('cells', 'fifo/synchronizer/chain_2_reg[*]')).toBe(false);
  },
);
