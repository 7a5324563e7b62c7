/** `m[key]` and `q[index]`: a value, except on the left of `:=`. */

import type { IndexNode, Node } from '../../syntax/ast.js';
import type { Call } from '../builtins/call.js';
import { entryOf } from '../builtins/queues.js';
import type { Context } from '../context.js';
import { connect } from '../hardware/connect.js';
import { scalarOf } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { readEntry, writeEntry } from '../programs/collections.js';
import type { Entry } from '../programs/collections.js';
import { assemble } from '../values/scalars.js';
import { is } from '../values/value.js';
import type { Hardware, TestCollection, Value } from '../values/value.js';
import { isNegativeLiteral } from './written.js';

/** Variables that stand for an entry while a connection drives them. */
interface StandIn {
  readonly entry: Entry;
  readonly variables: Hardware;
  readonly isWhole: boolean;
}

/** The left side of the `:=` that is being evaluated, and the entry that it turns out to lie in. */
export interface Target {
  readonly node: Node;
  /** As by `+=`. */
  readonly isRead: boolean;
  value: Value;
  standIn?: StandIn;
}

export function evaluateTarget(context: Context, left: Node, operator: string, evaluate: () => Value): Target {
  const outer = context.target;
  const target: Target = { node: left, isRead: operator !== ':=', value: null };
  context.target = operator === '<>' ? undefined : target;
  try {
    target.value = evaluate();
  } finally {
    context.target = outer;
  }
  if (is(target.value, 'collection')) {
    context.reporter.fail(left.span, 'type', 'a queue or map cannot be set at once', {
      hint: 'empty it with `clear`, and fill it with `q << x` or `m[key] := x`',
    });
  }
  return target;
}

export function indexCollection(context: Context, collection: TestCollection, call: Call, node: IndexNode): Value {
  const { site, target } = context;
  const [written] = node.args;
  call.check(1);
  const entry = entryOf(call, collection, isNegativeLiteral(written));
  if (!target || !liesIn(target.node, node)) return readEntry(site, entry);
  const variables = assemble(collection.type.element, (type) => scalarOf(site.program!.addVariable(type)));
  target.standIn = { entry, variables, isWhole: target.node === node };
  refresh(site, { ...target.standIn, isWhole: target.node === node && !target.isRead });
  return variables;
}

/** Whether `part` is `whole`, or a field, element or bits of it. */
function liesIn(part: Node | undefined, whole: Node): boolean {
  return part === whole || ((part?.kind === 'index' || part?.kind === 'call') && liesIn(part.receiver, whole));
}

function refresh(site: Site, { entry, variables, isWhole }: StandIn): void {
  if (!isWhole) connect(site, variables, readEntry(site, entry), { span: site.at });
}

/** Makes a connection. The rest of an entry is read only now, since computing the value may have changed it. */
export function connectThrough(site: Site, { standIn }: Target, makeConnection: () => void): void {
  if (standIn) refresh(site, standIn);
  makeConnection();
  if (standIn) writeEntry(site, standIn.entry, standIn.variables, site.at);
}
