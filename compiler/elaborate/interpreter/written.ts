import type { Node } from '../../syntax/ast.js';

/** Questions about how an expression is written, whatever its value. */

const COMPARISONS = new Set(['<', '<=', '>', '>=', '==', '!=']);

export function isComparison(node: Node): boolean {
  return node.kind === 'binary' && COMPARISONS.has(node.operator);
}

export function isEquality(node: Node): boolean {
  return node.kind === 'binary' && (node.operator === '==' || node.operator === '!=');
}

/** Whether it is written as a question, which nobody would go on to compare with a value. */
export function isQuestion(node: Node): boolean {
  if (node.kind === 'binary') return isComparison(node) || node.operator === '&&' || node.operator === '||';
  return node.kind === 'unary' ? node.operator === '!' : node.kind === 'call' && node.method.name.endsWith('?');
}

/** Only an index that is written so counts from the end. */
export function isNegativeLiteral(node: Node): boolean {
  return node.kind === 'unary' && node.operator === '-' && node.operand.kind === 'integer';
}
