/** A call is refused while its caller or its channel is in a reset that the other does not share. */

import type { Expr } from '../../../ir/expression.js';
import type { InstanceDraft, ModuleBuilder } from '../../hardware/builder.js';
import { refTo } from '../../hardware/nets.js';
import type { Net } from '../../hardware/nets.js';
import { any } from '../../values/logic.js';
import { BOOL } from '../../values/types.js';
import type { CalledChannel, Caller } from './callers.js';
import { armsFor, refuse } from './connections.js';
import { fanIn } from './fan-in.js';
import { isSame, ofDomain, ofInstance, portFor } from './origins.js';
import type { Level, Origin } from './origins.js';

export function holdInReset(channels: readonly CalledChannel[]): void {
  const wires = new Wires();
  for (const { channel, owner, callers } of channels) holdCallers(wires, channel, owner, callers);
}

function holdCallers(wires: Wires, channel: InstanceDraft, owner: Level, all: readonly Caller[]): void {
  const hasReset = !!portFor(channel.child, 'reset');
  const reset = ofInstance(owner, channel, 'reset');
  // A test is never in reset, and starts after its own has ended.
  const testReset = owner.builder.implicitPorts.reset;
  const isOver = reset?.root === testReset && !testReset?.programmed;
  const callers = all.filter(({ call }) => call.program?.kind !== 'test' || !isOver);
  const allAgree = callers.every((caller) => isSame(caller.reset, reset));
  /** Whether the reset leaves neither side a memory of the call. */
  const clearsBoth = ({ reset: own, registers }: Caller): boolean => {
    if (hasReset) return isSame(own, reset) && !registers.some((net) => !net.resetValue && net.init !== undefined);
    return allAgree && !(portFor(channel.child, 'clock') && registers.some((net) => net.resetValue));
  };
  for (const caller of callers.filter((each) => !clearsBoth(each))) {
    const { level, call } = caller;
    // A sequencer in reset does nothing as it is.
    if (!call.program) hold(wires, caller, caller.reset);
    if (!hasReset || !call.yields || isSame(caller.reset, reset)) continue;
    // A side on another clock must learn of the reset through a synchroniser, which is the channel's business.
    if (isSame(ofDomain(level, call.domain, 'clock'), ofInstance(owner, channel, 'clock'))) hold(wires, caller, reset);
  }
}

function hold(wires: Wires, { level, call }: Caller, reset: Origin | undefined): void {
  // A reset that the call itself asks for comes after it.
  if (!reset || fanIn(reset.level.builder, [reset.value]).has(call.program ?? call.gate)) return;
  const active = wires.carry(reset, level);
  if (call.program) call.held = any(call.held ? [call.held, active] : [active]);
  else refuse(level.builder, call, armsFor(active));
}

/** Takes each reset down to the modules that need it, through a port of its own. */
class Wires {
  private readonly made = new Map<ModuleBuilder, { readonly reset: Origin; readonly wire: Expr }[]>();

  carry(reset: Origin, level: Level): Expr {
    const made = this.made.get(level.builder) ?? [];
    const known = made.find((each) => isSame(each.reset, reset));
    if (known) return known.wire;
    const wire = refTo(level === reset.level ? this.source(reset) : this.port(reset, level));
    this.made.set(level.builder, [...made, { reset, wire }]);
    return wire;
  }

  /** The registers that have the reset are checked for crossings already, or take it asynchronously. */
  private source({ level: { builder }, value }: Origin): Net {
    const wire = builder.addNet('wire', BOOL, { hint: 'in_reset' });
    builder.assign(wire, value, [], { crossing: true });
    return wire;
  }

  private port(reset: Origin, { builder, above }: Level): Net {
    const { level, draft } = above!;
    const port = builder.addNet('wire', BOOL, {
      port: 'input',
      naming: { root: { wanted: 'calls', rank: 0 }, suffix: ['held'] },
    });
    draft.nets.set(port, level.builder.wireFor(this.carry(reset, level), { instancePort: { draft, port } }));
    return port;
  }
}
