import type { Context } from '../context.js';
import { sameType } from '../values/keys.js';
import { resultType, withFraction } from '../values/types.js';
import type { NumberType, ScalarType } from '../values/types.js';
import type { Scalar, Traits } from '../values/value.js';
import { growthOfChoice } from './fit.js';
import { widthIn } from './operands.js';

/** A result keeps a settled width when all its signal operands have one. */
export function anyUnsettled(operands: readonly Scalar[]): boolean {
  return operands.some(({ unsettled, bare }) => unsettled && !bare);
}

/** The type that holds any of the options, which are of one kind. */
export function unionType(context: Context, options: readonly Scalar[], mayBeZero: boolean): ScalarType {
  const first = options[0].type;
  if (first.kind !== 'numberType') return first;
  const holdsZero = first.min <= 0n && first.max >= 0n;
  if ((holdsZero || !mayBeZero) && options.every(({ type }) => sameType(type, first))) return first;
  const types = options.map(({ type }) => type as NumberType);
  const fraction = types.reduce((most, type) => Math.max(most, type.fraction), 0);
  let { min, max } = mayBeZero ? { min: 0n, max: 0n } : withFraction(first, fraction);
  for (const type of types.map((type) => withFraction(type, fraction))) {
    if (type.min < min) min = type.min;
    if (type.max > max) max = type.max;
  }
  if (anyUnsettled(options)) return resultType(min, max, fraction);
  const signed = types.some((type) => type.signed);
  const width = types.reduce((most, type) => Math.max(most, widthIn(type, signed, fraction)), 0);
  return resultType(min, max, fraction, context.checkWidth(width), signed);
}

export function choiceTraits(options: readonly Scalar[]): Traits {
  if (options[0].type.kind !== 'numberType') return {};
  return { unsettled: anyUnsettled(options), wraps: growthOfChoice(options as readonly Scalar<NumberType>[]) };
}
