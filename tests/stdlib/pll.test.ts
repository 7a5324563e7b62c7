import { expect, test } from 'vitest';
import { compileText, messagesOf, sound } from '../support/hdl.js';
import { LONG, run, testWith } from '../support/tools.js';

type Pair = readonly [from: number, to: number];

/** The parameters of the vendor's cell for each pair of frequencies, which are in MHz. */
function settings(family: string, pairs: readonly Pair[]) {
  const plls = pairs.map(([from, to]) => `Pll(from_hz: ${from}e6, to_hz: ${to}e6, tolerance: 10).new`);
  const { design } = sound(compileText(`require "std/${family}"\nmodule Top\n${plls.join('\n')}\nend`));
  const moduleOf = (name: string) => design!.modules.find((module) => module.name === name)!;
  return moduleOf('Top').instances.map(({ module }) => {
    const cell = moduleOf(module).instances.find(({ name }) => name === 'core')!;
    const { parameters } = moduleOf(cell.module).external!;
    return Object.fromEntries(parameters.map(({ name, value }) => [name, Number(value)]));
  });
}

function grid(references: number[], first: number, last: number, step: number) {
  const targets = Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, index) => first + index * step);
  return references.flatMap((from) => targets.map((to): Pair => [from, to]));
}

testWith(['icepll'], "the iCE40's dividers and filter are those of icepll", () => {
  const pairs = grid([10, 12, 16, 25, 27, 48, 100, 133], 17, 268, 35.625);
  const found = settings('ice40', pairs);
  for (const [index, [from, to]] of pairs.entries()) {
    const { stdout } = run('icepll', ['-i', `${from}`, '-o', `${to}`]);
    const wanted = [...stdout.matchAll(/^(DIV[RFQ]|FILTER_RANGE): +(\d+)/gm)].map(([, key, value]) => [key, +value]);
    expect(wanted).toHaveLength(4);
    const [ours, theirs] = [found[index], Object.fromEntries(wanted)];
    // Of two settings with one frequency, rounding may lead icepll to that with the slower phase detector.
    const isTie =
      ours.DIVR < theirs.DIVR && (ours.DIVF + 1) * (theirs.DIVR + 1) === (theirs.DIVF + 1) * (ours.DIVR + 1);
    expect(ours, `${from} to ${to} MHz`).toMatchObject(isTie ? { DIVQ: theirs.DIVQ } : theirs);
  }
});

test("the ECP5's dividers are those that Lattice's tool gives", () => {
  // As Project Trellis's ecppll.cpp reports them: MHz in and out, then CLKI_DIV, CLKFB_DIV and CLKOP_DIV.
  const known = [
    [12, 60, 1, 5, 10],
    [45, 30, 3, 2, 20],
    [70, 40, 7, 4, 15],
    [43, 86, 1, 2, 7],
  ];
  const found = settings(
    'ecp5',
    known.map(([from, to]) => [from, to]),
  );
  expect(found.map((each) => [each.CLKI_DIV, each.CLKFB_DIV, each.CLKOP_DIV])).toEqual(
    known.map((row) => row.slice(2)),
  );
});

test("the ECP5's dividers keep to the data sheet, and no others come nearer", LONG, () => {
  const pairs = grid([10, 12, 25, 48, 100], 2, 410, 51);
  const within = (value: number, low: number, high: number) => value > low - 1e-9 && value < high + 1e-9;
  const works = (detector: number, oscillator: number, out: number) =>
    within(detector, 10, 400) && within(oscillator, 400, 800) && within(out, 3.125, 400);
  settings('ecp5', pairs).forEach(({ CLKI_DIV, CLKFB_DIV, CLKOP_DIV, CLKOS_DIV = CLKOP_DIV }, index) => {
    const [from, to] = pairs[index];
    const oscillator = (from / CLKI_DIV) * CLKFB_DIV * CLKOP_DIV;
    for (const divisor of [CLKOP_DIV, CLKOS_DIV])
      expect(works(from / CLKI_DIV, oscillator, oscillator / divisor)).toBe(true);
    expect(Math.max(CLKI_DIV, CLKOP_DIV, CLKOS_DIV) <= 128 && CLKFB_DIV <= 80).toBe(true);
    let least = Infinity;
    for (let reference = 1; reference <= 10; reference++)
      for (let times = 1; times <= 80; times++)
        for (let divisor = 1; divisor <= 128; divisor++) {
          const other = (from / reference) * times;
          if (works(from / reference, other, other / divisor)) least = Math.min(least, Math.abs(other / divisor - to));
        }
    expect(Math.abs(oscillator / CLKOS_DIV - to), `${from} to ${to} MHz`).toBeCloseTo(least, 9);
  });
});

test.each([
  [
    'ice40',
    '12_000_000',
    '50_000_000',
    'the nearest is 50_250_000 Hz, 0.50% away; ask for that, or allow it with `tolerance: 0.005`',
  ],
  ['ice40', '12_000_000', '1_000_000', 'the nearest is 16_125_000 Hz'],
  ['ice40', '8_000_000', '48_000_000', 'needs a reference of 10_000_000 to 133_000_000 Hz, not 8_000_000'],
  ['ecp5', '25_000_000', '500_000_000', 'the nearest is 400_000_000 Hz'],
  ['ecp5', '25_000_000', '0', 'must be above zero'],
])('std/%s refuses %s to %s Hz', (family, from, to, message) => {
  const text = `require "std/${family}"\nmodule Top\nPll(from_hz: ${from}, to_hz: ${to}).new\nend`;
  expect(messagesOf(compileText(text), 'error')).toContain(message);
});

test('the hint for a name that both families have offers both', () => {
  expect(messagesOf(compileText('Pll(from_hz: 1, to_hz: 1)'))).toContain(
    '`require "std/ecp5"` or `require "std/ice40"`',
  );
});
