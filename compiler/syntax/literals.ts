import type { BitsNode, DecimalNode, IntegerNode, Node, StringNode } from './ast.js';
import type { Match } from './matcher.js';
import type { Extent, Heredoc, Reading } from './reading.js';

const BITS_PER_DIGIT: Record<string, number> = { x: 4, o: 3, b: 1 };

export function buildNumber(reading: Reading, match: Match): IntegerNode | DecimalNode {
  const text = reading.text(match).replaceAll('_', '').toLowerCase();
  const span = reading.span(match);
  const checkSize = (bits: number): void => {
    const most = reading.limits.integerBits;
    if (bits > most) reading.exceed(match, 'integerBits', `this number has more than ${most} bits`);
  };
  if (/^0[xob]/.test(text)) {
    checkSize((text.slice(2).replace(/^0+/, '').length - 1) * BITS_PER_DIGIT[text[1]] + 1);
    return { kind: 'integer', value: BigInt(text), span };
  }
  const [mantissa, exponent] = text.split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  checkSize((whole.length + fraction.length - 1 + Math.abs(Number(exponent ?? 0))) * Math.log2(10));
  if (text === whole) {
    const digits = whole.replace(/^0+(?=.)/, '');
    if (digits !== whole && digits.length > 1)
      reading.fail(
        match,
        'a number with a leading zero could be decimal or octal',
        'drop the zero for decimal, or start with `0o` for octal or `0b` for binary',
      );
    return { kind: 'integer', value: BigInt(text), span };
  }
  const scale = Number(exponent ?? 0) - fraction.length;
  const numerator = BigInt(whole + fraction) * 10n ** BigInt(Math.max(scale, 0));
  return { kind: 'decimal', numerator, denominator: 10n ** BigInt(Math.max(-scale, 0)), span };
}

export function buildBits(reading: Reading, match: Match): BitsNode {
  const digits = reading.text(match).slice(2, -1).replaceAll('_', '').toLowerCase();
  const most = reading.limits.width;
  if (digits.length > most) reading.exceed(match, 'width', `this literal has more than ${most} bits`);
  return { kind: 'bits', digits, span: reading.span(match) };
}

// prettier-ignore
const ESCAPES: Record<string, string> = {
  n: '\n', t: '\t', r: '\r', s: ' ', e: '\x1b', a: '\x07', b: '\b', f: '\f', v: '\v', '\n': '',
};

function unescape(reading: Reading, extent: Extent): string {
  const escape = /\\(?:x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|u\{([\da-fA-F]{1,6})\}|([0-7]{1,3})|(.))/gs;
  return reading.text(extent).replace(escape, (all, byte, unit, point, octal, letter, offset: number) => {
    const where = { start: extent.start + offset, end: extent.start + offset + all.length };
    if (letter === 'x' || letter === 'u')
      reading.fail(
        where,
        `\`${all}\` needs hexadecimal digits after it`,
        'write `\\x41`, `\\u00e9` or `\\u{1f600}`; a backslash itself is `\\\\`',
      );
    if (letter) return ESCAPES[letter] ?? letter;
    const code = octal ? parseInt(octal, 8) : parseInt(byte ?? unit ?? point, 16);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) reading.fail(where, `\`${all}\` is not a character`);
    if ((byte ?? octal) && code >= 0x80) {
      const digits = code.toString(16);
      reading.fail(
        where,
        `a string holds characters, and \`${all}\` is a byte that is not one`,
        `write \`\\u{${digits}}\` for a character, or \`[0x${digits}]\` for a list of bytes`,
      );
    }
    return String.fromCodePoint(code);
  });
}

function stringNode(reading: Reading, match: Match, pieces: readonly (string | Node)[]): StringNode {
  const parts: (string | Node)[] = [];
  let length = 0;
  for (const piece of pieces) {
    if (typeof piece === 'string') length += piece.length;
    if (typeof piece === 'string' && typeof parts.at(-1) === 'string') parts[parts.length - 1] += piece;
    else if (piece !== '') parts.push(piece);
  }
  const most = reading.limits.listSize;
  if (length > most) reading.exceed(match, 'listSize', `this string has more than ${most} characters`);
  return { kind: 'string', parts, span: reading.span(match) };
}

type BuildCode = (match: Match) => Node;

export function buildString(reading: Reading, match: Match, buildCode: BuildCode): StringNode {
  if (match.rule === 'plainString') {
    const text = reading.text(match).slice(1, -1);
    return stringNode(reading, match, [text.replace(/\\([\\'])/g, '$1')]);
  }
  const pieces = match.children.map((part) => (part.rule === 'stringText' ? unescape(reading, part) : buildCode(part)));
  return stringNode(reading, match, pieces);
}

/** The indentation that all lines of a heredoc share, blank ones aside. */
export function heredocMargin(reading: Reading, { lines }: Heredoc): number {
  return lines.reduce(
    (least, line) => Math.min(least, /^[ \t]*(?=[^ \t\n])/.exec(reading.text(line))?.[0].length ?? Infinity),
    Infinity,
  );
}

export function buildHeredoc(reading: Reading, match: Match, buildCode: BuildCode): StringNode {
  const heredoc = reading.heredocs.get(match.start)!;
  const { lines, raw } = heredoc;
  const margin = heredocMargin(reading, heredoc);
  const pieces = lines.flatMap((line) => {
    const start = Math.min(line.start + margin, line.end - 1);
    if (raw) return [reading.text({ start, end: line.end })];
    // The last text takes the line end with it, which a backslash may escape.
    const parts = line.children.map((part) => {
      if (part.rule !== 'heredocText') return buildCode(part);
      return unescape(reading, {
        start: Math.max(start, part.start),
        end: part.end + Number(part.end === line.end - 1),
      });
    });
    return line.children.at(-1)?.rule === 'heredocText' ? parts : [...parts, '\n'];
  });
  return stringNode(reading, match, pieces);
}
