/** The points that a piece of syntax has, if it builds hardware. */
import type { CaseNode, IfNode, Node } from '../syntax/ast.js';
import type { Point } from './coverage.js';

/** A trailing `if` is no statement of its own, so its line counts what it guards. */
export function mayBeCounted(node: Node): boolean {
  if (node.kind === 'declare') return node.value !== undefined && ['wire', 'output', 'var'].includes(node.keyword);
  if (node.kind === 'if') return node.form !== 'trailing';
  return !['def', 'routine', 'module', 'bundle', 'enum', 'branch'].includes(node.kind);
}

export function armPoint(node: IfNode | CaseNode, index: number): Point {
  const point = { kind: 'branch', at: node.span, index } as const;
  const isTernary = node.kind === 'if' && node.form === 'ternary';
  if (index === node.arms.length) return { ...point, label: isTernary ? ':' : 'else', part: node.otherwise?.[0]?.span };
  if (node.kind === 'case') return { ...point, label: 'when', part: node.arms[index].tests[0].span };
  const { condition, negated, body } = node.arms[index];
  if (isTernary) return { ...point, label: '?', part: body[0].span };
  const first = negated ? 'unless' : 'if';
  return { ...point, label: index === 0 ? first : 'elsif', part: condition.span };
}
