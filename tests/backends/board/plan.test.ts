import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BOARD_NAMES, planBoard } from '../../../compiler/backends/board/index.js';
import { emit } from '../../../compiler/emit.js';
import { Evaluator } from '../../../compiler/ir/evaluator.js';
import { validateDesign } from '../../../compiler/ir/validate.js';
import { diskFiles } from '../../../runtime/files/disk.js';
import { compileText, sound } from '../../support/hdl.js';
import { inFolder, ROOT, run, testWith } from '../../support/tools.js';

const ICESTICK = readFileSync(join(ROOT, 'stdlib/boards/icestick.yaml'), 'utf8');

/** A board of several lines is the text of a user's own. */
function planOf(body, board = 'icestick', rest = '') {
  const { design } = sound(compileText(`module Top\n${body}\nend\n${rest}`, { top: 'Top' }));
  if (!board.includes('\n')) return planBoard(design, board, diskFiles());
  return planBoard(design, 'mine.yaml', { read: () => new TextEncoder().encode(board) });
}

const BLINK = 'output reg led: Bool = true\nled := !led';
const PAIR = 'bundle Pair\n tx: Bool\n flip rx: Bool\nend';
const PLL = 'extern module Pll\n input ref: Clock\n output out: Clock\n annotate out, period: 20.ns\nend';

test.each([
  ['a name', 'output led: UInt(2) = 1', 'led[0] 99, led[1] 98'],
  ['a vector by name', 'output led: Vec(2, Bool) = [true, false]', 'led_0 99, led_1 98'],
  ['a bundle by name', 'output uart: Pair\nuart.tx := uart.rx', 'uart_tx 8, -pullup yes uart_rx 9'],
  ['a site', 'output x: Bool = true\nannotate x, pin: 44', 'x 44'],
  ['a mixed list', 'output x: UInt(3) = 1\nannotate x, pin: ["44", :tx, "pmod[4]"]', 'x[0] 44, x[1] 8, x[2] 87'],
  [
    'a bus for a vector',
    'output v: Vec(2, UInt(2)) = [1, 2]\nannotate v, pin: "pmod"',
    'v_0[0] 78, v_0[1] 79, v_1[0] 80, v_1[1] 81',
  ],
  [
    'one element moved',
    'output led: Vec(3, Bool) = [true] * 3\nannotate led[0], pin: 44',
    'led_0 44, led_1 98, led_2 97',
  ],
  ['a record', 'output p: Pair\np.tx := p.rx\nannotate p, pin: {rx: 44, tx: 45}', 'p_tx 45, p_rx 44'],
  [
    'a list of records',
    'output p: Vec(2, Pair)\np.each { |q| q.tx := q.rx }\nannotate p, pin: [{rx: 1, tx: 2}, {rx: 3, tx: 4}]',
    'p_0_tx 2, p_0_rx 1, p_1_tx 4, p_1_rx 3',
  ],
  [
    'a pull',
    'input _a, _b: Bool\nannotate _a, pin: 1, pull: :up\nannotate _b, pin: :rx, pull: :none',
    '-pullup yes _a 1, _b 9',
  ],
  ['a keyword of Verilog', 'output table: Bool = true\nannotate table, pin: 1', 'table 1'],
])('ports meet pins through %s', (_, body, expected) => {
  const { pcf } = planOf(body, 'icestick', PAIR).plan;
  expect(pcf.trim().replaceAll('set_io ', '').split('\n').join(', ')).toBe(expected);
});

test.each([
  ['output x: Bool = true', 2, '`x` has no pin', 'annotate x, pin:'],
  ['output lde: Bool = true', 2, '`lde` has no pin', 'did you mean `led`'],
  ['output flash_cs: Bool = true', 2, 'has no pin', '`flash_cs_n`, which is active low'],
  ['output led: UInt(6) = 1', 2, '6 bits, but 5 pins', 'bit 0 first'],
  ['output x: Bool = true\nannotate x, pin: [1, 2]', 2, '1 bit, but 2 pins', 'bit 0 first'],
  ['output led, x: Bool = true\nannotate x, pin: 99', 2, 'pin 99 is used twice, by `led` and `x`', 'choose another'],
  ['output x: UInt(2) = 1\nannotate x, pin: [1, 1]', 2, 'by `x[0]` and `x[1]`', 'choose another'],
  [`${BLINK}\nannotate led, pin: 21`, 2, 'by `clk` and `led`', 'choose another'],
  ['output x: Bool = true\nannotate x, pin: "5"', 2, 'the hx1k in a tq144 has no I/O pin 5', 'names are'],
  ['output x: Bool = true\nannotate x, pin: "1\\nset_io"', 2, 'is not a pin', 'names are'],
  ['input rx: Bool\nannotate rx, pull: :down', 2, 'no pull-down', 'remove'],
  [`input clk: Clock\n${BLINK}\nannotate clk, period: 20.ns`, 2, "is the board's clock", 'period: 83.333.ns'],
  [`input clk: Clock\n${BLINK}\nannotate clk, period: 20`, 2, 'is not a time', 'period: 20.ns'],
  [`input clk: Clock\n${BLINK}\nannotate clk, pin: 44`, 2, '`clk` has no period', 'period: 20.ns'],
  [`input rst: Bool\n${BLINK}\nannotate rst, pin: :flash_cs_n`, 2, 'is active low', 'domain(active: :low)'],
])('%j is refused at its line', (body, line, message, hint) => {
  const { plan, diagnostics } = planOf(body);
  expect(plan).toBeUndefined();
  expect(diagnostics).toMatchObject([
    { code: 'board', span: { line }, message: expect.stringContaining(message), hint: expect.stringContaining(hint) },
  ]);
});

test.each([
  ['device: hx1k', 'device: hx2k', 'device: "hx2k" is unknown'],
  ['package: tq144', 'package: sg48', 'package: "sg48" is unknown'],
  ['mhz: 12', 'mhz: fast', 'expected a frequency'],
  ['mhz: 12', '', 'a board needs `mhz`'],
  ['  clk: 21', '', 'one pin named `clk`'],
  ['ir_tx: 105', 'ir_tx: 5', 'pins.ir_tx: the hx1k in a tq144 has no I/O pin 5'],
  ['ir_tx: 105', 'ir_tx: [', 'not valid YAML'],
  ['load:', 'laod:', 'unknown key'],
])('a board with %j changed to %j is refused', (from, to, message) => {
  const { diagnostics, sources } = planOf(BLINK, ICESTICK.replace(from, to));
  expect(diagnostics).toMatchObject([{ code: 'board', message: expect.stringContaining(message) }]);
  expect(sources.has(diagnostics[0].span.file)).toBe(true);
});

test('an unknown board is refused', () => {
  expect(planOf(BLINK, 'icestik').diagnostics[0].hint).toContain('did you mean `icestick`?');
});

test.each(['', 'domain(active: :low)'])('a reset with no pin is held for 15 us after power-on: %s', (domain) => {
  const { design } = planOf(`${domain}\noutput reg led: UInt(2) = 2\nled := 1`).plan;
  expect(validateDesign(design)).toEqual([]);
  const evaluator = new Evaluator(design);
  const seen = Array.from({ length: 600 }, () => {
    evaluator.step();
    return evaluator.get('led');
  });
  expect(seen.join('')).toBe('2'.repeat(256) + '1'.repeat(344));
});

test('a reset with a pin stays a port', () => {
  expect(planOf(`${BLINK}\nannotate rst, pin: :button`, 'icebreaker').plan.pcf).toContain('set_io rst 20');
});

test("a PLL's clock has its own target, and times the reset when `clk` has no register", () => {
  const { plan } = planOf(`fast = Pll.new(ref: clk).out\ndomain(clock: fast)\n${BLINK}`, 'icestick', PLL);
  expect(plan.clocks.map(({ mhz }) => mhz)).toEqual([12, 50]);
  const { processes } = plan.design.modules.at(-1);
  expect(processes.some(({ clock }) => clock === 'clk')).toBe(false);
});

test('a module that is set up for another frequency is refused at its instance', () => {
  const timer = (hertz) => `module Timer\nannotate self, reference_hz: ${hertz}\n${BLINK}\nend`;
  const body = 'output led: Bool = Timer.new.led';
  expect(planOf(body, 'icestick', timer(12e6)).diagnostics).toEqual([]);
  expect(planOf(body, 'icestick', timer(25e6)).diagnostics).toMatchObject([
    { span: { line: 2 }, message: '`timer` is set up for a clock of 25 MHz, but gets one of 12 MHz' },
  ]);
});

test('a power-on reset that reaches another clock must be synchronised', () => {
  const body = (reset) => `reg _a: Bool = false\noutput tx: Bool = _a\n_a := !_a
    domain(clock: Pll.new(ref: clk).out)\n${reset}\n${BLINK}`;
  const rest = `${PLL}\nrequire "std/cdc"`;
  expect(planOf(body(''), 'icestick', rest).diagnostics).toMatchObject([
    { code: 'hidden-crossing', span: { line: 7 } },
  ]);
  expect(planOf(body('domain(reset: synchronize_reset(rst))'), 'icestick', rest).diagnostics).toEqual([]);
});

test('a power-on reset runs on the one clock that it resets', () => {
  const body = `output tx: Bool \ntx := delay(!tx)\ndomain(clock: Pll.new(ref: clk).out)\n${BLINK}`;
  expect(planOf(body, 'icestick', PLL)).toMatchObject({ diagnostics: [], plan: {} });
});

for (const name of BOARD_NAMES) {
  testWith(['yosys', 'nextpnr-ice40'], `nextpnr takes every pin of ${name}`, async () => {
    const { board } = planOf(BLINK, name).plan;
    const sites = [...board.sites].filter((site) => site !== board.pins.get('clk')[0].site);
    const body = `output reg x: UInt(${sites.length}) = 0\nx := ~x\nannotate x, pin: ${JSON.stringify(sites)}`;
    const { design, pcf } = planOf(body, name).plan;
    inFolder([...(await emit(design, 'verilog')), { path: 'a.pcf', text: pcf }], (folder) => {
      run('yosys', ['-q', '-p', 'synth_ice40 -top Top -json a.json', 'Top.v'], folder);
      const chip = [`--${board.device}`, '--package', board.package];
      run('nextpnr-ice40', [...chip, ...'--pack-only --json a.json --pcf a.pcf -q -l log'.split(' ')], folder);
      const log = readFileSync(join(folder, 'log'), 'utf8');
      expect(log.match(/constrained '.*' to bel/g)).toHaveLength(board.sites.size);
      expect(log).toContain("constraining clock net 'clk' to 12.00 MHz");
    });
  });
}
