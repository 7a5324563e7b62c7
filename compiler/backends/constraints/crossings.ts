// Finds the paths that need an exception. The design has passed the clock-crossing check, so each path between
// unrelated clocks is one that its author meant. An exception names both ends, and so covers nothing else.
import { annotationOf } from '../../ir/annotations.js';
import { targetOf } from '../../ir/body.js';
import type { ClockedProcess, Memory, Signal } from '../../ir/design.js';
import { reachableAmong } from '../../ir/graph.js';
import { clockedProcesses } from '../../ir/process.js';
import { getOrAdd } from '../../source/maps.js';
import { isResetSynchroniser, shareRoot } from '../board/clocks.js';
import type { Clock } from '../board/clocks.js';
import type { Fit } from '../board/fit.js';
import type { Waveform } from '../board/waveforms.js';
import { siblingsOf } from './siblings.js';
import type { Siblings } from './siblings.js';

export type Exception = Bound | Release | Input;

/** Data that crosses. It must arrive within a period of either clock, so no two changes overlap. */
export interface Bound {
  readonly kind: 'bound';
  readonly from: Waveform;
  readonly to: Waveform;
  readonly picoseconds: number;
  readonly sources: Set<Signal>;
  readonly targets: Set<Signal>;
  /** The paths start or end in this memory, whose registers synthesis may absorb. */
  readonly memory?: Memory;
}

/** The reset of a reset synchroniser, which may come at any time. */
interface Release {
  readonly kind: 'release';
  readonly from: Waveform;
  readonly sources: Set<Signal>;
  readonly targets: Set<Signal>;
}

/** An input of the top that goes into a synchroniser. */
interface Input {
  readonly kind: 'input';
  readonly port: Signal;
  readonly targets: Set<Signal>;
}

type State = Signal | Memory;

interface Source {
  readonly node: number;
  readonly item: State;
  readonly kind: 'state' | 'box' | 'input';
  readonly clocks: readonly Clock[];
}

export class Crossings {
  readonly exceptions = new Map<string, Exception>();
  readonly siblings = new Map<string, Siblings>();
  private readonly reaching: (node: number) => Source[];

  constructor(
    private readonly fit: Fit,
    private readonly waveforms: ReadonlyMap<Clock, Waveform>,
  ) {
    const { graph, module } = fit.netlist;
    const sources = [...module.signals, ...module.memories].flatMap((item) => this.sourcesAt(item));
    const sinks: { process: ClockedProcess; target: State; node: number; value?: number }[] = [];
    for (const process of clockedProcesses(module)) {
      const reset = process.reset?.async === false ? [graph.node(process.reset.signal)] : [];
      graph.forEachAction(process.body, (action, nodes) => {
        const name = targetOf(action);
        if (name === undefined) return;
        const target = fit.netlist.itemAt(graph.node(name))!;
        if (waveforms.size < 2 && !isSynchroniser(target)) return;
        const value = action.kind === 'assign' ? graph.nodeFor(action.value) : undefined;
        sinks.push({ process, target, node: graph.add([...nodes, ...reset]), value });
      });
    }
    this.reaching = reachableAmong(graph.edges, sources);
    for (const { process, target, node, value } of sinks) {
      for (const source of this.reaching(node)) this.addData(source, process, target);
      if (value === undefined || !isSynchroniser(target)) continue;
      for (const source of this.reaching(value)) this.addInput(source, target as Signal);
    }
    for (const process of clockedProcesses(module).filter(isResetSynchroniser)) this.addRelease(process);
  }

  private sourcesAt(item: State): Source[] {
    const { netlist, clocks } = this.fit;
    const node = netlist.graph.node(item.name);
    const writers = clocks.writers.get(item.name);
    if (writers) {
      // Where a divider's register is read as data, tools take the path to start at the divided clock.
      const divided = clocks.all.filter(({ signal }) => signal === item);
      return writers.map((writer) => ({
        node,
        item,
        kind: 'state',
        clocks: [...clocks.ofProcess(writer), ...divided],
      }));
    }
    if (isMemory(item) || item.type?.kind === 'clock') return [];
    if (item.port === 'input' || item.port === 'inout') return [{ node, item, kind: 'input', clocks: [] }];
    const box = netlist.boxOutputs.get(item.name)?.instance;
    return box ? [{ node, item, kind: 'box', clocks: clocks.ofBox(box) }] : [];
  }

  private addData({ item, kind, clocks }: Source, process: ClockedProcess, target: State): void {
    const sampling = this.fit.clocks.ofProcess(process);
    const memory = [item, target].find(isMemory);
    const isMarked = isSynchroniser(target);
    // The check only warns of what a box does, and may relate its clocks. So without a mark, such a path stays timed.
    if (kind === 'box' && !isMarked) return;
    const isRelated = shareRoot(clocks, sampling, !isMarked && !memory);
    for (const from of this.waveformsOf(clocks)) {
      for (const to of this.waveformsOf(sampling)) {
        const key = `${from.name} ${to.name}`;
        const siblings = isRelated && !this.siblings.has(key) && siblingsOf(from, to);
        if (siblings) this.siblings.set(key, siblings);
        if (isRelated) continue;
        const picoseconds = Math.min(from.picoseconds, to.picoseconds);
        const bound = this.entry(`${key} ${memory?.name ?? this.groupOf(target)}`, {
          kind: 'bound',
          from,
          to,
          picoseconds,
          memory,
          sources: new Set<Signal>(),
          targets: new Set<Signal>(),
        });
        if (kind === 'state' && !isMemory(item)) bound.sources.add(item);
        if (!isMemory(target)) bound.targets.add(target);
      }
    }
  }

  private addInput({ item, kind }: Source, target: Signal): void {
    if (kind !== 'input') return;
    const entry = { kind, port: item as Signal, targets: new Set<Signal>() };
    this.entry(`${item.name} into ${this.groupOf(target)}`, entry).targets.add(target);
  }

  private addRelease(process: ClockedProcess): void {
    const { netlist, clocks } = this.fit;
    const targets = process.onReset.map(({ target }) => netlist.signals.get(target)!);
    for (const source of this.reaching(netlist.graph.node(process.reset!.signal))) {
      for (const target of targets) this.addInput(source, target);
      if (shareRoot(source.clocks, clocks.ofProcess(process))) continue;
      for (const from of this.waveformsOf(source.clocks)) {
        const release = { kind: 'release', from, sources: new Set<Signal>(), targets: new Set(targets) } as const;
        const { sources } = this.entry(`${from.name} resets ${targets[0].name}`, release);
        if (source.kind === 'state' && !isMemory(source.item)) sources.add(source.item);
      }
    }
  }

  private entry<Kind extends Exception>(key: string, fresh: Kind): Kind {
    return getOrAdd(this.exceptions, key, () => fresh) as Kind;
  }

  private waveformsOf(clocks: readonly Clock[]): Waveform[] {
    return clocks.map((clock) => this.waveforms.get(clock)!);
  }

  /** The leaves of one register of the source cross together. */
  private groupOf({ name }: State): string {
    const { netlist } = this.fit;
    const above = netlist.places.get(name)!.slice(0, -1);
    return [...above.map((step) => step.name), netlist.signals.get(name)?.path?.[above.length] ?? name].join('.');
  }
}

function isSynchroniser(item: State): boolean {
  return !isMemory(item) && annotationOf(item, 'ASYNC_REG') !== undefined;
}

function isMemory(item: State): item is Memory {
  return 'depth' in item;
}
