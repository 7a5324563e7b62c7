/** A module that no test builds must not vanish from the report, so its points are guessed from its text. */
import type { Point } from '../../ir/coverage.js';
import { armPoint, mayBeCounted } from '../../ir/source-points.js';
import { contains } from '../../source/span.js';
import type { Span } from '../../source/span.js';
import type { Body, Node } from '../../syntax/ast.js';
import { walk } from '../../syntax/walk.js';

export interface Unbuilt {
  readonly name: string;
  readonly at: Span;
  readonly points: readonly Point[];
}

export function unbuiltPoints(file: Body, built: readonly Point[], isExcluded: (point: Point) => boolean): Unbuilt[] {
  const found: Unbuilt[] = [];
  walk(file, undefined, (node) => {
    if (node.kind !== 'module' || node.form === 'extern' || built.some(({ at }) => contains(node.span, at))) return;
    const points: Point[] = [];
    walk(node.body, false, (inner, isInProof) => {
      if (!isInProof) points.push(...pointsOf(inner));
      return isInProof || (inner.kind === 'command' && inner.keyword === 'formal');
    });
    found.push({ name: node.name.name, at: node.span, points: points.filter((point) => !isExcluded(point)) });
  });
  return found.filter(({ points }) => points.length > 0);
}

function pointsOf(node: Node): Point[] {
  const at = node.span;
  const statement: Point[] = mayBeCounted(node) ? [{ kind: 'statement', at }] : [];
  if (node.kind === 'if' || node.kind === 'case') {
    const arms = Array.from({ length: node.arms.length + 1 }, (_, index) => armPoint(node, index));
    return [...statement, ...arms];
  }
  if (node.kind === 'declare' && !['mem', 'var', 'field', 'flip'].includes(node.keyword)) {
    const names = node.names.flatMap((key) => (key.kind === 'name' ? [key.name] : []));
    return [...statement, ...names.map((name): Point => ({ kind: 'toggle', at, name, width: 1 }))];
  }
  if (node.kind === 'command' && node.keyword === 'cover') return [...statement, { kind: 'cover', at }];
  return node.kind === 'connect' || (node.kind === 'call' && node.method.name === 'new') ? statement : [];
}
