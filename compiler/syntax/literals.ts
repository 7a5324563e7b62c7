import type { BitsNode, DecimalNode, FieldPiece, IntegerNode, Node, StringNode } from './ast.js';
import type { Match } from './matcher.js';
import type { Extent, Heredoc, Reading } from './reading.js';

const BITS_PER_DIGIT: Record<string, number> = { x: 4, o: 3, b: 1 };

export function buildNumber(reading: Reading, match: Match): IntegerNode | DecimalNode {
  const written = reading.text(match);
  const span = reading.span(match);
  const isPlain = /^(?:0|[1-9]\d*)$/.test(written) && written.length * 4 <= reading.limits.integerBits;
  if (isPlain) return { kind: 'integer', value: BigInt(written), span };
  const text = written.replaceAll('_', '').toLowerCase();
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
  const most = reading.limits.width;
  const checkWidth = (width: number): void => {
    if (width > most) reading.exceed(match, 'width', `this literal has more than ${most} bits`);
  };
  const fields: FieldPiece[] = [];
  let digits = '';
  for (const { 0: item, index } of reading.text(match).slice(2, -1).matchAll(/[^ ]+/g)) {
    const where = { start: match.start + 2 + index, end: match.start + 2 + index + item.length };
    const [name] = item.split(/[:[]/);
    if (name === item) digits += item.replaceAll('_', '').toLowerCase();
    for (const [high, low] of name === item ? [] : bitsOfField(item.slice(name.length))) {
      if (high < low) reading.fail(where, `\`${item}\` has no bits`, 'write the highest bit first, as in `imm[11:5]`');
      const width = high - low + 1;
      checkWidth(Math.max(high + 1, digits.length + width));
      if (fields.some((other) => other.name === name && other.low <= high && low < other.low + other.width))
        reading.fail(where, `this pattern has a bit of \`${name}\` twice`, 'give each bit of a field one place');
      const span = reading.span({ ...where, end: where.start + name.length });
      fields.push({ name, low, width, position: digits.length, span });
      digits += '?'.repeat(width);
    }
  }
  checkWidth(digits.length);
  return { kind: 'bits', digits, ...(fields.length > 0 && { fields }), span: reading.span(match) };
}

/** The highest and lowest bit of each piece of `:5` or `[12|10:5]`. */
function bitsOfField(text: string): [number, number][] {
  if (text.startsWith(':')) return [[Number(text.slice(1)) - 1, 0]];
  return text
    .slice(1, -1)
    .split('|')
    .map((piece) => {
      const [high, low = high] = piece.split(/:|\.\./).map(Number);
      return [high, low];
    });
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
