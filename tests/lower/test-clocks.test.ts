import { expect, test } from 'vitest';
import { emitYaml } from '../../compiler/backends/yaml/emit.js';
import { loadYaml } from '../../compiler/backends/yaml/load.js';
import { madeOutputs } from '../../compiler/ir/made-clocks.js';
import { byName } from '../../compiler/ir/module.js';
import { crosscheck } from '../../runtime/crosscheck/index.js';
import { cEngine } from '../../runtime/simulator/c/engine.js';
import type { RunObserver } from '../../runtime/simulator/observer.js';
import type { RunOptions } from '../../runtime/simulator/options.js';
import { runCycles, runTest } from '../../runtime/simulator/run.js';
import { simulate } from '../../runtime/simulator/simulation.js';
import { CACHE, disagreements } from '../runtime/crosscheck/support.js';
import { compileText, messagesOf, sound } from '../support/hdl.js';
import { LONG, testWith } from '../support/tools.js';

const design = (made: string, rest = '', source = '') => `extern module Pll
  input i: Clock
  output o: Clock
  ${source}
  model { o := ${made} }
end
module Top
  output fast: Clock = Pll.new(i: clk).o
end
${rest}`;

/** Notes the time of each edge of `fast`. */
function edgeTimes() {
  const times: bigint[] = [];
  let level = 0n;
  const observer: RunObserver = {
    wants: (_, { name }) => name === 'fast',
    start() {},
    instant(instant) {
      if (instant.value(0) !== level) times.push(BigInt(instant.time));
      level = instant.value(0);
    },
  };
  return { times, observers: [observer] };
}

async function expectExactEdges([times, over, period]: readonly bigint[], options: RunOptions) {
  const bench = `test "t" do\n c = clock(period: ${period}.ps)\n Top.new(clk: c)\n step 60, on: c\nend`;
  const text = design(`clock(of: i, ratio: ${times}.0 / ${over})`, bench);
  const { times: seen, observers } = edgeTimes();
  const [compiled] = sound(compileText(text, { fourState: options.fourState })).tests;
  expect((await runTest(compiled, { ...options, observers })).status).toBe('passed');
  expect(seen.length).toBeGreaterThanOrEqual(Number((119n * times) / over));
  expect(seen).toEqual(seen.map((_, index) => (BigInt(index + 1) * period * over) / (2n * times)));
}

const RATIOS = [
  [67n, 16n, 83_334n],
  [3n, 7n, 10_000n],
  [127n, 5n, 1002n],
  [1n, 1n, 20_000n],
];

test('each edge of a made clock comes at its exact time, rounded down', () => expectExactEdges(RATIOS[1], {}));

test.each(RATIOS)('a clock of %d/%d has exact edges, with two states and with four', LONG, async (...ratio) => {
  await expectExactEdges(ratio, {});
  await expectExactEdges(ratio, { fourState: true });
});

testWith(['cc'], 'the C engine gives a made clock the same edges', () =>
  expectExactEdges(RATIOS[0], { engine: cEngine() }),
);

test('a design with no test runs its made clocks, also from YAML', async () => {
  const [{ text }] = emitYaml(sound(compileText(design('clock(period: 3333.ps)'))).design!);
  expect(text).toContain('version: 2');
  const { times, observers } = edgeTimes();
  await runCycles(loadYaml({ path: 'Top.yaml', text }), 1, { observers });
  expect(times.slice(0, 4)).toEqual([1666n, 3333n, 4999n, 6666n]);
});

test('what has no time refuses a made clock', () => {
  expect(() => simulate(compileText(design('clock(period: 2.ns)')).design!)).toThrow('which only a test can run');
});

test('the outputs of a box tell their periods', () => {
  const modules = byName(compileText(design('clock(of: clock(of: i, ratio: 3), ratio: 0.5)')).design!.modules);
  expect(madeOutputs(modules.get('Pll')!, (name) => modules.get(name)!)).toEqual([
    { port: 'o', reference: 'i', period: { numerator: 2n, denominator: 3n } },
  ]);
});

const DOUBLE = 'clock(of: i, ratio: 2)';
const inTest = (body: string) => `test "t" do\n${body}\nend`;

test.each([
  [
    DOUBLE,
    inTest('dut = Top.new\ndut.clk := true.as(Clock)'),
    'the clock that `dut.pll` makes follows a signal that has no',
  ],
  [DOUBLE, inTest('Top.new(clk: (clk.as(Bool) && !rst).as(Clock))'), 'no fixed period'],
  ['clock(of: o, ratio: 2)', inTest('Top.new'), 'no fixed period'],
  ['clock(of: i, ratio: 5001)', inTest('Top.new'), 'a period of 10000/5001 ps'],
  ['clock(of: i, ratio: 0)', '', 'a known number above zero'],
  ['clock(of: true, ratio: 2)', '', 'a Clock'],
  ['clock(of: i)', '', 'or else `of:` and `ratio:`'],
  ['clock(period: 1.ps)', '', 'at least 2 ps'],
  [`(!${DOUBLE}.as(Bool)).as(Clock)`, inTest('step on: Top.new.fast'), 'a test can wait only for'],
  [
    DOUBLE,
    'module User\nc = Top.new.fast\nreg a: Bool\na := !a\ndomain(clock: c)\noutput reg b: Bool\nb := a\nend',
    'clock-crossing',
  ],
])('%s with %j is refused', (made, rest, message) => {
  expect(messagesOf(compileText(design(made, rest)), 'error')).toContain(message);
});

testWith(['iverilog'], 'a replay runs the model of a box that makes a clock, and not its source', async () => {
  const source = 'verilog "module Pll (input i, output o); assign o = i; endmodule"';
  const { tests } = sound(compileText(design(DOUBLE, inTest('Top.new\nstep 3'), source)));
  const results = await crosscheck(tests, ['iverilog'], { cache: CACHE });
  expect(disagreements(results)).toEqual([]);
  expect(JSON.stringify(results)).toContain('`Pll` makes a clock, so its model ran');
});
