import { expect, test } from 'vitest';
import { format } from '../../compiler/syntax/format.js';
import { sourcesIn } from './corpus.js';

const formatted = (text: string) => (format({ path: 'test.hdl', text }) as { text: string }).text;
const conformance = sourcesIn('tests/conformance').filter(({ text }) => !text.includes('# error: syntax'));

test('the conformance cases, the library and the samples are formatted', () => {
  const untidy = [...conformance, ...sourcesIn('stdlib', 'samples')].filter(({ text }) => formatted(text) !== text);
  expect(
    untidy.map(({ path }) => path),
    'run `hdlc --fmt` on these',
  ).toEqual([]);
});

test('the conformance cases come back from having no indentation', () => {
  for (const { text } of conformance.filter(({ text }) => !text.includes('<<~')))
    expect(formatted(text.replace(/^ +/gm, '').replaceAll(' := ', ':='))).toBe(text);
});

test('an untidy file becomes its snapshot, and stays so', async () => {
  const tidy = formatted(sourcesIn('tests/syntax/format')[0].text);
  await expect(tidy).toMatchFileSnapshot('format/tidy.txt');
  expect(formatted(tidy)).toBe(tidy);
});

test('a file with a syntax error gives diagnostics and no text', () => {
  expect(format({ path: 'test.hdl', text: 'y := * 1' })).toEqual({
    diagnostics: [expect.objectContaining({ code: 'syntax' })],
  });
});

test.each([
  ['', ''],
  ['\n \n', ''],
  ['  # only', '# only\n'],
  ['a', 'a\n'],
])('%j becomes %j', (text, wanted) => {
  expect(formatted(text)).toBe(wanted);
});
