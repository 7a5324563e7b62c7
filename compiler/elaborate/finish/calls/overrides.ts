/** A plain connection to a channel's port wins over an earlier call, and cannot tell it so. */

import { isKnown } from '../../../ir/build.js';
import type { Assign } from '../../../ir/statement.js';
import type { ModuleBuilder } from '../../hardware/builder.js';
import type { ChannelCall, PortDrive } from '../../hardware/calls.js';
import { armsSince } from '../../hardware/guards.js';
import type { Guard } from '../../hardware/guards.js';
import { spellNet } from '../../hardware/nets.js';
import { soleValueOf } from '../../hardware/wire-values.js';
import type { Budget } from '../../reporting/budget.js';
import type { Reporter } from '../../reporting/reporter.js';
import { mayCollide } from './collisions.js';
import { contradict, factsOf } from './facts.js';
import type { Fact } from './facts.js';

/** Of the calls outside programs. */
export function warnOfOverrides(budget: Budget, builder: ModuleBuilder): void {
  const factsAt = (arms: readonly Guard[]): Fact[] => factsOf(arms, (expr) => soleValueOf(builder, expr));
  const ofCalls = new Set(builder.calls.flatMap(({ drives }) => drives.map(({ action }) => action)));
  for (const call of builder.calls.filter(({ program }) => !program)) {
    for (const drive of call.drives) {
      const connections = drive.net.connections ?? [];
      budget.work(connections.length / 16);
      const position = connections.findIndex(({ action }) => action === drive.action);
      for (const { action, arms } of connections.slice(position + 1)) {
        if (action.kind !== 'assign' || ofCalls.has(action)) continue;
        if (!contradict(factsAt(armsSince(drive.guard)), factsAt(arms)))
          warnOfOverride(budget.reporter, call, drive, action);
      }
    }
  }
}

export function warnOfOverride(reporter: Reporter, call: ChannelCall, drive: PortDrive, action: Assign): void {
  const [value, given] = [action.value, drive.action.value];
  if (!mayCollide(drive, { ...drive, action }) || (isKnown(value) && isKnown(given) && value.value === given.value))
    return;
  const { span } = call.outermost;
  reporter.warn(action.at ?? span, 'lost-call', `this connection to \`${spellNet(drive.net)}\` overrides a call`, {
    related: [{ span, text: 'which goes on as if it had taken effect' }],
    hint: 'put the call under a condition instead; a default goes before the call, and a later value after a `step`',
  });
}
