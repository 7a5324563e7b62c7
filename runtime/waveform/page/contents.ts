import type { Enum } from '../../../compiler/ir/design.js';
import type { ObservedSignal } from '../../simulator/observer.js';
import type { Vcd } from '../vcd.js';
import type { PageData, PageSignal } from './data.js';
import { readTraces } from './read-back.js';

const SCREENFUL = 32;
const MAX_SHOWN_AT_FIRST = 64;

/** What only the caller knows of a run. */
export interface RunDetails {
  readonly title: string;
  /** Picoseconds in a cycle. */
  readonly period: number;
  readonly failure?: PageData['failure'];
  /** The name of the VCD beside the page. */
  readonly vcd?: string;
}

/** A page's data, with each trace as pieces of bytes. */
export type PageContents = Omit<PageData, 'traces'> & { readonly traces: readonly (readonly Uint8Array[])[] };

/** The end of a run, for a page or a drawing. It is read back from the dump, so keeping it costs the run nothing. */
export function pageContents(dump: Vcd, { title, period, failure, vcd }: RunDetails): PageContents {
  const { start, end, edge, tail } = dump.ending!;
  const enums = new Map<Enum, number>();
  const signals = start === undefined ? [] : describe(dump.signals, enums);
  return {
    title,
    start: start ?? end,
    end,
    cycles: { origin: edge ? edge.time - edge.cycle * period : period / 2, period },
    failure,
    wholeRunIn: tail.shadows && vcd,
    signals,
    enums: [...enums.keys()].map(({ members }) => members.map(({ name, value }) => [value.toString(16), name])),
    ...readTraces(dump.nets, tail, start ?? end, period),
  };
}

export function pageData(dump: Vcd, details: RunDetails): PageData {
  const contents = pageContents(dump, details);
  return { ...contents, traces: contents.traces.map((pieces) => Buffer.concat(pieces).toString('latin1')) };
}

function isTiming({ signal }: ObservedSignal): boolean {
  return signal.type?.kind === 'clock' || signal.name === 'rst';
}

function describe(all: readonly ObservedSignal[], enums: Map<Enum, number>): PageSignal[] {
  // A harness has a port for each of its instances', which would only show them twice.
  const innerNets = new Set(all.filter(({ instance }) => instance.length > 0).map(({ net }) => net));
  const observed = all.filter(
    (each) => each.instance.length > 0 || each.signal.path || isTiming(each) || !innerNets.has(each.net),
  );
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

/** The outermost two levels, and as many more as fit on a screen. Past those two, a wire is shown only once. */
function firstShown(observed: readonly ObservedSignal[]): Set<ObservedSignal> {
  const top = observed.reduce((least, { instance }) => Math.min(least, instance.length), Infinity);
  let shown = observed.filter(({ instance }) => instance.length === top);
  for (let depth = top + 1; ; depth++) {
    const nets = new Set(shown.filter((each) => depth > top + 1 || isTiming(each)).map(({ net }) => net));
    const level = observed.filter(({ instance, net }) => instance.length === depth && !nets.has(net));
    if (level.length === 0 || (depth > top + 1 && shown.length + level.length > SCREENFUL)) break;
    shown = [...shown, ...level];
  }
  return new Set(shown.slice(0, MAX_SHOWN_AT_FIRST));
}
