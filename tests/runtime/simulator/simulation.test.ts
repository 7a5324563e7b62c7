import { describe, expect, test } from 'vitest';
import { simulate, SimulationError } from '../../../runtime/simulator/simulation.js';
import { compiled } from './support.js';

const SOURCE = `require "parts"
enum Mode
  idle
  busy
end
bundle Pair
  left: SInt(8)
  right: UInt(64)
end
module Top
  input en: Bool
  input mode: Mode
  input pair: Pair
  input gain: SFixed(4, 4)
  output echo: Mode
  output product: SInt(72)
  output negated: SInt(9)
  output half: SFixed(4, 4)
  output word: UInt(8)

  counter = Counter(4).new(en: en)
  mem table: Vec(3, UInt(8)) = [1, 2, 3]
  echo := mode
  product := pair.left * pair.right
  negated := -pair.left
  half := gain >> 1
  word := table[counter.count]
  puts "count #{counter.count}" if mode == Mode.busy
  assert counter.count != 9, "nine"
end`;

const start = () => simulate(compiled(SOURCE).design!).reset();

test('values keep their signs, binary points and names', () => {
  const sim = start().set({ 'pair.left': -128, 'pair.right': 2n ** 64n - 1n, gain: -2.5, mode: 'busy' });
  expect(sim.get('product')).toBe(-128n * (2n ** 64n - 1n));
  expect(sim.get('negated')).toBe(128);
  expect(sim.get('half')).toBe(-1.25);
  expect(sim.bits('pair_left')).toBe(128n);
  expect(sim.member('echo')).toBe('busy');
});

test('steps, prints, and reaches inside', () => {
  const sim = start().set({ en: true, mode: 'busy' }).step(2);
  expect([sim.cycle, sim.get('counter.count'), sim.get('counter.double'), sim.get('word')]).toEqual([2, 2, 4, 3]);
  expect(sim.printed).toEqual(['count 0', 'count 1']);
  expect(sim.load('table', [50, 60], 1).get('word')).toBe(60);
  expect(sim.set('counter.count', 1).get('word')).toBe(50);
  expect(sim.reset().get('counter.double')).toBe(0);
});

test('a failed assert throws at its cycle, and the simulation can go on', () => {
  const sim = start().set('en', 1);
  expect(() => sim.step(100)).toThrow(SimulationError);
  expect(sim.cycle).toBe(10);
  expect(sim.step(2).get('counter.count')).toBe(12);
  expect(() => sim.step(100)).toThrow(/inline.hdl:29:\d+: assert counter.count != 9 failed: nine \(cycle 26\)/);
});

test('two simulations of a design share nothing', () => {
  const [first, second] = [start().set('en', 1), start()];
  expect([first.step(3).get('counter.count'), second.step(3).get('counter.count')]).toEqual([3, 0]);
});

test('clocks with other names are set by hand', () => {
  const sim = simulate(
    compiled(
      'require "parts"\nmodule Two\ninput a, b: Clock\noutput n, m: UInt(16)\nn := Edges.new(clock: a).count\nm := Edges.new(clock: b).count\nend',
    ).design!,
  );
  expect(sim.eval().set('a', 1).get('n')).toBe(1);
  expect(sim.get('m')).toBe(0);
  expect(() => sim.step()).toThrow('has no `clk`');
});

describe('mistakes are explained', () => {
  test.each([
    ['prodcut', 'did you mean `product`?'],
    ['counter.cuont', 'did you mean `counter.count`?'],
    ['pair', 'such as `pair.left`'],
    ['counter', 'is an instance'],
    ['table', 'is a memory'],
    ['table[3]', 'has 3 elements'],
    ['__proto__', 'has no signal'],
  ])('reading %s', (name, message) => expect(() => start().get(name)).toThrow(message));

  test.each([
    ['word', 1, 'the design drives it'],
    ['pair.left', 128, 'it holds -128..127'],
    ['pair.left', 0.5, 'it holds integers'],
    ['pair.right', 2 ** 60, 'give a bigint'],
    ['gain', 0.01, 'multiples of 0.0625'],
    ['mode', 'done', 'idle, busy'],
    ['en', '1', 'give a number'],
  ])('setting %s to %s', (name, value, message) => expect(() => start().set(name, value)).toThrow(message));

  test('a bad count, or no design', () => {
    expect(() => start().step(-1)).toThrow('whole number');
    expect(() => simulate(undefined!)).toThrow('has none after an error');
  });
});
