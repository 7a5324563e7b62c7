import type { Enum } from '../../../compiler/ir/design.js';
import type { CycleRange, Instant, ObservedSignal, Observer } from '../../simulator/observer.js';
import type { PageData, PageSignal } from './data.js';
import { encodeTraces } from './encode.js';
import { History } from './history.js';

/** The value changes that a page holds, counting one for each 32 bits. */
export const PAGE_CAPACITY = 2_000_000;

const MOST_SHOWN_AT_FIRST = 64;

export interface RecorderOptions {
  readonly wants?: Observer['wants'];
  readonly cycles?: CycleRange;
  readonly capacity?: number;
}

/** What only the caller knows of a run. */
export interface RunDetails {
  readonly title: string;
  /** Picoseconds in a cycle. */
  readonly period: number;
  readonly failure?: PageData['failure'];
  /** The name of the VCD beside the page. */
  readonly vcd?: string;
}

/** Keeps the end of a run in memory, for a page or a drawing. */
export class WaveRecorder implements Observer {
  readonly wants?: Observer['wants'];
  readonly cycles?: CycleRange;
  private signals: readonly ObservedSignal[] = [];
  private history = new History([], 0);
  private lastTime = 0;
  /** The first edge seen that began a cycle. */
  private edge?: { time: number; cycle: number };

  constructor(private readonly options: RecorderOptions = {}) {
    this.wants = options.wants;
    this.cycles = options.cycles;
  }

  start(signals: readonly ObservedSignal[]): void {
    this.signals = signals;
    this.history = new History(signals, this.options.capacity ?? PAGE_CAPACITY);
  }

  instant(instant: Instant): void {
    if (!this.edge && instant.cycle > 0) this.edge = { time: instant.time, cycle: instant.cycle };
    this.lastTime = instant.time;
    this.history.add(instant);
  }

  end(time: number, cycle: number): void {
    if (cycle <= (this.cycles?.last ?? Infinity)) this.lastTime = time;
  }

  data({ title, period, failure, vcd }: RunDetails): PageData {
    const start = this.history.start ?? this.lastTime;
    const end = this.lastTime;
    const enums = new Map<Enum, number>();
    const signals = this.history.start === undefined ? [] : describe(this.signals, enums);
    return {
      title,
      start,
      end,
      cycles: { origin: this.edge ? this.edge.time - this.edge.cycle * period : period / 2, period },
      failure,
      wholeRunIn: this.history.isWindow ? vcd : undefined,
      signals,
      enums: [...enums.keys()].map(({ members }) => members.map(({ name, value }) => [value.toString(16), name])),
      ...encodeTraces(this.history, period),
    };
  }
}

function describe(observed: readonly ObservedSignal[], enums: Map<Enum, number>): PageSignal[] {
  const shown = firstShown(observed);
  return observed.map((each) => {
    const { name, path = [name], width, type } = each.signal;
    if (each.enum && !enums.has(each.enum)) enums.set(each.enum, enums.size);
    return {
      scope: each.instance,
      path,
      width,
      ...(type?.kind === 'number' && { signed: type.signed, fraction: type.fraction }),
      trace: each.net,
      enum: each.enum && enums.get(each.enum),
      shown: shown.has(each) || undefined,
    };
  });
}

/** The clock and reset, then the outermost two levels that have anything else, with each wire once. */
function firstShown(observed: readonly ObservedSignal[]): Set<ObservedSignal> {
  const top = observed.reduce((least, { instance }) => Math.min(least, instance.length), Infinity);
  const isTiming = ({ signal }: ObservedSignal): boolean => signal.type?.kind === 'clock' || signal.name === 'rst';
  const timing = observed.filter((each) => each.instance.length === top && isTiming(each));
  const timingNets = new Set(timing.map(({ net }) => net));
  const level = (depth: number): ObservedSignal[] =>
    observed.filter((each) => each.instance.length === depth && !timingNets.has(each.net));
  const inner = level(top + 1);
  const innerNets = new Set(inner.map(({ net }) => net));
  const outer = level(top).filter(({ net }) => top > 0 || !innerNets.has(net));
  return new Set([...timing, ...outer, ...inner].slice(0, MOST_SHOWN_AT_FIRST));
}
