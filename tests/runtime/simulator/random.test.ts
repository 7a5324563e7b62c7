import { expect, test } from 'vitest';
import { compileText, messagesOf } from '../../support/hdl.js';
import { runText } from './support.js';

const inTest = (body) => `test "t" do\nvar low: SInt(8) = -2\nvar high: UInt(70) = 3\nvar none: UInt(4)\n${body}\nend`;
const evenly = (...values) => Object.fromEntries(values.map((value) => [value, 1]));
const DRAWS = 6000;

test.each([
  ['random(-3...2)', evenly(-3, -2, -1, 0, 1)],
  ['random(low..high)', evenly(-2, -1, 0, 1, 2, 3)],
  ['random(high..high)', evenly(3)],
  // A remainder of 101 bits would give the first third twice as often.
  ['(random(-(2 ** 99)...2 ** 100) + 2 ** 99) >> 99', evenly(0, 1, 2)],
  ['random(["a", "b", "c"])', evenly('a', 'b', 'c')],
  ['random([7, low..-1, high..none, 9], weights: [high, 4, none, 1])', { 7: 3, '-2': 2, '-1': 2, 9: 1 }],
  ['random([false, true], weights: [0.9, 0.1])', { 0: 9, 1: 1 }],
  ['random(Vec(2, UInt(2))) { |v| v[0] > v[1] + 1 }', evenly('[2, 0]', '[3, 0]', '[3, 1]')],
  ['random(1..20) { |x| x % 7 == 0 }', evenly(7, 14)],
  ['random({a: Bool, b: Bool}).bits', evenly(0, 1, 2, 3)],
])('%s gives each value its share', async (draw, shares: Record<string, number>) => {
  const { printed } = await runText(inTest(`for _ in 0...${DRAWS}\nputs ${draw}\nend`));
  expect([...new Set(printed)].sort()).toEqual(Object.keys(shares).sort());
  const total = Object.values(shares).reduce((sum, share) => sum + share);
  for (const [value, share] of Object.entries(shares)) {
    const [count, mean] = [printed.filter((line) => line === value).length, (DRAWS * share) / total];
    expect(Math.abs(count - mean)).toBeLessThan(4 * Math.sqrt(mean));
  }
});

test('a seed gives the values that it gave in 0.1.0', async () => {
  const source = `enum E\na\nb\nc\nend\n${inTest('puts random(Tuple(UInt(70), SInt(5), Interval(3..9), E, Bool))')}`;
  expect((await runText(source, { seed: 7 })).printed).toEqual(['[665942405419615428958, 11, 3, a, 1]']);
});

test.each([
  ['random(high..low)', 'the range 3..-2 is empty'],
  ['random(0...none)', 'the range 0...0 is empty'],
  ['random([1, 2], weights: [none, 0])', 'every weight is zero'],
  ['random([1, 2], weights: [low, 9])', 'is -2, which is negative'],
  ['random(UInt(8)) { |x| x < none }', 'in 100,000 tries; if such values are only rare, draw from a narrower range'],
  ['random(UInt(32), tries: 5) { |x| x == 1 }', 'in 5 tries'],
])('%s fails the test at its line', async (draw, message) => {
  const { failure } = await runText(inTest(`puts ${draw}`));
  expect([failure?.message, failure?.at?.line]).toEqual([expect.stringContaining(message), 5]);
});

test.each([
  ['random(5...5)', 'the range 5...5 is empty'],
  ['random(0.5..2)', 'Interval'],
  ['random(10)', 'random(0...n)'],
  ['random([])', 'the list is empty'],
  ['random([1, 2], weights: [1])', '1 weight for 2 choices'],
  ['random([1, 2], weights: [0, 0])', 'every weight is zero'],
  ['random(Bool, weights: [1, 2])', 'goes with a list'],
  ['random(Bool, tries: 3)', 'needs a block'],
  ['random(Bool) { false }', 'no value meets this condition'],
  ['random(UInt(4)) { |x| x }', 'x != 0'],
])('%s is refused', (draw, message) => {
  expect(messagesOf(compileText(inTest(`puts ${draw}`)), 'error')).toContain(message);
});
