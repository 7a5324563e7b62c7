import type { Span } from '../../source/span.js';
import { is, leavesOf } from '../values/value.js';
import type { Hardware, Scalar, Value } from '../values/value.js';
import { asTarget, connect, pairLeaves } from './connect.js';
import { directionOf } from './nets.js';
import { joinPins, pinOf } from './pins.js';
import { read } from './places.js';
import type { Site } from './site.js';

/** A sink must be driven from here, a source cannot be, and a wire or register can go either way. */
type Flow = 'sink' | 'source' | 'either';

export function flowOf(scalar: Scalar): Flow {
  const { place } = scalar;
  if (!place) return 'source';
  switch (place.kind) {
    case 'net':
      if (place.net.readOnly) return 'source';
      return directionOf(place.net) === 'output' ? 'sink' : 'either';
    case 'port':
      return place.port.port === 'input' ? 'sink' : 'source';
    case 'word':
      return 'either';
    case 'concat':
      return flowOf(place.parts[0]);
    case 'choice':
      return place.options.length ? flowOf(place.options[0]) : 'either';
    case 'named':
    case 'window':
    case 'sliding':
      return place.base ? flowOf(place.base) : 'source';
  }
}

/** One side of `<>`. */
interface Side {
  readonly value: Value;
  readonly span: Span;
}

/** `left <> right`. */
export function join(site: Site, left: Side, right: Side, span: Span): void {
  const signal = (side: Side): Hardware => asTarget(site, side.value, side.span);
  if (is(right.value, 'dontCare')) leaveOpen(site, signal(left), right);
  else if (is(left.value, 'dontCare')) leaveOpen(site, signal(right), left);
  else joinSignals(site, signal(left), signal(right), span);
  site.effects++;
}

/** Drives each leaf that can be driven from here. The others are ignored on purpose, so they count as read. */
function leaveOpen(site: Site, port: Hardware, { value, span }: Side): void {
  for (const leaf of leavesOf(port)) {
    if (leaf.place && (pinOf(site, leaf) || flowOf(leaf) === 'source')) read(site, leaf);
    else connect(site, leaf, value, { span });
  }
}

/** Between two wires, a field flows to the left unless it is flipped. */
function joinSignals(site: Site, left: Hardware, right: Hardware, span: Span): void {
  pairLeaves(site, left, right, span, (a, b, flipped) => {
    const isPin = [a, b].map((side) => pinOf(site, side) !== undefined);
    if (isPin[0] && isPin[1]) return joinPins(site, a, b);
    // A pin drives a plain output, and is driven by a plain input.
    const [first, second] = [a, b].map((side, index): Flow => (isPin[index] ? 'either' : flowOf(side)));
    if (isPin.includes(true) && first === second)
      site.reporter.failHere('direction', 'a pin joins only another pin, an input or an output', {
        hint: 'drive a pin with `pin := enable ? x : b"z"`, and read it like any signal',
      });
    if (first === second && first !== 'either') {
      site.reporter.fail(
        span,
        'direction',
        first === 'sink'
          ? 'both sides of `<>` need a driver, so neither can give one'
          : 'both sides of `<>` are driven already',
        {
          hint: 'join an input of this module to an output of it or to an input of an instance, and an output of an instance likewise',
        },
      );
    }
    const leftward = first === second ? !flipped : first === 'sink' || second === 'source';
    const [target, source] = leftward ? [a, b] : [b, a];
    const { program } = site;
    if (program?.kind !== 'test') return connect(site, target, source, { span });
    program.wirePermanently(target, source, span);
  });
}
