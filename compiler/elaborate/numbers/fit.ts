import type { Expr } from '../../ir/expression.js';
import type { Context } from '../context.js';
import type { Fitting } from '../hardware/connect.js';
import { literal } from '../hardware/logic.js';
import { knownNumber } from '../hardware/scalars.js';
import { abridged, counted, spellRange, spellType } from '../values/describe.js';
import { spellNumber, toRational } from '../values/rational.js';
import { fits, integerBits } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import type { Scalar, Traits } from '../values/value.js';
import { scaled } from './operands.js';
import type { Operand } from './operands.js';

type Wraps = NonNullable<Traits['wraps']>;

/** Growth wraps into a target if each operand has no more integer bits than it, or itself wraps. */
export function growthOf(...operands: readonly Operand[]): Wraps {
  const needs = (sign: keyof Wraps): number =>
    Math.max(...operands.map(({ type, wraps }) => Math.min(integerBits(type), wraps?.[sign] ?? Infinity)));
  return { unsigned: needs('unsigned'), signed: needs('signed') };
}

/** A choice wraps into a target if each option fits it or wraps. */
export function growthOfChoice(options: readonly Scalar<NumberType>[]): Wraps | undefined {
  if (!options.some((option) => option.wraps)) return undefined;
  const needs = (sign: keyof Wraps): number =>
    options.reduce((most, { type, wraps }) => {
      const fitting = sign === 'unsigned' && type.min < 0n ? Infinity : integerBits(type, sign === 'signed');
      return Math.max(most, Math.min(fitting, wraps?.[sign] ?? Infinity));
    }, -Infinity);
  return { unsigned: needs('unsigned'), signed: needs('signed') };
}

export function wrapsInto({ type, wraps }: Scalar<NumberType>, target: NumberType): boolean {
  if (!wraps || target.form !== 'word' || type.fraction > target.fraction) return false;
  return wraps[target.signed ? 'signed' : 'unsigned'] <= target.width - target.fraction;
}

/** The bits that a target of this type receives, if the value fits it or wraps. */
export function fitNumber(context: Context, value: Operand, target: NumberType, fitting: Fitting): Expr {
  const known = knownNumber(value);
  if (known !== undefined) {
    const { numerator, denominator } = toRational(known);
    const raw = (numerator << BigInt(target.fraction)) / denominator;
    const isExact = raw * denominator === numerator << BigInt(target.fraction);
    if (isExact && raw >= target.min && raw <= target.max) return literal(target.width, raw);
  }
  const isReleased = value.expr.op === 'const' && value.expr.floating && value.type.width <= target.width;
  if (isReleased || fits(value.type, target) || (!fitting.exact && wrapsInto(value, target)))
    return scaled(value, target.fraction, target.width);
  const name = fitting.target ? `\`${abridged(fitting.target)}\`` : spellType(target);
  const holds = `${name}, which holds ${spellRange(target)}`;
  const dropped = value.type.fraction - target.fraction;
  const subject = value.bare && known !== undefined ? abridged(spellNumber(known)) : 'this value';
  const message =
    dropped > 0
      ? `${subject} has ${counted(value.type.fraction, 'fraction bit')}, and ${name} has ${target.fraction || 'none'}`
      : `${subject} does not fit in ${holds}`;
  return context.fail(fitting.span, 'truncation', message, {
    label: value.bare ? undefined : `its range is ${spellRange(value.type)}`,
    hint: conversionHint(value, target),
  });
}

function conversionHint({ type, bare, madeBy, unsettled, wraps }: Operand, target: NumberType): string {
  const name = spellType(target);
  if (type.fraction > target.fraction) {
    return bare
      ? `round it with \`.to_fix(${target.fraction})\``
      : `round it with \`.precision(${target.fraction})\`, or with \`.wrap(${name})\` or \`.clip(${name})\` if it may also be too big`;
  }
  if (bare) return `use a wider type, or write \`.wrap(${name})\` to keep the low bits`;
  if (madeBy === '*')
    return `a product never wraps by itself: write \`*%\` or \`.wrap(${name})\` to keep the low bits, or \`.clip(${name})\` to saturate`;
  if (target.form === 'interval' && wraps)
    return `a sum never wraps into an \`Interval\` by itself: write \`+%\` or \`-%\` to go round its range, \`.clip(${name})\` to saturate, or \`.squeeze(${name})\` to promise that it fits`;
  if (type.width === target.width && type.signed !== target.signed && !unsettled) {
    return `write \`.${target.signed ? 'signed' : 'unsigned'}\` to keep the same bits, or \`.clip(${name})\` to saturate`;
  }
  return `write \`.wrap(${name})\` to keep the low bits, \`.clip(${name})\` to saturate, or \`.squeeze(${name})\` to promise that it fits`;
}
