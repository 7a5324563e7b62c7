import type { Module } from '../../ir/design.js';
import { isIdentifier, NameSupply } from '../../ir/names.js';
import { appendTo, remember } from '../../source/maps.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { directionOf, instancePortOf, plainName } from '../hardware/nets.js';
import type { Naming, Net, Probe, Root, SignalNet, WireNet } from '../hardware/nets.js';
import { isJoined } from '../hardware/pins.js';

export function pathOf({ root, suffix }: Naming): (string | number)[] {
  return suffix.length > 0 ? [root.name!, ...suffix] : [root.name!];
}

export function identifier(parts: readonly (string | number)[]): string {
  const name = parts.length === 1 ? String(parts[0]) : parts.join('_');
  return isIdentifier(name) ? name : name.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
}

export function snakeCase(name: string): string {
  return name.replace(/([a-z0-9])([A-Z])/g, '$1_$2').toLowerCase();
}

type Named = Pick<WireNet, 'naming' | 'name' | 'implicit'> & Pick<SignalNet, 'port'>;

/** A plain port beats an implicit one, that a flattened one, and what was declared beats a named value. */
function turn({ naming, implicit, port }: Named): number {
  const isFlattened = naming!.suffix.length > 0;
  if (port && isFlattened) return 2;
  if (port) return implicit ? 1 : 0;
  return 3 + naming!.root.rank * 2 + Number(isFlattened);
}

/** Gives everything in a module a distinct name. The result is the module's `formerNames`. */
export function assignNames(builder: ModuleBuilder): Module['formerNames'] {
  const { instances, sequencers } = builder;
  const nets = builder.nets.filter((net) => !isJoined(net));
  const isContested = hasNamesakes(builder);
  const formerRoots = isContested ? rootsInOrder(builder, nets) : [];
  if (isContested) numberByPass(builder);
  // These had a name, until it moved on to the next pass's value.
  for (const net of builder.nets) if (!net.naming && net.hint) net.hint += builder.passes.suffixOf(net);
  for (const instance of instances)
    instance.naming ??= plainName(snakeCase(instance.child.name) + builder.passes.suffixOf(instance), 3);
  for (const sequencer of sequencers) {
    sequencer.naming ??= plainName('sequencer', 3);
    const { root, suffix } = sequencer.naming;
    sequencer.alive.naming = { root, suffix: [...suffix, 'alive'] };
    sequencer.overflow.naming = { root, suffix: [...suffix, 'overflow'] };
  }
  const named: Named[] = [...instances, ...sequencers, ...nets.filter((net) => net.naming)];
  const [roots, names] = [new NameSupply(), new NameSupply()];
  for (const item of named.sort((a, b) => turn(a) - turn(b))) {
    const { root } = item.naming!;
    root.name ??= isContested ? roots.claim(root.wanted) : root.wanted;
    item.name = names.claim(identifier(pathOf(item.naming!)));
  }
  for (const net of nets) net.name ??= names.claim(identifier(hintFor(net)));
  const renamed = [...formerRoots].map(([former, { naming }]) => ({ former, name: naming!.root.name! }));
  const changed = renamed.filter(({ former, name }) => former !== name);
  return changed.length > 0 ? changed : undefined;
}

/** Whether any root may not get the name that it wants. */
function hasNamesakes({ nets, instances, sequencers }: ModuleBuilder): boolean {
  if (instances.some(({ naming }) => !naming) || sequencers.length > 0) return true;
  const first = new Map<string, Root>();
  const isLate = ({ naming }: Named): boolean => {
    if (!naming) return false;
    const { root } = naming;
    return root.name !== undefined || root !== (first.get(root.wanted) ?? remember(first, root.wanted, root));
  };
  return instances.some(isLate) || nets.some(isLate);
}

/** The names that 0.1.0 gave, each with a part that had it: namesakes in order, whatever loop or helper made them. */
function rootsInOrder({ instances, sequencers }: ModuleBuilder, nets: readonly Net[]): Map<string, Named> {
  const parts: { part: Named; naming: Naming }[] = [
    ...instances.map((part) => ({ part, naming: part.naming ?? plainName(snakeCase(part.child.name), 2) })),
    ...sequencers.map((part) => ({ part, naming: part.naming ?? plainName('sequencer', 2) })),
    ...nets.filter(({ naming }) => naming).map((part) => ({ part, naming: part.naming! })),
  ];
  // The compiler's names took their turn with the named values.
  const turnOf = ({ port, implicit }: Named, naming: Naming): number => {
    const root: Root = naming.root.rank < 3 ? naming.root : { ...naming.root, rank: 2 };
    return turn({ port, implicit, naming: { root, suffix: naming.suffix } });
  };
  const ordered = parts
    .map(({ part, naming }) => ({ part, naming, order: turnOf(part, naming) }))
    .sort((a, b) => a.order - b.order);
  const [supply, seen, roots] = [new NameSupply(), new Set<Root>(), new Map<string, Named>()];
  for (const { part, naming } of ordered) {
    if (!seen.has(naming.root)) roots.set(supply.claim(naming.root.wanted), part);
    seen.add(naming.root);
  }
  return roots;
}

/** Namesakes from a loop become `stage_0`, `stage_1`, ... A port keeps its name. */
function numberByPass({ nets, instances, passes }: ModuleBuilder): void {
  const parts = [...nets, ...instances];
  const ports = new Set(nets.filter(directionOf).map(({ naming }) => naming?.root));
  const namesakes = new Map<string, Root[]>();
  for (const root of new Set(parts.flatMap(({ naming }) => naming?.root ?? []))) appendTo(namesakes, root.wanted, root);
  const numbered = new Map<Root, Root>();
  for (const root of [...namesakes.values()].filter((roots) => roots.length > 1).flat()) {
    const suffix = passes.suffixOf(root);
    if (suffix && !ports.has(root)) numbered.set(root, { wanted: root.wanted + suffix, rank: 3 });
  }
  for (const part of parts) {
    const root = part.naming && numbered.get(part.naming.root);
    if (root) part.naming = { ...part.naming!, root };
  }
}

function hintFor(net: Net): string[] {
  const instancePort = instancePortOf(net);
  if (instancePort) return [instancePort.draft.name!, instancePort.port.name!];
  return probePath(net) ?? [net.hint ?? 'tmp'];
}

export function probePath(net: Net): string[] | undefined {
  const probe = net.kind === 'wire' || net.kind === 'memory' ? net.probe : undefined;
  return probe && pathTo(probe);
}

export function pathTo({ instances, net }: Probe): string[] {
  return [...instances.map((instance) => instance.name!), net.name!];
}
