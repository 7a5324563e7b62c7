import { expect, test } from 'vitest';
import { emitted } from '../hdl/emitted.js';

const ring = (count: string, start = '0') =>
  emitted(
    'verilog',
    `module M
      input go: Bool
      input x: UInt(3)
      reg at: UInt(3) = ${start}
      mem words: Vec(5, UInt(3))
      words[at] := x
      output y: UInt(3) = words.read(at, mode: :new)
      ${count}
    end`,
  )['M.v'];

const guardsIn = (text: string) => text.match(/< 3'd5/g)?.length ?? 0;

test.each([
  'at := at == 4 ? 0 : at +% 1 if go',
  'at := at != 0 ? at -% 1 : 4',
  'at := at + 1 if at != 4',
  'if at == 4\n at := 2\n else\n at := at + 1\n end',
])('a pointer that stays inside its memory needs no guard: %s', (count) => {
  expect(guardsIn(ring(count))).toBe(0);
});

test.each([
  ['at := at + 1'],
  ['at := at == 5 ? 0 : at +% 1'],
  ['at := at == 4 ? at +% 1 : 0'],
  ['at := at == 4 ? 0 : at +% 2'],
  ['at := at == 4 ? 0 : at -% 1'],
  ['at := at == 0 ? 5 : at -% 1'],
  ['at := x == 4 ? 0 : at +% 1'],
  ['at := x if go'],
  ['at[2] := true if go', '1'],
  ['at := at == 4 ? 0 : at +% 1', '6'],
  ['at := at == 4 ? 0 : at +% 1', '0, init: 7'],
])('a pointer that may leave its memory keeps both guards: %s, from %s', (count, start?) => {
  expect(guardsIn(ring(count, start))).toBe(2);
});

test('a state register keeps its codes only where it has three or four', () => {
  const isKept = (pauses: number) => {
    const steps = Array.from({ length: pauses }, (_, n) => `y := ${n}\n step\n`).join('');
    const source = `module M\n output reg y: UInt(4) = 0\n sequencer do\n loop do\n ${steps} end\n end\nend`;
    return emitted('verilog', source)['M.v'].includes('(* fsm_encoding = "none" *)');
  };
  expect([2, 3, 4, 5].map(isKept)).toEqual([false, true, true, false]);
});
