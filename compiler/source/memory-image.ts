import { DesignError, errorAt, type DiagnosticCode } from './diagnostic.js';
import { DEFAULT_LIMITS, limitHint, type Limits } from './limits.js';
import { LineIndex } from './lines.js';
import type { SourceFile } from './span.js';
import { describeCharacter } from './characters.js';

const FORMATS = {
  2: { name: 'binary', prefix: '0b', bitsPerDigit: 1, wrong: /[^01xz_]/iu },
  16: { name: 'hexadecimal', prefix: '0x', bitsPerDigit: 4, wrong: /[^\da-fxz_]/iu },
};

/**
 * The words of a file in the format of `$readmemh` or `$readmemb`. Words that an `@address` skips, and `x` and `z`
 * digits, are zero. Throws a `DesignError` that points into the file.
 */
export function parseMemoryImage(file: SourceFile, radix: 2 | 16, limits: Limits = DEFAULT_LIMITS): bigint[] {
  const fail = (start: number, length: number, code: DiagnosticCode, message: string, hint?: string): never => {
    throw new DesignError(errorAt(new LineIndex(file).span(start, start + length), code, message, { hint }));
  };

  const readNumber = (text: string, start: number, base: 2 | 16): bigint => {
    const { name, prefix, bitsPerDigit, wrong } = FORMATS[base];
    // `0x12` would otherwise read as four digits, one of them unknown.
    if (text.length > 2 && text.toLowerCase().startsWith(prefix) && (base === 2 || !/[xz]/i.test(text.slice(2))))
      fail(start, 2, 'syntax', `a memory image has no \`${prefix}\` before its numbers`, 'write only the digits');
    const bad = wrong.exec(text);
    if (bad) {
      const hint =
        bad[0] === ','
          ? 'separate words with spaces or line ends'
          : base === 2 && /[\da-f]/i.test(bad[0])
            ? 'use `read_hex` for a hexadecimal file'
            : undefined;
      fail(start + bad.index, bad[0].length, 'syntax', `${describeCharacter(bad[0])} is not a ${name} digit`, hint);
    }
    const digits = text.replaceAll('_', '').replace(/[xz]/gi, '0');
    if (digits === '') fail(start, text.length, 'syntax', `expected ${name} digits here`);
    if (digits.length * bitsPerDigit > limits.width)
      fail(start, text.length, 'limit', `this word has more than ${limits.width} bits`, limitHint('width'));
    return BigInt(prefix + digits);
  };

  const words: bigint[] = [];
  let address = 0;
  const pieces = /(?:\/\/|#)[^\n]*|\/\*|[^\s/#]+|\//g;
  for (let piece = pieces.exec(file.text); piece; piece = pieces.exec(file.text)) {
    const [text, start] = [piece[0], piece.index];
    if (text === '/*') {
      const close = file.text.indexOf('*/', start + 2);
      if (close < 0) fail(start, 2, 'syntax', 'this comment is never closed', 'end it with `*/`');
      pieces.lastIndex = close + 2;
    } else if (text.startsWith('@')) address = Number(readNumber(text.slice(1), start + 1, 16));
    else if (!text.startsWith('//') && !text.startsWith('#')) {
      if (address >= limits.listSize)
        fail(start, text.length, 'limit', `this word lies past the first ${limits.listSize}`, limitHint('listSize'));
      while (words.length < address) words.push(0n);
      words[address++] = readNumber(text, start, radix);
    }
  }
  return words;
}
