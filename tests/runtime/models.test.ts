import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileModel } from '../../compiler/backends/software/model.js';
import { simulate } from '../../runtime/simulator/simulation.js';
import { compiled, outcome } from '../lower/source.js';
import { compileFile, passTests } from '../support/hdl.js';
import { scratchFolder } from '../support/tools.js';

const pathWith = (model: string) => join(scratchFolder([{ path: 'box.js', text: model }]), 'case.hdl');
const box = (ports: string, rest: string) =>
  `extern module Box\n parameter SIZE: 3\n${ports}\n model file: "box.js"\nend\n${rest}`;
const bench = (ports: string, model: string, body: string, options = {}) =>
  outcome(box(ports, `test "t" do\n${body}\nend`), options, pathWith(model));

const RAM_PORTS =
  'input clk: Clock\n input write: Bool\n input address: UInt(40)\n input value: UInt(70)\n output data: UInt(70)\n output writes: UInt(8)';
const RAM = `export default class {
  static reads = { data: ['address'] };
  words = new Map();
  eval({ address }) { return { data: this.words.get(address) ?? 0n }; }
  tick({ write, address, value }) {
    if (write) this.words.set(address, value);
    return { writes: this.words.size };
  }
}`;

test('a combinational model gets signed and fixed-point values, and its parameters', async () => {
  const model = `export default class {
    constructor({ parameters }) { this.size = parameters.SIZE; }
    eval({ x, f }) { return { y: x * this.size, g: f / 2, negative: x < 0 }; }
  }`;
  const ports =
    'input x: SInt(8)\n input f: UFixed(2, 1)\n output y: SInt(12)\n output g: UFixed(2, 2)\n output negative: Bool';
  const { printed } = await bench(
    ports,
    model,
    'b = Box.new(x: -100, f: 1.5)\n puts "#{b.y} #{b.g} #{b.negative.bin}"\n b.x := 5\n puts "#{b.y}"',
  );
  expect(printed).toEqual(['-300 0.75 1', '15']);
});

test.each([{}, { copyBudget: 0 }, { fourState: true }])(
  'instances keep their own state, and registers sample it before the edge, with %j',
  async (options) => {
    const rest = `module User(k)
    input value: UInt(70)
    output reg seen: UInt(70) = 0
    output data: UInt(70)
    ram = Box.new(clk: clk, write: !rst, value: value)
    ram.address := ram.writes == 9 ? 0 : 0xff_0000_0000
    data := ram.data
    seen := ram.data
  end
  test "t" do
    a = User(1).new(value: 1 << 69)
    b = User(1).new(value: 7)
    2.times do
      step
      puts "#{a.data} #{a.seen} #{b.data} #{b.seen}"
    end
  end`;
    const { printed } = await outcome(box(RAM_PORTS, rest), options, pathWith(RAM));
    expect(printed).toEqual([`${2n ** 69n} 0 7 0`, `${2n ** 69n} ${2n ** 69n} 7 7`]);
  },
);

test('a model drives a pin, and may act on a falling edge', async () => {
  const model = `export default class {
    static clocks = { strobe: 'fall' };
    tick({ line }) { return { line_enable: line, line_value: 0 }; }
  }`;
  const body =
    'b = Box.new\n pullup(b.line)\n b.strobe := true\n puts "#{b.line.bin}"\n b.strobe := false\n puts "#{b.line.bin}"';
  expect((await bench('input strobe: Bool\n inout line: Bool', model, body)).printed).toEqual(['1', '0']);
});

test('`simulate` runs models, and a standalone model refuses them', () => {
  const top =
    'module Top\n input value: UInt(8)\n output data: UInt(70)\n data := Box.new(clk: clk, write: true, address: 1, value: value).data\nend';
  const { design } = compiled(box(RAM_PORTS, top), {}, pathWith(RAM));
  const simulation = simulate(design!).set('value', 9);
  expect([simulation.get('data'), simulation.step().get('data')]).toEqual([0n, 9n]);
  expect(() => compileModel(design!)).toThrow('which only the simulator can run');
});

const SIMPLE = 'input x: UInt(8)\n output y: UInt(8)';

test.each([
  ['eval() {\n throw new Error("boom"); }', /box\.js failed in `eval` of b: boom \(line 2\)/],
  ['eval() { return { y: 256 }; }', /cannot set `y` to 256: it holds 0..255/],
  ['eval() { return { z: 1 }; }', /`z` is not an output; they are y/],
  ['eval() { return 5; }', /return an object of outputs/],
])('the method %j fails the test', async (method, message) => {
  const { failure } = await bench(SIMPLE, `export default class { ${method} }`, 'b = Box.new\n expect b.y == 0');
  expect(failure).toMatchObject({ reason: 'host', message: expect.stringMatching(message) });
});

test.each([
  ['\nexport default class {{', /box\.js cannot be loaded: .*\(line 2\)/],
  ['export default 5', /exports no model/],
  ['export default class { tick() {} }', /has a `tick` but no clock/],
  ['export default class { static reads = { y: ["w"] }; eval() {} }', /names `w` in `reads`/],
  ['export default class { constructor() { throw "no"; } eval() {} }', /threw in its constructor: no/],
])('the file %j is an error', (model, message) =>
  expect(bench(SIMPLE, model, 'b = Box.new\n step')).rejects.toThrow(message),
);

test('a loop through `eval` is an error', () => {
  const top = 'module Top\n output y: UInt(8)\n b = Box.new\n b.x := b.y\n y := b.y\nend';
  const { design } = compiled(box(SIMPLE, top), {}, pathWith('export default class { eval() {} }'));
  expect(() => simulate(design!)).toThrow('depends on itself through the `eval` of a model');
});

test('the console sample prints what the hardware sends', async () => {
  expect(await passTests(compileFile('samples/uart_console/uart_console.hdl'))).toBe('Hello, world!\nBye.\n');
});
