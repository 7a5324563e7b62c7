import { assign } from '../ir/body.js';
import { ref } from '../ir/build.js';
import type { Memory, Module, Signal } from '../ir/design.js';
import { renameUses } from '../ir/module.js';
import type { Untangled } from './loops.js';

/** Points a top's probes at the new names of what was inlined. `parts` has every module of the design, and a test writes `written`. */
export function followInlining(
  top: Module,
  parts: ReadonlyMap<string, Untangled>,
  written: ReadonlySet<string>,
): Module {
  if ([...parts.values()].every(({ inlined }) => inlined.size === 0)) return top;
  const follow = (module: string, [first, ...rest]: readonly string[]): string[] => {
    if (rest.length === 0) return [first];
    const { module: low, inlined } = parts.get(module)!;
    const names = inlined.get(first);
    if (names) return follow(module, [names.get(rest[0])!, ...rest.slice(1)]);
    return [first, ...follow(low.instances.find(({ name }) => name === first)!.module, rest)];
  };
  const update = <Item extends Signal | Memory>(item: Item): Item =>
    item.probe ? { ...item, probe: follow(top.name, item.probe) } : item;
  return withoutLocalProbes({ ...top, signals: top.signals.map(update), memories: top.memories.map(update) }, written);
}

/** A probe of what is now in the top itself becomes a copy of that signal, or gives its name to that memory or written register. */
function withoutLocalProbes(top: Module, written: ReadonlySet<string>): Module {
  const isLocal = ({ probe }: Signal | Memory): boolean => probe?.length === 1;
  const isWriter = (signal: Signal): boolean => isLocal(signal) && written.has(signal.name);
  const kept = top.signals.filter((signal) => !isWriter(signal));
  const copies = kept.filter(isLocal).map(({ name, width, probe }) => ({
    kind: 'combinational' as const,
    body: [assign(name, ref({ name: probe![0], width }))],
  }));
  const givers = [...top.memories.filter(isLocal), ...top.signals.filter(isWriter)];
  const names = new Map(givers.map(({ name, probe }) => [probe![0], name]));
  const rename = (name: string): string => names.get(name) ?? name;
  const signals = kept.map((signal) =>
    isLocal(signal) ? { ...signal, probe: undefined } : { ...signal, name: rename(signal.name) },
  );
  const memories = top.memories
    .filter((memory) => !isLocal(memory))
    .map((memory) => ({ ...memory, name: rename(memory.name) }));
  return renameUses({ ...top, signals, memories, processes: [...top.processes, ...copies] }, rename);
}
