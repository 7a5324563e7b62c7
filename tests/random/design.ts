/** A random design as source text, with a test that expects what the judge computed. */
import { Random } from '../support/random.js';
import { Judge, Oscillates } from './judge.js';
import type { Module, Signal } from './judge.js';
import { ModuleMaker } from './modules.js';
import type { Plan } from './modules.js';
import { blackBox, relay, sequencer } from './parts.js';
import { BOOL, randomShapes, times, word } from './shapes.js';
import { constant } from './terms.js';

const ROUNDS = 14;
const CHILD_NAMES = ['Part', 'PART', 'Buffer', 'Process', 'Top_1', 'Object', 'Part_1', 'Work'];
/** Its clock has half a period of so many nanoseconds. */
const PLL = `extern module Pll(half)
  input reference: Clock
  output out: Clock
  model { out := clock(of: reference, ratio: 5.0 / half) }
end`;

export function randomDesign(seed: number) {
  const random = new Random(`design ${seed}`);
  for (;;) {
    try {
      return attempt(random, seed);
    } catch (error) {
      if (!(error instanceof Oscillates)) throw error;
    }
  }
}

function attempt(random: Random, seed: number) {
  const { shapes, declarations } = randomShapes(random);
  // A design of many clocks has narrow data, so that most registers can be a clock or a reset.
  const hasManyClocks = random.chance(0.3);
  const isDefined = random.chance(0.25);
  const pad = random.chance(0.15)
    ? { signal: { name: 'pad', shape: word(random.between(1, 3)) }, restsHigh: isDefined || random.chance(0.5) }
    : undefined;
  const side = random.chance(0.2) ? { name: 'side', shape: BOOL } : undefined;
  const size = hasManyClocks ? 1 : random.pick([1, 1, 2, 2, 3]);
  const plan: Plan = {
    random,
    pad,
    isDefined,
    hasLatches: seed % 4 === 2,
    size: 1,
    domains: hasManyClocks ? 3 : 1,
    shapes: hasManyClocks ? [...shapes.slice(0, 2), BOOL] : shapes,
  };
  const parts = [
    ...(random.chance(0.1) && !isDefined ? [sequencer(random)] : []),
    ...(random.chance(0.1) ? [relay(random, plan.shapes)] : []),
    ...(random.chance(hasManyClocks ? 0.3 : 0.05) ? [blackBox(random)] : []),
  ];
  const modules: Module[] = [];
  const unplaced = [...parts];
  const someChildren = (most: number) => times(modules.length && random.between(1, most), () => random.pick(modules));
  const firstName = random.between(0, CHILD_NAMES.length - 2);
  for (const name of CHILD_NAMES.slice(firstName, firstName + random.pick([0, 0, 0, 1, 1, 2])))
    modules.push(new ModuleMaker(name, plan, [...someChildren(1), ...unplaced.splice(0, random.between(0, 1))]));
  const children = [...modules.slice(-1), ...someChildren(2).slice(1), ...unplaced];
  const top = new ModuleMaker('Main', { ...plan, side, size, domains: hasManyClocks ? 4 : size }, children);
  declarations.push(...top.addExtras(new Random(`extras ${seed}`)));
  const judge = new Judge(top, pad);
  const isMade = !!side && seed % 2 === 1;
  if (isMade) declarations.push(PLL);
  const test = stimulus(random, judge, top, isMade, side, pad?.signal);
  const lines = [
    ...declarations,
    ...[...parts, ...modules, top].flatMap(({ lines }) => lines),
    `test "seed ${seed}" do`,
    ...test.map((line) => `  ${line}`),
    'end',
  ];
  return { text: `${lines.join('\n')}\n`, printed: judge.printed, isDefined };
}

/** Time is in nanoseconds. A clock starts low, and rises half way through its period. */
function stimulus(random: Random, judge: Judge, top: Module, isMade: boolean, side?: Signal, pad?: Signal) {
  const sideHalf = random.pick([2, 5, 7, 15]);
  const made = `Pll(${sideHalf}).new(reference: clk).out`;
  const lines = [
    side ? `dut = Main.new(side: ${isMade ? made : `clock(period: ${2 * sideHalf}.ns)`})` : 'dut = Main.new',
  ];
  let time = 0;
  const runTo = (end: number) => {
    while (time < end) {
      time++;
      judge.clock = BigInt(Math.floor(time / 5) % 2);
      if (side) judge.top.set(side, BigInt(Math.floor(time / sideHalf) % 2));
      if (time % 5 === 0 || (side && time % sideHalf === 0)) judge.settle();
    }
  };
  const observe = (chance: number) => {
    const shown = [...top.outputs, ...(pad ? [pad] : [])].filter((_, at) => at === 0 || random.chance(chance));
    for (const signal of shown)
      lines.push(`expect dut.${signal.name}.bits == 0x${judge.top.read(signal).toString(16)}`);
  };
  judge.powerOn(side);
  runTo(side ? Math.max(5, sideHalf) : 5);
  judge.inReset = false;
  judge.settle();
  observe(0);
  for (let round = 1; round <= ROUNDS; round++) {
    for (const input of top.inputs.filter(() => round === 1 || random.chance(0.6))) {
      const { bare, value } = constant(random, input.shape);
      lines.push(`dut.${input.name} := ${bare}`);
      judge.top.set(input, value);
    }
    if (judge.inReset || random.chance(0.06)) {
      judge.inReset = !judge.inReset;
      lines.push(`rst := ${judge.inReset}`);
    }
    judge.settle();
    observe(0.25);
    const [waits, count] = [random.chance(0.2), random.pick([1, 1, 1, 2, 5])];
    lines.push(waits ? `wait ${3 * count}.ns` : `step ${count}`);
    runTo(waits ? time + 3 * count : 10 * (Math.floor((time + 5) / 10) + count) - 5);
    observe(round === ROUNDS ? 1 : 0.5);
  }
  return lines;
}
