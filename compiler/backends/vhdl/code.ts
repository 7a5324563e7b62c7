import { spellHex } from '../../ir/bits.js';
import type { Signal } from '../../ir/design.js';
import type { Radix } from '../../ir/expression.js';
import { fileText } from '../hdl/layout.js';
import { isSigned } from '../hdl/naming.js';

export type Type = 'boolean' | 'std_logic' | 'unsigned' | 'signed';

/** How tightly an operator binds, loosest first. */
export enum Level {
  Logical,
  Relation,
  Sum,
  Product,
  Unary,
  Primary,
}

/** A printed expression. A vector has exactly the width that it has in the IR. */
export interface Code {
  readonly text: string;
  readonly type: Type;
  readonly level: Level;
  /** For logical operators, which may be chained but not mixed. */
  readonly operator?: string;
  /** The text without the mark of its type, for places where the context gives the type. */
  readonly bare?: string;
}

export function vhdlText(lines: readonly string[]): string {
  return fileText(lines, { comment: '--', escapes: false });
}

export function typeOf(signal: Signal): Type {
  return isSigned(signal) && signal.kind !== 'pin' ? 'signed' : plainType(signal.width);
}

export function plainType(width: number): Type {
  return width === 1 ? 'std_logic' : 'unsigned';
}

export function subtype(type: Type, width: number): string {
  return type === 'std_logic' ? type : `${type}(${width - 1} downto 0)`;
}

export function primary(text: string, type: Type): Code {
  return { text, type, level: Level.Primary };
}

export function qualified(bare: string, type: Type): Code {
  return { ...primary(`${type}'(${bare})`, type), bare };
}

/** The text of code whose type the context gives. */
export function bare(code: Code): string {
  return code.bare ?? code.text;
}

export function atLeast(level: Level, code: Code): string {
  return code.level >= level ? code.text : `(${code.text})`;
}

export function infix(left: Code, operator: string, level: Level, right: Code, type: Type): Code {
  const chained = (code: Code): boolean => level === Level.Logical && code.operator === operator;
  const first = chained(left) || (level >= Level.Sum && left.level === level) ? left.text : atLeast(level + 1, left);
  const second = chained(right) ? right.text : atLeast(level + 1, right);
  return { text: `${first} ${operator} ${second}`, type, level, operator };
}

/** Without a radix, small numbers are decimal; large ones are hexadecimal. */
function bitString(width: number, value: bigint, radix?: Radix): string {
  if (radix === 16) return hexString(width, value);
  if (radix === 8 && width % 3 === 0) return `o"${value.toString(8).padStart(width / 3, '0')}"`;
  if (width <= 4 || (radix === 2 && width <= 64)) return `"${value.toString(2).padStart(width, '0')}"`;
  if (value <= 9999n || (radix === 10 && value < 2n ** 31n)) return `${width}d"${value}"`;
  return hexString(width, value);
}

export function hexString(width: number, value: bigint): string {
  return `${width % 4 ? width : ''}x"${spellHex(width, value)}"`;
}

export function literal(type: Type, width: number, value: bigint, radix?: Radix): Code {
  if (type === 'boolean') return primary(value ? 'true' : 'false', type);
  return qualified(type === 'std_logic' ? `'${value}'` : bitString(width, value, radix), type);
}

/** A literal for a place that gives the width too. */
export function filling(type: Type, width: number, value: bigint, radix?: Radix): string {
  return type !== 'std_logic' && value === 0n ? "(others => '0')" : bare(literal(type, width, value, radix));
}

/** The operands of `&` that spell a text as UTF-8 bytes. The first is always a string. */
export function stringParts(text: string): string[] {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
  const parts = (bytes.match(/[ -~]{1,90}|[^]/g) ?? []).map((piece) =>
    /^[ -~]/.test(piece) ? `"${piece.replaceAll('"', '""')}"` : `character'val(${piece.charCodeAt(0)})`,
  );
  return parts[0]?.startsWith('"') ? parts : ['""', ...parts];
}
