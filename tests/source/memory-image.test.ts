import { expect, test } from 'vitest';
import { parseMemoryImage } from '../../compiler/source/memory-image.js';
import { run, scratchFolder, testWith } from '../support/tools.js';

const IMAGE = '// head\nDE_ad be/* in\nside */EF\n@6 1//tail\n@4\n\tFfff';

testWith(['iverilog', 'vvp'], 'an image holds what $readmemh reads from it', () => {
  const bench = `module t; reg [15:0] m [0:6]; integer i; initial begin
    for (i = 0; i < 7; i = i + 1) m[i] = 0;
    $readmemh("m.hex", m);
    for (i = 0; i < 7; i = i + 1) $display("word %0d", m[i]);
  end endmodule`;
  const folder = scratchFolder([
    { path: 'm.hex', text: IMAGE },
    { path: 't.v', text: bench },
  ]);
  run('iverilog', ['-o', 't', 't.v'], folder);
  const words = [...run('vvp', ['t'], folder).stdout.matchAll(/^word (\d+)/gm)].map((found) => BigInt(found[1]));
  expect(parseMemoryImage({ path: 'm.hex', text: IMAGE }, 16)).toEqual(words);
});

test('a binary image has hexadecimal addresses, and unknown digits are zero', () => {
  const words = parseMemoryImage({ path: 'm.bin', text: '1x_1Z @A 11' }, 2);
  expect(words).toEqual([10n, ...Array(9).fill(0n), 3n]);
});

test.each([
  [16, '00\n 1g', 'syntax', 2, 3],
  [2, '012', 'syntax', 1, 3],
  [16, '0x12', 'syntax', 1, 1],
  [16, '1, 2', 'syntax', 1, 2],
  [16, '@ 1', 'syntax', 1, 2],
  [16, '1 /* open', 'syntax', 1, 3],
  [16, '1 / 2', 'syntax', 1, 3],
  [16, '@ffffffffffff 1', 'limit', 1, 15],
])('in base %i, %j is a %s error at %i:%i', (radix, text, code, line, column) => {
  const diagnostic = expect.objectContaining({ code, span: expect.objectContaining({ file: 'm', line, column }) });
  expect(() => parseMemoryImage({ path: 'm', text }, radix)).toThrow(expect.objectContaining({ diagnostic }));
});
