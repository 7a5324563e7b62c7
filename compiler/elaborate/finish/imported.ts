/** Gives a black box the logic that its Verilog was translated to, and names for a test to reach that by. */
import type { Translated } from '../../import/index.js';
import type { External, Module, Signal } from '../../ir/design.js';
import { byName } from '../../ir/module.js';
import { getOrAdd } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import { ModuleBuilder } from '../hardware/builder.js';
import type { InstanceDraft } from '../hardware/builder.js';
import { scalarOf } from '../hardware/nets.js';
import type { Naming, Net } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { Scope } from '../values/scope.js';
import { CLOCK, vec, word } from '../values/types.js';
import type { ScalarType } from '../values/types.js';
import type { Value } from '../values/value.js';

type Path = readonly (string | number)[];

interface Member {
  readonly path: Path;
  readonly value: Value;
  readonly span: Span;
}

export function typeOfSignal({ width, type }: Signal): ScalarType {
  return type?.kind === 'clock' ? CLOCK : word(width, type?.kind === 'number' && type.signed);
}

/** `box` is finished, and has the ports of `top`, apart from outputs that it leaves out. */
export function fillBox(site: Site, box: ModuleBuilder, top: Translated, imported: External['imported']): void {
  const declared = box.built!.module;
  const ports = byName(declared.signals);
  const inner = byName(top.module.signals);
  const signals = [
    ...declared.signals.map(({ name, type, path, annotations }): Signal => ({
      ...inner.get(name)!,
      type,
      path,
      annotations,
    })),
    ...top.module.signals.filter(({ name }) => !ports.has(name)).map(({ port, ...signal }) => signal),
  ];
  const external = { ...declared.external!, model: 'logic', imported } as const;
  const { name, enums, annotations } = declared;
  expose(site, box, top, { ...top.module, name, signals, enums, annotations, external }, new Map());
}

function expose(
  site: Site,
  builder: ModuleBuilder,
  from: Translated,
  module: Module,
  known: Map<Translated, ModuleBuilder>,
): void {
  const members: Member[] = [];
  const namingOf = ([root, ...suffix]: Path): Naming => ({ root: { wanted: String(root), rank: 1 }, suffix });
  const declared = new Set(builder.portNets.map(({ name }) => name));
  const nets: Net[] = [...builder.portNets];
  for (const signal of module.signals) {
    const { name, path, at = builder.at } = signal;
    if (!path || declared.has(name)) continue;
    const net = builder.addNet('wire', typeOfSignal(signal), { name, naming: namingOf(path), at });
    members.push({ path, value: scalarOf(net), span: at });
    nets.push(net);
  }
  for (const net of nets) {
    net.bypassed = from.bypassed.get(net.name!);
    net.storage = from.storage.get(net.name!)?.map(({ register: { name, width }, low }) => ({
      net: name === net.name ? net : builder.addNet('wire', word(width), { name }),
      low,
    }));
  }
  for (const { name, path, width, depth, at = builder.at } of from.memories.filter(({ offset }) => offset === 0)) {
    const net = builder.addNet('memory', word(width), { name, naming: namingOf(path), depth, at });
    members.push({ path, value: { kind: 'memory', type: vec(depth, word(width)), net }, span: at });
  }
  for (const [index, { path, child: translated }] of from.children.entries()) {
    const child = getOrAdd(known, translated, () => {
      const inner = translated.module;
      const made = new ModuleBuilder(site.budget, 'module', inner.name, inner.at ?? builder.at, builder.trace);
      expose(site, made, translated, inner, known);
      return made;
    });
    const { name, at = builder.at } = module.instances[index];
    const [id, domain] = [site.instanceCount++, site.domain!];
    const draft: InstanceDraft = { id, parent: builder, child, domain, nets: new Map(), annotations: [], at, name };
    draft.naming = namingOf(path);
    builder.instances.push(draft);
    builder.signalsBelow += 1 + child.nets.length + child.signalsBelow;
    members.push({ path, value: { kind: 'instance', draft }, span: at });
  }
  builder.scope ??= new Scope(undefined, { module: builder });
  for (const [key, group] of groupsOf(members)) {
    const binding = { value: valueOf(site, group), role: 'signal', span: group[0].span, region: 0, born: 0 } as const;
    if (!builder.scope.bindings.has(String(key))) builder.scope.bindings.set(String(key), binding);
  }
  builder.isFinished = true;
  builder.built = { module, builder, name: builder.built?.name ?? module.name };
}

/** By the first step of their paths, which they lose. */
function groupsOf(members: readonly Member[]): Map<string | number, Member[]> {
  const groups = new Map<string | number, Member[]>();
  for (const member of members)
    getOrAdd(groups, member.path[0], () => []).push({ ...member, path: member.path.slice(1) });
  return groups;
}

/** A generate block is a record, and a loop of them or an array of registers is a list, if it counts from 0. */
function valueOf(site: Site, members: readonly Member[]): Value {
  const whole = members.find(({ path }) => path.length === 0);
  if (whole) return whole.value;
  const groups = groupsOf(members);
  const indices = [...groups.keys()].map((_, index) => index);
  if (indices.every((index) => groups.has(index)))
    return site.list(indices.map((index) => valueOf(site, groups.get(index)!)));
  return site.record(
    [...groups].map(([key, group]) => [typeof key === 'number' ? BigInt(key) : key, valueOf(site, group)]),
  );
}
