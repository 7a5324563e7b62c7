import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { TestProgram } from '../../../../compiler/backends/software/program.js';
import { compileTest } from '../../../../compiler/backends/software/test.js';
import { increase, at } from '../../../../compiler/backends/software/words.js';
import type { Test } from '../../../../compiler/ir/program.js';
import { crosscheck } from '../../../../runtime/crosscheck/index.js';
import { cEngine } from '../../../../runtime/simulator/c/engine.js';
import type { Engine } from '../../../../runtime/simulator/engine.js';
import { JAVASCRIPT_ENGINE } from '../../../../runtime/simulator/javascript.js';
import type { RunObserver } from '../../../../runtime/simulator/observer.js';
import type { RunOptions } from '../../../../runtime/simulator/options.js';
import { MemoryFile } from '../../../../runtime/waveform/memory-file.js';
import { Vcd } from '../../../../runtime/waveform/vcd.js';
import { disagreements } from '../../../runtime/crosscheck/support.js';
import { outcome } from '../../../runtime/simulator/support.js';
import { compileText, sound } from '../../../support/hdl.js';
import { Random } from '../../../support/random.js';
import { testSeeds } from '../../../support/seeds.js';
import { LONG, testWith } from '../../../support/tools.js';
import { randomSystem } from './random-system.js';
import type { Features } from './random-system.js';

const EAGER = { speedups: { sleep: 'eagerly', jumps: false }, tuneAfter: 0 } as const;
const PLAIN = { speedups: { sleep: false, dropUnread: false, jumps: false }, tuneAfter: Infinity } as const;

const testIn = (text: string, fourState?: boolean) =>
  sound(compileText(text, { fourState }, join(import.meta.dirname, 'inline.hdl'))).tests[0];

/** Runs the program with a count of calls added to each routine, and gives the counts by name. */
function counting() {
  const calls = new Map<string, number>();
  const engine: Engine = {
    async start(program, header, onEvent) {
      const routines = program.routines.map((routine, index) => ({
        ...routine,
        body: [increase(at(program.size + index)), ...routine.body],
      }));
      const counted: TestProgram = { ...program, routines, size: program.size + routines.length };
      const execution = await JAVASCRIPT_ENGINE.start(counted, header, onEvent);
      const counts = await execution.read(program.size, routines.length);
      return { ...execution, close: () => routines.forEach(({ name }, index) => calls.set(name, counts[index])) };
    },
  };
  const callsOf = (pattern: RegExp) => [...calls].flatMap(([name, count]) => (pattern.test(name) ? count : []));
  return { engine, callsOf };
}

async function observed(subject: Test, options: RunOptions, isTraced = false) {
  const instants: string[] = [];
  const observer: RunObserver = {
    start() {},
    instant: ({ time, words }) => void instants.push(`${time} ${words.join()}`),
  };
  return { ...(await outcome(subject, { ...options, observers: isTraced ? [observer] : [] })), instants };
}

testSeeds('random systems do the same when their parts sleep', { quick: 1, all: 20 }, async (seeds) => {
  let [run, offered] = [0, 0];
  for (const seed of seeds) {
    const random = new Random(seed);
    const [reaches, models, clocks, fails, fourState, isTraced] = [0.4, 0.1, 0.5, 0.2, 0.15, 0.3].map((chance) =>
      random.chance(chance),
    );
    const subject = testIn(randomSystem(random, { reaches, models, clocks, fails }), fourState);
    const shared = { fourState, copyBudget: seed % 2 ? 0 : undefined };
    const { engine, callsOf } = counting();
    const jumping: RunOptions = {
      engine: { start: JAVASCRIPT_ENGINE.start },
      speedups: { sleep: 'eagerly' },
      jumpAfter: 0,
    };
    // With no engine, the run begins as a draft.
    const way = [{ engine }, { engine }, { engine }, {}, jumping][seed % 5];
    const asleep = await observed(subject, { ...shared, ...EAGER, ...way }, isTraced);
    expect(asleep, `seed ${seed}`).toEqual(await observed(subject, { ...shared, ...PLAIN }, isTraced));
    const [rounds] = callsOf(/^act$/);
    for (const calls of callsOf(/^part(_\d+)?$/)) [run, offered] = [run + calls, offered + rounds];
  }
  expect(run).toBeLessThan(0.7 * offered);
});

testWith(['cc'], 'they do on the C engine', async () => {
  for (const seed of [0, 1]) {
    const subject = testIn(randomSystem(new Random(`c${seed}`), { reaches: true, clocks: seed > 0 }));
    const options = { ...EAGER, engine: cEngine(), copyBudget: seed % 2 ? undefined : 0 };
    expect(await observed(subject, options)).toEqual(await observed(subject, PLAIN));
  }
});

testWith(['iverilog'], 'Icarus agrees with parts that sleep', async () => {
  for (const seed of [0, 1]) {
    const features: Features = { clocks: seed > 0 };
    const subject = testIn(randomSystem(new Random(`icarus${seed}`), features));
    const { engine, callsOf } = counting();
    // Icarus judges a run's ports and prints, and the run in which parts sleep must match that one at every instant.
    const results = await crosscheck([subject], ['iverilog']);
    expect(results[0].tools).toHaveLength(1);
    expect(disagreements(results)).toEqual([]);
    const shared = { copyBudget: seed % 2 ? 0 : undefined };
    expect(await observed(subject, { ...shared, ...EAGER, engine }, true)).toEqual(
      await observed(subject, shared, true),
    );
    expect(callsOf(/^doze$/)[0]).toBeGreaterThan(0);
  }
});

/** Forty chains of registers with no enable. The first `busy` get a new input in every cycle, and the rest get one once. */
const chains = (busy: number, cycles: number) => `module Chain
  input a: UInt(32)
  output y: UInt(32)
  y := 16.times.inject(a) { |before, i| delay(before *% 3 ^ before.rotate_left(i + 1)) }
end

module Top
  output reg digest: UInt(32) = 0
  reg age: UInt(32) = 0
  age := age + 1
  digest := digest.rotate_left(1) + 40.times.map { |i| Chain.new(a: i < ${busy} ? age +% i : (age > 3000 ? i : 1)).y }.sum
end

test "t", max_cycles: ${cycles} do
  dut = Top.new
  step ${cycles}
  puts "#{dut.digest}"
end`;

test('beside one busy part, the still ones hardly run', LONG, async () => {
  const subject = testIn(chains(1, 10_000));
  const { engine, callsOf } = counting();
  expect(await outcome(subject, { engine })).toEqual(await outcome(subject, PLAIN));
  expect(callsOf(/^shared_tick$/)[0]).toBeLessThan((40 * 10_000) / 8);
});

test('a dump hardly compares the signals of the still ones', LONG, async () => {
  const subject = testIn(
    chains(1, 2000).replace('  y := 16', '  reg p, q, r: UInt(32) = 0\n  p := a\n  q := p\n  r := q\n  y := 16'),
  );
  const comparisons = async (skipSleepers: boolean) => {
    const { engine, callsOf } = counting();
    await outcome(subject, { engine, dump: new Vcd(new MemoryFile()), speedups: { skipSleepers } });
    return callsOf(/^compare(_\d+)?$/).reduce((sum, calls) => sum + calls);
  };
  expect(await comparisons(true)).toBeLessThan((await comparisons(false)) / 3);
});

test('a design that is busy all over keeps to the plain routine', LONG, async () => {
  const { engine, callsOf } = counting();
  await outcome(testIn(chains(40, 10_000)), { engine });
  expect(callsOf(/^act$/)[0]).toBeLessThan(10);
});

test.each([
  [1, true],
  [40, false],
])('a draft with %i busy parts of 40 changes over to sleep: %s', LONG, async (busy, sleeps) => {
  const subject = testIn(chains(busy, 4000));
  expect(compileTest(subject, { draft: true }).routines.map(({ name }) => name)).not.toContain('act');
  const names: string[] = [];
  const engine: Engine = {
    takesDrafts: true,
    async start(...args) {
      const execution = await JAVASCRIPT_ENGINE.start(...args);
      return {
        ...execution,
        replace(program) {
          names.push(...program.routines.map(({ name }) => name));
          return execution.replace!(program);
        },
      };
    },
  };
  expect(await outcome(subject, { engine, tuneAfter: 100 })).toEqual(await outcome(subject, PLAIN));
  expect(names.includes('act')).toBe(sleeps);
});
