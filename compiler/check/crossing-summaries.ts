import type { PortDependencies } from '../ir/dependencies.js';
import type { Module, Signal } from '../ir/design.js';
import { isClock, sortedRoots } from './clock-roots.js';
import { endOf } from './crossing-ends.js';
import type { Crossing, End } from './crossing-ends.js';
import { wiringOfGate } from './synchronisers.js';
import type { Steady, WiringFollower } from './synchronisers.js';

/** All that a parent needs to know of a module. */
export interface Summary {
  readonly through: PortDependencies;
  /** For each output, some state of each clock that reaches it. */
  readonly sources: ReadonlyMap<string, readonly End[]>;
  /** For each input, a sampler of each clock that it reaches. */
  readonly samplers: ReadonlyMap<string, readonly End[]>;
  /** These are errors unless something further up relates their clocks. */
  readonly crossings: readonly Crossing[];
  readonly synchronisers?: WiringFollower;
  /** A black box, of whose `Bool` ports each instance may make clocks. */
  readonly box?: Module;
  /** The inputs that are wired straight to a synchroniser. */
  readonly synchronised: readonly { readonly input: Steady; readonly sampler: End }[];
}

/** How imported code crosses clocks is its own affair, so a port that meets several may be used on any one of them. */
export function atPortsOnly(summary: Summary): Summary {
  const merged = (ports: Summary['sources']): Summary['sources'] => {
    const entries = [...ports].map(([port, ends]): [string, End[]] => {
      const clock = sortedRoots(ends.flatMap((end) => end.clock));
      return [
        port,
        ends.length > 0 ? [endOf(port, clock, ends.length > 1 ? 'imported, of many clocks' : 'imported')] : [],
      ];
    });
    return new Map(entries);
  };
  return {
    ...summary,
    sources: merged(summary.sources),
    samplers: merged(summary.samplers),
    crossings: [],
    synchronised: [],
  };
}

/** A box is taken for registers on one of its clocks, or for logic if it has none. */
export function summariseBox(module: Module, clocked: readonly string[] = []): Summary {
  const namesOf = (signals: readonly Signal[]): string[] => signals.map(({ name }) => name);
  const clock = namesOf(module.signals.filter((signal) => isClock(signal) || clocked.includes(signal.name)));
  const data = module.signals.filter(({ name }) => !clock.includes(name));
  const inputs = namesOf(data.filter(({ port }) => port === 'input'));
  const outputs = namesOf(data.filter(({ port }) => port === 'output'));
  const kind = clock.length > 1 ? 'box of many clocks' : 'box';
  const ends = (ports: string[]): Map<string, End[]> =>
    new Map(ports.map((name) => [name, [endOf(name, clock, kind)]]));
  return {
    through: new Map(outputs.map((name) => [name, clock.length > 0 ? [] : inputs])),
    sources: ends(outputs),
    samplers: ends(inputs),
    crossings: [],
    box: module.external?.imported ? undefined : module,
    synchronisers: clock.length > 0 ? undefined : wiringOfGate(data.filter(({ port }) => port === 'input')),
    synchronised: [],
  };
}
