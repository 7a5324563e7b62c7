import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emit } from '../../../compiler/emit.js';
import { recordTest } from '../../../runtime/crosscheck/record.js';
import { replayAll } from '../../../runtime/crosscheck/session.js';
import { CROSSCHECK_TOOLS } from '../../../runtime/crosscheck/outcome.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { CACHE, PROGRAMS } from '../../runtime/crosscheck/support.js';
import { compileFile, compileText, messagesOf, passTests, sound } from '../../support/hdl.js';
import { ROOT, testWith } from '../../support/tools.js';
import { designOf, emitted } from './emitted.js';
import { VERILOG_LINTERS, lintVerilog, lintVhdl } from './lint.js';

const CASES = 'tests/elaborate/cases/latches.hdl';
const inModule = (body) => `module Top\n  input open: Bool\n  input d: UInt(4)\n${body}\nend\n`;
const PLAIN = inModule('output latch q: UInt(4)\nq := d if open');

testWith(PROGRAMS, 'latches and a gated clock do the same in every output', async () => {
  const gated = compileFile('stdlib/tests/cdc.hdl').tests.filter(({ name }) => name.includes('gated clock'));
  expect(gated).toHaveLength(1);
  const recordings = [];
  for (const each of [...compileFile(CASES).tests, ...gated])
    recordings.push((await recordTest(each, true, {})).recording);
  const outcomes = await replayAll(recordings, CROSSCHECK_TOOLS, { cache: CACHE });
  expect(outcomes.flat().filter(({ status }) => status !== 'agreed')).toEqual([]);
});

testWith([...VERILOG_LINTERS, 'ghdl'], 'synthesis makes one latch for each bit, and no loop', () => {
  const source = readFileSync(join(ROOT, CASES), 'utf8');
  // `word` has 35 bits that a position of five bits can reach, and four more.
  for (const [top, bits] of Object.entries({ Plain: 8, Parts: 35 + 4 + 4 + 12 + 4 })) {
    const { design } = sound(compileText(source, { top }));
    const synthesis = `proc; techmap; opt_clean; select -assert-count ${bits} t:$_DLATCH_P_; select -assert-none t:*DFF*`;
    expect(lintVerilog(design, { synthesis }) + lintVhdl(design)).toBe('');
  }
});

test("a latch's data does not go through its enable", () => {
  const text = emitted('verilog', inModule('output latch q: UInt(4)\nq := open ? d + 1 : q'))['Top.v'];
  expect(text).toContain("assign q_data = d + 4'd1;");
  expect(text).toContain('if (open_settled) q <= q_data_settled;');
});

test('a schematic shows a latch, and only a design with one needs the second version of YAML', async () => {
  expect((await emit(designOf(PLAIN), 'svg'))[0].text).toContain('latch, 4 bits');
  expect((await emit(designOf(PLAIN), 'yaml'))[0].text).toContain('version: 2');
  expect((await emit(designOf(PLAIN.replace('latch', 'reg')), 'yaml'))[0].text).toContain('version: 1');
});

test('with four states, a latch is unknown until it has been open', async () => {
  await passTests(compileFile(CASES, { fourState: true }), { fourState: true });
  const { tests } = sound(compileText(`${PLAIN}test "t" do\n  expect Top.new.q == 0\nend\n`, { fourState: true }));
  expect((await runTest(tests[0], { fourState: true })).failure?.message).toMatch(/the latch \S*q .*has not been open/);
});

test('a latch that never settles fails the test', async () => {
  const source = `${inModule('output latch q: UInt(4)\nq := q + 1 unless open')}test "t" do\n  Top.new\n  step\nend\n`;
  expect((await runTest(sound(compileText(source)).tests[0])).failure?.message).toMatch(/latches.*oscillate/);
});

test.each([
  [inModule('output latch q: UInt(4) = 0'), 'a latch has no reset value'],
  [inModule('output latch q: UInt(4)\nsequencer do\nq := d\nend'), 'a sequencer cannot drive the latch `q`'],
  [inModule('sequencer do\nlatch q: Bool\nend'), 'a latch cannot be declared in a sequencer'],
  ['test "t" do\n  latch q: Bool\nend\n', 'a latch cannot be declared in a test'],
  [inModule('always_latch begin'), 'declare `latch q: Type`'],
])('a misplaced latch is refused: %#', (source, message) => {
  expect(messagesOf(compileText(source), 'error')).toContain(message);
});
