import { expect, test } from 'vitest';
import { compileText } from '../../support/hdl.js';
import { testWith } from '../../support/tools.js';
import { compareWithRuby, methodsWithNoForm } from './compare.js';

test('every built-in method is compared with Ruby', () => {
  expect(methodsWithNoForm()).toEqual([]);
});

testWith(['ruby'], 'built-in methods answer as Ruby does, on constants and on signals', () => {
  const { differences, agreed } = compareWithRuby(1);
  expect(differences).toEqual([]);
  expect(agreed.constants).toBeGreaterThan(1200);
  expect(agreed.signals).toBeGreaterThan(300);
});

test.each([
  ['v.filter_map { |x| x if x > 1 }.size', 'type'],
  ['v.map { |x| x > 1 ? x : nil }.compact.size', 'type'],
  ['v.flat_map { |x| x > 1 ? [x] : [] }.size', 'type'],
  ['v.map { |x| x > 1 ? [x, x] : x }.flatten.size', 'type'],
  ['{a: v[0] > 1 ? 1 : nil}.compact.size', 'type'],
  ['(v[0] > 1 ? 1 : nil).nil?', 'type'],
  ['v.all?(UInt(4))', 'type'],
  ['[1, 2].transpose', 'type'],
  ['[1, 2].reduce("=~")', 'unknown-name'],
  ['0xd800.chr', 'argument'],
  ['v.filter_map { |x| x > 1 }.size', 'unlike-ruby'],
  ['v[0].clamp(3, 1)', 'unlike-ruby'],
  ['(-12).digits', 'unlike-ruby'],
  ['(0...4).last', 'unlike-ruby'],
  ['"a-z".delete("z-a")', 'unlike-ruby'],
  ['"aab".chars.tally.keys == ["a", "b"]', 'unlike-ruby'],
  [':a.upcase == :A', 'unlike-ruby'],
  ['v.to_a[1..v.size - 5]', 'unlike-ruby'],
  ['v.sort(&lambda { |a| -a })', 'ignored'],
  ['v.sort { |a, b| a > b }', 'type'],
  ['v.first(&:odd?)', 'ignored'],
  ['v.count(1) { |x| x > 1 }', 'ignored'],
  ['v.reduce(0, :+) { |a, b| a * b }', 'ignored'],
  ['v[0].clamp(1..2, 3)', 'ignored'],
  ['Array.new(2, 0) { |i| i }', 'ignored'],
  ['lambda { |a| a }.call(1, 2)', 'ignored'],
  ['"11".hex(2)', 'ignored'],
  ['format("%d", 1, 2)', 'ignored'],
  ['"%04s" % "11"', 'ignored'],
  ['v.filter_map.with_index { |x, i| x > 1 if i != 1 }', undefined],
  ['v.to_a[0..v.size - 4]', undefined],
  ['[:a, "a"].include?("a")', undefined],
])('the diagnostic for %s is %s', (source, code) => {
  const { diagnostics } = compileText(`module Top\n  input _v: Vec(3, UInt(4))\n  v = _v\n  debug(${source})\nend`);
  expect(diagnostics.map((found) => [found.code, found.span?.line])).toEqual(code ? [[code, 4]] : []);
});
