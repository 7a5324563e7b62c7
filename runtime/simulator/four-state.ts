import { limbCount } from '../../compiler/backends/software/program.js';
import type { Module, Signal } from '../../compiler/ir/design.js';
import { byName, topOf } from '../../compiler/ir/module.js';
import type { Test } from '../../compiler/ir/program.js';
import { CLOCK_VALUE, ORIGIN_VALUE, withFourStates } from '../../compiler/lower/four-state/index.js';
import type { FourStateTest, LocatedOrigin } from '../../compiler/lower/four-state/index.js';
import { appendTo } from '../../compiler/source/maps.js';
import { describeSpan } from '../../compiler/source/span.js';
import type { Instant, ObservedSignal, RunDump, RunObserver, Selection } from './observer.js';
import type { RunOptions } from './options.js';
import type { Failure, TestResult } from './result.js';
import { filterOf } from './watch.js';
import { readBits } from './words.js';

/** Runs a test's two-state equivalent with `run`, and shows its observers and its result the original. */
export async function runFourState(
  test: Test,
  options: RunOptions,
  run: (test: Test, options: RunOptions) => Promise<TestResult>,
): Promise<TestResult> {
  const { built = {} } = options;
  built.rails ??= withFourStates(test);
  const { rails } = built;
  const owners = new RailOwners(test, rails);
  const observers = options.observers?.map((observer) => new RailObserver(observer, owners));
  const dump = options.dump && railDump(options.dump, owners);
  const result = await run(rails.test, { ...options, fourState: false, observers, dump });
  return result.failure ? { ...result, failure: trace(result.failure, rails) } : result;
}

function trace(failure: Failure, rails: FourStateTest): Failure {
  const [origin, clock] = [ORIGIN_VALUE, CLOCK_VALUE].map((marker) => {
    const number = Number(failure.values.find(({ source }) => source === marker)?.text ?? 0);
    return number > 0 ? rails.origin(number) : undefined;
  });
  const values = failure.values.filter(({ source }) => source !== ORIGIN_VALUE && source !== CLOCK_VALUE);
  if (!origin) return { ...failure, values };
  const cause = `comes from ${describeOrigin(origin)}`;
  if (!clock) return { ...failure, values, message: `${failure.message}; an unknown ${cause}` };
  return {
    ...failure,
    values,
    source: undefined,
    message: `the clock ${fullName(clock)} is unknown, which ${cause}`,
    at: clock.at,
  };
}

function fullName({ instance, name }: LocatedOrigin): string {
  return [...instance, name].join('.');
}

function describeOrigin(origin: LocatedOrigin): string {
  const place = origin.at ? ` (${describeSpan(origin.at)})` : '';
  switch (origin.kind) {
    case 'register':
      return `the register ${fullName(origin)}${place}, which was not reset and has no \`init:\``;
    case 'latch':
      return `the latch ${fullName(origin)}${place}, which has not been open and has no \`init:\``;
    case 'memory':
      return `a word of the memory ${fullName(origin)}${place} that was never written`;
    case 'pin':
      return `the pin ${fullName(origin)}${place}, which floats or has drivers that disagree`;
    case 'constant':
    case 'clock':
      return `a \`dont_care\`, \`x\` or \`z\`${origin.instance.length > 0 ? ` in ${origin.instance.join('.')}` : ''}${place}`;
  }
}

interface JoinedNet {
  readonly offset: number;
  readonly value: ObservedSignal;
  readonly unknown?: ObservedSignal;
}

/** Finds the user's signal behind a rail. */
class RailOwners {
  private readonly modules: ReadonlyMap<string, Module>;
  private readonly paths = new Map<string, Module>();
  private readonly tables = new Map<
    Module,
    { owners: Map<string, Signal>; instances: Map<string, { module: string }> }
  >();

  constructor(
    { design }: Test,
    private readonly rails: FourStateTest,
  ) {
    this.modules = byName(design.modules);
    this.paths.set('', topOf(design));
  }

  /** Whether a selection wants the signal that this is a rail of. */
  wants(selection: Selection, instance: readonly string[], rail: Signal): boolean {
    const signal = this.of(instance, rail.name);
    return signal !== undefined && filterOf(selection)(instance, signal);
  }

  /** Joins each signal's two rails into one net. Rails may share a net where the whole signals do not. */
  join(rails: readonly ObservedSignal[]): { signals: ObservedSignal[]; nets: JoinedNet[]; size: number } {
    const ownerOf = (rail: ObservedSignal): Signal => this.of(rail.instance, rail.signal.name)!;
    const isValue = (rail: ObservedSignal): boolean => ownerOf(rail).name === rail.signal.name;
    const keyOf = (rail: ObservedSignal): string => [...rail.instance, ownerOf(rail).name].join('.');
    const unknownRails = new Map(rails.filter((rail) => !isValue(rail)).map((rail) => [keyOf(rail), rail]));
    const joined = new Map<string, number>();
    const nets: JoinedNet[] = [];
    let size = 0;
    const signals = rails.filter(isValue).map((value): ObservedSignal => {
      const unknown = unknownRails.get(keyOf(value));
      const pair = `${value.net} ${unknown?.net}`;
      if (!joined.has(pair)) {
        joined.set(pair, nets.length);
        nets.push({ offset: size, value, unknown });
        size += limbCount(value.signal.width);
      }
      const net = joined.get(pair)!;
      return { ...value, signal: ownerOf(value), net, offset: nets[net].offset };
    });
    return { signals, nets, size };
  }

  /** The signal whose value or unknown rail has this name. */
  private of(instance: readonly string[], rail: string): Signal | undefined {
    return this.table(this.moduleAt(instance)).owners.get(rail);
  }

  private moduleAt(instance: readonly string[]): Module {
    const key = instance.join('.');
    if (!this.paths.has(key)) {
      const { instances } = this.table(this.moduleAt(instance.slice(0, -1)));
      this.paths.set(key, this.modules.get(instances.get(instance[instance.length - 1])!.module)!);
    }
    return this.paths.get(key)!;
  }

  private table(module: Module): { owners: Map<string, Signal>; instances: Map<string, { module: string }> } {
    if (!this.tables.has(module)) {
      const owners = byName(module.signals);
      for (const signal of module.signals)
        owners.set(this.rails.unknownRail(module.name, signal.name) ?? signal.name, signal);
      this.tables.set(module, { owners, instances: byName(module.instances) });
    }
    return this.tables.get(module)!;
  }
}

function railDump(inner: RunDump, owners: RailOwners): RunDump {
  const { selection, descriptor } = inner;
  return {
    selection: { cycles: selection.cycles, wants: (instance, rail) => owners.wants(selection, instance, rail) },
    descriptor,
    start(rails) {
      const { signals, nets } = owners.join(rails.signals);
      const placed = nets.map(({ value, unknown }) => ({
        ...rails.nets[value.net],
        isFourState: true,
        unknown: unknown && rails.nets[unknown.net].address,
      }));
      return inner.start({ signals, nets: placed });
    },
    text: (bytes) => inner.text(bytes),
    state: (words) => inner.state(words),
    end: (time, cycle) => inner.end(time, cycle),
  };
}

class RailObserver implements RunObserver {
  readonly cycles?: RunObserver['cycles'];
  private nets: readonly JoinedNet[] = [];
  /** For each net of the rails, the joined nets that it is part of. */
  private readonly parts = new Map<number, number[]>();
  private words = new Int32Array();
  private unknowns = new Int32Array();
  private changes = new Int32Array();

  constructor(
    private readonly inner: RunObserver,
    private readonly owners: RailOwners,
  ) {
    this.cycles = inner.cycles;
  }

  wants(instance: readonly string[], rail: Signal): boolean {
    return this.owners.wants(this.inner, instance, rail);
  }

  start(rails: readonly ObservedSignal[]): void {
    const { signals, nets, size } = this.owners.join(rails);
    this.nets = nets;
    nets.forEach(({ value, unknown }, joined) => {
      for (const { net } of unknown ? [value, unknown] : [value]) appendTo(this.parts, net, joined);
    });
    [this.words, this.unknowns, this.changes] = [size, size, this.nets.length].map((count) => new Int32Array(count));
    this.inner.start(signals);
  }

  instant(rails: Instant): void {
    const { words, unknowns, changes, nets } = this;
    const changed = new Set(
      [...rails.changes.subarray(0, rails.changeCount)].flatMap((net) => this.parts.get(net) ?? []),
    );
    for (const net of changed) {
      const { offset, value, unknown } = nets[net];
      const limbs = limbCount(value.signal.width);
      words.set(rails.words.subarray(value.offset, value.offset + limbs), offset);
      if (unknown) unknowns.set(rails.words.subarray(unknown.offset, unknown.offset + limbs), offset);
    }
    changes.set([...changed]);
    const value = (net: number): bigint => readBits(words, nets[net].offset, nets[net].value.signal.width);
    this.inner.instant({
      time: rails.time,
      cycle: rails.cycle,
      changes,
      changeCount: changed.size,
      words,
      unknowns,
      value,
    });
  }

  end(time: number, cycle: number): void {
    this.inner.end?.(time, cycle);
  }
}
