import { bitLength, mask } from '../../ir/bits.js';
import type { Enum, SignalType } from '../../ir/design.js';
import type { Span } from '../../source/span.js';
import type { BundleNode, EnumNode } from '../../syntax/ast.js';
import type { Def, Stray, Value } from './value.js';

export type Type = ScalarType | AggregateType;
export type ScalarType = NumberType | EnumType | ClockType;
export type AggregateType = VecType | TupleType | BundleType;

/** Every number type. The bounds are raw: the value is raw / 2^fraction. */
export interface NumberType {
  readonly kind: 'numberType';
  readonly min: bigint;
  readonly max: bigint;
  readonly fraction: number;
  readonly width: number;
  readonly signed: boolean;
  /** A word is a `UInt`, `SInt` or fixed-point type; an interval was declared; a result came from an operator. */
  readonly form: 'word' | 'interval' | 'result';
  /** It is the `type` of a number that may read zero outside this range, so its signals take zero too. */
  readonly readsZero?: Stray['cause'];
  /** It is a one-bit port of Verilog, which does not tell clocks from data. */
  readonly isVerilogBit?: boolean;
}

export interface EnumType {
  readonly kind: 'enumType';
  readonly name: string;
  readonly width: number;
  /** Its name is unique in the compilation. */
  readonly ir: Enum;
  readonly node: EnumNode;
  /** The position of each member, by its name as written and by its code. */
  readonly positions: ReadonlyMap<string | bigint, number>;
}

export interface ClockType {
  readonly kind: 'clockType';
  readonly width: 1;
  /** As for a number. */
  readonly isVerilogBit?: boolean;
}

export interface VecType {
  readonly kind: 'vecType';
  readonly width: number;
  readonly size: number;
  readonly element: Type;
}

export interface TupleType {
  readonly kind: 'tupleType';
  readonly width: number;
  readonly elements: readonly Type[];
}

export interface BundleType {
  readonly kind: 'bundleType';
  readonly width: number;
  readonly name: string;
  readonly fields: readonly Field[];
  readonly methods: ReadonlyMap<string, Def>;
  /** The declaration's parameters and other compile-time names. */
  readonly constants: ReadonlyMap<string, Value>;
  readonly node?: BundleNode;
  readonly parent?: BundleType;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly flipped: boolean;
  readonly fallback?: Value;
  readonly span?: Span;
}

// prettier-ignore
export const TYPE_KINDS: { readonly [Kind in Type['kind']]: Kind extends ScalarType['kind'] ? 'scalar' : 'aggregate' } = {
  numberType: 'scalar', enumType: 'scalar', clockType: 'scalar',
  vecType: 'aggregate', tupleType: 'aggregate', bundleType: 'aggregate',
};

export const CLOCK: ClockType = { kind: 'clockType', width: 1 };
export const BOOL: NumberType = word(1);

export function word(width: number, signed = false, fraction = 0): NumberType {
  const min = signed && width > 0 ? -(1n << BigInt(width - 1)) : 0n;
  return {
    kind: 'numberType',
    min,
    max: signed ? min + mask(width) : mask(width),
    fraction,
    width,
    signed,
    form: 'word',
  };
}

/** The bits that hold a range. */
function bitsFor(min: bigint, max: bigint, signed = min < 0n): number {
  const magnitude = Math.max(max > 0n ? bitLength(max) : 0, min < 0n ? bitLength(~min) : 0);
  return magnitude + (signed ? 1 : 0);
}

/** The type of a result, in the fewest bits unless it inherits a width. */
export function resultType(min: bigint, max: bigint, fraction: number, width = 0, signed = min < 0n): NumberType {
  const full = word(Math.max(width, bitsFor(min, max, signed)), signed, fraction);
  if (full.min === min && full.max === max) return full;
  return { kind: 'numberType', min, max, fraction, width: full.width, signed, form: 'result' };
}

export function interval(min: bigint, max: bigint, fraction: number): NumberType {
  return { ...resultType(min, max, fraction), form: 'interval' };
}

/** Every value that the type's bits can hold. */
export function wholeWord(type: NumberType): NumberType {
  return type.form === 'word' ? type : word(type.width, type.signed, type.fraction);
}

/** Whether the range has every value that the type's bits can hold. */
export function fillsItsBits(type: NumberType): boolean {
  return fits(wholeWord(type), type);
}

/** The range extended to zero, which the same bits can always hold. */
export function withZero(type: NumberType): NumberType {
  const { min, max, fraction, width, signed } = type;
  if (min <= 0n && max >= 0n) return type;
  return resultType(min > 0n ? 0n : min, max < 0n ? 0n : max, fraction, width, signed);
}

/** The bits above the binary point that the range needs. */
export function integerBits(type: NumberType, signed = type.min < 0n): number {
  return bitsFor(type.min, type.max, signed) - type.fraction;
}

export function withFraction(type: NumberType, fraction: number): NumberType {
  const extra = fraction - type.fraction;
  if (extra === 0) return type;
  return resultType(type.min << BigInt(extra), type.max << BigInt(extra), fraction, type.width + extra, type.signed);
}

export function fits(type: NumberType, target: NumberType): boolean {
  if (type.fraction > target.fraction) return false;
  const shift = BigInt(target.fraction - type.fraction);
  return type.min << shift >= target.min && type.max << shift <= target.max;
}

export function isBool(type: Type): boolean {
  return type.kind === 'numberType' && type.width <= 1 && type.min >= 0n && type.fraction === 0;
}

export function isScalarType(type: Type): type is ScalarType {
  return TYPE_KINDS[type.kind] === 'scalar';
}

export function vec(size: number, element: Type): VecType {
  return { kind: 'vecType', width: size * element.width, size, element };
}

export function tuple(elements: readonly Type[]): TupleType {
  return { kind: 'tupleType', width: totalWidth(elements), elements };
}

export function bundle(name: string, fields: readonly Field[]): BundleType {
  const width = totalWidth(fields.map((field) => field.type));
  return { kind: 'bundleType', width, name, fields, methods: new Map(), constants: new Map() };
}

/** A vector if the elements are alike, else a tuple. */
export function sequence(elements: readonly Type[]): VecType | TupleType {
  const isUniform = elements.length > 0 && elements.every((element) => sameType(element, elements[0]));
  return isUniform ? vec(elements.length, elements[0]) : tuple(elements);
}

/** The same bundle, with these types for its fields. */
export function withFieldTypes(type: BundleType, types: readonly Type[]): BundleType {
  const fields = type.fields.map((field, index) => ({ ...field, type: types[index] }));
  return { ...type, fields, width: totalWidth(types) };
}

function totalWidth(types: readonly Type[]): number {
  return types.reduce((sum, type) => sum + type.width, 0);
}

export interface Member extends Omit<Field, 'name'> {
  readonly name: string | number;
  /** The member's lowest bit in the aggregate's bits. */
  readonly low: number;
}

export function membersOf(type: AggregateType): Member[] {
  if (type.kind === 'bundleType') {
    let low = type.width;
    return type.fields.map((field) => {
      low -= field.type.width;
      return { low, ...field };
    });
  }
  const elements = type.kind === 'vecType' ? Array<Type>(type.size).fill(type.element) : type.elements;
  let high = 0;
  return elements.map((type, name) => {
    high += type.width;
    return { name, type, flipped: false, low: high - type.width };
  });
}

/** Visits the scalars of a type in order, each with the position of its lowest bit. */
export function forEachLeaf(type: Type, visit: (leaf: ScalarType, low: number) => void, low = 0): void {
  if (isScalarType(type)) visit(type, low);
  else for (const member of membersOf(type)) forEachLeaf(member.type, visit, low + member.low);
}

export function leafWidths(type: Type): number[] {
  const widths: number[] = [];
  forEachLeaf(type, (leaf) => widths.push(leaf.width));
  return widths;
}

/** An empty aggregate counts as one, since it too takes work. */
export function countLeaves(type: Type): number {
  if (isScalarType(type)) return 1;
  if (type.kind === 'vecType') return Math.max(1, type.size) * countLeaves(type.element);
  return membersOf(type).reduce((sum, member) => sum + countLeaves(member.type), 0) || 1;
}

/** `flipped` reverses the outermost fields; `passive` removes every flip. */
export function redirected(type: Type, how: 'flipped' | 'passive'): Type {
  if (isScalarType(type)) return type;
  if (type.kind === 'vecType') return vec(type.size, redirected(type.element, how));
  if (type.kind === 'tupleType') return tuple(type.elements.map((element) => redirected(element, how)));
  const fields = type.fields.map((field) =>
    how === 'flipped'
      ? { ...field, flipped: !field.flipped }
      : { ...field, flipped: false, type: redirected(field.type, how) },
  );
  return { ...type, fields };
}

export function signalType(type: ScalarType): SignalType | undefined {
  if (type.kind === 'clockType') return { kind: 'clock' };
  if (type.kind === 'enumType') return { kind: 'enum', name: type.ir.name };
  return type.signed || type.fraction ? { kind: 'number', signed: type.signed, fraction: type.fraction } : undefined;
}

export function isVerilogBit(type: ScalarType): boolean {
  return type.kind !== 'enumType' && !!type.isVerilogBit;
}

/** Whether two scalars can be compared or chosen between. */
export function sameKind(left: ScalarType, right: ScalarType): boolean {
  return left.kind === 'enumType' && right.kind === 'enumType' ? left.ir === right.ir : left.kind === right.kind;
}

/** Whether two types are the same. How a range came about does not matter. */
export function sameType(left: Type, right: Type): boolean {
  if (left === right) return true;
  if (left.width !== right.width) return false;
  switch (left.kind) {
    case 'numberType':
      return (
        right.kind === left.kind &&
        left.min === right.min &&
        left.max === right.max &&
        left.fraction === right.fraction &&
        left.signed === right.signed
      );
    case 'enumType':
      return right.kind === left.kind && left.ir === right.ir;
    case 'clockType':
      return right.kind === left.kind;
    case 'vecType':
      return right.kind === left.kind && left.size === right.size && sameType(left.element, right.element);
    case 'tupleType':
    case 'bundleType': {
      if (right.kind !== left.kind) return false;
      if (left.kind === 'bundleType' && right.kind === 'bundleType' && left.node !== right.node) return false;
      const [ours, theirs] = [membersOf(left), membersOf(right)];
      return (
        ours.length === theirs.length &&
        ours.every(
          ({ name, flipped, type }, index) =>
            name === theirs[index].name && flipped === theirs[index].flipped && sameType(type, theirs[index].type),
        )
      );
    }
  }
}
