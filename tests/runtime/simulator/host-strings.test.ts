import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cEngine } from '../../../runtime/simulator/c/engine.js';
import { hdlc } from '../../support/command.js';
import { compileText, messagesOf, passTests } from '../../support/hdl.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';

const SCRIPT = {
  path: 'weigh.cjs',
  text: 'module.exports = (a, n, b) => 100 * Buffer.byteLength(a) + n * b.charCodeAt(1);',
};
const weigh = (withC) => `extern def weigh(a: String, n: UInt(4), b: String) -> UInt(16)
  js "return require('./weigh.cjs')(a, n, b)"
  ${withC ? 'c "return (uint16_t)(100 * strlen(a) + n * b[1]);"' : ''}
  python "return 100 * len(a.encode()) + n * ord(b[1])"
end
`;
const CALL = 'var x: SInt(8) = -12\nputs weigh("é\\"#{x}", 2, "#{x.hex}")\n';
const WEIGHT = `${600 + 2 * '4'.charCodeAt(0)}\n`;

const inTest = (withC, options = {}) =>
  compileText(`${weigh(withC)}test "t" do\n${CALL}end`, options, join(scratchFolder([SCRIPT]), 'a.hdl'));

test('an `extern def` takes strings with signals in them, and requires files beside its own', async () => {
  expect(await passTests(inTest(false))).toBe(WEIGHT);
  expect(await passTests(inTest(false, { fourState: true }), { fourState: true })).toBe(WEIGHT);
});

testWith(['cc'], 'the C engine gives the strings to a `c` body, or else to the `js` one', async () => {
  for (const withC of [true, false]) expect(await passTests(inTest(withC), { engine: cEngine() })).toBe(WEIGHT);
});

testWith(['cc', 'python3'], 'standalone programs pass the same strings', () => {
  const folder = scratchFolder([
    SCRIPT,
    { path: 'a.hdl', text: `${weigh(true)}module Top\nsequencer do\n${CALL}end\nend\n` },
  ]);
  expect(hdlc(folder, '--software', '--c', '--python', '--js', 'a.hdl', '-o', '.').status).toBe(0);
  expect(run('cc', ['-std=c99', '-Wall', '-Wextra', '-Werror', 'Top.c', '-o', 'top'], folder).stderr).toBe('');
  const outputs = [
    run('./top', [], folder),
    run('python3', ['Top.py'], folder),
    run(process.execPath, ['Top.mjs'], folder),
  ];
  for (const { stdout } of [...outputs, hdlc(folder, '--run', 'a.hdl')]) expect(stdout.slice(0, 4)).toBe(WEIGHT);
});

test.each([
  ['extern def f(s: String)\njs ""\nend\ntest "t" do\nf(1)\nend', 'expected a string'],
  ['extern def f -> String\njs ""\nend\ntest "t" do\nf\nend', 'only a parameter of an `extern def`'],
  ['proc f(s: String)\nend\ntest "t" do\nf("")\nend', 'only a parameter of an `extern def`'],
])('%j is refused', (source, message) => {
  expect(messagesOf(compileText(source), 'error')).toContain(message);
});
