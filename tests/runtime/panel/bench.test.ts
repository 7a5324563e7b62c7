import { expect, test } from 'vitest';
import { Bench } from '../../../runtime/panel/bench/bench.js';
import { describePanel } from '../../../runtime/panel/describe.js';
import { parseDrive, parseNumber } from '../../../runtime/panel/entry.js';
import { compileText, sound } from '../../support/hdl.js';
import { LONG, testWith } from '../../support/tools.js';

/** Drives a design as its page does, and keeps what the page would show. */
function open(source: string) {
  const data = describePanel(sound(compileText(source)).design);
  let bench = new Bench(data, new Function(data.model)());
  const ports = {};
  const run = (cycles: number) => {
    const { values, parts, ...report } = bench.run({
      kind: 'run',
      cycles,
      milliseconds: Infinity,
      stopsAtFailure: true,
      span: 8,
    });
    for (const [port, bits] of values) ports[data.ports[port].name] = parseInt(bits, 16);
    return { ...report, ports: { ...ports }, part: parts.at(-1) };
  };
  const obey = (order) => {
    bench = bench.obey({ part: data.parts.length - 1, ...order });
  };
  const set = (name, bits) =>
    obey({ kind: 'set', values: [[data.ports.findIndex((port) => port.name === name), bits]] });
  const tap = () => [true, false].forEach((isDown) => obey({ kind: 'press', isDown }));
  return { run, obey, set, tap };
}

test('clocks keep their periods, made ones too, and every reset is held at its own level', LONG, () => {
  const { run } = open(`extern module Pll
  input reference: Clock
  output out: Clock
  model { out := clock(of: reference, ratio: 7.0 / 3) }
end
module Three
  input slow: Clock
  input rst_n: Bool
  annotate clk, period: 10.ns
  annotate slow, period: 70.ns
  pll = Pll.new(reference: clk)
  output reg a: UInt(16) = 1000
  a += 1
  domain(clock: slow, reset: rst_n, active: :low)
  output reg b: UInt(16) = 2000
  b += 1
  domain(clock: pll.out, reset: nil)
  output reg c: UInt(16)
  c += 1
end`);
  const start = run(0).ports;
  expect(start).toMatchObject({ a: 1000, b: 2000, rst: 0, rst_n: 1 });
  expect(run(210).ports).toMatchObject({ a: 1210, b: 2030, c: start.c + 490 });
});

test('a press lasts until a cycle has seen it, and a reset leaves the switches', () => {
  const { run, tap, set, obey } = open(`module Taps
  input tap_n: Bool
  input by: UInt(4)
  output reg n: UInt(8) = 0
  annotate tap_n, :button, active: :low
  n += by if !tap_n
end`);
  set('by', 3n);
  expect(run(5).ports.n).toBe(0);
  tap();
  expect(run(0).part.isDown).toBe(true);
  expect(run(1).part.isDown).toBe(false);
  expect(run(5).ports.n).toBe(3);
  obey({ kind: 'reset' });
  expect(run(0)).toMatchObject({ cycle: 0, ports: { n: 0, by: 3 } });
});

test('a clock that is a button moves only by hand', () => {
  const { run, tap } = open('module Hand\nannotate clk, :button\noutput reg n: UInt(4) = 7\nn += 1\nend');
  expect(run(0).ports.n).toBe(7);
  tap();
  tap();
  expect(run(0).ports.n).toBe(9);
});

test('a lamp glows by the share of the time for which it is lit', () => {
  const { run } = open('module Dim\nreg n: UInt(2) = 0\nn += 1\noutput lamps = cat(n != 0, n == 0)\nend');
  const { glow } = run(400);
  expect([...glow.values()]).toEqual([[0.25, 0.75]]);
});

test('a run stops at a failure and at `finish`, and keeps only the end of what is printed', () => {
  const { run } = open(`module Talker
  reg n: UInt(16) = 0
  n += 1
  puts "line #{n}"
  assert n != 3, "three"
  finish if n == 1999
end`);
  expect(run(100)).toMatchObject({ cycle: 4, failure: expect.stringContaining('assert n != 3 failed: three') });
  const { cycle, state, printed } = run(5000);
  expect([cycle, state]).toEqual([2000, 'finished']);
  expect(printed).toMatch(/^…\nline 1501\n.*line 1999\n$/s);
});

test.each(['clocks_per_bit: 5', 'baud: 2_000_000'])('a terminal with `%s` talks to a UART', LONG, (rate) => {
  const { run, obey } = open(`require "std/uart"
module Echo
  input rx: Bool
  output tx: Bool
  annotate clk, period: 100.ns
  annotate tx, :terminal, rx: rx, ${rate}
  receiver = UartReceiver(5).new(rx: rx)
  transmitter = UartTransmitter(5).new(put: receiver.valid, data: receiver.data)
  receiver.take := transmitter.ready
  tx := transmitter.tx
end`);
  obey({ kind: 'type', text: 'né €\nabc\rx\by\x1b' });
  expect(run(2400).part).toMatchObject({ text: 'né €\ny\\x1bc', status: '' });
});

test.each([
  { cycles: 1, polarity: '!', vsyncAt: 0 },
  { cycles: 3, polarity: '', vsyncAt: 9 },
])('a screen finds each pixel with %j', ({ cycles, polarity, vsyncAt }) => {
  const { run } = open(`module Card
  output pins: UInt(8)
  reg n: UInt(10) = 0
  n := n == ${cycles} * 13 * 8 - 1 ? 0 : n + 1
  pixel = n / ${cycles}
  x, y = [pixel % 13, pixel / 13]
  h = (9..10).include?(x)
  v = (0...13).include?(pixel - ${vsyncAt ? 4 * 13 + vsyncAt : 5 * 13})
  pins := cat(${polarity}h, ${polarity}v, x[2], y[1..0], x[2..0])
  annotate [pins[2..0], pins[4..3], pins[5]], :vga, hsync: pins[7], vsync: pins[6],
    line: {visible: 8, front: 1, sync: 2, back: 2}, frame: {visible: 4, front: 1, sync: 1, back: 2}
end`);
  expect(run(20).part.status).toContain('no signal');
  const { part } = run(cycles * 13 * 8 * 3);
  const pixel = (x, y) => [Math.round((x * 255) / 7), y * 85, x > 3 ? 255 : 0, 255];
  expect([...part.rows.pixels]).toEqual(Array.from({ length: 32 }, (_, n) => pixel(n % 8, n >> 3)).flat());
  expect(part.status).toBe('frames drawn: 2');
});

test('digits stay lit between their turns, ignore late segments, and go dark when skipped', () => {
  const { run, set } = open(`module Pair
  input blank: Bool
  output reg segments_n: UInt(8) = 0xff
  output select_n: UInt(2)
  annotate segments_n, :seven_segment, select: select_n, active: :low
  reg n: UInt(4) = 0
  n += 1
  select_n := cat(!n[3] || blank, n[3])
  segments_n := n[3] ? 0x79 : 0xa4
end`);
  run(32);
  for (let cycle = 0; cycle < 16; cycle++) expect(run(1).part.digits).toEqual([0x5b, 0x86]);
  set('blank', 1n);
  expect(run(64).part.digits).toEqual([0x5b, 0]);
});

testWith(['yosys'], 'imported Verilog is clocked, and reset at the level that its name says', () => {
  const { run } = open(`extern module Up
  input i_clock, resetn: Bool
  output n: UInt(8)
  verilog "module Up(input i_clock, resetn, output reg [7:0] n); always @(posedge i_clock) n <= resetn ? n + 1 : 40; endmodule"
end
module Top
  input tick, resetn: Bool
  output n = Up.new(i_clock: tick, resetn: resetn).n
end`);
  expect(run(2).ports.n).toBe(42);
});

test.each([
  ['-128', { width: 8, signed: true }, 128n],
  ['128', { width: 8, signed: true }, 'give a number from -128 to 127'],
  ['0xF_f', { width: 8, signed: true }, 255n],
  ['0b100', { width: 2 }, 'give at most 2 bits'],
  ['-0.25', { width: 4, signed: true, fraction: 2 }, 15n],
  ['0.3', { width: 4, fraction: 2 }, 'give a multiple of 0.25'],
  ['12', { width: 4, fraction: -2 }, 3n],
  ['9007199254740993', { width: 64 }, 9007199254740993n],
  ['', { width: 8 }, 'give a number, such as 12, 0x1f or 0b101'],
])('%j typed for %j', (text, format, result) => expect(parseNumber(text, format)).toBe(result));

test('a pin is driven bit by bit, or all at once', () => {
  expect(parseDrive('z10z', 4)).toEqual({ value: 4n, enable: 6n });
  expect(parseDrive('1', 4)).toEqual({ value: 15n, enable: 15n });
  expect(parseDrive('10', 4)).toContain('each of 4 bits');
});
