/** Which signals a value stands for, when it is on the left of a connection. */

import { is, isHardware, leavesOf } from '../values/value.js';
import type { Hardware, Value } from '../values/value.js';
import type { InstanceDraft } from './builder.js';
import { positionOf } from './nets.js';
import type { Net, SignalNet } from './nets.js';

type NetOfPort = (draft: InstanceDraft, port: SignalNet) => Net | undefined;

/** The nets that a connection to this may drive, with `undefined` for a part that is only computed. */
export function netsBehind(
  target: Hardware,
  netOfPort: NetOfPort = (draft, port) => draft.nets.get(port),
): (Net | undefined)[] {
  const behind = (part: Hardware): (Net | undefined)[] => netsBehind(part, netOfPort);
  return leavesOf(target).flatMap(({ place }) => {
    // prettier-ignore
    switch (place?.kind) {
      case undefined: return [undefined];
      case 'net': return [place.net];
      case 'port': return [netOfPort(place.draft, place.port)];
      case 'word': return [place.access.net];
      case 'named': return place.base ? behind(place.base) : [undefined];
      case 'concat': return place.parts.flatMap(behind);
      case 'window': case 'sliding': return behind(place.base);
      case 'choice': return place.options.flatMap(behind);
    }
  });
}

/** With `first`, only signals from that position among the module's nets count. */
export function isDrivable(value: Value, first = 0): boolean {
  if (is(value, 'memory')) return true;
  const nets = isHardware(value) ? netsBehind(value) : [];
  return nets.length > 0 && nets.every((net) => net && !net.readOnly && positionOf(net.id) >= first);
}
