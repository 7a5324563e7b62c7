import type { Span } from '../source/span.js';
import type { Roots } from './clock-roots.js';

/** A signal's name, or the place of a condition. */
export type Waypoint = string | Span;

/** One end of a path: what changes on a clock, or what samples on one. */
export interface End {
  readonly name: string;
  readonly kind:
    | 'state'
    | 'reset'
    | 'gate'
    | 'synchroniser'
    | 'box'
    | 'box of many clocks'
    | 'imported'
    | 'imported, of many clocks';
  readonly clock: Roots;
  /** Ends with one key cross the same clocks. */
  readonly key: string;
  /** The declaration of the state that is read, or the connection that samples it. */
  readonly at?: Span;
  /** What lies between this end and the place where it was seen, in the direction of the data. */
  readonly route: () => Waypoint[];
}

export interface Crossing {
  readonly source: End;
  readonly sampler: End;
}

export function endOf(name: string, clock: Roots, kind: End['kind'], at?: Span): End {
  return { name, clock, kind, key: keyOf(clock, kind), at, route: () => [] };
}

export function keyOf(clock: Roots, kind: End['kind']): string {
  return kind === 'state' || kind === 'reset' ? clock.join() : `${clock.join()} ${kind}`;
}

/** One end for each clock is enough to find every crossing. */
export function mergeEnds<Ends extends readonly End[]>(left: Ends, right: Ends): Ends | End[] {
  if (left.length === 0) return right;
  const extra = right.filter((end) => !left.some(({ key }) => key === end.key));
  return extra.length > 0 ? [...left, ...extra] : left;
}
