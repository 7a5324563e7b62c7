/** Outside `seq` blocks and programs, `x += v` does not see the connections before it. These are the checks for that. */

import { isKnown } from '../../ir/build.js';
import type { Action } from '../../ir/statement.js';
import type { UpdateNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { contradict, factsOf } from '../finish/calls/facts.js';
import type { Fact } from '../finish/calls/facts.js';
import type { Connection } from '../hardware/guards.js';
import { excludeEachOther } from '../hardware/narrowing/index.js';
import { instancePortOf } from '../hardware/nets.js';
import { netsBehind } from '../hardware/targets.js';
import { soleValueOf } from '../hardware/wire-values.js';
import type { Hardware } from '../values/value.js';

/** How many of a signal's earlier connections are looked at, so that a long loop stays quick. */
const MAX_EARLIER = 64;

/** Runs `makeConnection`, which drives the target of an update. */
export function checkUpdate(
  context: Context,
  node: UpdateNode,
  target: Hardware,
  couldRebind: boolean,
  makeConnection: () => void,
): void {
  const { site, reporter, updates } = context;
  const nets = [...new Set(netsBehind(target))].filter((net) => net !== undefined);
  const counts = nets.map((net) => net.connections?.length ?? 0);
  makeConnection();
  const hasOrder = site.program ? site.program.kind === 'test' : site.seq;
  const wire = nets.find((net) => net.kind === 'wire');
  if (wire && !hasOrder) {
    const name = reporter.excerpt(node.target.span);
    let hint = 'put its connections in `seq do ... end`, where a read sees those before it';
    if (site.program) hint = 'work the value out in a `var`, and drive the wire with that';
    if (!instancePortOf(wire)) hint += '; to keep a value between cycles, declare a `reg`';
    if (couldRebind) hint = `write \`${name} = ${name} ${node.operator} ...\` to name a new value, or ${hint}`;
    reporter.fail(node.span, 'comb-loop', `\`${name}\` is a wire, so this reads the value that it drives`, { hint });
  }
  nets.forEach((net, index) => {
    const earlier = net.connections?.slice(Math.max(counts[index] - MAX_EARLIER, 0), counts[index]) ?? [];
    for (const connection of net.connections?.slice(counts[index]) ?? []) {
      updates.set(connection, site.seq);
      warnOfLostUpdate(context, node, connection, earlier);
    }
  });
}

function warnOfLostUpdate(context: Context, node: UpdateNode, later: Connection, earlier: readonly Connection[]): void {
  const { site, reporter, updates } = context;
  const facts = ({ arms }: Connection): Fact[] => factsOf(arms, (expr) => soleValueOf(site.module(), expr));
  const isLost = (other: Connection): boolean => {
    if (!overlap(other.action, later.action)) return false;
    // `n := 0` and then `n += 1 if go` is a default and its exception.
    if (!updates.has(other))
      return !site.seq && other.action.kind === 'assign' && other.arms.at(-1) === later.arms.at(-1);
    if (site.seq && updates.get(other) === site.seq) return false;
    if (contradict(facts(other), facts(later))) return false;
    // Ranges are too slow to compare for every pair of a loop's passes.
    return other.action.at === later.action.at || !excludeEachOther(site, [...other.arms, ...later.arms]);
  };
  const { action } = earlier.findLast(isLost) ?? {};
  if (!action) return;
  const isRepeated = action.at === later.action.at;
  const name = reporter.quote(node.target.span);
  reporter.warn(
    node.span,
    'lost-update',
    `this starts from the value that ${name} had at the edge, and overrides an earlier change`,
    {
      label: isRepeated ? 'this line runs more than once, and only the last counts' : undefined,
      related:
        action.at && !isRepeated ? [{ span: action.at, text: 'in a cycle where both apply, this one is lost' }] : [],
      hint: 'put them in `seq do ... end` to add them up, choose one with `elsif`, or write `:=` to override',
    },
  );
}

/** Whether two connections to one net may drive the same bits. */
function overlap(first: Action, second: Action): boolean {
  if (!('value' in first) || !('value' in second)) return false;
  if (first.kind === 'write' && second.kind === 'write') {
    const [one, other] = [first.address, second.address];
    if (isKnown(one) && isKnown(other) && one.value !== other.value) return false;
  }
  if (typeof first.low !== 'number' || typeof second.low !== 'number') return true;
  return first.low < second.low + second.value.width && second.low < first.low + first.value.width;
}
