import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runTest } from '../../../../runtime/simulator/run.js';
import { cEngine } from '../../../../runtime/simulator/c/engine.js';
import { inScope } from '../../../../runtime/waveform/scope.js';
import { compileText, sound } from '../../../support/hdl.js';
import { testSeeds } from '../../../support/seeds.js';
import { LONG, ROOT, scratchFolder, testWith } from '../../../support/tools.js';
import { checkMotions } from './random-motion.js';
import { checkWaiting, EAGER, observed, STEPPING } from './trial.js';
import type { WaitingCheck } from './trial.js';

const AT_ONCE = { jumpAfter: 0 };
const BOARD = readFileSync(join(ROOT, 'tests/bench/designs/board.hdl'), 'utf8');

const testOf = (design: string, body: string, options = {}, path?: string) =>
  sound(compileText(`${design}\ntest "t", max_cycles: 2 ** 36 do\n${body}\nend`, options, path)).tests[0];

const UPTIME = `module Uptime
  output reg count: UInt(40) = 0
  output reg late: Bool = false
  count := count + 1
  late := true if count == 5_000_000_000
end`;

testSeeds('a forecast holds at every edge of its span', { quick: 100, all: 2000 }, (seeds) => {
  expect(seeds.map(checkMotions).reduce((sum, count) => sum + count)).toBeGreaterThan(3 * seeds.length);
});

async function expectJumps(check: WaitingCheck, seeds: number[]) {
  const verdicts = [];
  for (const seed of seeds) verdicts.push(await checkWaiting(seed, check));
  expect(verdicts.filter((verdict) => verdict === 'jumped').length).toBeGreaterThanOrEqual(seeds.length / 3);
}

test.each<[WaitingCheck, number[]]>([
  ['js', [0, 1, 2, 3, 4, 5, 6, 7]],
  ['paced', [8, 9, 11]],
  ['four-state', [12, 14]],
  ['coverage', [15, 16]],
  ['pruned', [17, 18]],
  ['vcd', [0, 1, 2, 5]],
])('random designs that wait give the same with jumps as without: %s', LONG, expectJumps);
testWith(['cc'], 'random designs jump as they step on the C engine', () => expectJumps('c-engine', [1]));
testWith(['iverilog'], 'random designs jump to where Icarus steps', () => expectJumps('iverilog', [1, 2, 3]));

// Stepping through any of these would take minutes. The compiler's own integers give the answers.
const FAR = {
  'counters of any width, step and direction': [
    `module Counters
      input rate: UInt(48)
      output reg up: UInt(13) = 5
      output reg down: UInt(100) = 7
      output reg phase: UInt(48) = 0
      output reg capped: UInt(34) = 0
      output reg reloaded: UInt(30) = 0
      up := up + 3
      down := down - (2 ** 70 + 1)
      phase := phase + rate
      capped := capped + 1 if capped < 2 ** 33 + 9
      reloaded := reloaded == 0 ? 999_999_936 : reloaded - 1
    end`,
    `dut = Counters.new(rate: 123_456_789_012)
    n = 10 ** 10
    step n
    expect dut.up == (5 + 3 * n) % 2 ** 13 && dut.down == (7 - n * (2 ** 70 + 1)).mod(2 ** 100)
    expect dut.phase == n * 123_456_789_012 % 2 ** 48 && dut.capped == 2 ** 33 + 9
    expect dut.reloaded == 999_999_936 - (n - 1) % 999_999_937`,
  ],
  'a `wait_until`, beside a time-out in another thread and a loop that counts': [
    UPTIME,
    `dut = Uptime.new
    var waited: UInt(40) = 0
    fork do
      wait 60.s
      expect false
    end
    fork do
      while dut.count[39..8] < 10_000_000
        waited := waited + 2
        step
      end
    end
    wait_until dut.late
    expect dut.count == 5_000_000_001 && waited == 2 * 256 * 10_000_000`,
  ],
  'signed quotients and remainders, and a word that a signal picks among counters': [
    `module Picked
      input place: UInt(7)
      output reg phase, falling: SInt(40) = 0
      output reg era: SInt(40) = 0
      output reg seen: UInt(40) = 0
      phase := (phase + 1) % 999_999_937
      falling := falling - 3
      era := falling / 1_000_000_007
      seen := (cat(falling, phase) >> place)[39..0]
    end`,
    `dut = Picked.new(place: 40)
    n = 10 ** 10
    step n + 1
    expect dut.phase == (n + 1) % 999_999_937 && dut.era == -29 && dut.seen == 2 ** 40 - 3 * n`,
  ],
  'two clocks': [
    UPTIME,
    `slow = clock(period: 30.ns)
    dut = Uptime.new
    other = domain(clock: slow) { Uptime.new }
    step 10 ** 9, on: slow
    expect other.count == 10 ** 9 && dut.count == 3 * 10 ** 9`,
  ],
  'a sequencer that a test waits for through a channel': [
    `channel Alarm
      input armed: Bool = false
      output reg rings: Bool = false
      sequencer do
        wait_until armed
        step 4_000_000_000
        rings := true
      end
      def await
        armed := true
        yield if rings
      end
    end
    ${UPTIME}`,
    'dut = Uptime.new\nAlarm.new.await\nexpect dut.count == 4_000_000_002',
  ],
};

test.each(Object.keys(FAR))('jumps cross billions of cycles of %s', async (name) => {
  const { outcome } = await observed(testOf(FAR[name][0], FAR[name][1]), AT_ONCE);
  expect(outcome.failure).toBeUndefined();
  expect(outcome.cycles).toBeGreaterThan(2 ** 31);
});

test('a run that waits gets its jumps unasked, and still meets its limit of cycles', async () => {
  const { outcome } = await observed(testOf(UPTIME, 'wait_until Uptime.new.count == 2 ** 39'), {});
  expect(outcome).toMatchObject({ cycles: 2 ** 36, time: 10_000 * 2 ** 36 + 10_000, failure: { reason: 'limit' } });
});

test('a thread that polls sees what another changes for a moment', async () => {
  const flashing = 'fork do\nloop do\nstep\nlit := true\nsync\nlit := false\nend\nend';
  const counting = 'fork do\nloop do\nstep\nseen := seen + 1 if lit\nend\nend';
  const body = `var lit: Bool\nvar seen: UInt(8)\n${flashing}\n${counting}\nstep 100\nputs seen`;
  expect((await observed(testOf('', body), EAGER)).outcome.printed).toEqual(['99']);
});

test('a run that jumps can be cancelled', async () => {
  const stop = new AbortController();
  const options = { ...AT_ONCE, maxCycles: 2 ** 53, signal: stop.signal, onProgress: () => stop.abort() };
  expect((await runTest(testOf(UPTIME, 'wait_until Uptime.new.late && false'), options)).status).toBe('cancelled');
});

test('a dump of signals that seldom change, or of a few cycles, is jumped through', async () => {
  const waiting = testOf(UPTIME, 'dut = Uptime.new\nfor i in 0...6_000_000_000\nstep\nend');
  const scoped = await observed(waiting, AT_ONCE, { wants: inScope('dut.late'), variables: true });
  expect(scoped.outcome.dump).toContain('#50000000015000\n1');
  const cycles = { first: 4_000_000_000, last: 4_000_000_001 };
  const { outcome } = await observed(waiting, AT_ONCE, { cycles });
  expect(outcome.dump).toContain(`b${(4_000_000_001).toString(2)} `);
});

test('coverage counts every cycle that is skipped, past 32 bits', LONG, async () => {
  const counted = testOf(UPTIME, 'dut = Uptime.new\nstep 6_000_000_000\nexpect dut.late', { coverage: 'own' });
  const { outcome } = await observed(counted, { ...AT_ONCE, coverage: true, tuneAfter: Infinity });
  expect([...outcome.counts!.values()].map(({ count }) => count)).toEqual(expect.arrayContaining([6e9, 6e9 - 1, 1]));
});

test('coverage does not wait for the bits that an even step never changes', LONG, async () => {
  const design = 'module Even\noutput reg address: UInt(20) = 0\naddress := address + 4\nend';
  const counted = testOf(design, 'Even.new\nstep 100_000', { coverage: 'own' });
  const options = { coverage: true, tuneAfter: Infinity };
  const { outcome, skipped } = await observed(counted, { ...options, ...AT_ONCE });
  expect(outcome).toEqual((await observed(counted, { ...options, ...STEPPING })).outcome);
  expect(skipped).toBeGreaterThan(90_000);
});

test('a model in JavaScript sees every edge', async () => {
  const box = `extern module Box\ninput clk: Clock\noutput edges: UInt(16)\nmodel file: "box.js"\nend`;
  const text = 'export default class { count = 0; tick() { return { edges: ++this.count }; } }';
  const path = join(scratchFolder([{ path: 'box.js', text }]), 'top.hdl');
  const { outcome, skipped } = await observed(testOf(box, 'box = Box.new\nstep 500\nputs box.edges', {}, path), EAGER);
  expect([outcome.printed, skipped]).toEqual([['501'], 0]);
});

testWith(['yosys'], 'counters in imported Verilog jump', async () => {
  const text = `module beacon(input clk, input rst, output reg [7:0] flashes, output reg [63:0] timers);
  reg [31:0] ticks;
  wire [32:0] sum = ticks + 3;
  always @(posedge clk or posedge rst)
    if (rst) begin ticks <= 0; flashes <= 0; timers <= 0; end
    else begin
      ticks <= sum[31:0];
      if (sum[32]) flashes <= flashes + 1;
      if (~&timers[31:0]) timers[31:0] <= timers[31:0] + 1;
      case (flashes[1:0]) 1: timers[63:32] <= timers[63:32] - 1; 2: timers[63:32] <= 9; default: ; endcase
    end
endmodule`;
  const path = join(scratchFolder([{ path: 'beacon.v', text }]), 'top.hdl');
  const body = 'dut = beacon.new\nstep 2 ** 32 + 5\nexpect dut.flashes == 3 && dut.timers == 10 * 2 ** 32 - 1';
  expect((await observed(testOf('require "beacon.v"', body, {}, path), AT_ONCE)).outcome.failure).toBeUndefined();
});

testWith(['cc'], 'the board of the benchmark skips nearly all its cycles on either engine', async () => {
  const board = testOf(BOARD, 'dut = Board.new\nstep 3_000_000\nputs dut.digest');
  const stepped = await observed(board, STEPPING);
  for (const engine of [undefined, cEngine()]) {
    const { outcome, skipped } = await observed(board, { ...AT_ONCE, engine });
    expect(outcome).toEqual(stepped.outcome);
    expect(skipped).toBeGreaterThan(2_990_000);
  }
});
