/** A call lasts one cycle of its caller's clock, so a channel on another clock may see it never or several times. */

import type { Expr } from '../../../ir/expression.js';
import { ownExprs } from '../../../ir/traverse.js';
import { getOrAdd } from '../../../source/maps.js';
import type { ModuleBuilder } from '../../hardware/builder.js';
import { portBehind } from '../../hardware/calls.js';
import type { Clocking } from '../../hardware/domains.js';
import { refTo, spellNet } from '../../hardware/nets.js';
import type { Net } from '../../hardware/nets.js';
import { namesReadBy } from '../../programs/sequencer.js';
import type { Reporter } from '../../reporting/reporter.js';
import type { CalledChannel, Caller } from './callers.js';
import { fanIn } from './fan-in.js';
import { follow, isSame, ofDomain } from './origins.js';
import type { Level, Origin } from './origins.js';

export function warnOfOtherClocks(reporter: Reporter, { channel, owner, callers }: CalledChannel): void {
  const inside: Level = { builder: channel.child, above: { level: owner, draft: channel } };
  const byPort = new Map<Net, Origin[]>();
  for (const caller of callers) {
    const { drives, outermost } = caller.call;
    const missed = drives.find((drive) => {
      if (drive.channel !== channel) return false;
      const { port } = portBehind(drive.net)!;
      const edges = getOrAdd(byPort, port, () => edgesSampling(inside, port));
      return edges.length > 0 && !isInStep(caller, edges);
    });
    if (!missed) continue;
    reporter.warn(
      outermost.span,
      'lost-call',
      'this call is on another clock than its channel, and may be lost or repeated',
      {
        label: `it drives \`${spellNet(missed.net)}\` for one cycle of its own clock`,
        hint: "call it in `domain(clock: ...)` with the channel's clock and edge, or cross with an `AsyncFifo`",
      },
    );
  }
}

function isInStep({ level, call, registers }: Caller, edges: readonly Origin[]): boolean {
  const { program, domain } = call;
  const isAmong = (own: Origin | undefined): boolean => !own || edges.some((edge) => isSame(edge, own));
  // Outside a program a call is only logic, and it is the registers of its block that have a clock.
  if (!program) return registers.every(({ clocking }) => isAmong(clocking && edgeOf(level, clocking)));
  const own = ofDomain(level, domain, 'clock');
  if (!own) return true;
  if (program.kind !== 'test') return isAmong({ ...own, isInverted: own.isInverted !== (domain.edge === 'fall') });
  // A test has its answer when the cycle begins, so either edge will do; and its clocks of one period are alike.
  const periodOf = ({ root }: Origin): unknown => program.clocks.get(root as Net) ?? root;
  return edges.some((edge) => periodOf(edge) === periodOf(own));
}

function edgeOf(level: Level, { clock, edge }: Clocking): Origin | undefined {
  return follow(level, refTo(clock), edge === 'fall');
}

/** The edges on which a module or its instances sample an input, other than through a synchroniser. */
function edgesSampling(level: Level, input: Net): Origin[] {
  const { builder } = level;
  const edges = clockedReads(builder)
    .filter(({ sources }) => sources.has(input))
    .flatMap(({ clocking }) => edgeOf(level, clocking) ?? []);
  for (const draft of builder.instances)
    for (const [port, net] of draft.nets)
      if (port.port === 'input' && fanIn(builder, [refTo(net)], [], { stopsAtCrossings: true }).has(input))
        edges.push(...edgesSampling({ builder: draft.child, above: { level, draft } }, port));
  return edges;
}

function clockedReads(builder: ModuleBuilder): { clocking: Clocking; sources: ReadonlySet<unknown> }[] {
  const options = { stopsAtCrossings: true };
  const ofRegisters = [...builder.clocked.values()].map(({ clocking, connections }) => {
    const values = connections.flatMap(({ action }): readonly Expr[] => ownExprs(action));
    return {
      clocking,
      sources: fanIn(
        builder,
        values,
        connections.flatMap(({ arms }) => arms),
        options,
      ),
    };
  });
  const ofSequencers = builder.sequencers.map((sequencer) => {
    const values = namesReadBy(sequencer).map((name) => refTo(builder.net(name)));
    return { clocking: sequencer.clocking, sources: fanIn(builder, values, [], options) };
  });
  return [...ofRegisters, ...ofSequencers];
}
