/** What `name = value` does to the hardware in the value. */

import type { Span } from '../../source/span.js';
import { computed } from '../numbers/emitter.js';
import { membersOf } from '../values/types.js';
import { is, isHardware, mapLeaves, traitsOf } from '../values/value.js';
import type { Hardware, Scalar, Value } from '../values/value.js';
import { contentsOf, isContainer, showing } from '../values/views.js';
import { hasMoments, keep } from './moments.js';
import { asWire, awaitsName, partNaming } from './nets.js';
import type { Naming, Net, Root } from './nets.js';
import { pinOf } from './pins.js';
import { read } from './places.js';
import type { Site } from './site.js';
import { expectRead } from './unread.js';

/** Names the signals and instances in a value. A program, and a `seq` block, also keep the value it has now. */
export function giveName(site: Site, name: string, value: Value, span?: Span): Value {
  const { builder } = site;
  if (!builder || typeof value !== 'object' || value === null) return value;
  const root: Root = { wanted: name.replace('?', ''), rank: 2 };
  const made: Net[] = [];
  const visit = (item: Value, naming: Naming, inList: boolean): Value => {
    site.budget.work(1);
    if ((is(item, 'instance') && item.draft.parent === builder && !item.branch) || is(item, 'sequencer'))
      item.draft.naming ??= naming;
    if (is(item, 'scalar')) return nameLeaf(site, item, naming, inList, made);
    if (is(item, 'aggregate') && !item.staysLive) {
      const members = membersOf(item.type);
      const items = item.items.map(
        (part, index) => visit(part, partNaming(naming, members[index].name, item.type), inList) as Hardware,
      );
      return items.every((part, index) => part === item.items[index]) ? item : { ...item, items };
    }
    if (is(item, 'range')) return keep(site, item);
    if (!isContainer(item)) return item;
    const entries = is(item, 'list') ? [...item.items.entries()] : [...item.entries];
    const named = entries.map(([key, part]) =>
      typeof part === 'object'
        ? visit(part, partNaming(naming, typeof key === 'bigint' ? Number(key) : key), true)
        : part,
    );
    if (hasMoments(site)) return showing(item, named, site.region);
    entries.forEach(([key], index) => {
      if (is(item, 'list')) item.items[index] = named[index];
      else item.entries.set(key as string, named[index]);
    });
    return item;
  };
  const result = visit(value, { root, suffix: [] }, false);
  if (span && made.length && isHardware(value) && !site.program) expectRead(site, span, 'value', made);
  return result;
}

function nameLeaf(site: Site, leaf: Scalar, naming: Naming, inList: boolean, made: Net[]): Scalar {
  const builder = site.module();
  const { place, type } = leaf;
  const { program, seq } = site;
  const owner = place && 'net' in place ? place.net.owner : leaf.owner;
  if (
    type.width === 0 ||
    leaf.expr?.op === 'const' ||
    (owner && owner !== builder) ||
    (leaf.expr && site.floats(leaf.expr))
  )
    return leaf;
  if (place?.kind === 'net' && awaitsName(place.net)) {
    if (place.net.width === type.width) Object.assign(place.net, { naming, awaitsName: false });
    return leaf;
  }
  if (program && (type.kind === 'clockType' || (place?.kind === 'net' && asWire(place.net)?.staysLive))) return leaf;
  if (!program && !seq && place) {
    const isWhole = place.kind === 'net' && place.net.width === type.width;
    const isForeignOrInput = place.kind === 'port' && (place.draft.parent !== builder || place.port.port === 'input');
    if (inList || isWhole || isForeignOrInput || pinOf(site, leaf)) return leaf;
  }
  const bits = read(site, leaf);
  const more = { naming, readOnly: 'a name for a value', definition: { values: [bits] } };
  const net = program ? program.addVariable(type, more, bits) : builder.wireFor(bits, more, type);
  made.push(net);
  const base = place && !program ? leaf : undefined;
  return { kind: 'scalar', type, ...traitsOf(leaf), place: { kind: 'named', net, base, frozen: !!seq } };
}

/** When a name moves on to another value, the wire that it named becomes a temporary again. */
export function releaseName(name: string, value: Value | undefined): void {
  if (!is(value, 'scalar') || value.place?.kind !== 'named' || value.place.net.naming?.root.wanted !== name) return;
  Object.assign(value.place.net, { naming: undefined, hint: name });
}

/** The value as it is at this point of a program, safe from later writes. */
export function snapshot(site: Site, value: Value): Value {
  if (isHardware(value)) return mapLeaves(value, (leaf) => computed(site, leaf.type, read(site, leaf), traitsOf(leaf)));
  if (!isContainer(value)) return value;
  const contents = contentsOf(value).map((item) => snapshot(site, item));
  return site.containerLike(value, contents);
}
