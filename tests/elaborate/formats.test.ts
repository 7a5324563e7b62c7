import { expect, test } from 'vitest';
import { compileText, messagesOf, passTests } from '../support/hdl.js';
import { testWith } from '../support/tools.js';
import { checkFormats } from './random-formats.js';

test.each([0, 1])('`format` prints a signal as it does a constant: seed %i', (seed) => checkFormats(seed, 'constants'));

testWith(['ruby'], '`format` prints a signal as Ruby does', async () => {
  for (let seed = 0; seed < 25; seed++) await checkFormats(seed, 'ruby');
});

test('with four states an unknown field is one `x`, unless it shows all its bits', async () => {
  const source = 'test "t" do\nvar x: UInt(8) = b"xxxx0011"\nputs "%5d %02x %4s" % [x, x, x]\nend';
  expect(await passTests(compileText(source, { fourState: true }), { fourState: true })).toBe('x x3 x\n');
});

test.each([
  ['format("%d", random(UFixed(2, 2)))', 'write `%f`'],
  ['format("%.2s", random(Bool))', 'cannot cut'],
  ['format("%x", random(Vec(2, Bool)))', '.bits'],
])('%s is refused', (call, message) => {
  expect(messagesOf(compileText(`test "t" do\nputs ${call}\nend`), 'error')).toContain(message);
});
