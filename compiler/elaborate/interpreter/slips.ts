/** Habits from other languages that are valid here, and mean something else. */

import type { BinaryNode, CommandNode, Node } from '../../syntax/ast.js';
import type { Reporter } from '../reporting/reporter.js';
import { isNumeric } from '../values/scalars.js';
import { isBool } from '../values/types.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { isComparison, isEquality, isQuestion } from './written.js';

export function isTruth(value: Value): boolean {
  return typeof value === 'boolean' || (is(value, 'scalar') && isBool(value.type));
}

/** `a < b < c` and `a == b == c`. `previous` is the right operand of `node.left`, if that has one. */
export function warnOfChain(reporter: Reporter, node: BinaryNode, previous: Value, left: Value, right: Value): void {
  if (!isComparison(node)) return;
  // Parentheses are in the span of the whole, and not in that of the operand.
  const isLeftChained = isComparison(node.left) && node.left.span.start === node.span.start;
  const isRightChained = isComparison(node.right) && node.right.span.end === node.span.end;
  if (!isLeftChained && !isRightChained) return;
  // `x < 0 == negative` asks about a comparison's result, but `p == q == r` among Bools may mean that all are equal.
  const other = isLeftChained ? right : left;
  const isAmongTruths = isEquality(node.left) && isTruth(previous) && typeof right !== 'boolean';
  const isBit = other === 0n || other === 1n;
  const asksOfResult = isTruth(other) || (isBit && !isEquality(node.left));
  if (isEquality(node) && asksOfResult && !(isLeftChained && isAmongTruths)) return;
  const inner = (isLeftChained ? node.left : node.right) as BinaryNode;
  const shared = reporter.excerpt((isLeftChained ? inner.right : inner.left).span);
  const [before, after] = [node.left, node.right].map(({ span }) => reporter.excerpt(span));
  const both = isLeftChained
    ? `${before} && ${shared} ${node.operator} ${after}`
    : `${before} ${node.operator} ${shared} && ${after}`;
  reporter.warn(node.span, 'chained-comparison', `this compares the result of ${reporter.quote(inner.span)}, 0 or 1`, {
    hint: `write \`${both}\`, or put ${reporter.quote(inner.span)} in parentheses`,
  });
}

/** `expect y, 0` and `assert a, b`. A number that is named after a question is a fair message, as a loop's index is. */
export function warnOfClaimMessage(
  reporter: Reporter,
  { keyword, args }: CommandNode,
  value: Value,
  message: Value,
): void {
  if (message === null || typeof message === 'string' || is(message, 'text') || is(message, 'symbol')) return;
  if (args.length !== 2 || (isTruth(value) && !isNumeric(message))) return;
  const [claim, written] = args.map((argument) => argument.value);
  const isCondition = isQuestion(claim);
  if (isCondition && !isTruth(message) && written.kind !== 'integer') return;
  const [first, second] = [claim, written].map(({ span }) => reporter.excerpt(span));
  const operator = isComparison(written) || (isCondition && isTruth(message)) ? '&&' : '==';
  reporter.warn(written.span, 'claim-message', `\`${keyword}\` takes this for its message, and does not check it`, {
    hint: `write \`${keyword} ${first} ${operator} ${second}\`, or make it a string: \`"#{${second}}"\``,
  });
}

/** `when 5..`, and then a line that is indented as a body, but that can be the range's end. */
export function warnOfRunOnRange(reporter: Reporter, test: Node): void {
  const end = test.kind === 'range' ? test.to?.span : undefined;
  if (!end || end.line === test.span.line || end.column >= test.span.column) return;
  reporter.warn(end, 'ambiguous', 'this is read as the end of the range on the line above', {
    hint: 'for a range with no end, write `then` after its dots; or else move this up',
  });
}
