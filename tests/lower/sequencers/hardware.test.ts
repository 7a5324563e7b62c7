import { expect, test } from 'vitest';
import { projectBody, readsOf } from '../../../compiler/ir/body.js';
import { forEachModuleExpr, topOf } from '../../../compiler/ir/module.js';
import { forEachExpr } from '../../../compiler/ir/traverse.js';
import { simulate } from '../../../runtime/simulator/simulation.js';
import { compileFile, compileText, messagesOf, passTests } from '../../support/hdl.js';
import { compiled, outcome } from '../source.js';

test('the cases pass', () => passTests(compileFile('tests/lower/sequencers/cases.hdl')));

const around = (body: string, before = '') => `${before}
module M
  input c: UInt(16)
  output reg y: UInt(16) = 0
  job = sequencer do
${body}
  end
end`;

const built = (body: string, before?: string) => topOf(compiled(around(body, before)).design!);
const registers = (body: string) =>
  built(body).signals.flatMap(({ name, kind }) => (kind === 'register' ? [name] : []));

test('only a value that lives across a pause gets a register', () => {
  const names = registers('brief = c + 1\n var local: UInt(16) = brief\n kept = local ^ y\n step\n y := kept');
  expect(names.sort()).toEqual(['job_state', 'kept', 'y']);
});

test('an index that cannot change over a pause needs no copy', () => {
  const body = 'for i in 0...4\n y[i] := later(c[i] ^ c[5])\n end';
  const { signals } = built(body, 'def later(bit)\n step\n bit\nend');
  expect(
    signals
      .filter(({ kind }) => kind === 'register')
      .map(({ name }) => name)
      .join(),
  ).toMatch(/^y,job_state,i,(bit|c_held)$/);
});

test('long pauses share one counter', () => {
  const { signals } = built('step 1000\n y := 1\n step 5\n step c[3..0]');
  expect(signals.filter(({ name }) => name.includes('timer'))).toMatchObject([{ width: 10 }]);
});

test('a recursive call saves only what is read after it', () => {
  const proc =
    'proc f(n: UInt(4), m: UInt(16)) -> UInt(16), depth: 8\n return m if n == 0\n f(n -% 1, m +% 1) +% n\nend';
  expect(built('y := f(c[2..0], c)', proc).memories).toMatchObject([
    { name: 'job_f_n_stack', width: 4, depth: 8 },
    { name: 'job_f_return' },
  ]);
});

test('states are named after what they do, and the graph lists their transitions', () => {
  const { enums, signals, stateMachines } = built('step\n wait_until c == 1\n step 9');
  expect(enums[0].members.map(({ name }) => name)).toEqual(['start', 'test_c', 'finish', 'done']);
  expect(signals.find(({ name }) => name === stateMachines![0].register)?.path).toEqual(['job', 'state']);
  expect(stateMachines![0].states[1].transitions).toMatchObject([
    { to: 'finish', conditions: [{ holds: true, at: { line: 7 } }] },
    { to: 'test_c', conditions: [{ holds: false, at: { line: 7 } }] },
  ]);
});

test.each([
  ['a loop with no end', 'loop { y := y + c }', 1],
  ['a loop that begins with a wait', 'loop do\n wait_until c == 1\n y := 1\n step\n y := 2\n step\n end', 2],
  ['arms that end alike', 'if c == 1\n step\n y := y + 1\n else\n y := 0\n step\n y := y + 1\n end', 3],
  ['arms that end differently', 'if c == 1\n step\n y := y + 1\n else\n step\n y := y + 2\n end', 4],
  ['a row of pauses', '40.times { step }\n y := 1', 42],
])('%s keeps only the states that differ', (_, body, count) => {
  expect(built(body).stateMachines![0].states).toHaveLength(count);
});

test('a sequencer that begins in its loop is not alive before its first edge', () => {
  const text =
    'module M\n output reg y: UInt(4) = 0\n job = sequencer { loop { y := y + 1 } }\n output alive: Bool = job.alive?\nend';
  const simulation = simulate(compiled(text).design!);
  const alive = () => simulation.get('alive');
  expect([alive(), simulation.step() && alive(), simulation.set('rst', 1).step() && alive()]).toEqual([0, 1, 0]);
});

test('what is written before it is read has no reset', () => {
  const { processes } = built('var kept: UInt(16) = c\n step 9\n y := kept');
  const reset = processes.flatMap((process) => (process.kind === 'clocked' ? process.onReset : []));
  expect(reset.map(({ target }) => target).sort()).toEqual(['job_state', 'y']);
});

test.each([
  ['optional pauses', (n: number) => `${n}.times do |i|\n y := y + c\n step if c[i % 16]\n end`],
  ['early exits', (n: number) => `loop do\n ${n}.times do |i|\n y := y + c\n finish if y == i\n end\n end`],
  ['choices in one cycle', (n: number) => `${n}.times { |i| y := y + i if y[i % 16] }`],
])('logic for %s grows with the program, not with its paths', (_, program) => {
  const [small, large] = [100, 400].map((count) => {
    const { design } = compiled(around(program(count)));
    const nodes = new Set<never>();
    forEachModuleExpr(topOf(design!), (root) => forEachExpr(root, () => {}, nodes));
    return nodes.size;
  });
  expect(large / small).toBeLessThan(4.5);
});

test('nothing is driven, written or printed in reset', () => {
  const text = `module M
    output driven: Bool = false
    output reg plain: UInt(2)
    output word: UInt(2)
    mem m: Vec(1, UInt(2))
    word := m[0]
    sequencer do
      driven := true
      plain := 3
      m[0] := 3
      puts "ran"
    end
  end`;
  const simulation = simulate(compiled(text).design!).set('rst', 1).step(3);
  const seen = () => [...['driven', 'plain', 'word'].map((name) => simulation.get(name)), ...simulation.printed];
  expect(seen()).toEqual([0, 0, 0]);
  simulation.set('rst', 0);
  expect(seen()).toEqual([1, 0, 0]);
  simulation.step(2);
  expect(seen()).toEqual([0, 3, 3, 'ran']);
});

test('a sequencer in a domain with no reset runs once after power-on', () => {
  const text =
    'module M\n domain(reset: nil)\n output reg y: UInt(4), init: 1\n sequencer { for i in 0...3; y := y + 2; end }\nend';
  expect(simulate(compiled(text).design!).step(9).get('y')).toBe(7);
});

test('an overflow that nothing reads fails the simulation at the call', async () => {
  const proc = 'proc f(n: UInt(4)), depth: 3\n  f(n)\nend';
  const { failure } = await outcome(`${around('f(1)', proc)}\ntest "t" do\n dut = M.new\n step 9\nend`);
  expect(failure).toMatchObject({
    message: expect.stringContaining('more than 3 calls of f'),
    at: { line: 2 },
    cycle: 4,
  });
});

test('hardware cannot call an extern def', () => {
  const host = 'extern def f(x: UInt(16)) -> UInt(16)\n js "return x"\nend';
  expect(messagesOf(compileText(around('y := f(c)', host)))).toContain('error[unsupported]: `f` is an `extern def`');
});

test("neither the timer nor a read's address waits for a condition that cannot change it", () => {
  const { design } = compiled(`module M
    input go: Bool
    input at: UInt(4)
    output reg y: UInt(8) = 0
    mem words: Vec(16, UInt(8)) = [5, 6]
    job = sequencer(go) do
      word = words.read(at)
      step 9
      y := word
    end
  end`);
  const { processes } = topOf(design!);
  const readsFor = (target: string) => [
    ...readsOf(processes.flatMap(({ body }) => projectBody(body, new Set([target])))),
  ];
  expect(readsFor('job_timer').sort()).toEqual(['job_state', 'job_timer']);
  expect(readsFor('word')).toContain('at');
});
