import { namesIn } from '../../../ir/body.js';
import type { Expr } from '../../../ir/expression.js';
import { ownExprs } from '../../../ir/traverse.js';
import type { InstanceDraft, ModuleBuilder } from '../../hardware/builder.js';
import { inputsOf } from '../../hardware/guards.js';
import type { Decision, Guard } from '../../hardware/guards.js';
import type { Net, WireNet } from '../../hardware/nets.js';
import type { ProgramBuilder } from '../../programs/builder.js';
import { namesReadBy } from '../../programs/sequencer.js';

type Source = Net | Decision | ProgramBuilder;

/** One instance in the search. */
interface Level {
  readonly builder: ModuleBuilder;
  readonly above?: { readonly level: Level; readonly draft: InstanceDraft };
  readonly below: Map<InstanceDraft, Level>;
  readonly seen: Set<Net>;
}

/** All that can decide these values and arms within a cycle. A sequencer's wire depends on all that it reads. */
export function fanIn(
  builder: ModuleBuilder,
  values: readonly Expr[],
  arms: readonly Guard[] = [],
  { stopsAtCrossings = false } = {},
): Set<Source> {
  const found = new Set<Source>();
  const pending: [Level, WireNet][] = [];
  const reach = (level: Level, net: Net | undefined): void => {
    if (!net || level.seen.has(net)) return;
    level.seen.add(net);
    found.add(net);
    if (net.kind === 'wire') pending.push([level, net]);
  };
  const read = (level: Level, names: Iterable<string>): void => {
    for (const name of names) reach(level, level.builder.net(name));
  };
  const readUnder = (level: Level, exprs: readonly Expr[], guards: readonly Guard[]): void => {
    for (const { decision } of guards) found.add(decision);
    read(level, namesIn([...exprs, ...guards.flatMap(({ decision, arm }) => inputsOf(decision, arm))]));
  };

  readUnder({ builder, below: new Map(), seen: new Set() }, values, arms);
  while (pending.length > 0) {
    const [level, net] = pending.pop()!;
    for (const { action, arms: guards } of net.connections ?? []) {
      const isCrossing = action.kind === 'assign' && action.crossing;
      if (!stopsAtCrossings || !isCrossing) readUnder(level, ownExprs(action), guards);
    }
    for (const sequencer of level.builder.sequencers) {
      const { program } = sequencer;
      if (!net.writers?.some(({ who }) => who === program)) continue;
      found.add(program);
      read(level, namesReadBy(sequencer));
    }
    if (net.port === 'input' && level.above) reach(level.above.level, level.above.draft.nets.get(net));
    if (net.instancePort?.port.port !== 'output') continue;
    const { draft, port } = net.instancePort;
    if (!level.below.has(draft))
      level.below.set(draft, { builder: draft.child, above: { level, draft }, below: new Map(), seen: new Set() });
    reach(level.below.get(draft)!, port);
  }
  return found;
}
