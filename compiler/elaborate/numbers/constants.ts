/** Arithmetic on numbers that have no type. */
import { bitLength } from '../../ir/bits.js';
import type { BinaryOperator } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { abs, floorDivide, fromRaw, rational, toRational } from '../values/rational.js';
import type { Rational } from '../values/rational.js';

type Plain = bigint | Rational;

function sizeOf(value: Plain): number {
  return typeof value === 'bigint'
    ? bitLength(abs(value))
    : Math.max(sizeOf(value.numerator), sizeOf(value.denominator));
}

export function checkIntegerBits(context: Context, bits: number | bigint): void {
  if (bits > context.limits.integerBits)
    context.exceed('integerBits', `this number has more than ${context.limits.integerBits} bits`);
  context.work(Number(bits) / 64);
}

/** A fraction in lowest terms, which takes time in the square of its size. */
function reduced(context: Context, numerator: bigint, denominator: bigint): Rational {
  context.work((Math.min(sizeOf(numerator), sizeOf(denominator)) / 16) ** 2);
  return rational(numerator, denominator);
}

export function computeConstant(context: Context, operator: BinaryOperator, left: Plain, right: Plain): Plain {
  const result = compute(context, operator, left, right);
  checkIntegerBits(context, sizeOf(result));
  return result;
}

function compute(context: Context, operator: BinaryOperator, left: Plain, right: Plain): Plain {
  if (operator === '**') return power(context, left, right);
  if (operator === '/' || operator === '%') checkDivision(context, operator, left, right);
  if (operator === '+%' || operator === '-%' || operator === '*%') {
    context.fail(context.at, 'type', `\`${operator}\` wraps into a signal's type, and these are bare numbers`, {
      hint: `write \`(a ${operator[0]} b).wrap(T)\``,
    });
  }
  if (typeof left === 'bigint' && typeof right === 'bigint') return computeIntegers(context, operator, left, right);
  if (typeof left !== 'bigint' && typeof right === 'bigint' && (operator === '<<' || operator === '>>'))
    return shiftFraction(context, operator, left, right);
  const [{ numerator: a, denominator: b }, { numerator: c, denominator: d }] = [toRational(left), toRational(right)];
  // prettier-ignore
  switch (operator) {
    case '+': return reduced(context, a * d + c * b, b * d);
    case '-': return reduced(context, a * d - c * b, b * d);
    case '*': return reduced(context, a * c, b * d);
    case '/': return reduced(context, a * d, b * c);
    case '%': return flooredModulo(context, left, right);
    default: return context.fail(context.at, 'type', `\`${operator}\` takes integers`, { hint: 'round the fraction with `.floor`, `.ceil` or `.round`' });
  }
}

/** As on a signal, `>>` rounds down to the fraction bits that there are, so `to_fix` must have chosen them. */
function shiftFraction(context: Context, operator: '<<' | '>>', value: Rational, amount: bigint): Plain {
  const { numerator, denominator, fraction } = value;
  const shifted = (integer: bigint): bigint => computeIntegers(context, operator, integer, amount) as bigint;
  if (fraction !== undefined) return fromRaw(shifted((numerator << BigInt(fraction)) / denominator), fraction);
  if (operator === '<<') return reduced(context, shifted(numerator), denominator);
  return context.fail(context.at, 'type', '`>>` rounds to its fraction bits, and this number has none chosen', {
    hint: 'divide by a power of two, or choose them first, as in `.to_fix(16)`',
  });
}

function checkDivision(context: Context, operator: '/' | '%' | 'mod', left: Plain, right: Plain): void {
  const [dividend, divisor] = [toRational(left).numerator, toRational(right).numerator];
  if (divisor === 0n) context.fail(context.at, 'divide-by-zero', 'this divides by the constant zero');
  if (operator === '%' && (dividend < 0n || divisor < 0n)) {
    context.fail(context.at, 'type', '`%` of a negative number means one thing in hardware and another in Ruby', {
      hint: 'write `x.mod(n)` for a result with the sign of `n`, or `x - x / n * n` for one with the sign of `x`',
    });
  }
}

export function flooredModulo(context: Context, left: Plain, right: Plain): Plain {
  checkDivision(context, 'mod', left, right);
  const [a, b] = [toRational(left), toRational(right)];
  const [dividend, divisor] = [a.numerator * b.denominator, b.numerator * a.denominator];
  const rest = dividend - floorDivide(dividend, divisor) * divisor;
  return typeof left === 'bigint' && typeof right === 'bigint'
    ? rest
    : reduced(context, rest, a.denominator * b.denominator);
}

/** Long multiplication and division take more than linear time. */
function productSteps(bits: number): number {
  return bits / 16 + (bits / 2000) ** 2;
}

function computeIntegers(context: Context, operator: BinaryOperator, left: bigint, right: bigint): bigint {
  if ((operator === '<<' || operator === '>>') && right < 0n) {
    context.fail(context.at, 'type', 'a shift amount must be an unsigned integer', { hint: 'shift the other way' });
  }
  if (operator === '<<') checkIntegerBits(context, right);
  if (operator === '*' || operator === '/' || operator === '%') context.work(productSteps(sizeOf(left)));
  // prettier-ignore
  switch (operator) {
    case '+': return left + right;
    case '-': return left - right;
    case '*': return left * right;
    case '/': return left / right;
    case '%': return left % right;
    case '<<': return left << right;
    case '>>': return left >> right;
    case '&': return left & right;
    case '|': return left | right;
    default: return left ^ right;
  }
}

function power(context: Context, base: Plain, exponent: Plain): Plain {
  const { numerator: times, denominator: root } = toRational(exponent);
  if (root !== 1n)
    context.fail(context.at, 'type', 'an exponent must be whole', {
      hint: 'write `Math.sqrt(x)`, or `Math.exp(y * Math.log(x))`',
    });
  const { numerator, denominator } = toRational(base);
  checkIntegerBits(context, BigInt(Math.max(sizeOf(base) - 1, 0)) * abs(times));
  if (times < 0n) checkDivision(context, '/', 1n, base);
  const [top, bottom] = [numerator, denominator].map((part) =>
    abs(part) <= 1n && abs(times) > 2n ? part ** (2n + (times & 1n)) : part ** abs(times),
  );
  if (times < 0n) return reduced(context, bottom, top);
  return typeof base === 'bigint' && typeof exponent === 'bigint'
    ? top
    : { kind: 'rational', numerator: top, denominator: bottom };
}
