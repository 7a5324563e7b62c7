import { expect, test } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { prove } from '../../runtime/prover/prove.js';
import { runTest } from '../../runtime/simulator/run.js';
import { simulate } from '../../runtime/simulator/simulation.js';
import { compileText, sound } from '../support/hdl.js';
import { Random } from '../support/random.js';
import { run, scratchFolder, testWith } from '../support/tools.js';

type Cycle = Record<'a' | 'b' | 'c', boolean>;
/** Whether a property is true in the last of the cycles since the reset. */
type Meaning = (trace: Cycle[]) => boolean;

const within =
  (least: number, most: number): Meaning =>
  (trace) =>
    trace.every(({ a }, at) => !a || at + most >= trace.length || trace.slice(at + least).some(({ b }) => b));
const until =
  (inclusive: boolean): Meaning =>
  (trace) =>
    trace.every(({ a }, at) => !a || trace.at(-1)!.c || trace.slice(at, inclusive ? -1 : undefined).some(({ b }) => b));
const pair =
  (first: boolean, holds: (before: Cycle, now: Cycle) => boolean): Meaning =>
  (trace) =>
    trace.length === 1 ? first : holds(trace.at(-2)!, trace.at(-1)!);

const PROPERTIES: [string, Meaning][] = [
  ['!rose(a)', pair(true, (before, now) => before.a || !now.a)],
  ['!fell(a)', pair(true, (before, now) => !before.a || now.a)],
  ['stable([a, b])', pair(true, (before, now) => before.a === now.a && before.b === now.b)],
  ...[0, 1, 3, 4].map((most): [string, Meaning] => [`within(${most}, b, from: a)`, within(0, most)]),
  ['within(1..1, b, from: a)', within(1, 1)],
  ['within(2..5, b, from: a)', within(2, 5)],
  ['within(3...5, b, from: a)', within(3, 4)],
  ['holds_until(c, b, from: a)', until(false)],
  ['holds_until(c, b, from: a, inclusive: true)', until(true)],
];

const compile = (text: string, options = {}) => compileText(`require "std/properties"\n${text}`, options);
const moduleOf = (lines: string[]) => `module Top\ninput a, b, c: Bool\n${lines.join('\n')}\nend`;

function randomTrace(seed: number | string, length: number): Cycle[] {
  const random = new Random(seed);
  const [a, b, c] = [random.pick([0.1, 0.5, 0.9]), random.pick([0.1, 0.3, 0.7]), random.pick([0.6, 0.95])];
  return Array.from({ length }, () => ({ a: random.chance(a), b: random.chance(b), c: random.chance(c) }));
}

/** Counted from 1, or 0 if there is none. */
const firstFailure = (meaning: Meaning, trace: Cycle[]) =>
  trace.findIndex((_, at) => !meaning(trace.slice(0, at + 1))) + 1;

test('each property has its meaning in every cycle of random traces, each after a reset', () => {
  const outputs = PROPERTIES.map(([source], index) => `output p${index}: Bool = ${source}`);
  const simulation = simulate(sound(compile(moduleOf(outputs))).design!);
  const seen = new Set<string>();
  for (let seed = 0; seed < 40; seed++) {
    const trace = randomTrace(seed, 24);
    simulation.reset();
    trace.forEach((cycle, at) => {
      simulation.set(cycle);
      const wanted = PROPERTIES.map(([source, meaning]) => `${source} is ${+meaning(trace.slice(0, at + 1))}`);
      const found = PROPERTIES.map(([source], index) => `${source} is ${simulation.get(`p${index}`)}`);
      expect(found.join(), `seed ${seed}, cycle ${at}`).toBe(wanted.join());
      for (const each of wanted) seen.add(each);
      simulation.step();
    });
  }
  expect(seen.size).toBe(2 * PROPERTIES.length);
});

const bitsOf = (trace: Cycle[], name: keyof Cycle) =>
  trace
    .map((cycle) => +cycle[name])
    .toReversed()
    .join('');

testWith(['z3'], 'the prover breaks each property in the same cycle as a plain evaluator', async () => {
  for (let seed = 0; seed < 2; seed++) {
    const trace = randomTrace(`proof ${seed}`, 12);
    const { proofs } = sound(
      compile(`formal "a trace", depth: 12 do
        input a, b, c: Bool
        reg now: UInt(8) = 0
        now := now + 1
        ${(['a', 'b', 'c'] as const).map((name) => `assume ${name} == b"${bitsOf(trace, name)}"[now]`).join('\n')}
        ${PROPERTIES.map(([source]) => `assert ${source}`).join('\n')}
      end`),
    );
    const { claims } = await prove(proofs[0], { solver: 'z3' });
    const found = claims.map(({ source, verdict, example }) => [source, verdict === 'failed' ? example!.step : 0]);
    expect(Object.fromEntries(found)).toEqual(
      Object.fromEntries(PROPERTIES.map(([source, meaning]) => [source, firstFailure(meaning, trace)])),
    );
  }
});

testWith(['iverilog'], 'Icarus fails each assertion in the same cycle as a plain evaluator', async () => {
  const claims = PROPERTIES.map(([source], index) => `assert ${source} if which == ${index}`);
  const files = await emit(sound(compile(moduleOf(['input which: UInt(4)', ...claims]))).design!, 'verilog');
  const bench = `module bench;
    reg clk = 0, rst = 1;
    reg [15:0] a, b, c;
    reg [3:0] which;
    integer cycle = 0;
    Top top (.clk(clk), .rst(rst), .a(a[0]), .b(b[0]), .c(c[0]), .which(which));
    initial if ($value$plusargs("a=%b", a) & $value$plusargs("b=%b", b) & $value$plusargs("c=%b", c) & $value$plusargs("which=%d", which)) begin
      #1 clk = 1; #1 clk = 0; rst = 0;
      for (cycle = 1; cycle <= 16; cycle = cycle + 1) begin
        $display("cycle %0d", cycle);
        #1 clk = 1; #1 clk = 0; a = a >> 1; b = b >> 1; c = c >> 1;
      end
      $display("cycle 0");
    end
  endmodule`;
  const folder = scratchFolder([...files, { path: 'bench.v', text: bench }]);
  expect(run('iverilog', ['-g2005', '-o', 'bench.vvp', 'bench.v', 'Top.v'], folder).stderr).toBe('');
  PROPERTIES.forEach(([source, meaning], index) => {
    for (let seed = 0; seed < 3; seed++) {
      const trace = randomTrace(`${source} ${seed}`, 16);
      const inputs = (['a', 'b', 'c'] as const).map((name) => `+${name}=${bitsOf(trace, name)}`);
      const { stdout } = run('vvp', ['-n', 'bench.vvp', `+which=${index}`, ...inputs], folder);
      expect(stdout.match(/^cycle \d+$/gm)!.at(-1), source).toBe(`cycle ${firstFailure(meaning, trace)}`);
    }
  });
});

const watching = (steps: string) =>
  `test "t" do\nvar a, b: Bool\nalways { assert within(1..3, b, from: a) }\na := true\nstep\na := false\n${steps}\nend`;

test('`always` checks a test at every edge, and a failure has the line of its statement', async () => {
  const { failure } = await runTest(sound(compile(watching('step 9'))).tests[0]);
  expect(failure).toMatchObject({ cycle: 4, at: { file: 'test.hdl', line: 4 } });
});

test.each([
  ['', false, 1],
  ['step', true, 1],
  ['step; b := true; step', false, 0],
])('a window that is open at the end gets a warning: after `%s`', async (steps, fourState, count) => {
  const { status, warnings = [] } = await runTest(sound(compile(watching(steps), { fourState })).tests[0], {
    fourState,
  });
  expect(status).toBe('passed');
  expect(warnings.map(({ code, span }) => [code, span?.line])).toEqual(Array(count).fill(['unchecked', 4]));
});

test.each([
  ['assert within(3, a, from: a)', 'must be checked in every cycle'],
  ['expect holds_until(a, a, from: a)', 'must be checked in every cycle'],
  ['always { assert within(3...3, a, from: a) }', 'is not empty'],
  ['always { assert within(-1, a, from: a) }', 'is not empty'],
  ['always { assert a } if a', 'cannot be a step'],
  ['fork { always { assert a } }', 'cannot be a step'],
  ['kept = a; step; always { assert kept }', 'at one moment'],
  ['always { a := true }', 'only the steps of a test'],
  ['var m: Map(Bool, Bool); always { m[true] := true }', 'belongs in the steps of a test'],
  ['always { assert within(a, a, from: a) }', 'compile time'],
])('a test may not say `%s`', (line, words) => {
  const { diagnostics } = compile(`test "t" do\nvar a: Bool\n${line}\nend`);
  expect(diagnostics[0]).toMatchObject({ message: expect.stringContaining(words), span: { line: 4 } });
});
