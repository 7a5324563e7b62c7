import { expect, test } from 'vitest';
import { emitYaml } from '../../compiler/backends/yaml/emit.js';
import { loadYaml } from '../../compiler/backends/yaml/load.js';
import { Evaluator } from '../../compiler/ir/evaluator.js';
import { crosscheck } from '../../runtime/crosscheck/index.js';
import { runCycles } from '../../runtime/simulator/run.js';
import { CACHE, disagreements } from '../runtime/crosscheck/support.js';
import { compileText, messagesOf, passTests, sound } from '../support/hdl.js';
import { Random } from '../support/random.js';
import { testEachSeed } from '../support/seeds.js';
import { testWith } from '../support/tools.js';
import { runText } from '../runtime/simulator/support.js';

const WIDTH = 7;

/** Modules and boxes that hand random parts of a bus down, each with a driver and perhaps a pull, and what the bus must show. */
function randomBus(seed: number) {
  const random = new Random(seed);
  const pullsUp = Array.from({ length: WIDTH }, () => random.chance(0.5));
  const drivers: { bit: number; level: number }[] = [];
  const modules = ['module Pull(up)\ninout pin: Bool\nup ? pullup(pin) : pulldown(pin)\nend'];
  const build = (low: number, width: number, depth: number): string => {
    const [own, pulled, level] = [width - 1, width - 1, 1].map((most) => random.between(0, most));
    const number = drivers.push({ bit: low + own, level });
    const logic = [`pin[${own}] := chosen == ${number} ? b"${level}" : b"z"`];
    for (let bit = 0; bit < width; bit++)
      if (depth === 0 || bit === pulled) logic.push(`Pull(${pullsUp[low + bit]}).new(pin: pin[${bit}])`);
    const seen = ['pin'];
    for (let count = depth < 2 ? random.between(1, 2) : 0; count > 0; count--) {
      const start = random.between(0, width - 1);
      const size = random.between(1, width - start);
      const child = build(low + start, size, depth + 1);
      logic.push(`part${count} = ${child}.new(pin: pin[${start}, ${size}], chosen: chosen)`);
      seen.push(`part${count}.agrees && part${count}.level == pin[${start}, ${size}]`);
    }
    logic.push('level := pin', `agrees := ${['true', ...seen.slice(1)].join(' && ')}`);
    const isBox = depth === 2 && random.chance(0.5);
    const ports = [
      `inout pin: UInt(${width})`,
      'input chosen: UInt(4)',
      `output level: UInt(${width})`,
      'output agrees: Bool',
    ];
    const body = isBox ? ['model do', ...logic, 'end'] : logic;
    modules.push([`${isBox ? 'extern ' : ''}module Part${number}`, ...ports, ...body, 'end'].join('\n'));
    return `Part${number}`;
  };
  build(0, WIDTH, 0);
  const levels = [undefined, ...drivers].map((driver) =>
    pullsUp.reduce((sum, isUp, bit) => sum + ((driver?.bit === bit ? driver.level : Number(isUp)) << bit), 0),
  );
  const checks = levels.map((level, chosen) => `dut.chosen := ${chosen}\nexpect dut.agrees && dut.level == ${level}`);
  return { text: [...modules, `test "bus ${seed}" do`, 'dut = Part1.new', ...checks, 'end'].join('\n'), levels };
}

testEachSeed('each bit of a divided bus has its own drivers and pull', { quick: 1, all: 12 }, async (seed) => {
  const { text, levels } = randomBus(seed);
  const compilation = compileText(text, { top: 'Part1' });
  await passTests(compilation);
  await passTests(compileText(text, { fourState: true }), { fourState: true });
  const [file] = emitYaml(compilation.design!);
  const evaluator = new Evaluator(loadYaml(file));
  for (const [chosen, level] of levels.entries()) {
    evaluator.set('chosen', BigInt(chosen));
    evaluator.settle();
    expect([evaluator.get('level'), evaluator.get('agrees')]).toEqual([BigInt(level), 1n]);
  }
});

// Verilator keeps one pull for a whole vector.
testWith(['iverilog', 'ghdl'], 'Icarus and GHDL agree on divided buses', async () => {
  const tests = [0, 1, 2, 3, 4, 5].flatMap((seed) => sound(compileText(randomBus(seed).text)).tests);
  expect(disagreements(await crosscheck(tests, ['iverilog', 'ghdl'], { cache: CACHE }))).toEqual([]);
});

const PAD = 'module Pad(width)\ninout pin: UInt(width)\ninput value: Bool = false\npin[0] := value\nend\n';

test('drivers disagree only on the bit that they share', async () => {
  const bench = (bit: number) => `${PAD}test "t" do\nPad(1).new(pin: Pad(3).new.pin[${bit}], value: true)\nstep\nend`;
  expect((await runText(bench(1))).status).toBe('passed');
  expect((await runText(bench(0))).failure?.message).toContain('drivers disagree');
});

test('a top with a divided bus and no reset can just be clocked', async () => {
  const text = `${PAD}module Top\ninout bus: UInt(2)\nbus.to_a.each { |bit| Pad(1).new(pin: bit) }\nend`;
  expect((await runCycles(sound(compileText(text)).design!, 2)).status).toBe('passed');
});

test.each([
  ['Pad(2).new.pin[0] <> bus[1]', 'part of `Pad.pin` joins only the whole pin of an instance'],
  ['Pad(2).new.pin[0] <> one', 'part of `Pad.pin` joins only the whole pin of an instance'],
  ['Pad(1).new(pin: bus[0]).pin <> bus[1]', 'two pins of one module'],
  ['Pad(2).new(pin: bus[2..0])', 'these pins have 2 and 3 bits'],
  ['wire w: Bool\nPad(1).new(pin: w)', 'a pin joins only another pin, an input or an output'],
])('%j is refused', (body, message) => {
  const text = `${PAD}module Top\ninout bus: UInt(4)\ninout one: Bool\n${body}\nend`;
  expect(messagesOf(compileText(text), 'error')).toContain(message);
});
