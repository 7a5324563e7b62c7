import { assign } from '../ir/body.js';
import { ref } from '../ir/build.js';
import type { Memory, Module, Signal } from '../ir/design.js';
import { renameUses } from '../ir/module.js';
import type { Untangled } from './loops.js';

/** Points a top's probes at the new names of what was inlined. `parts` has every module of the design. */
export function followInlining(top: Module, parts: ReadonlyMap<string, Untangled>): Module {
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
  return withoutLocalProbes({ ...top, signals: top.signals.map(update), memories: top.memories.map(update) });
}

/** A probe of what is now in the top itself becomes a copy of that signal, or gives its name to that memory. */
function withoutLocalProbes(top: Module): Module {
  const isLocal = ({ probe }: Signal | Memory): boolean => probe?.length === 1;
  const copies = top.signals.filter(isLocal).map(({ name, width, probe }) => ({
    kind: 'combinational' as const,
    body: [assign(name, ref({ name: probe![0], width }))],
  }));
  const names = new Map(top.memories.filter(isLocal).map(({ name, probe }) => [probe![0], name]));
  const rename = (name: string): string => names.get(name) ?? name;
  const signals = top.signals.map((signal) => (isLocal(signal) ? { ...signal, probe: undefined } : signal));
  const memories = top.memories
    .filter((memory) => !isLocal(memory))
    .map((memory) => ({ ...memory, name: rename(memory.name) }));
  return renameUses({ ...top, signals, memories, processes: [...top.processes, ...copies] }, rename);
}
