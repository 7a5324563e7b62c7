import type { Budget } from '../reporting/budget.js';
import type { Reporter } from '../reporting/reporter.js';
import { isBool, resultType, sameType, withFraction, withZero } from '../values/types.js';
import type { NumberType, ScalarType } from '../values/types.js';
import type { Scalar, Stray, Traits } from '../values/value.js';
import { growthOfChoice } from './fit.js';
import { widthIn } from './operands.js';
import { declaredType, firstCause, reconciled, widened } from './stray.js';

/** A result keeps a definite width when all its signal operands have one. */
export function anyIndefinite(operands: readonly Scalar[]): boolean {
  return operands.some(({ indefinite, bare }) => indefinite && !bare);
}

/** Whether bare numbers have made a result wider than its signals would. A choice of 0 or 1 is plainly one bit. */
export function isSizedByConstants(
  reporter: Reporter,
  result: NumberType,
  operands: readonly Scalar<NumberType>[],
): boolean {
  const signals = operands.filter(({ bare, sizedByConstants }) => !bare && !sizedByConstants).map(({ type }) => type);
  if (signals.length === operands.length || (isBool(result) && result.width === 1)) return false;
  if (signals.length && result.width <= enclosingType(signals, true).width) return false;
  // The library's constants are no user's to change.
  return !reporter.isLibrary(reporter.at.file);
}

/** The narrowest type that holds all of these, and is as wide as each if `keepsWidth`. */
function enclosingType(types: readonly NumberType[], keepsWidth: boolean): NumberType {
  const fraction = types.reduce((most, type) => Math.max(most, type.fraction), 0);
  let { min, max } = withFraction(types[0], fraction);
  for (const type of types.map((type) => withFraction(type, fraction))) {
    if (type.min < min) min = type.min;
    if (type.max > max) max = type.max;
  }
  if (!keepsWidth) return resultType(min, max, fraction);
  const signed = types.some((type) => type.signed);
  const width = types.reduce((most, type) => Math.max(most, widthIn(type, signed, fraction)), 0);
  return resultType(min, max, fraction, width, signed);
}

/** The type of a choice among these. An `Interval` that holds the others stays what it is. */
export function unionType(budget: Budget, types: readonly NumberType[], isDefinite: boolean): NumberType {
  const union = types.every((type) => sameType(type, types[0])) ? types[0] : enclosingType(types, isDefinite);
  budget.checkWidth(union.width);
  if (union.form !== 'result') return union;
  return types.find((type) => type.form === 'interval' && sameType(type, union)) ?? union;
}

/** A way for a choice to give zero bits in place of any option. */
export interface ZeroOption {
  readonly cause: Stray['cause'];
  /** It takes an index that is itself outside its declared range. */
  readonly isStray?: boolean;
}

/** The type and traits of a choice among options of one kind. */
export function choiceAmong(budget: Budget, given: readonly Scalar[], zero?: ZeroOption): [ScalarType, Traits] {
  if (given[0].type.kind !== 'numberType') return [given[0].type, {}];
  const options = given as readonly Scalar<NumberType>[];
  const indefinite = anyIndefinite(options);
  const { type, stray } = rangeOfChoice(budget, options, !indefinite, zero);
  const invertedBits = fewestInvertedBits(options);
  const sizedByConstants = isSizedByConstants(budget.reporter, type, options);
  return [type, { indefinite, sizedByConstants, wraps: growthOfChoice(options), invertedBits, stray }];
}

function rangeOfChoice(
  budget: Budget,
  options: readonly Scalar<NumberType>[],
  isDefinite: boolean,
  zero: ZeroOption | undefined,
): { type: NumberType; stray?: Stray } {
  const declared = unionType(budget, options.map(declaredType), isDefinite);
  const cause = firstCause([zero?.cause, ...options.map(({ stray }) => stray?.cause)]);
  if (!cause) return { type: declared };
  const types = options.map((option) => widened(option).type);
  const actual = unionType(budget, types, isDefinite);
  if (!zero) return reconciled(actual, declared, cause);
  const keepsRange = declared.form === 'interval' || zero.isStray;
  return reconciled(withZero(actual), keepsRange ? declared : withZero(declared), cause);
}

export function fewestInvertedBits(operands: readonly Scalar[]): number | undefined {
  const fewest = operands.reduce((least, { invertedBits }) => Math.min(least, invertedBits ?? Infinity), Infinity);
  return fewest === Infinity ? undefined : fewest;
}
