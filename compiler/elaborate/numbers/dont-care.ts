/**
 * A `dont_care` arm of a choice has no width, yet the choice has one: that of its other arms. So the choice also
 * carries the condition under which it is `dont_care`, and whatever widens it makes the new bits unknown too.
 * Bits are made unknown by an exclusive or, which changes nothing where unknowns are zero.
 */

import { mask } from '../../ir/bits.js';
import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import { any, binary, literal, mux, resize, vague } from '../values/logic.js';
import { BOOL } from '../values/types.js';
import type { ScalarType } from '../values/types.js';
import { traitsOf } from '../values/value.js';
import type { Scalar, Traits } from '../values/value.js';
import { computed } from './emitter.js';
import type { Emitter } from './emitter.js';
import type { Operand } from './operands.js';

type DontCareCondition = NonNullable<Traits['dontCare']>;

/** When a choice of this type is `dont_care`, if it ever is. An option is missing where the arm is one. */
export function dontCareOfChoice(
  emitter: Emitter,
  options: readonly (Scalar | undefined)[],
  type: ScalarType,
  choose: (values: readonly Expr[], type: ScalarType) => Expr,
): DontCareCondition | undefined {
  if (type.kind !== 'numberType' || type.width === 0) return undefined;
  if (options.every((option) => option && !option.dontCare)) return undefined;
  const conditions = options.map((option) => (option ? (option.dontCare?.when ?? FALSE) : TRUE));
  const at = options.find((option) => option?.dontCare)?.dontCare?.at ?? emitter.reporter.at;
  return { when: emitter.hold(choose(conditions, BOOL)), at };
}

/** `bits`, with those of `which` unknown while the condition holds. */
export function unknownWhen(condition: DontCareCondition | undefined, bits: Expr, which = mask(bits.width)): Expr {
  if (!condition || which === 0n) return bits;
  const { width } = bits;
  return binary('xor', bits, mux(condition.when, vague(width, 0n, which, 0n, condition.at), literal(width, 0)));
}

/** An operator's result, which is `dont_care` whenever one of these operands is. */
export function spreadDontCare(emitter: Emitter, operands: readonly Scalar[], result: Operand): Operand {
  const conditions = operands.flatMap(({ dontCare }) => dontCare ?? []);
  if (conditions.length === 0) return result;
  if (result.type.width === 0 && withoutWidth(result, ...operands).length === 0) return result;
  const dontCare = { when: emitter.hold(any(conditions.map(({ when }) => when))), at: conditions[0].at };
  const type = withSomeBit(result.type);
  const bits = unknownWhen(dontCare, resize(result.expr, type.width));
  return computed(emitter, type, bits, { ...traitsOf(result), dontCare });
}

/** Those whose types nobody chose. An operator that bounds its result takes the others as any value of their types. */
export function withoutWidth(...operands: readonly Scalar[]): Scalar[] {
  return operands.filter(
    ({ indefinite, sizedByConstants, type }) =>
      indefinite || sizedByConstants || (type.kind === 'numberType' && type.form === 'result'),
  );
}

/** A range of just zero needs no bits, and would leave an unknown nowhere to be. */
export function withSomeBit<T extends ScalarType>(type: T): T {
  return type.width === 0 ? { ...type, width: 1, form: 'result' } : type;
}
