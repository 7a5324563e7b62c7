import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/tools.js';
import { agree, best, beyondStart, markdown, ratio, seconds } from './measure.js';
import type { Meter, Row } from './measure.js';
import { FREE_RUN, Simulators } from './simulators.js';
import type { Subject } from './simulators.js';

// prettier-ignore
export const SUBJECTS: readonly Subject[] = [
  { name: 'rv32i', title: 'RV32I running C', file: 'processors', module: 'Processors(1)', cycles: 25e6, icarusCycles: 30e3 },
  { name: 'rv32i16', title: '16 RV32I', file: 'processors', module: 'Processors(16)', cycles: 1.5e6, icarusCycles: 2e3 },
  { name: 'rv32i160', title: '160 RV32I', file: 'processors', module: 'Processors(160)', cycles: 150e3, icarusCycles: 200, block: 'Computer' },
  { name: 'sha256', title: 'SHA-256 pipeline', file: 'hashing', module: 'Hashing(32, 64)', cycles: 1.5e6, icarusCycles: 1e3 },
  { name: 'wide64', title: '64-bit arithmetic', file: 'arithmetic', module: 'Arithmetic(64)', cycles: 20e6, icarusCycles: 30e3 },
  { name: 'wide128', title: '128-bit arithmetic', file: 'arithmetic', module: 'Arithmetic(128)', cycles: 4e6, icarusCycles: 20e3 },
  { name: 'sha512', title: '24 stages of SHA-512', file: 'hashing', module: 'Hashing(64, 24)', cycles: 2e6, icarusCycles: 1e3 },
  { name: 'aes', title: 'AES pipeline and CRC', file: 'coding', module: 'Coding', cycles: 2e6, icarusCycles: 500 },
  { name: 'filter', title: 'FIR filter and CORDIC', file: 'filtering', module: 'Filtering', cycles: 4e6, icarusCycles: 5e3 },
  { name: 'idle', title: 'Mostly idle', file: 'idle', module: 'MostlyIdle', cycles: 1e6, icarusCycles: 2e3 },
];

const geometricMean = (values: readonly number[]) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const rate = (perSecond: number) => Number((perSecond / 1000).toPrecision(3)).toLocaleString('en-US');

/** Cycles a second for each design on each simulator. */
export function throughput(meter: Meter, subjects: readonly Subject[]) {
  const results = subjects.map((subject) => {
    console.error(`running ${subject.title}`);
    const simulators = new Simulators(meter, subject);
    const [cycles, few] = [subject.cycles, subject.icarusCycles].map((count) => Math.ceil(count * meter.scale));
    const [onJs, onC] = [simulators.hdlc(['--test']), simulators.hdlc(['--test', '--engine', 'c'])];
    // The C engine builds each test once, and the better of two runs is the one without the build.
    const runs = [onJs, onC, simulators.verilator()].map((run) => beyondStart(run, cycles));
    const slow = beyondStart(simulators.icarus(), few, 1);
    agree(subject.title, ...runs);
    agree(`${subject.title} on Icarus`, slow, onJs(few));
    const [js, c, verilator] = runs.map((run) => cycles / run.seconds);
    return { title: subject.title, js, c, verilator, icarus: few / slow.seconds };
  });
  const table = markdown([
    ['Thousand cycles a second', 'JS', 'C', 'Verilator', 'Icarus', 'JS / Verilator', 'C / Verilator', 'JS / Icarus'],
    ...results.map(({ title, js, c, verilator, icarus }) => [
      title,
      ...[js, c, verilator, icarus].map(rate),
      ...[js / verilator, c / verilator, js / icarus].map(ratio),
    ]),
  ]);
  const atLeast = (measure: string, value: number, target: number): Row => ({
    measure,
    result: ratio(value),
    target: `at least ${target}x`,
    met: value >= target,
  });
  const jsRatios = results.map(({ js, verilator }) => js / verilator);
  const rows = [
    atLeast('JS / Verilator, geometric mean', geometricMean(jsRatios), 0.5),
    atLeast('JS / Verilator, worst design', Math.min(...jsRatios), 0.8),
    atLeast('JS / Icarus, geometric mean', geometricMean(results.map(({ js, icarus }) => js / icarus)), 50),
    atLeast('C / Verilator, geometric mean', geometricMean(results.map(({ c, verilator }) => c / verilator)), 1),
    atLeast('C / Verilator, worst design', Math.min(...results.map(({ c, verilator }) => c / verilator)), 1.2),
  ];
  return { table, rows };
}

const BOARD: Subject = {
  name: 'board',
  title: 'A board that waits',
  file: 'board',
  module: 'Board',
  cycles: 100e6,
  icarusCycles: 0,
};

/** A second of the board, in which building the jumps counts for much; and ten, beside Verilator's rate over one. */
export function waiting(meter: Meter): Row[] {
  const simulators = new Simulators(meter, BOARD);
  const cycles = Math.ceil(BOARD.cycles * meter.scale);
  const theirs = beyondStart(simulators.verilator(), cycles);
  return ['js', 'c'].flatMap((engine) => {
    const run = simulators.hdlc(['--test', '--engine', engine]);
    const [short, long] = [cycles, 10 * cycles].map((count) => beyondStart(run, count));
    agree(BOARD.title, short, theirs);
    const whole = best(2, () => run(BOARD.cycles)).seconds;
    const name = engine.toUpperCase();
    const gain = (count: number, { seconds: ours }: { seconds: number }): Row => {
      const value = (theirs.seconds * count) / cycles / ours;
      const measure = `${name} / Verilator, ${count / 1e6} million cycles of a board that waits`;
      return { measure, result: ratio(value), target: 'at least 30x', met: value >= 30 };
    };
    const measure = `A second of that board at 100 MHz, the whole command, ${name}`;
    return [
      gain(cycles, short),
      gain(10 * cycles, long),
      { measure, result: seconds(whole), target: 'under 1 s', met: whole < 1 },
    ];
  });
}

/** One busy computer beside 15 halted ones and 32 settled filters. Verilator's rate is from a fiftieth of the cycles. */
export function stillParts(meter: Meter): Row[] {
  const subject = { title: 'One busy part of 48', file: 'halted', cycles: 100e6, icarusCycles: 0 };
  const all = new Simulators(meter, { ...subject, name: 'still', module: 'OneBusy(15, 32)' });
  const alone = new Simulators(meter, { ...subject, name: 'alone', module: 'OneBusy(0, 0)' });
  const few = Math.ceil((subject.cycles * meter.scale) / 50);
  const theirs = beyondStart(all.verilator(), few);
  return ['js', 'c'].flatMap((engine) => {
    const [big, small] = [all, alone].map((simulators) => simulators.hdlc(['--test', '--engine', engine]));
    agree(subject.title, big(few), theirs);
    const [ours, busy] = [big, small].map((run) => beyondStart(run, 50 * few).seconds);
    const [name, gain, cost] = [engine.toUpperCase(), (50 * theirs.seconds) / ours, ours / busy];
    return [
      {
        measure: `${name} / Verilator, one busy part of 48`,
        result: ratio(gain),
        target: 'at least 10x',
        met: gain >= 10,
      },
      {
        measure: `Its time / that of the busy part alone, ${name}`,
        result: ratio(cost),
        target: 'at most 2x',
        met: cost <= 2,
      },
    ];
  });
}

export function editToResult(meter: Meter): Row[] {
  const simulators = new Simulators(meter, SUBJECTS[0]);
  const ours = best(3, () => simulators.hdlc(['--test'])(1000));
  rmSync(join(meter.folder, 'fresh'), { recursive: true, force: true });
  const build = simulators.buildWithVerilator('fresh');
  const theirs = meter.run('fresh/VBench', ['1000']);
  agree('the short test', ours, theirs);
  const gain = (build + theirs.seconds) / ours.seconds;
  const result = `${ratio(gain)} (${seconds(ours.seconds)}, Verilator ${seconds(build + theirs.seconds)})`;
  return [
    { measure: 'Edit to the result of 1,000 RV32I cycles', result, target: 'at least 10x sooner', met: gain >= 10 },
  ];
}

export function busyTest(meter: Meter): Row[] {
  const body = (cycles: number) => `var seen: UInt(32) = 0
  for i in 0...${cycles}
    dut.poke := i
    step
    seen := seen + dut.digest
  end
  puts "#{seen}"`;
  return [SUBJECTS[0], SUBJECTS[4]].map((subject) => {
    const simulators = new Simulators(meter, subject);
    const cycles = Math.ceil(subject.cycles * meter.scale);
    const [busy, free] = [body, FREE_RUN].map((text) => beyondStart(simulators.hdlc(['--test'], text), cycles).seconds);
    const measure = `Setting and reading ports each cycle / a free run, ${subject.title}`;
    return { measure, result: ratio(busy / free), target: 'at most 2x', met: busy / free <= 2 };
  });
}

export function coverage(meter: Meter): Row[] {
  return SUBJECTS.filter(({ name }) => ['rv32i', 'wide64', 'idle'].includes(name)).flatMap((subject) => {
    const simulators = new Simulators(meter, subject);
    const cycles = Math.ceil(subject.cycles * meter.scale);
    return ['js', 'c'].map((engine) => {
      const [counted, plain] = [['--coverage', '--out', 'coverage'], ['--test']].map((flags) =>
        beyondStart(simulators.hdlc([...flags, '--engine', engine]), cycles),
      );
      agree(`${subject.title} with coverage`, counted, plain);
      const cost = counted.seconds / plain.seconds;
      const measure = `With \`--coverage\` / without, ${subject.title}, ${engine.toUpperCase()}`;
      return { measure, result: ratio(cost), target: 'at most 2x', met: cost <= 2 };
    });
  });
}

export function longLoop(meter: Meter): Row[] {
  const folder = join(ROOT, 'tests', 'conformance', 'sequencers');
  const file = join(folder, 'long_loop.hdl');
  const software = beyondStart((passes) => meter.hdlc('--run', '--param', String(passes), file), 10e6, 3);
  // A copy with a test of its own, which lasts as long as the loop.
  const test = (passes: number) => `require "long_loop"
test "all passes", max_cycles: 2 ** 40 do
  dut = LongLoop(${passes}).new
  step ${passes + 2}
  expect dut.done
  puts "c = #{dut.c}"
end
`;
  const hardware = beyondStart(
    (passes) => meter.hdlc('--test', '-I', folder, meter.write('loop.hdl', test(passes))),
    10e6,
    3,
  );
  for (const { stdout } of [software, hardware])
    if (!stdout.includes('c = 40000003')) throw new Error(`long_loop gave ${stdout}`);
  return [
    {
      measure: 'Ten million passes of `long_loop.hdl` as software',
      result: seconds(software.seconds),
      target: 'under 0.1 s',
      met: software.seconds < 0.1,
    },
    {
      measure: 'The same as simulated hardware',
      result: seconds(hardware.seconds),
      target: 'under 0.5 s',
      met: hardware.seconds < 0.5,
    },
  ];
}
