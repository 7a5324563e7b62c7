import { expect, test } from 'vitest';
import { elaborate } from '../../compiler/elaborate/index.js';
import { printDesign } from '../../compiler/ir/print.js';
import { DEFAULT_LIMITS } from '../../compiler/source/limits.js';
import { parse } from '../../compiler/syntax/parse.js';
import { diskFiles } from '../../runtime/files/disk.js';
import { cEngine } from '../../runtime/simulator/c/engine.js';
import { runTest } from '../../runtime/simulator/run.js';
import { compileFile, compileText, messagesOf, passTests, sound } from '../support/hdl.js';
import { testEachSeed } from '../support/seeds.js';
import { LONG, testWith } from '../support/tools.js';
import { checkCalls } from './trials.js';

testEachSeed('nothing that was acknowledged is lost or doubled, for seed %i', { quick: 4, all: 12 }, (seed) =>
  checkCalls(seed, { optimise: seed % 4 !== 0 }),
);

testWith(['cc'], 'nor is it on the C engine', () => checkCalls(1, {}, { engine: cEngine() }));

test('calls take turns in four states too', LONG, () =>
  passTests(compileFile('tests/elaborate/cases/calls.hdl', { fourState: true }), { fourState: true }),
);

const DESIGN = `require "std/fifo"
channel Tally
  input amount: UInt(4) = 0
  output reg total: UInt(8) = 0
  total := total + amount
  def add(n)
    amount := n
  end
end
module User(queue, tally)
  input p, q: Bool
  input mode: UInt(2)
  output a, b: Bool = false
  _used = [p, q, mode].map(&:bits).sum
  BODY
end
module Top
  input p, q: Bool
  input mode: UInt(2)
  queue = Fifo(UInt(4), 2).new
  user = User(queue, Tally.new).new(p: p, q: q, mode: mode)
  output seen: UInt(8) = cat(user.a, user.b, queue.count, queue.out)
end`;

const HALVED = 'reg half: Bool = false; half := !half; domain(clock: half.as(Clock))';
const [FIRST, SECOND] = ['queue.write(1) { a := true }', 'queue.write(2) { b := true }'];

test.each([
  [false, `if p then ${FIRST} elsif q then ${SECOND} end`],
  [false, `${FIRST} if p; ${SECOND} if q && !p`],
  [false, `${FIRST} if mode == 0; ${SECOND} if mode == 1`],
  [false, `case mode when 0 then ${FIRST} when 1 then ${SECOND} end`],
  [false, `${FIRST} if p; queue.read { b := true } if q`],
  [false, `sequencer { loop { ${FIRST}; step; ${SECOND}; step } }`],
  [false, `sequencer { loop { queue.write(3); queue.write(4) } }`],
  [false, `sequencer { loop { ${FIRST} if p; ${SECOND} unless p } }`],
  [false, `reg n: UInt(2) = 0; sequencer { loop { ${FIRST} if n == 0; ${SECOND} if n == 1 && q; n := mode } }`],
  [true, `reg n: UInt(2) = 0; sequencer { loop { ${FIRST} if n == 0; n := mode; ${SECOND} if n == 1 } }`],
  [true, `sequencer { if p then step; ${FIRST} end; ${SECOND} unless p }`],
  [true, `${FIRST} if p; ${SECOND} if q`],
  [true, `sequencer { loop { ${FIRST} if p; ${SECOND} } }`],
  [true, `sequencer { loop { ${FIRST}; step; ${SECOND} } }`],
  [true, `domain(reset: q) { reg n: Bool = false; queue.read { n := !n }; a := n }`],
])('logic is added only where a call may be refused (%s): %s', (isAdded, body) => {
  const text = DESIGN.replace('BODY', body);
  const { design } = elaborate('test.hdl', { text, files: diskFiles(), include: [], limits: DEFAULT_LIMITS, parse });
  expect(/(\b|_)turn/.test(printDesign(design!))).toBe(isAdded);
});

test.each([
  ['tally.add(1) if p; tally.add(2) if q', 'one is lost'],
  ['sequencer { tally.add(1); tally.add(2) }', 'one is lost'],
  [`${FIRST} if p && q; ${SECOND} if p`, 'never gets its turn'],
  [`sequencer { queue.write(3) { ${FIRST} } }`, 'never gets its turn'],
  [`sequencer { queue.write(3) { step; ${FIRST} } }`, undefined],
  ['sequencer { queue.write(3) { queue.write(4) } }', undefined],
  ['domain(edge: :fall) { sequencer { queue.write(1) } }', 'another clock'],
  [`${HALVED} { reg n: Bool = false; queue.read { n := !n }; a := n }`, 'another clock'],
  [`reg n: Bool = false; a := n; ${HALVED} { queue.read { n := !n } }`, undefined],
  [`${FIRST}; queue.push := false if p`, 'overrides a call'],
  [`sequencer { ${FIRST}; queue.push := false }`, 'overrides a call'],
  [`queue.push := false; ${FIRST} if p`, undefined],
  [`${FIRST} if p; queue.push := q unless p`, undefined],
  [`sequencer { ${FIRST}; step; queue.push := q }`, undefined],
  ['tally.add(1) if p; tally.add(2) unless p', undefined],
  ['sequencer { loop { tally.add(1); step; tally.add(2); step } }', undefined],
])('calls that cannot take turns get a warning: %s', (body, words) => {
  const { diagnostics } = sound(compileText(DESIGN.replace('BODY', body)));
  const expected = words ? [{ code: 'lost-call', message: expect.stringContaining(words) }] : [];
  expect(diagnostics).toMatchObject(expected);
});

test.each([
  ['fork { tally.add(1) }; step; tally.add(2)', true],
  ['tally.add(1); tally.amount := 0', true],
  ['tally.add(1); step; tally.amount := 0', false],
  ['for n in 1..2 do tally.add(n) end', true],
  ['fork { tally.add(1) }; join; tally.add(2)', true],
  ['fork { tally.add(1); step }; join; tally.add(2); wait 10.ns; tally.add(3)', false],
])('and so do those of a test: %s', (body, warns) => {
  const source = `${DESIGN.replace('BODY', '')}\ntest "t" do\ntally = Tally.new\n${body.replace(' do ', '\n')}\nend`;
  expect(messagesOf(sound(compileText(source))).includes('lost-call')).toBe(warns);
});

test.each([
  ['DualMemory(UInt(4), 2)', 'link.winc.write(1) { ran := true }', 'link.waddr.write(1, 2)'],
  ['Handshake(UInt(4))', 'link.read { ran := true }', 'link.write(1)'],
])('a test fails if it changes the answer that a %s gave', async (channel, first, second) => {
  const lines = ['require "std/fifo"', 'require "std/memory"', 'test "t" do', 'var ran: Bool', `link = ${channel}.new`];
  const { tests } = sound(compileText([...lines, first, second, 'end'].join('\n')));
  const { failure } = await runTest(tests[0]);
  expect(failure).toMatchObject({ message: expect.stringContaining('changed the answer'), at: { line: 6 } });
});

test.each([
  ['Fifo(Bool, 2).new(clk: slow)', 'link.write(1)', true],
  ['Fifo(Bool, 2).new', 'domain(clock: slow) { link.write(1) }', true],
  ['AsyncFifo(Bool, 2).new(read_clk: slow)', 'link.write(1); link.read { nil }', true],
  ['Wrapped.new(clk: slow)', 'link.ask', true],
  ['Tally.new(clk: slow)', 'link.add', true],
  ['AsyncFifo(Bool, 2).new(read_clk: slow)', 'link.write(1); domain(clock: slow) { link.read { nil } }', false],
  ['Fifo(Bool, 2).new(clk: clock(period: 10.ns))', 'link.write(1)', false],
  ['Wrapped(true).new(clk: slow)', 'link.ask', false],
])('a test that calls %s on the wrong clock gets a warning: %s', (channel, calls, warns) => {
  const source = `require "std/fifo"
require "std/cdc"
module Late
  input x: Bool
  output y: Bool = delay(x)
end
channel Wrapped(crosses = false)
  input request: Bool = false
  output answer: Bool = crosses ? synchronize(request) : Late.new(x: request).y
  def ask
    request := true
    yield if answer
  end
end
channel Tally
  input put: Bool = false
  output reg total: UInt(4) = 0
  proc count()
    total := total + put
  end
  sequencer { loop { count() } }
  def add
    put := true
    yield
  end
end
test "t" do
  slow = clock(period: 70.ns)
  link = ${channel}
  ${calls}
end`;
  expect(messagesOf(sound(compileText(source))).includes('another clock than')).toBe(warns);
});
