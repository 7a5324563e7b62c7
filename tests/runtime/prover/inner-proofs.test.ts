import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emit } from '../../../compiler/emit.js';
import { prove } from '../../../runtime/prover/prove.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { compileText, sound } from '../../support/hdl.js';
import { scratchFolder, testWith } from '../../support/tools.js';

const tick = (block: string) => `
module Tick(n)
  input en: Bool
  reg count: UInt(4) = 0
  count := count == n ? 0 : count + 1 if en
  output last: Bool = count == n
  finish if count == 1
${block}
end
`;
const top = (block = '') => `
module Top
  input a: Bool
  ticks = [5, 5, 2].map { |n| Tick(n).new(en: a) }
  domain(async: true) { Tick(5).new(en: a) }
  output y: Bool = ticks.all?(&:last)
${block}
end
`;
const formal = (body: string, title = 'p') => `formal "${title}", depth: 8 do\n${body}\nend`;
const messages = (text: string) => compileText(text).diagnostics.map(({ code, message }) => `${code}: ${message}`);

test('a block in a module is one proof for each way that the module is built', () => {
  const { proofs } = sound(compileText(tick(formal('assert count <= n')) + top()));
  expect(proofs.map(({ name }) => name)).toEqual(['Tick(5): p', 'Tick(2): p', 'Tick(5) (async: true): p']);
});

test('it leaves nothing in the design', async () => {
  const block = formal('input k: Bool\nreg seen: Bool = false\nseen := k\nassume seen\nassert count <= n');
  const verilog = (text: string) => emit(sound(compileText(text)).design!, 'verilog');
  const blank = block.replace(/.+/g, '');
  expect(await verilog(tick(block) + top(formal('assert ticks[0].count < 9')))).toEqual(
    await verilog(tick(blank) + top()),
  );
});

test('one that no build comes to gets a warning', () => {
  const warning = 'vacuous: this proof does not run, since nothing here builds Tick with it';
  expect(messages(tick(formal('assert last')))).toEqual([warning]);
  expect(messages(tick(`if n > 9\n${formal('assert last')}\nend`) + top())).toEqual([warning]);
});

test.each([
  ['count := 0', 'direction: a `formal` block may read `count`, but not drive it'],
  ['sequencer { count := 0 }', /^(direction|multiple-drivers)/],
  ['list.pop', /^rebind/],
  [formal('assert last', 'inner'), /^misplaced/],
  ['finish', /^misplaced/],
])('it cannot change its module: %s', (body, wanted) => {
  expect(messages(tick(`list = [1]\n${formal(body)}`) + top())[0]).toMatch(wanted);
});

test.each([
  [
    'output y: Bool = false\nproc raise_y()\ny := true\nend',
    'sequencer { raise_y() }',
    'may read `y`, but not drive it',
  ],
  ['inout p: Bool', 'p := true', 'may read `p`, but not drive it'],
  ['inout p: Bool', 'pullup(p)', 'may read `p`, but not drive it'],
  ['job = sequencer { step }', 'job.reset', "cannot reset its module's sequencer"],
])('nor can it change `%s` with `%s`', (part, body, rule) => {
  expect(messages(`module M\n${part}\n${formal(body)}\nend`)).toEqual([`direction: a \`formal\` block ${rule}`]);
});

test('two of one name, and one in a module that is given a channel, are refused', () => {
  expect(messages(tick(`2.times do\n${formal('assert last')}\nend`) + top())[0]).toMatch(/^duplicate/);
  const user = `channel C\nend\nmodule User(c)\n${formal('cover true')}\nend\nmodule Top\nUser(C.new).new\nend`;
  expect(messages(user)).toEqual(['misplaced: User is given a channel, so it cannot be proved alone']);
});

testWith(['z3'], 'its inputs are free, its assumptions granted, and a `finish` hides nothing', async () => {
  const blocks = [
    formal('assert count != 3'),
    formal('input k: UInt(4)\nassume k == 2\nassume count < k || !en\nassert count != 3', 'q'),
  ];
  const deep = formal('assert ticks[2].count <= 2\nassert ticks[0].count <= 2');
  const text = tick(blocks.join('\n')) + top(deep);
  const folder = scratchFolder([{ path: 'a.hdl', text }]);
  const verdicts: Record<string, string> = {};
  for (const proof of sound(compileText(text)).proofs) {
    const { claims } = await prove(proof, { solver: 'z3' });
    verdicts[proof.name] = claims.map(({ verdict }) => verdict).join();
    for (const { example, source } of claims.filter(({ verdict }) => verdict === 'failed')) {
      const [trace] = sound(compileText(example!.source('a.hdl'), {}, join(folder, 'trace.hdl'))).tests;
      expect((await runTest(trace)).failure?.source).toBe(source);
    }
  }
  expect(verdicts).toEqual({
    'Tick(5): p': 'failed',
    'Tick(5): q': 'proved',
    'Tick(2): p': 'proved',
    'Tick(2): q': 'proved',
    'Tick(5) (async: true): p': 'failed',
    'Tick(5) (async: true): q': 'proved',
    'Top: p': 'proved,failed',
  });
});
