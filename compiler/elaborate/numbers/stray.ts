/**
 * An index out of range and new state both read zero bits, even as an `Interval` that leaves zero out. The number keeps
 * its declared type, which decides what it fits and where `+%` wraps. Operators compute on the range with zero in it,
 * so that their results stay exact, and carry along the type that the declarations alone would have given.
 */

import type { Span } from '../../source/span.js';
import type { Reporter } from '../reporting/reporter.js';
import { spellRange, spellType } from '../values/describe.js';
import { literal } from '../values/logic.js';
import { assemble, constantOf } from '../values/scalars.js';
import { fits, tuple, vec, withFieldTypes, withZero } from '../values/types.js';
import type { NumberType, Type } from '../values/types.js';
import { leavesOf, traitsOf } from '../values/value.js';
import type { Hardware, Scalar, Stray } from '../values/value.js';
import { computed } from './emitter.js';
import type { Emitter } from './emitter.js';
import { scaled } from './operands.js';
import type { Operand } from './operands.js';

/** Those that say the most about a result come first. */
const CAUSES: readonly Stray['cause'][] = ['index', 'address', 'delay', 'start'];

const KEEP_IN_RANGE = 'give the index a type that stays in range, as with `.squeeze(Interval(0...size))`';

export function firstCause(causes: readonly (Stray['cause'] | undefined)[]): Stray['cause'] | undefined {
  return CAUSES.find((cause) => causes.includes(cause));
}

/** A leaf that may read zero bits, whatever its type. */
export function mayReadZero(leaf: Scalar, cause: Stray['cause']): Scalar {
  const { type } = leaf;
  return type.kind === 'numberType' && withZero(type) !== type ? { ...leaf, stray: { cause } } : leaf;
}

/** A number whose type is that of one that may read zero may do so itself. */
export function withStrayOfType(value: Scalar<NumberType>): Scalar<NumberType> {
  const { type, stray } = value;
  if (!type.readsZero || stray) return value;
  return { ...value, type: { ...type, readsZero: undefined }, stray: { cause: type.readsZero } };
}

/** Whether what is computed from the zero counts toward types. That of a memory or of new state does not. */
export function showsInTypes(stray: Stray | undefined): boolean {
  return stray?.cause === 'index' || stray?.cause === 'delay';
}

/** `x.type`: one that can hold the value. */
export function typeToHold(value: Hardware): Type {
  if (value.kind === 'scalar') {
    const { type, stray } = value;
    if (!stray || type.kind !== 'numberType') return type;
    if (!stray.declared) return { ...type, readsZero: stray.cause };
    return showsInTypes(stray) ? type : stray.declared;
  }
  const { type, items } = value;
  if (!leavesOf(value).some(({ stray }) => stray)) return type;
  const types = items.map(typeToHold);
  if (type.kind === 'tupleType') return tuple(types);
  if (type.kind === 'vecType') return vec(type.size, types.find((element) => element !== type.element) ?? type.element);
  return withFieldTypes(type, types);
}

export function declaredType({ type, stray }: Scalar<NumberType>): NumberType {
  return stray?.declared ?? type;
}

/** The number with a type that holds every value that it can have. */
export function widened<T extends Scalar<NumberType>>(value: T): T {
  const { type, stray } = value;
  return !stray || stray.declared ? value : { ...value, type: withZero(type), stray: { ...stray, declared: type } };
}

/** The type and trait of a result. One that is an `Interval` or zero keeps the `Interval`. */
export function reconciled(
  actual: NumberType,
  declared: NumberType,
  cause: Stray['cause'],
): { type: NumberType; stray?: Stray } {
  const isInterval =
    declared.form === 'interval' && actual.width === declared.width && fits(actual, withZero(declared));
  const type = isInterval ? declared : actual;
  if (fits(actual, declared)) return { type, stray: undefined };
  return { type, stray: isInterval ? { cause } : { cause, declared } };
}

/** Applies an operator, and finds what the declared types would give by applying it again, to constants. */
export function followingDeclared(operands: readonly Operand[], operate: (...operands: Operand[]) => Operand): Operand {
  const result = operate(...operands);
  const cause = firstCause(operands.map(({ stray }) => stray?.cause));
  if (!cause) return result;
  const standIns = operands.map((value): Operand => {
    const type = declaredType(value);
    return { ...value, type, expr: literal(type.width, 0), stray: undefined, dontCare: undefined };
  });
  const model = operate(...standIns);
  const indefinite = result.indefinite && model.indefinite;
  return { ...result, ...reconciled(result.type, model.type, cause), indefinite, wraps: model.wraps };
}

/** The number in its declared type, for a use that cannot take its whole range. */
export function asDeclared(emitter: Emitter, value: Operand, span = emitter.reporter.at): Operand {
  const { type, stray } = value;
  if (!stray?.declared) return value;
  const { cause, declared } = stray;
  // A plain zero is kept, as any signal of that `Interval` can hold it.
  if ((cause === 'index' || cause === 'address') && !fits(type, withZero(declared))) {
    const message = 'an index out of range reads zero, and then this value does not fit';
    emitter.reporter.warn(span, 'outside-interval', message, {
      label: `its range is then ${spellRange(type)}, not ${spellRange(declared)}`,
      hint: `${KEEP_IN_RANGE}, or \`wrap\` or \`clip\` this value`,
    });
  }
  const bits = scaled(value, declared.fraction, declared.width);
  return computed(emitter, declared, bits, { ...traitsOf(value), stray: undefined });
}

/** A signal is taken at its word, so arithmetic on it would be wrong for the zero that an index out of range reads. */
export function warnOfLostZero(reporter: Reporter, { type, stray }: Operand, target: NumberType, span: Span): void {
  if (stray?.cause !== 'index' && stray?.cause !== 'address') return;
  if (target.readsZero || fits(type, target) || !fits(type, withZero(target))) return;
  reporter.warnCaller(
    span,
    'outside-interval',
    `an index out of range reads zero, which ${spellType(target)} leaves out`,
    {
      hint: `${KEEP_IN_RANGE}, or \`clip\` this value, or give its target a range with zero in it`,
    },
  );
}

export function zeroOf(type: Type): Hardware {
  return assemble(type, (leaf) => mayReadZero(constantOf(leaf, 0n), 'start'));
}
