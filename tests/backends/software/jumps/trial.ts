/** Holds a random design that waits to the same results with jumps as without, and to judges that know no jumps. */
import assert from 'node:assert/strict';
import type { CompileOptions } from '../../../../compiler/compilation.js';
import { emit } from '../../../../compiler/emit.js';
import type { Test } from '../../../../compiler/ir/program.js';
import { COUNT_LIMIT } from '../../../../runtime/coverage/counts.js';
import { cEngine } from '../../../../runtime/simulator/c/engine.js';
import type { Selection } from '../../../../runtime/simulator/observer.js';
import type { RunOptions } from '../../../../runtime/simulator/options.js';
import { runTest } from '../../../../runtime/simulator/run.js';
import { Vcd } from '../../../../runtime/waveform/vcd.js';
import { compileText, messagesOf } from '../../../support/hdl.js';
import { Random } from '../../../support/random.js';
import { inFolder, run } from '../../../support/tools.js';
import { PLAIN_CYCLES, randomWaiting } from './random-waiting.js';

export const STEPPING: RunOptions = { speedups: { jumps: false } };
export const EAGER: RunOptions = { jumpAfter: 0, speedups: { backOff: false } };

export const WAITING_CHECKS = [
  'js',
  'paced',
  'four-state',
  'coverage',
  'pruned',
  'vcd',
  'c-engine',
  'iverilog',
] as const;
export type WaitingCheck = (typeof WAITING_CHECKS)[number];

/** All that a run shows, and how much of it was skipped. */
export async function observed(test: Test, options: RunOptions, selection?: Selection) {
  const [printed, dumped]: string[][] = [[], []];
  let skipped = 0;
  const write = (bytes: Uint8Array) => void dumped.push(Buffer.from(bytes).toString());
  const result = await runTest(test, {
    ...options,
    dump: selection && new Vcd({ write, read() {} }, selection),
    onPrint: ({ text }) => printed.push(text),
    onSkipped: (count) => {
      skipped = count;
    },
  });
  return { outcome: { ...result, printed, dump: dumped.join('') }, skipped };
}

function compiled(text: string, options: CompileOptions = {}) {
  const compilation = compileText(text, options);
  assert.equal(messagesOf(compilation, 'error'), '');
  return compilation;
}

function randomSelection(random: Random): Selection {
  const wanted = random.pick([/^part|busy/, /^busy$/, /^(n\d|total|go)/, /count0/, /./]);
  const first = random.between(0, 900);
  const cycles = random.pick([undefined, { first }, { first, last: first + random.pick([0, 1, 2, 400]) }]);
  return { wants: (_, { name, path }) => !!path && wanted.test(name), cycles, variables: true };
}

export async function checkWaiting(seed: number, check: WaitingCheck) {
  if (check === 'iverilog') return checkAgainstIcarus(seed);
  const [fourState, coverage] = [check === 'four-state', check === 'coverage' || check === 'pruned'];
  const [test] = compiled(randomWaiting(seed), { fourState, coverage: coverage ? 'own' : undefined }).tests;
  const tuneAfter = check === 'coverage' ? Infinity : 200;
  const options = { fourState, coverage, tuneAfter, copyBudget: seed % 3 === 0 ? 0 : undefined };
  const selection = check === 'vcd' ? randomSelection(new Random(seed)) : undefined;
  const jumping = check === 'paced' || (check === 'pruned' && seed % 2) ? { jumpAfter: 300 } : EAGER;
  const engine = check === 'c-engine' ? cEngine() : undefined;
  const stepped = await observed(test, { ...options, ...STEPPING }, selection);
  const jumped = await observed(test, { ...options, ...jumping, engine }, selection);
  // Past the limit, a count depends on when the run stopped counting it.
  for (const { counts } of check === 'pruned' ? [stepped.outcome, jumped.outcome] : [])
    for (const [point, tally] of counts!) counts!.set(point, { ...tally, count: Math.min(tally.count, COUNT_LIMIT) });
  assert.deepEqual(jumped.outcome, stepped.outcome);
  assert.equal(stepped.skipped, 0);
  return verdictOn(jumped);
}

function verdictOn({ skipped, outcome }: Awaited<ReturnType<typeof observed>>) {
  return skipped > outcome.cycles / 2 ? 'jumped' : 'mostly stepped';
}

async function checkAgainstIcarus(seed: number) {
  const source = randomWaiting(seed, true);
  const { tests, design } = compiled(source, { top: 'Waiting' });
  const names = [...source.matchAll(/#\{dut\.(\w+)\}/g)].map(([, name]) => `dut.${name}`);
  const bench = `module tb;
  reg clk = 0, rst = 1;
  Waiting dut(.clk(clk), .rst(rst), .go(1'b1), .pick(2'd1), .start(1'b0), .cycles(12'd0));
  initial begin
    repeat (${PLAIN_CYCLES + 1}) begin #1 clk = 1; #1 clk = 0; rst = 0; end
    $display("${names.map(() => '%0d').join(' ')}", ${names.join(', ')});
  end
endmodule`;
  const files = [...(await emit(design!, 'verilog')), { path: 'tb.v', text: bench }];
  const printed = inFolder(files, (folder) => {
    const sources = files.map(({ path }) => path).filter((path) => path.endsWith('.v'));
    assert.equal(run('iverilog', ['-g2005', '-DHDLC_ZERO_INIT', '-o', 'tb.vvp', ...sources], folder).stderr, '');
    return run('vvp', ['-n', 'tb.vvp'], folder).stdout;
  });
  const jumped = await observed(tests[0], EAGER);
  assert.deepEqual(jumped.outcome.printed, printed.trimEnd().split('\n'));
  return verdictOn(jumped);
}
