import { expect, test } from 'vitest';
import type { Speedups } from '../../../compiler/backends/software/speedups.js';
import { compileTest } from '../../../compiler/backends/software/test.js';
import { codeSize, forEachInstruction } from '../../../compiler/backends/software/walk.js';
import type { Code } from '../../../compiler/backends/software/code.js';
import type { Test } from '../../../compiler/ir/program.js';
import { compiled, outcome } from '../../runtime/simulator/support.js';
import { Random } from '../../support/random.js';
import { testSeeds } from '../../support/seeds.js';

function tickOf(subject: Test, speedups: Partial<Speedups> = {}): Code {
  return compileTest(subject, { speedups }).routines.flatMap(({ name, body }) => (name.startsWith('tick') ? body : []));
}

/** A machine with sparse states, tested by value or by bit, and the lines that it must print. The test also gives it stray states. */
function randomMachine(random: Random) {
  const isOneHot = random.chance(0.6);
  const codes = Array.from({ length: random.between(4, 7) }, (_, index) => (isOneHot ? 1 << index : 37 * index + 5));
  const states = codes.map((code, index) => {
    const byBit = isOneHot && random.chance(0.5);
    return {
      text: byBit ? `state[${index}]` : `state == ${code}`,
      holds: (state: number) => (byBit ? (state & code) !== 0 : state === code),
      targets: [random.pick(codes), random.pick(codes)],
      factor: random.between(2, 99),
    };
  });
  const arms = states.map(
    ({ text, targets, factor }) => `if ${text}
    state := x[4] ? ${targets[0]} : ${targets[1]}
    x := x *% ${factor} +% y +% 1
  end
  y := (x ^ y) *% ${factor} +% 3 if ${text}`,
  );
  const writes = Array.from({ length: 12 }, () => (random.chance(0.3) ? random.between(0, 255) : random.pick(codes)));
  const text = `module Machine
  reg state: UInt(8) = ${codes[0]}
  output reg x, y: UInt(16) = 1
  ${arms.join('\n')}
end
test "t" do
  dut = Machine.new
  ${writes.map((state) => `dut.state := ${state}\n step 4\n puts "#{dut.state} #{dut.x} #{dut.y}"`).join('\n')}
end`;
  let now = { state: 0, x: 1, y: 1 };
  const lines = writes.map((written) => {
    now.state = written;
    for (let cycle = 0; cycle < 4; cycle++) {
      const { state, x, y } = now;
      const arm = states.findLast(({ holds }) => holds(state));
      if (!arm) continue;
      const { targets, factor } = arm;
      now = { state: targets[x & 16 ? 0 : 1], x: (x * factor + y + 1) & 0xffff, y: ((x ^ y) * factor + 3) & 0xffff };
    }
    return `${now.state} ${now.x} ${now.y}`;
  });
  return { subject: compiled(text).tests[0], lines };
}

testSeeds(
  'logic that is split on sparse states is right for any other value too',
  { quick: 1, all: 16 },
  async (seeds) => {
    let split = 0;
    for (const seed of seeds) {
      const { subject, lines } = randomMachine(new Random(seed));
      for (const sparseStates of [true, false]) {
        expect((await outcome(subject, { tuneAfter: 0, speedups: { sparseStates } })).printed).toEqual(lines);
      }
      const switches = (code: Code) => code.some((each) => each.kind === 'switch' && each.cases.length > 2);
      split += Number(switches(tickOf(subject)) && !switches(tickOf(subject, { sparseStates: false })));
    }
    expect(split).toBeGreaterThan(seeds.length / 2);
  },
);

test('registers are read before they are written, whatever the order of the source', async () => {
  const order = [2, 5, 0, 7, 3, 1, 6, 4];
  const [subject] = compiled(`module Line
  input a: UInt(8)
  output reg r0, r1, r2, r3, r4, r5, r6, r7: UInt(8) = 0
  ${order.map((index) => `r${index} := ${index === 0 ? 'a' : `r${index - 1}`} + 1`).join('\n')}
end
test "t" do
  dut = Line.new(a: 10)
  step 7
  puts "#{dut.r6} #{dut.r7}"
end`).tests;
  const copies = (reorder: boolean) => {
    let count = 0;
    forEachInstruction(tickOf(subject, { reorder }), ({ kind }) => {
      if (kind === 'set') count++;
    });
    return count;
  };
  expect([copies(true), copies(false) > 0]).toEqual([0, true]);
  expect((await outcome(subject, { tuneAfter: 0 })).printed).toEqual(['17 7']);
});

test('state is updated only if something reads it, be that a check or a test that reaches in', async () => {
  const reading = (check: string, probe: string) =>
    compiled(`module Inner
  output reg n: UInt(8) = 0
  reg last, older: UInt(8) = 0
  mem trace: Vec(4, UInt(8))
  n := n + 1
  last := n
  older := last *% 3
  trace[n[1..0]] := older
  ${check}
end
test "t" do
  dut = Inner.new
  step 6
  puts "#{dut.n} ${probe}"
end`).tests[0];
  const plain = reading('', '');
  expect(codeSize(tickOf(plain))).toBeLessThan(codeSize(tickOf(plain, { dropUnread: false })) / 2);
  expect((await outcome(reading('', '#{dut.trace[1]}'))).printed).toEqual(['6 9']);
  expect(await outcome(reading('assert older != 6', ''))).toMatchObject({ status: 'failed', cycles: 5 });
});
