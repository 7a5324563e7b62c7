/** What drives the inputs of instances that their parent left alone. */

import { assign } from '../../ir/body.js';
import { firstValue, ownCopy, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { domainSignal } from '../hardware/domains.js';
import type { Connection } from '../hardware/guards.js';
import { asWire, refTo } from '../hardware/nets.js';
import type { PinNet, PortRole, WireNet } from '../hardware/nets.js';
import { isAlwaysDriven } from '../hardware/wire-values.js';
import { binary, literal } from '../values/logic.js';

/** The connections that go before all others. In a test, some wires become ports instead. */
export function defaultConnections(builder: ModuleBuilder): Connection[] {
  const defaults: Connection[] = [];
  for (const net of builder.netsOfKind('wire')) {
    if (net.width === 0 || net.port || net.probe) continue;
    const direction = net.instancePort?.port.port;
    if (builder.kind === 'test' && direction === 'output') net.port = 'output';
    if (direction === 'output' || isAlwaysDriven(net)) continue;
    const value = net.freeValue ?? (builder.kind === 'test' ? testDefault(net) : ownDefault(net));
    if (value) defaults.push({ action: assign(net.id, value, net.at), arms: [] });
  }
  return defaults;
}

/** A reset that the source names is connected by the port's name. Any other goes by the level that resets the instance. */
function roleOf({ instancePort }: WireNet): PortRole | undefined {
  if (instancePort?.port.kind !== 'wire') return undefined;
  const { role, resetsAt } = instancePort.port;
  const { reset } = instancePort.draft.domain;
  if (!role || role === 'clock' || !resetsAt || (reset && !reset.hasBothLevels)) return role;
  return resetsAt === 'low' ? 'lowReset' : 'reset';
}

export function ownDefault(net: WireNet): Expr | undefined {
  if (!net.instancePort) return undefined;
  const { draft, port } = net.instancePort;
  const fallback = asWire(port)?.fallback;
  const role = roleOf(net);
  return role ? domainSignal(draft.domain, role) : fallback && ownCopy(fallback);
}

function testDefault(net: WireNet): Expr | undefined {
  const port = net.instancePort?.port;
  if (net.programmed || net.init !== undefined) {
    net.port = 'input';
    if (net.init === undefined)
      Object.assign(net, firstValue(roleOf(net) === 'lowReset' ? TRUE : asWire(port)?.fallback));
    return undefined;
  }
  return ownDefault(net) ?? (port || !net.connections ? literal(net.width, 0) : undefined);
}

/** What an instance's input is given. A reset that a test drives by hand still follows the test's own reset too. */
export function inputValue(net: WireNet | PinNet): Expr {
  if (net.kind === 'pin') return refTo(net);
  const role = roleOf(net);
  if (net.owner.kind !== 'test' || !net.programmed || !role || role === 'clock') return refTo(net);
  return binary(role === 'reset' ? 'or' : 'and', refTo(net), domainSignal(net.instancePort!.draft.domain, role));
}
