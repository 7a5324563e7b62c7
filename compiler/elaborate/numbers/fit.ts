import { bitLength } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import type { Reporter } from '../reporting/reporter.js';
import { abridged, counted } from '../reporting/wording.js';
import { spellRange, spellType } from '../values/describe.js';
import { literal } from '../values/logic.js';
import { greatest, least, spellNumber, toRational } from '../values/rational.js';
import { knownNumber } from '../values/scalars.js';
import { fits, integerBits, isBool } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import type { Scalar, Stray, Wraps } from '../values/value.js';
import type { Emitter } from './emitter.js';
import { scaled } from './operands.js';
import type { Operand } from './operands.js';
import { asDeclared, declaredType } from './stray.js';

type Sign = 'unsigned' | 'signed';

/** Growth wraps into a target if each operand has no more integer bits than it, or itself wraps. */
export function growthOf(...operands: readonly Operand[]): Wraps {
  let unsigned = -Infinity;
  let signed = -Infinity;
  for (const { type, wraps } of operands) {
    const bits = integerBits(type);
    unsigned = Math.max(unsigned, Math.min(bits, wraps?.unsigned ?? bits));
    signed = Math.max(signed, Math.min(bits, wraps?.signed ?? bits));
  }
  return { unsigned, signed, count: largestCount(operands) };
}

/** A sum of bits is a count, however it is written, and so is a sum of counts. */
export function growthOfSum(left: Operand, right: Operand): Wraps {
  const isCount = [left, right].every(({ type, wraps }) => isBool(type) || wraps?.count === type.max);
  const growth = growthOf(left, right);
  return isCount ? { ...growth, count: left.type.max + right.type.max } : growth;
}

function largestCount(operands: readonly Scalar<NumberType>[]): bigint | undefined {
  let most: bigint | undefined;
  for (const { type, wraps } of operands) {
    const count = wraps?.count ? least(wraps.count, type.max) : undefined;
    if (count !== undefined) most = greatest(most ?? count, count);
  }
  return most;
}

/** A choice wraps into a target if each option fits it or wraps. */
export function growthOfChoice(options: readonly Scalar<NumberType>[]): Wraps | undefined {
  if (!options.some((option) => option.wraps)) return undefined;
  const needs = (sign: Sign): number =>
    options.reduce((most, option) => {
      const [type, wraps] = [declaredType(option), option.wraps];
      const fitting = sign === 'unsigned' && type.min < 0n ? Infinity : integerBits(type, sign === 'signed');
      return Math.max(most, Math.min(fitting, wraps?.[sign] ?? Infinity));
    }, -Infinity);
  return { unsigned: needs('unsigned'), signed: needs('signed'), count: largestCount(options) };
}

export function wrapsInto({ type, wraps }: Scalar<NumberType>, target: NumberType): boolean {
  if (!wraps || target.form !== 'word' || type.fraction > target.fraction) return false;
  return wraps[target.signed ? 'signed' : 'unsigned'] <= target.width - target.fraction;
}

/** The raw value of a constant in this type, if the type holds it. */
function constantIn(value: Operand, target: NumberType): bigint | undefined {
  const known = knownNumber(value);
  if (known === undefined) return undefined;
  const { numerator, denominator } = toRational(known);
  const raw = (numerator << BigInt(target.fraction)) / denominator;
  const isExact = raw * denominator === numerator << BigInt(target.fraction);
  return isExact && raw >= target.min && raw <= target.max ? raw : undefined;
}

/** The bits that a target of this type receives, if the value fits it or wraps. */
export function fitNumber(
  emitter: Emitter,
  value: Operand,
  target: NumberType,
  fitting: Fitting,
  misfit?: Misfit,
): Expr {
  const raw = constantIn(value, target);
  if (raw !== undefined) return literal(target.width, raw);
  const isReleased = value.expr.op === 'const' && value.expr.floating && value.type.width <= target.width;
  if (isReleased || fits(value.type, target)) return scaled(value, target.fraction, target.width);
  if (!fitting.exact && wrapsInto(value, target)) {
    warnOfWrappedCount(emitter.reporter, value, target, fitting);
    return scaled(value, target.fraction, target.width);
  }
  if (fits(declaredType(value), target))
    return scaled(asDeclared(emitter, value, fitting.span), target.fraction, target.width);
  const name = spellTarget(target, fitting);
  const holds = `${name}, which holds ${spellRange(target)}`;
  if (misfit?.arm) {
    const { span, value: option } = misfit.arm;
    const range = spellRange(misfit.range ?? option.type);
    emitter.reporter.fail(
      fitting.span,
      'truncation',
      `the arm ${emitter.reporter.quote(span)} does not fit in ${holds}`,
      {
        related: [{ span, text: option.bare ? 'this is the arm' : `its range is ${range}` }],
        hint: misfit.hint ?? conversionHint(option, target),
      },
    );
  }
  const known = knownNumber(value);
  const dropped = value.type.fraction - target.fraction;
  const subject = value.bare && known !== undefined ? abridged(spellNumber(known)) : 'this value';
  const message =
    dropped > 0
      ? `${subject} has ${counted(value.type.fraction, 'fraction bit')}, and ${name} has ${target.fraction || 'none'}`
      : `${subject} does not fit in ${holds}`;
  return emitter.reporter.fail(fitting.span, 'truncation', message, {
    label: value.bare ? undefined : `its range is ${spellRange(misfit?.range ?? value.type)}`,
    hint: misfit?.hint ?? conversionHint(value, target),
  });
}

function spellTarget(target: NumberType, fitting: Fitting): string {
  return fitting.target ? `\`${abridged(fitting.target)}\`` : spellType(target);
}

function warnOfWrappedCount(reporter: Reporter, value: Operand, target: NumberType, fitting: Fitting): void {
  const count = value.wraps?.count;
  // Bits that are added into one bit are an adder's sum.
  const isParity = target.width === 1 && value.madeBy !== 'count';
  if (!count || isParity || count <= target.max >> BigInt(target.fraction)) return;
  const message = `a count can reach ${count}, and wraps in ${spellTarget(target, fitting)}, which holds ${spellRange(target)}`;
  reporter.warnCaller(fitting.span, 'count-wraps', message, {
    hint: `use \`UInt(${bitLength(count)})\`, or write \`.wrap(${spellType(target)})\` or \`.clip(${spellType(target)})\``,
  });
}

/** Warns if a value that was fitted to a wider range does not suit the type that it may land in. */
export function warnOfMisfit(reporter: Reporter, value: Operand, element: NumberType, fitting: Fitting): void {
  if (constantIn(value, element) !== undefined || fits(declaredType(value), element) || wrapsInto(value, element))
    return;
  const message = `this value does not fit in ${spellTarget(element, fitting)}, which holds ${spellRange(element)}`;
  reporter.warn(fitting.span, 'outside-interval', message, {
    label: `its range is ${spellRange(declaredType(value))}`,
    hint: conversionHint(value, element),
  });
}

function conversionHint({ type, bare, madeBy, indefinite, wraps }: Scalar<NumberType>, target: NumberType): string {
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
    return `a sum never wraps into an \`Interval\` by itself: connect it under a condition that keeps it in range, or write \`+%\` or \`-%\` to go round, \`.clip(${name})\` to saturate, or \`.squeeze(${name})\` to promise that it fits`;
  if (type.width === target.width && type.signed !== target.signed && !indefinite) {
    return `write \`.${target.signed ? 'signed' : 'unsigned'}\` to keep the same bits, or \`.clip(${name})\` to saturate`;
  }
  return `write \`.wrap(${name})\` to keep the low bits, \`.clip(${name})\` to saturate, or \`.squeeze(${name})\` to promise that it fits`;
}

/** An arm of an `if`, `case` or `? :` that gives a number. */
export interface WrittenArm {
  readonly span: Span;
  readonly value: Scalar<NumberType>;
}

/** What the conditions showed of a value that does not fit even under them. */
export interface Misfit {
  readonly arm?: WrittenArm;
  /** That of the arm, or else of the value. */
  readonly range?: NumberType;
  readonly hint?: string;
}

export interface Fitting {
  /** The value's place in the source. */
  readonly span: Span;
  /** What receives the value, for messages. */
  readonly target?: string;
  /** Refuses even arithmetic growth. */
  readonly exact?: boolean;
  /** The value is used only by the next step of a program, as the argument of a proc is. */
  readonly isStep?: boolean;
  /** The leaves that are being driven. */
  readonly leaves?: readonly Scalar[];
  /** Receives, by position, the leaves of the value that may read zero outside their range. */
  readonly strays?: Map<number, Stray>;
}
