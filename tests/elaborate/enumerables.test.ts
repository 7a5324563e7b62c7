import { expect, test } from 'vitest';
import { simulate } from '../../runtime/simulator/simulation.js';
import { compileText, sound } from '../support/hdl.js';
import { Random } from '../support/random.js';

const total = (xs: number[]) => xs.reduce((sum, x) => sum + x, 0);
const firstBy = (xs: number[], score: (x: number) => number) =>
  xs.reduce((best, x) => (score(x) > score(best) ? x : best));

const JUDGES: Record<string, (xs: number[]) => unknown> = {
  'xs.sum': total,
  'xs.sum(100) { |x| x * x }': (xs) => 100 + total(xs.map((x) => x * x)),
  'xs.count { |x| x > 0 }': (xs) => xs.filter((x) => x > 0).length,
  'xs.count(3)': (xs) => xs.filter((x) => x === 3).length,
  '[xs.all? { |x| x > -7 }, xs.any?(&:zero?), xs.none?(&:odd?), xs.one?(&:negative?), xs.include?(2)].map { |b| b ? 1 : 0 }':
    (xs) =>
      [
        xs.every((x) => x > -7),
        xs.includes(0),
        !xs.some((x) => x % 2),
        xs.filter((x) => x < 0).length === 1,
        xs.includes(2),
      ].map(Number),
  '(xs + [0]).find { |x| x > 3 || x == 0 }': (xs) => xs.find((x) => x > 3 || x === 0) ?? 0,
  '(xs + [9]).find_index { |x| x > 3 }': (xs) => [...xs, 9].findIndex((x) => x > 3),
  'xs.minmax': (xs) => [Math.min(...xs), Math.max(...xs)],
  'xs.minmax_by(&:abs)': (xs) => [firstBy(xs, (x) => -Math.abs(x)), firstBy(xs, Math.abs)],
  'xs.each_with_index.max_by { |x, _| x }.last': (xs) => xs.indexOf(Math.max(...xs)),
  'xs.sort': (xs) => xs.toSorted((a, b) => a - b),
  'xs.sort_by { |x| -x }': (xs) => xs.toSorted((a, b) => b - a),
  'xs.each_with_index.sort.map(&:last)': (xs) => [...xs.keys()].sort((a, b) => xs[a] - xs[b]),
  'xs.reduce(:^)': (xs) => xs.reduce((a, b) => a ^ b),
  'xs.inject(1) { |a, x| a * 2 - x }': (xs) => xs.reduce((a, x) => a * 2 - x, 1),
  'xs.each_cons(2).map { |a, b| b - a }': (xs) => xs.slice(1).map((x, index) => x - xs[index]),
  'xs.each_slice(3).map(&:sum)': (xs) => xs.flatMap((_, index) => (index % 3 ? [] : total(xs.slice(index, index + 3)))),
  'xs.map.with_index(1) { |x, i| x * i }': (xs) => xs.map((x, index) => x * (index + 1)),
  'xs.zip(xs.reverse).flatten.drop(1).last(3)': (xs) =>
    xs
      .flatMap((x, index) => [x, xs.at(-1 - index)])
      .slice(1)
      .slice(-3),
  'xs.flat_map { |x| [x] * 2 }.first(3)': (xs) => xs.flatMap((x) => [x, x]).slice(0, 3),
  'xs.reverse_each.each_with_object([]) { |x, list| list << x }': (xs) => xs.toReversed(),
};

const wanted = (xs: number[]) =>
  Object.entries(JUDGES).map(([text, judge]) => `${text} of ${xs}: ${JSON.stringify(judge(xs))}`);
const labelled = (xs: number[], lines: string[]) =>
  Object.keys(JUDGES).map((text, index) => `${text} of ${xs}: ${lines[index].replaceAll(' ', '')}`);

test.each([1, 2, 3, 5, 8, 13])('enumerables over %i elements, as signals and as constants', (size) => {
  const random = new Random(size);
  const printed: string[] = [];
  const source = `module Top\n  input xs: Vec(${size}, SInt(4))\n${Object.keys(JUDGES)
    .map((text) => `  puts(${text})\n`)
    .join('')}end`;
  const simulation = simulate(sound(compileText(source)).design!, { onPrint: ({ text }) => printed.push(text) });
  for (let round = 0; round < 60; round++) {
    const xs = Array.from({ length: size }, () => random.between(-8, 7));
    xs.forEach((x, index) => simulation.set(`xs[${index}]`, x));
    simulation.step();
    expect(labelled(xs, printed.splice(0))).toEqual(wanted(xs));
    if (round >= 5) continue;
    sound(
      compileText(
        `xs = [${xs}]\n${Object.keys(JUDGES)
          .map((text) => `debug(${text})\n`)
          .join('')}`,
        { onDebug: (line) => printed.push(line.replace(/^\S+ /, '')) },
      ),
    );
    expect(labelled(xs, printed.splice(0))).toEqual(wanted(xs));
  }
});

test.each([4, 6, 7, 9, 10, 11, 12])(
  'the network for %i elements sorts every row of bits, and so everything',
  (size) => {
    const simulation = simulate(
      sound(compileText(`module Top\n  input x: UInt(${size})\n  output y: UInt(${size}) = x.to_a.sort.bits\nend`))
        .design!,
    );
    for (let x = 0; x < 2 ** size; x++) {
      const ones = x.toString(2).replaceAll('0', '').length;
      expect(simulation.set('x', x).get('y')).toBe(2 ** size - 2 ** (size - ones));
    }
  },
);
