/** Which statements and arms `--coverage` counts: those that build hardware in a module. */
import type { Check } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import { armPoint, mayBeCounted } from '../../ir/source-points.js';
import type { Body, CaseNode, IfNode, Node } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { marksOf } from '../hardware/marks.js';
import type { Marks } from '../hardware/marks.js';
import type { Site } from '../hardware/site.js';
import type { Scope } from '../values/scope.js';
import { isHardware } from '../values/value.js';
import type { Value } from '../values/value.js';
import { runStatement } from './statements.js';

export function evaluateCountedBody(context: Context, body: Body, scope: Scope, dropped: boolean): Value {
  let value: Value = null;
  for (const node of body) {
    value = countStatement(context.site, node, () => {
      if (!dropped && node === body.at(-1)) return context.evaluate(node, scope);
      return runStatement(context, node, scope);
    });
  }
  return dropped ? null : value;
}

function countStatement(site: Site, node: Node, run: () => Value): Value {
  const marks = marksAt(site);
  if (!marks || !mayBeCounted(node)) return run();
  const { effects } = site;
  return marks.run(site, { kind: 'statement', at: node.span }, run, (value, { parent, hasBranches }) => {
    if (parent?.point.label === '?' || parent?.point.label === ':') return false;
    return hasBranches || site.effects !== effects || isHardware(value ?? null);
  });
}

/** An arm of a choice that a signal makes. The one after the last is the `else`, written or not. */
export function countArm(site: Site, node: IfNode | CaseNode, index: number, run: () => Value): Value {
  const marks = marksAt(site);
  if (!marks) return run();
  return marks.run(site, armPoint(node, index), run, () => true);
}

export function countDeclaration(site: Site, run: () => Value): Value {
  const marks = marksAt(site);
  if (!marks) return run();
  const { nets } = site.module();
  const first = nets.length;
  const value = run();
  for (const net of nets.slice(first)) marks.declared.set(net, site.domain!);
  return value;
}

/** A `cover` as the mark of its own point, if it is counted. A test's count too. */
export function countCover({ coverage }: Site, check: Check, at: Span): Check {
  if (check.check !== 'cover' || !coverage?.counts(at.file)) return check;
  return { ...coverage.table.mark({ kind: 'cover', at, label: check.source }, 'edges'), condition: check.condition };
}

/** Tests and proofs are no part of the design, and nor is the model of a black box. */
function marksAt({ builder, coverage }: Site): Marks | undefined {
  return builder?.kind === 'module' || builder?.kind === 'channel' ? marksOf(builder, coverage) : undefined;
}
