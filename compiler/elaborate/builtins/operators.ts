/** What each operator does to its values. */

import type { BinaryNode, BinaryOperator, UnaryNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { asInteger, conditionBit } from '../hardware/coerce.js';
import { warnOfMissedWrap } from '../hardware/indexing.js';
import { operand } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { add, divide, multiply, negate, remainder, shiftLeft, shiftRight } from '../numbers/arithmetic.js';
import { bitwise, invert } from '../numbers/bitwise.js';
import { computeConstant } from '../numbers/constants.js';
import type { ArithmeticOperator } from '../numbers/constants.js';
import { wrapping } from '../numbers/conversions.js';
import { truthValue } from '../numbers/emitter.js';
import type { Operand } from '../numbers/operands.js';
import { followingDeclared } from '../numbers/stray.js';
import { push } from '../programs/collections.js';
import { binary, not } from '../values/logic.js';
import { isNumeric, isPlainNumber, knownNumber } from '../values/scalars.js';
import type { NumberType } from '../values/types.js';
import { is } from '../values/value.js';
import type { Scalar, Value } from '../values/value.js';
import { weighPair } from '../values/weight.js';
import { Call, userOperator } from './call.js';
import { collectionOperator } from './collection-operators.js';
import { equality, ordering } from './equality.js';

/** `**` takes only constants. */
const ON_SIGNALS: Record<Exclude<ArithmeticOperator, '**'>, (site: Site, left: Operand, right: Operand) => Operand> = {
  '+': add,
  '-': (site, left, right) => add(site, left, right, '-'),
  '*': multiply,
  '/': divide,
  '%': remainder,
  '<<': shiftLeft,
  '>>': shiftRight,
  '+%': (site, left, right) => wrapping(site, left, right, '+%'),
  '-%': (site, left, right) => wrapping(site, left, right, '-%'),
  '*%': (site, left, right) => wrapping(site, left, right, '*%'),
  '&': (site, left, right) => bitwise(site, left, right, '&'),
  '|': (site, left, right) => bitwise(site, left, right, '|'),
  '^': (site, left, right) => bitwise(site, left, right, '^'),
};

/** `written` is the operator in the source, if there is one. */
export function applyBinary(
  context: Context,
  operator: BinaryOperator,
  left: Value,
  right: Value,
  written?: BinaryNode,
): Value {
  const { site, budget, reporter } = context;
  const { at } = reporter;
  weighPair(budget, left, right);
  const custom = userOperator(left, operator);
  if (custom) return context.callValue(custom, new Call(context, operator, at).add(right, written?.right.span));
  if (operator === '<<' && is(left, 'collection')) return push(site, left, right, written?.right.span ?? at);
  switch (operator) {
    case '==':
    case '!=': {
      if (written) checkWrapAround(site, left, right, written);
      const equal = equality(context, left, right);
      if (operator === '==') return truthValue(site, equal);
      return truthValue(site, equal.op === 'eq' ? { ...equal, op: 'ne' } : not(equal));
    }
    case '<':
    case '<=':
    case '>':
    case '>=':
      return truthValue(site, ordering(context, operator, left, right, written));
    case '<=>': {
      const [isAbove, isBelow] = (['>', '<'] as const).map((order) =>
        truthValue(site, ordering(context, order, left, right, written)),
      );
      return applyBinary(context, '-', isAbove, isBelow);
    }
    case '&&':
    case '||': {
      const [first, second] = [left, right].map((side) => conditionBit(site, side, at));
      return truthValue(site, binary(operator === '&&' ? 'and' : 'or', first, second));
    }
  }
  if (isPlainNumber(left) && isPlainNumber(right)) return computeConstant(budget, operator, left, right);
  const collection =
    isNumeric(left) && isNumeric(right) ? undefined : collectionOperator(context, operator, left, right);
  if (collection !== undefined) return collection;
  if (operator === '**') {
    const [base, exponent] = [knownNumber(left), knownNumber(right)];
    if (base !== undefined && exponent !== undefined) return computeConstant(budget, operator, base, exponent);
    return reporter.fail(at, 'type', '`**` takes numbers that are known at compile time', {
      hint: left === 2n ? 'write `1 << n`' : 'multiply instead',
    });
  }
  const operands = [operand(site, left, written?.left.span), operand(site, right, written?.right.span)];
  const result = followingDeclared(operands, (a, b) => ON_SIGNALS[operator](site, a, b));
  if (is(left, 'scalar') || is(right, 'scalar')) return result;
  // `true` and `false` count as 1 and 0 at compile time too.
  return typeof left === typeof right && ['&', '|', '^'].includes(operator)
    ? knownNumber(result) === 1n
    : knownNumber(result)!;
}

function checkWrapAround(site: Site, left: Value, right: Value, written: BinaryNode): void {
  const isSignal = (value: Value): value is Scalar<NumberType> =>
    is(value, 'scalar') && isNumeric(value) && knownNumber(value) === undefined;
  if (!isSignal(left) || !isSignal(right)) return;
  if (!right.indefinite) warnOfMissedWrap(site, left, right.type, written.left.span, right);
  if (!left.indefinite) warnOfMissedWrap(site, right, left.type, written.right.span, left);
}

export function applyUnary(context: Context, { operator, span, operand: inner }: UnaryNode, value: Value): Value {
  const { site } = context;
  context.reporter.at = span;
  const custom = userOperator(value, operator === '-' ? '-@' : operator);
  if (custom) return context.callValue(custom, new Call(context, operator, span));
  switch (operator) {
    case '!':
      return truthValue(site, not(conditionBit(site, value, inner.span)));
    case '~':
      if (typeof value === 'boolean') return !value;
      return isPlainNumber(value)
        ? ~asInteger(site, value, inner.span)
        : invert(site, operand(site, value, inner.span));
    case '-':
      if (is(value, 'rational')) return { ...value, numerator: -value.numerator };
      if (typeof value === 'bigint') return -value;
      return followingDeclared([operand(site, value, inner.span)], (number) => negate(site, number));
  }
}
