/** Which signals a value stands for, when it is on the left of a connection. */

import { is, isHardware, leavesOf } from '../values/value.js';
import type { Hardware, Value } from '../values/value.js';
import type { Net } from './nets.js';

/** The nets that a connection to this may drive, with `undefined` for a part that is only computed. */
export function netsBehind(target: Hardware): (Net | undefined)[] {
  return leavesOf(target).flatMap(({ place }) => {
    // prettier-ignore
    switch (place?.kind) {
      case undefined: return [undefined];
      case 'net': return [place.net];
      case 'port': return [place.draft.nets.get(place.port)];
      case 'word': return [place.access.net];
      case 'named': return place.base ? netsBehind(place.base) : [undefined];
      case 'concat': return place.parts.flatMap(netsBehind);
      case 'window': case 'sliding': return netsBehind(place.base);
      case 'choice': return place.options.flatMap(netsBehind);
    }
  });
}

/** With `first`, only signals from that position among the module's nets count. */
export function isDrivable(value: Value, first = 0): boolean {
  if (is(value, 'memory')) return true;
  const nets = isHardware(value) ? netsBehind(value) : [];
  return nets.length > 0 && nets.every((net) => net && !net.readOnly && Number(net.id.slice(1)) >= first);
}
