import { isKnown } from '../../ir/build.js';
import type { Constant, Expr } from '../../ir/expression.js';
import { literal } from './logic.js';
import { fromRaw } from './rational.js';
import type { Rational } from './rational.js';
import { isScalarType, membersOf } from './types.js';
import type { EnumType, ScalarType, Type } from './types.js';
import { is } from './value.js';
import type { Hardware, Scalar, Value } from './value.js';

/** A scalar that has been read. */
export type Computed<T extends ScalarType = ScalarType> = Scalar<T> & { readonly expr: Expr };

export function constantOf<T extends ScalarType>(type: T, raw: bigint): Computed<T> {
  return { kind: 'scalar', type, expr: type.kind === 'enumType' ? enumConstant(type, raw) : literal(type.width, raw) };
}

function enumConstant(type: EnumType, code: bigint): Constant {
  const member = type.ir.members[type.positions.get(code) ?? -1];
  return member
    ? { label: { enum: type.ir.name, member: member.name }, ...literal(type.width, code) }
    : literal(type.width, code);
}

/** A value of any type, from a function that makes each leaf. */
export function assemble(type: Type, leaf: (type: ScalarType, low: number) => Scalar, low = 0): Hardware {
  if (isScalarType(type)) return leaf(type, low);
  return {
    kind: 'aggregate',
    type,
    items: membersOf(type).map((member) => assemble(member.type, leaf, low + member.low)),
  };
}

/** The value of anything that is a number known at compile time, typed constants included. */
export function knownNumber(value: Value | undefined): bigint | Rational | undefined {
  if (typeof value === 'bigint' || is(value, 'rational')) return value;
  if (typeof value === 'boolean') return BigInt(value);
  if (!is(value, 'scalar') || value.type.kind !== 'numberType' || !value.expr || !isKnown(value.expr)) return undefined;
  const { signed, width, fraction } = value.type;
  return fromRaw(signed ? BigInt.asIntN(width, value.expr.value) : value.expr.value, fraction);
}

export function knownInteger(value: Value | undefined): bigint | undefined {
  const number = knownNumber(value);
  if (typeof number !== 'object') return number;
  return number.denominator === 1n ? number.numerator : undefined;
}

export function isNumeric(value: Value): boolean {
  return (
    isPlainNumber(value) || typeof value === 'boolean' || (is(value, 'scalar') && value.type.kind === 'numberType')
  );
}

/** A number of the compiler's own, with no type. */
export function isPlainNumber(value: Value): value is bigint | Rational {
  return typeof value === 'bigint' || is(value, 'rational');
}
