import { expect, test } from 'vitest';
import { emit } from '../../../compiler/emit.js';
import { describePanel } from '../../../runtime/panel/describe.js';
import { compileText, sound } from '../../support/hdl.js';
import { LONG } from '../../support/tools.js';

const board = (lines: string) => `module Board
  input rx, go: Bool
  input keys: Vec(2, Bool)
  output tx, h, v: Bool
  output reg seg: UInt(7) = 0
  output rgb: Vec(3, UInt(2))
  inner = rx && go
  ${lines}
  tx := inner
  h := keys[0]
  v := keys[1]
  seg += 1
  rgb := [seg[1..0], 1, 2]
end`;

async function written(lines: string, targets = ['verilog', 'sv', 'vhdl', 'yaml']) {
  const { design } = sound(compileText(board(lines)));
  const files = await Promise.all(targets.map((target) => emit(design, target)));
  return files.flatMap((some) => some.map(({ text }) => text)).join('\n');
}

test('parts change no output of hardware', LONG, async () => {
  const parts = [
    'annotate keys, :button',
    'annotate tx, :terminal, rx: rx, clocks_per_bit: 4',
    'annotate seg, :seven_segment, select: rgb[0]',
    'annotate rgb, :vga, hsync: h, vsync: v',
  ];
  expect(await written(parts.join('\n'))).toBe(await written('\n\n\n'));
});

test("every key stays the user's", async () => {
  expect(await written('annotate go, panel: :button', ['verilog'])).toContain('(* panel = "button" *)');
});

test.each([
  ['annotate go, :buton', ':buton', 'did you mean `:button`?'],
  ['annotate go, 3', '3', 'write one of `:button`'],
  ['annotate tx, :button', 'tx', 'expected an input, but `tx` is an output'],
  ['annotate inner, :button', 'inner', 'give it an `output`'],
  ['annotate go, :button, activ: :low', 'activ', 'did you mean `active:`?'],
  ['annotate [go, go], :button', 'annotate [go, go], :button', 'another part of the panel drives `go`'],
  ['annotate tx, :terminal, rx: rx', ':terminal', 'clocks_per_bit: 104'],
  ['annotate seg, :terminal, baud: 9600', 'seg', 'expected one bit, but this is 7 bits'],
  ['annotate tx, :terminal, clocks_per_bit: 0', '0', 'must be from 1'],
  ['annotate seg[5..0], :seven_segment', 'seg[5..0]', 'but this has 6'],
  ['annotate rgb, :vga, hsync: h', ':vga', 'needs `vsync:`'],
  ['annotate rgb, :vga, hsync: !h, vsync: v', '!h', 'wired to ports'],
  ['annotate [h, v], :vga, hsync: h, vsync: v', '[h, v]', 'red, green and blue'],
  ['annotate rgb, :vga, hsync: h, vsync: v, line: {visible: 8}', '{visible: 8}', 'needs `front:`'],
])('`%s` is refused at `%s`', (line, culprit, advice) => {
  const [{ span, message, hint }] = compileText(board(line)).diagnostics;
  expect(board(line).slice(span.start, span.end)).toContain(culprit);
  expect(span.end - span.start).toBeLessThan(culprit.length + 2);
  expect(`${message} ${hint}`).toContain(advice);
});

test.each([
  ['annotate tx, :terminal, baud: 9600', '`clk` has no period'],
  ['annotate clk, period: 1.ms\nannotate tx, :terminal, baud: 9600', 'faster than the clock'],
  ['annotate clk, period: 20', 'is not a time'],
  ['annotate clk, :button\nannotate tx, :terminal, clocks_per_bit: 4', 'no running clock'],
])('a panel cannot time `%s`', (lines, message) => {
  expect(() => describePanel(sound(compileText(board(lines))).design)).toThrow(message);
});

test.each([
  ['', 'has no model'],
  ['model file: "samples/uart_console/terminal.js"', 'only the simulator can run'],
])('a panel names the black box that it cannot run', (model, message) => {
  const source = `extern module Box\noutput y: Bool\n${model}\nend\nmodule Top\noutput y = Box.new.y\nend`;
  expect(() => describePanel(sound(compileText(source)).design)).toThrow(new RegExp(`\`Box\` .*${message}`));
});
