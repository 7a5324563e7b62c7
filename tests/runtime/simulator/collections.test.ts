import { reusingJavaScript } from '../../../runtime/simulator/javascript.js';
import { expect, test } from 'vitest';
import { cEngine } from '../../../runtime/simulator/c/engine.js';
import { compileFile, compileText, messagesOf, passTests } from '../../support/hdl.js';
import { testEachSeed } from '../../support/seeds.js';
import { LONG, testWith } from '../../support/tools.js';
import { checkCollections } from './random-collections.js';
import { outcome, runText } from './support.js';

const CASES = 'tests/runtime/simulator/cases/collections.hdl';
const inTest = (body) => `test "t" do\nvar q: Queue(UInt(8))\nvar m: Map(SInt(8), Vec(2, Bool))\n${body}\nend`;

testEachSeed('queues and maps do what arrays and `Map`s do: seed %i', { quick: 1, all: 16 }, (seed) =>
  checkCollections(seed, { fourState: seed % 4 === 3 }),
);

testWith(['cc'], 'the C engine does the same', async () => {
  for (const seed of [1, 2]) await checkCollections(seed, { engine: cEngine() });
});

test('the cases pass with four states, and without optimisation', LONG, async () => {
  await passTests(compileFile(CASES, { fourState: true }), { fourState: true });
  await passTests(compileFile(CASES, { optimise: false }));
});

test.each([
  ['q.shift', 'q.shift failed: the queue is empty'],
  ['q << 1; puts q[1]', "q[1] failed: the index is 1, and the queue's size is 1"],
  ['q[2 ** 32] := 1', "q[2 ** 32] failed: the index is 4294967296, and the queue's size is 0"],
  ['puts m[-3]', 'm[-3] failed: the map has no key -3'],
  ['m[4][0] := true', 'm[4] failed: the map has no key 4'],
  ['expect m.delete(5) == [0, 0]', 'm.delete(5) failed: the map has no key 5'],
  ['[q, q, q][random(3..3) + q.size] << 1', 'there is no queue or map at the index 3'],
])('%s fails the test at its line', async (body, message) => {
  const { failure } = await runText(inTest(body));
  expect([failure?.message, failure?.at?.line]).toEqual([message, 4]);
});

test('a build that is used again starts with nothing from the last seed', async () => {
  const [item] = compileText(
    inTest('for _ in 0...40\nq << random(1..9)\nm[q.last.signed] := [0, 1]\nend\nputs q[30], m.size'),
  ).tests;
  const reused = { engine: reusingJavaScript(), built: {} };
  for (const seed of [1, 2, 3]) expect(await outcome(item, { seed, ...reused })).toEqual(await outcome(item, { seed }));
});

test('a thread that only takes from a queue has no check to warn of', async () => {
  const { status, warnings } = await runText(inTest('fork { step 5; q.shift }\nstep'));
  expect([status, warnings]).toEqual(['passed', undefined]);
});

test('the limit is where the manual says, and what is given back is used again', LONG, async () => {
  const { failure, printed } = await runText(`proc churn
    var own: Queue(UInt(8192))
    for _ in 0...20
      own << 0
    end
  end
  test "reused" do
    for _ in 0...20_000
      churn
    end
    puts "reused"
    var q: Queue(UInt(8192))
    loop do
      q << 0
      puts q.size if q.size == 2 ** 16
    end
  end`);
  expect([failure?.reason, failure?.at?.line, printed]).toEqual(['limit', 14, ['reused', '65536']]);
  expect(failure?.message).toContain('more than 256 MB');
});

test('with four states a value keeps its unknown bits and their origin, and a key must be known', async () => {
  const run = (body) => outcome(compileText(inTest(body), { fourState: true }).tests[0], { fourState: true });
  const stored = await run('q << b"1x0z0011" << 7\nputs q.first.bin, q.last\nexpect q.shift == 131');
  expect(stored.printed).toEqual(['1x0z0011', '7']);
  expect(stored.failure?.message).toMatch(/an unknown comes from .*test\.hdl:4/);
  expect((await run('puts m.key?(b"1x")')).failure?.message).toContain('that a key is known');
});

test.each([
  ['module M\n var q: Queue(Bool)\nend\nM.new', 'a `Queue` belongs in a test'],
  ['module M\n sequencer { var q: Map(Bool, Bool) }\nend\nM.new', 'a `Map` belongs in a test'],
  ['reg r: Queue(Bool)', "only a test's `var` or a proc's parameter can be a Queue(Bool)"],
  ['var nested: Map(Bool, Queue(Bool))', 'n.times.map'],
  ['q << 256', 'truncation'],
  ['q := q', 'cannot be set at once'],
  ['expect q == q', 'cannot be compared'],
  ['other = q.dup', 'cannot be copied'],
  ['puts q', 'each element in a `for`'],
  ['m[1] = [0, 0]', 'm[1] := ...'],
  ['m << 1', 'm[key] := value'],
  ['q.first', 'unused-value'],
  ['proc p(x: Queue(Bool))\nend\np(q)', 'expected a Queue(Bool), but this is a Queue(UInt(8))'],
])('%j is refused', (body, message) => {
  expect(messagesOf(compileText(inTest(body)), 'error')).toContain(message);
});

test("a user's own `Queue`, `Map`, `File` and `print` keep their meanings", async () => {
  const { printed } = await runText(`bundle Queue(t)
    head: t
  end
  def Map(a, b) = a + b
  File = 4
  def print(x) = x + 1
  test "t" do
    var q: Queue(UInt(2))
    puts q, Map(1, 2), File, print(4)
  end`);
  expect(printed).toEqual(['{head: 0}', '3', '4', '5']);
});
