import { deepStrictEqual, strictEqual } from 'node:assert';
import type { Test } from '../../../compiler/ir/program.js';
import { crosscheck } from '../../../runtime/crosscheck/index.js';
import type { CrosscheckTool } from '../../../runtime/crosscheck/index.js';
import { Random } from '../../support/random.js';
import { compiled, outcome } from '../source.js';
import { randomProgram } from './generate.js';
import { Interpreter } from './interpret.js';
import { LISTS, REGISTERS, showModule } from './syntax.js';

const CYCLES = 150;

/** A random program with a test that prints all its state on every cycle, and the lines that it must print. */
export function hardwareTrial(seed: number) {
  const program = randomProgram(seed, seed % 4 !== 0);
  const { driven } = program;
  const random = new Random(`stimulus ${seed}`);
  const judge = new Interpreter(program);
  const stimulus: number[] = [];
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    const [noise, go, halt] = [random.between(0, 255), random.chance(0.6), random.chance(0.01)];
    stimulus.push(noise + 256 * Number(go) + 512 * Number(halt));
    judge.signals.get('noise')!.value = noise;
    const first = judge.said.length;
    judge.edge(driven ? go : cycle === 0, driven && halt);
    if (driven) judge.said.splice(first, 0, `wired ${judge.wired ?? 99}`);
    const registers = Object.keys(REGISTERS).map((name) => judge.signals.get(name)!.value);
    const status = [judge.alive, judge.overflowed].map(Number);
    judge.said.push([...registers, ...judge.lists.vec, ...judge.lists.ram, ...status].join(' '));
  }
  const elements = Object.entries(LISTS).flatMap(([name, list]) => list.map((_, index) => `${name}[${index}]`));
  const shown = [...Object.keys(REGISTERS), ...elements, 'alive.bin', 'overflowed.bin'].map((name) => `#{dut.${name}}`);
  const drive = ['dut.noise := bits[7..0]', 'dut.go := bits[8]', 'dut.halt := bits[9]', 'puts "wired #{dut.wired}"'];
  const test = [
    `test "seed ${seed}" do`,
    '  dut = Random.new',
    `  for bits in Vec(${CYCLES}, UInt(10)).of([${stimulus.join(', ')}])`,
    ...[...(driven ? drive : []), 'step', `puts "${shown.join(' ')}"`].map((line) => `    ${line}`),
    '  end',
    'end',
  ];
  return { source: `${showModule(program)}\n${test.join('\n')}\n`, expected: judge.said };
}

export async function checkSimulation(seed: number, fourState = false) {
  const { source, expected } = hardwareTrial(seed);
  const { failure, printed } = await outcome(source, { fourState });
  strictEqual(failure?.message, undefined, `seed ${seed}: ${failure?.message}`);
  const line = expected.findIndex((text, index) => printed[index] !== text);
  deepStrictEqual(printed, expected, `seed ${seed}: line ${line} is ${printed[line]}, not ${expected[line]}`);
}

/** The tools must match our simulator on every port, which `checkSimulation` holds to the interpreter. */
export async function checkTools(seeds: readonly number[], tools: readonly CrosscheckTool[]) {
  const tests: Test[] = seeds.map((seed) => compiled(hardwareTrial(seed).source).tests[0]);
  for (const { test, tools: outcomes } of await crosscheck(tests, tools)) {
    strictEqual(outcomes.length, tools.length);
    for (const { status, message } of outcomes) strictEqual(status, 'agreed', `${test.name}: ${message}`);
  }
}
