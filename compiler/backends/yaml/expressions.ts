import { Scalar } from 'yaml';
import type { Node } from 'yaml';
import { bitLength } from '../../ir/bits.js';
import { binary, mux, readMemory, ref, unary } from '../../ir/build.js';
import { argumentsOf, MAX_EXPRESSION_DEPTH } from '../../ir/expression.js';
import type { BinaryOp, Constant, EnumLabel, Expr, UnaryOp } from '../../ir/expression.js';
import { isIdentifier } from '../../ir/names.js';
import type { Pattern } from '../../ir/statement.js';
import {
  bits,
  convert,
  MAX_WIDTH,
  name,
  oneOf,
  optional,
  placed,
  position,
  record,
  sequence,
  string,
  width,
} from './codec.js';
import type { Codec, Scope } from './codec.js';
import { quote } from './cursor.js';
import type { Cursor } from './cursor.js';
import { place } from './places.js';

const UNARY: readonly UnaryOp[] = ['not', 'neg', 'andr', 'orr', 'xorr'];
// prettier-ignore
const BINARY: readonly BinaryOp[] = [
  'add', 'sub', 'mul', 'udiv', 'sdiv', 'urem', 'srem', 'and', 'or', 'xor', 'shl', 'lshr', 'ashr',
  'eq', 'ne', 'ult', 'ule', 'ugt', 'uge', 'slt', 'sle', 'sgt', 'sge',
];
const operator = oneOf(...UNARY, ...BINARY, 'slice', 'concat', 'zext', 'sext', 'mux', 'read');

export const expression: Codec<Expr> = { write: writeExpr, read: (cursor, scope) => readExpr(cursor, scope, 1) };

/** A constant with `x` or `z` bits, which remembers where it was written. */
const unknownConstant = record<{ bits: string; at?: Constant['at'] }>({ bits: string, at: optional(place) });

function writeExpr(expr: Expr): Node {
  if (expr.op === 'ref') return new Scalar(expr.name);
  if (expr.op === 'const') {
    const text = spellConstant(expr);
    return expr.at && (expr.unknown || expr.floating)
      ? unknownConstant.write({ bits: text, at: expr.at })
      : new Scalar(text);
  }
  const parts = [new Scalar(expr.op), ...argumentsOf(expr).map(writeExpr)];
  if (expr.op === 'read') parts.splice(1, 0, new Scalar(expr.memory));
  if (expr.op === 'slice') parts.push(position.write(expr.low));
  if (expr.op === 'slice' || expr.op === 'zext' || expr.op === 'sext') parts.push(width.write(expr.width));
  return sequence(parts, 'inline');
}

function spellConstant({ width, value, label, unknown = 0n, floating = 0n }: Constant): string {
  if (label) return spellLabel(label);
  if (unknown || floating) return `${width}'b${spellBits(width, value, { x: unknown, z: floating })}`;
  return value < 1000n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

function spellLabel(label: EnumLabel): string {
  return `${label.enum}.${label.member}`;
}

/** Binary digits, with a letter in place of each bit that is set in that letter's mask. */
function spellBits(width: number, value: bigint, masks: Record<string, bigint>): string {
  const digitsOf = (number: bigint): string => number.toString(2).padStart(width, '0');
  const letters = Object.entries(masks).map(([letter, mask]) => ({ letter, digits: digitsOf(mask) }));
  const spell = (digit: string, index: number): string =>
    letters.find(({ digits }) => digits[index] === '1')?.letter ?? digit;
  return [...digitsOf(value)].map(spell).join('');
}

function maskOf(digits: string, letter: string): bigint {
  return BigInt(`0b${digits.replace(/./g, (digit) => (digit === letter ? '1' : '0'))}`);
}

function readExpr(cursor: Cursor, scope: Scope, depth: number): Expr {
  if (depth > MAX_EXPRESSION_DEPTH) cursor.fail(`an expression nests at most ${MAX_EXPRESSION_DEPTH} deep`);
  if (cursor.isList) return placed(readOperation(cursor, scope, depth), cursor);
  if (cursor.isMap) {
    const { bits, at } = unknownConstant.read(cursor, scope);
    return placed({ ...readConstant(bits, cursor, scope), at }, cursor);
  }
  const text = cursor.scalar;
  if (typeof text !== 'string') cursor.fail('expected an expression', "a constant has a width, as in 8'd5");
  if (!isIdentifier(text)) return placed(readConstant(text, cursor, scope), cursor);
  return placed(ref(scope.signals.get(text) ?? cursor.fail(`there is no signal ${quote(text)}`)), cursor);
}

function readConstant(text: string, cursor: Cursor, scope: Scope): Constant {
  if (/^\w+\.\w+$/.test(text)) return readMember(text, cursor, scope);
  const [, size, digits] =
    /^(\d{1,7})'(d\d+|h[\da-f]+|b[01xz]+)$/.exec(text) ??
    cursor.fail(
      `${quote(text)} is not a signal or a constant`,
      "write a constant as 8'd5, 8'hff, 4'b10xz or State.idle",
    );
  const [width, base, rest] = [Number(size), digits[0], digits.slice(1)];
  if (width < 1 || width > MAX_WIDTH) cursor.fail(`a width is from 1 to ${MAX_WIDTH}`);
  const value = base === 'b' ? maskOf(rest, '1') : BigInt(base === 'h' ? `0x${rest}` : rest);
  if ((base === 'b' ? rest.length : bitLength(value)) > width) cursor.fail(`this does not fit in ${width} bits`);
  if (!/[xz]/.test(rest)) return { op: 'const', width, value };
  return { op: 'const', width, value, unknown: maskOf(rest, 'x'), floating: maskOf(rest, 'z') };
}

function readMember(text: string, cursor: Cursor, scope: Scope): Constant {
  const [owner, member] = text.split('.');
  const type = scope.enums.get(owner);
  const found = type?.members.get(member);
  if (!type || !found) cursor.fail(`there is no enum member ${quote(text)}`);
  return { op: 'const', width: type.width, value: found.value, label: { enum: owner, member } };
}

function readOperation(cursor: Cursor, scope: Scope, depth: number): Expr {
  const [head, ...rest] = cursor.items();
  const op = operator.read(head ?? cursor.fail('expected an operator and its arguments'), scope);
  const expect = (...roles: string[]): unknown =>
    rest.length === roles.length || cursor.fail(`expected [${[op, ...roles].join(', ')}]`);
  const argument = (index: number): Expr => readExpr(rest[index], scope, depth + 1);
  switch (op) {
    case 'slice':
      expect('value', 'low', 'width');
      return { op, args: [argument(0)], low: position.read(rest[1], scope), width: width.read(rest[2], scope) };
    case 'zext':
    case 'sext':
      expect('value', 'width');
      return { op, args: [argument(0)], width: width.read(rest[1], scope) };
    case 'concat': {
      const args = rest.map((_, index) => argument(index));
      const total = args.reduce((sum, part) => sum + part.width, 0);
      if (total < 1 || total > MAX_WIDTH) cursor.fail(`a width is from 1 to ${MAX_WIDTH}`);
      return { op, args, width: total };
    }
    case 'mux':
      expect('condition', 'when true', 'when false');
      return mux(argument(0), argument(1), argument(2));
    case 'read': {
      expect('memory', 'address');
      const memory = name.read(rest[0], scope);
      return readMemory(scope.memories.get(memory) ?? rest[0].fail(`there is no memory ${quote(memory)}`), argument(1));
    }
  }
  if (UNARY.includes(op as UnaryOp)) {
    expect('value');
    return unary(op as UnaryOp, argument(0));
  }
  expect('left', 'right');
  return binary(op as BinaryOp, argument(0), argument(1));
}

const spelledPattern = convert<Pattern, string>(
  string,
  ({ value, ignore = 0n, label }) =>
    label ? spellLabel(label) : `b${spellBits(bitLength(value | ignore), value, { '-': ignore })}`,
  (text, cursor, scope) => {
    if (/^b[01-]+$/.test(text)) return { value: maskOf(text.slice(1), '1'), ignore: maskOf(text.slice(1), '-') };
    if (!/^\w+\.\w+$/.test(text)) cursor.fail(`${quote(text)} is not a pattern`, 'write one as 5, b1--0 or State.idle');
    const { value, label } = readMember(text, cursor, scope);
    return { value, label };
  },
);

export const pattern: Codec<Pattern> = {
  write: (each) => (each.label || each.ignore ? spelledPattern.write(each) : bits.write(each.value)),
  read: (cursor, scope) =>
    typeof cursor.scalar === 'string'
      ? spelledPattern.read(cursor, scope)
      : placed({ value: bits.read(cursor, scope) }, cursor),
};
