/** Arithmetic on numbers that have no type. */

import { bitLength } from '../../ir/bits.js';
import type { BinaryOperator } from '../../syntax/ast.js';
import type { Budget } from '../reporting/budget.js';
import type { Reporter } from '../reporting/reporter.js';
import { abs, floorDivide, fromRaw, rational, toRational } from '../values/rational.js';
import type { Rational } from '../values/rational.js';
import type { Comparison } from './arithmetic.js';

/** Any operator that is not dealt with sooner. So a new one is missing from the tables here, until it has a meaning. */
export type ArithmeticOperator = Exclude<BinaryOperator, Comparison | '<=>' | '&&' | '||'>;
type PlainOperator = Exclude<ArithmeticOperator, '**' | '+%' | '-%' | '*%'>;

export type Plain = bigint | Rational;

const ON_INTEGERS: Record<PlainOperator, (left: bigint, right: bigint) => bigint> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => left >> right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
};

function sizeOf(value: Plain): number {
  return typeof value === 'bigint'
    ? bitLength(abs(value))
    : Math.max(sizeOf(value.numerator), sizeOf(value.denominator));
}

export function checkIntegerBits(budget: Budget, bits: number | bigint): void {
  if (bits > budget.limits.integerBits)
    budget.exceed('integerBits', `this number has more than ${budget.limits.integerBits} bits`);
  budget.work(Number(bits) / 64);
}

/** A fraction in lowest terms, which takes time in the square of its size. */
function reduced(budget: Budget, numerator: bigint, denominator: bigint): Rational {
  budget.work((Math.min(sizeOf(numerator), sizeOf(denominator)) / 16) ** 2);
  return rational(numerator, denominator);
}

export function computeConstant(budget: Budget, operator: ArithmeticOperator, left: Plain, right: Plain): Plain {
  const result = compute(budget, operator, left, right);
  checkIntegerBits(budget, sizeOf(result));
  return result;
}

function compute(budget: Budget, operator: ArithmeticOperator, left: Plain, right: Plain): Plain {
  if (operator === '**') return power(budget, left, right);
  if (operator === '/' || operator === '%') checkDivision(budget.reporter, operator, left, right);
  if (operator === '+%' || operator === '-%' || operator === '*%') {
    return budget.reporter.failHere('type', `\`${operator}\` wraps into a signal's type, and these are bare numbers`, {
      hint: `write \`(a ${operator[0]} b).wrap(T)\``,
    });
  }
  if (typeof left === 'bigint' && typeof right === 'bigint') return computeIntegers(budget, operator, left, right);
  if (typeof left !== 'bigint' && typeof right === 'bigint' && (operator === '<<' || operator === '>>'))
    return shiftFraction(budget, operator, left, right);
  const [{ numerator: a, denominator: b }, { numerator: c, denominator: d }] = [toRational(left), toRational(right)];
  // prettier-ignore
  switch (operator) {
    case '+': return reduced(budget, a * d + c * b, b * d);
    case '-': return reduced(budget, a * d - c * b, b * d);
    case '*': return reduced(budget, a * c, b * d);
    case '/': return reduced(budget, a * d, b * c);
    case '%': return flooredModulo(budget, left, right);
    case '<<': case '>>': case '&': case '|': case '^':
      return budget.reporter.failHere('type', `\`${operator}\` takes integers`, { hint: 'round the fraction with `.floor`, `.ceil` or `.round`' });
  }
}

/** As on a signal, `>>` rounds down to the fraction bits that there are, so `to_fix` must have chosen them. */
function shiftFraction(budget: Budget, operator: '<<' | '>>', value: Rational, amount: bigint): Plain {
  const { numerator, denominator, fraction } = value;
  const shifted = (integer: bigint): bigint => computeIntegers(budget, operator, integer, amount);
  if (fraction !== undefined) return fromRaw(shifted((numerator << BigInt(fraction)) / denominator), fraction);
  if (operator === '<<') return reduced(budget, shifted(numerator), denominator);
  return budget.reporter.failHere('type', '`>>` rounds to its fraction bits, and this number has none chosen', {
    hint: 'divide by a power of two, or choose them first, as in `.to_fix(16)`',
  });
}

function checkDivision(reporter: Reporter, operator: '/' | '%' | 'mod', left: Plain, right: Plain): void {
  const [dividend, divisor] = [toRational(left).numerator, toRational(right).numerator];
  if (divisor === 0n) reporter.failHere('divide-by-zero', 'this divides by the constant zero');
  if (operator === '%' && (dividend < 0n || divisor < 0n)) {
    reporter.failHere('type', '`%` of a negative number means one thing in hardware and another in Ruby', {
      hint: 'write `x.mod(n)` for a result with the sign of `n`, or `x - x / n * n` for one with the sign of `x`',
    });
  }
}

export function flooredModulo(budget: Budget, left: Plain, right: Plain): Plain {
  checkDivision(budget.reporter, 'mod', left, right);
  const [a, b] = [toRational(left), toRational(right)];
  const [dividend, divisor] = [a.numerator * b.denominator, b.numerator * a.denominator];
  const rest = dividend - floorDivide(dividend, divisor) * divisor;
  return typeof left === 'bigint' && typeof right === 'bigint'
    ? rest
    : reduced(budget, rest, a.denominator * b.denominator);
}

/** Long multiplication and division take more than linear time. */
function productSteps(bits: number): number {
  return bits / 16 + (bits / 2000) ** 2;
}

function computeIntegers(budget: Budget, operator: PlainOperator, left: bigint, right: bigint): bigint {
  if ((operator === '<<' || operator === '>>') && right < 0n) {
    budget.reporter.failHere('type', 'a shift amount must be an unsigned integer', { hint: 'shift the other way' });
  }
  if (operator === '<<') checkIntegerBits(budget, right);
  if (operator === '*' || operator === '/' || operator === '%') budget.work(productSteps(sizeOf(left)));
  return ON_INTEGERS[operator](left, right);
}

function power(budget: Budget, base: Plain, exponent: Plain): Plain {
  const { numerator: times, denominator: root } = toRational(exponent);
  if (root !== 1n)
    budget.reporter.failHere('type', 'an exponent must be whole', {
      hint: 'write `Math.sqrt(x)`, or `Math.exp(y * Math.log(x))`',
    });
  const { numerator, denominator } = toRational(base);
  checkIntegerBits(budget, BigInt(Math.max(sizeOf(base) - 1, 0)) * abs(times));
  if (times < 0n) checkDivision(budget.reporter, '/', 1n, base);
  const [top, bottom] = [numerator, denominator].map((part) =>
    abs(part) <= 1n && abs(times) > 2n ? part ** (2n + (times & 1n)) : part ** abs(times),
  );
  if (times < 0n) return reduced(budget, bottom, top);
  return typeof base === 'bigint' && typeof exponent === 'bigint'
    ? top
    : { kind: 'rational', numerator: top, denominator: bottom };
}
