// What a file spells as one word: constants, patterns and places.
import { bitLength, spellBits } from '../../ir/bits.js';
import type { Enum, Memory, Signal } from '../../ir/design.js';
import type { Constant, EnumLabel, Radix } from '../../ir/expression.js';
import { at, MAX_WIDTH, string } from '../../ir/schema.js';
import { record } from '../../ir/shapes.js';
import type { Pattern } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import { quote } from './cursor.js';
import type { Cursor } from './cursor.js';

/** The declarations of the module that is being read, which give expressions their widths. */
export interface Declarations {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly memories: ReadonlyMap<string, Memory>;
  readonly enums: ReadonlyMap<string, { width: number; members: ReadonlyMap<string, Enum['members'][number]> }>;
}

/** A constant with `x` or `z` bits, which remembers where it was written. */
export const unknownConstant = record<{ bits: string; at?: Span }>({ bits: string, at });

export function spellConstant({ width, value, label, unknown = 0n, floating = 0n, radix }: Constant): string {
  if (label) return spellLabel(label);
  if (unknown || floating) return `${width}'b${spellBits(width, value, { x: unknown, z: floating })}`;
  if (radix) return `${width}'${spellInRadix(value, radix)}`;
  return value < 1000n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

/** A capital letter says that the source had this radix. */
const RADIXES = { B: 2, O: 8, D: 10, H: 16 } as const;
const IN_RADIX = /^(?:B[01]+|O[0-7]+|D\d+|H[\da-f]+)$/;

function spellInRadix(value: bigint, radix: Radix): string {
  const [letter] = Object.entries(RADIXES).find(([, each]) => each === radix)!;
  return letter + value.toString(radix);
}

function readInRadix(text: string): { value: bigint; radix: Radix } {
  const radix = RADIXES[text[0] as keyof typeof RADIXES];
  return { value: BigInt({ 2: '0b', 8: '0o', 10: '', 16: '0x' }[radix] + text.slice(1)), radix };
}

function spellLabel(label: EnumLabel): string {
  return `${label.enum}.${label.member}`;
}

/** The bits whose digit is this letter. */

function maskOf(digits: string, letter: string): bigint {
  return BigInt(`0b${digits.replace(/./g, (digit) => (digit === letter ? '1' : '0'))}`);
}

export function readConstant(text: string, cursor: Cursor, declared: Declarations): Constant {
  if (/^\w+\.\w+$/.test(text)) return readMember(text, cursor, declared);
  const [, size, digits] =
    /^(\d+)'(d\d+|h[\da-f]+|b[01xz]+|B[01]+|O[0-7]+|D\d+|H[\da-f]+)$/.exec(text) ??
    cursor.fail(
      `${quote(text)} is not a signal or a constant`,
      "write a constant as 8'd5, 8'hff, 4'b10xz or State.idle",
    );
  const [width, base, rest] = [Number(size), digits[0], digits.slice(1)];
  if (width < 1 || width > MAX_WIDTH) cursor.fail(`a width is from 1 to ${MAX_WIDTH}`);
  const { value, radix } = readInRadix(base.toUpperCase() + rest.replace(/[xz]/g, '0'));
  if ((base === 'b' ? rest.length : bitLength(value)) > width) cursor.fail(`this does not fit in ${width} bits`);
  if (IN_RADIX.test(digits)) return { op: 'const', width, value, radix };
  if (!/[xz]/.test(rest)) return { op: 'const', width, value };
  return { op: 'const', width, value, unknown: maskOf(rest, 'x'), floating: maskOf(rest, 'z') };
}

function readMember(text: string, cursor: Cursor, declared: Declarations): Constant {
  const [owner, member] = text.split('.');
  const type = declared.enums.get(owner);
  const found = type?.members.get(member);
  if (!type || !found) cursor.fail(`there is no enum member ${quote(text)}`);
  return { op: 'const', width: type.width, value: found.value, label: { enum: owner, member } };
}

export function spellPattern({ value, ignore = 0n, label, radix }: Pattern): string {
  if (radix && !label && !ignore) return spellInRadix(value, radix);
  return label ? spellLabel(label) : `b${spellBits(bitLength(value | ignore), value, { '-': ignore })}`;
}

export function readPattern(text: string, cursor: Cursor, declared: Declarations): Pattern {
  if (IN_RADIX.test(text)) return readInRadix(text);
  if (/^b[01-]+$/.test(text)) return { value: maskOf(text.slice(1), '1'), ignore: maskOf(text.slice(1), '-') };
  if (!/^\w+\.\w+$/.test(text)) cursor.fail(`${quote(text)} is not a pattern`, 'write one as 5, b1--0 or State.idle');
  const { value, label } = readMember(text, cursor, declared);
  return { value, label };
}

/** A file's name without its folder, which would tie the output to one machine, and without control characters. */
export function plainName(path: string): string {
  return path.replace(/^.*[/\\]/s, '').replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, '_');
}

export function readFileName(name: string, cursor: Cursor): string {
  return name === plainName(name) && !/^\.*$/.test(name)
    ? name
    : cursor.fail('expected the name of a file, with no folder');
}

export function spellPlace({ file, line, column }: Span): string {
  return `${plainName(file)}:${line}:${column}`;
}

/** The source is not at hand after loading, so a place has a line and a column but no extent. */
export function readPlace(text: string, cursor: Cursor): Span {
  const match = /^(.*):(\d+):(\d+)$/.exec(text);
  if (!match || match[1] !== plainName(match[1])) cursor.fail('expected a place, such as counter.hdl:4:3');
  return { file: match[1], start: 0, end: 0, line: Number(match[2]), column: Number(match[3]) };
}
