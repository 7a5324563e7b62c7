import { expect, test } from 'vitest';
import { decodeSource } from '../../compiler/source/decode.js';

const TEXT = 'puts "é€“x”"\ny := 1\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['a final Ctrl-Z', Buffer.from(`${TEXT}\x1a`)],
  ['UTF-16LE', utf16(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16LE with no mark', utf16(TEXT)],
  ['UTF-16BE with no mark', utf16(TEXT).swap16()],
  ['Windows-1252', Buffer.from('puts "\xe9\x80\x93x\x94"\r\ny := 1\r\n', 'latin1')],
])('%s gives the clean text', (_, bytes) => {
  expect(decodeSource('a.hdl', bytes)).toEqual({ path: 'a.hdl', text: TEXT });
});

test('an empty file is empty text', () => {
  expect(decodeSource('a.hdl', new Uint8Array()).text).toBe('');
});

test.each([
  ['an executable', Buffer.from('\x7fELF\x02\x01\x01\0\0\0\0\0', 'latin1')],
  ['a zero byte', Buffer.from('module Top\n\0end\n')],
  ['cut-off UTF-16', utf16('\ufeffab').subarray(0, 5)],
])('%s is refused', (_, bytes) => {
  expect(() => decodeSource('a.hdl', bytes)).toThrow(/not (a text file|valid UTF-16)/);
});
