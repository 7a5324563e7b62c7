import { targetsOf } from '../../ir/body.js';
import type { Action } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import { ModuleBuilder } from './builder.js';
import type { InstanceDraft } from './builder.js';
import type { Clocking } from './domains.js';
import type { Connection } from './guards.js';
import { positionOf, spellNet } from './nets.js';
import type { Net, WireNet } from './nets.js';
import type { Site } from './site.js';

/** A module that is built once more for one of its own `formal` blocks, which runs only in this build. */
export class SubjectBuilder extends ModuleBuilder {
  /** The name of that block. */
  title = '';
  /** Only a harness can look inside instances, so the block gets what it reads there through these inputs. */
  readonly lookouts = new Map<WireNet, { readonly instances: readonly InstanceDraft[]; readonly net: Net }>();
  /** Set while the block runs. */
  block?: { readonly site: Site; readonly isUnconditional: boolean; readonly firstNet: number };
  hasRunBlock = false;

  /** Runs the block, which may read the module but not change it: the proof must be about what is delivered. */
  observe(site: Site, run: () => void): void {
    const firstSequencer = this.sequencers.length;
    this.block = { site, isUnconditional: site.region === 0, firstNet: this.nets.length };
    this.hasRunBlock = true;
    try {
      site.within({ region: site.region + 1, domain: site.domain }, run);
      for (const { program, at } of this.sequencers.slice(firstSequencer))
        for (const target of targetsOf(program.bodies.flat())) refuseChangeByProof(this.net(target), at);
    } finally {
      this.block = undefined;
    }
  }

  override add(connection: Connection<Action>, net?: Net, clocking?: Clocking): void {
    const { action } = connection;
    if (net) refuseChangeByProof(net, action.at);
    if (!this.block || action.kind !== 'check' || action.check !== 'assume')
      return super.add(connection, net, clocking);
    super.add({ ...connection, action: { ...action, granted: true } }, net, clocking);
  }
}

/** While its `formal` block runs, what the module had before that may only be read. */
export function refuseChangeByProof(net: Net, at?: Span, rule?: string): void {
  const block = net.owner instanceof SubjectBuilder ? net.owner.block : undefined;
  if (!block || positionOf(net.id) >= block.firstNet) return;
  const { reporter } = block.site;
  const message = `a \`formal\` block ${rule ?? `may read \`${spellNet(net)}\`, but not drive it`}`;
  reporter.fail(at ?? reporter.at, 'direction', message, { hint: 'write `assume` to restrict the inputs' });
}

/** The `Site.region` of the statements of a module that are under no condition. */
export function baseRegion(builder: ModuleBuilder): number {
  return builder instanceof SubjectBuilder && builder.block?.isUnconditional ? 1 : 0;
}
