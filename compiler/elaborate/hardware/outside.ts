import { getOrAdd } from '../../source/maps.js';
import type { Found } from '../values/scope.js';
import { is, isHardware, mapLeaves } from '../values/value.js';
import type { InstanceValue, Scalar, Value } from '../values/value.js';
import { contentsOf, isContainer } from '../values/views.js';
import type { InstanceDraft, ModuleBuilder } from './builder.js';
import { directionOf, isSignal, scalarOf, spellNet } from './nets.js';
import type { MemoryNet, Net, Probe } from './nets.js';
import type { Place } from './places.js';
import type { Site } from './site.js';
import { SubjectBuilder } from './subject.js';

export function portOf(module: ModuleBuilder, name: string): Found | undefined {
  const implicit = Object.values(module.implicitPorts).find((net) => net.naming!.root.wanted === name);
  return module.ports.get(name) ?? (implicit && { value: scalarOf(implicit) });
}

/** A value from inside an instance, as its user sees it. Only a test or proof sees more than the ports. */
export function outside(site: Site, instance: InstanceValue, value: Value): Value {
  const { draft, via } = instance;
  const whole: InstanceValue = { kind: 'instance', draft, via };
  if (isHardware(value)) return mapLeaves(value, (leaf) => leafOutside(site, whole, leaf));
  if (isContainer(value)) {
    const before = contentsOf(value);
    site.budget.work(before.length);
    const after = before.map((item) => outside(site, whole, item));
    return after.every((item, index) => item === before[index]) ? value : site.containerLike(value, after);
  }
  if (is(value, 'memory') && value.net.owner === draft.child)
    return { ...value, net: probe(site, whole, value.net) as MemoryNet };
  if (is(value, 'instance') && value.draft.parent === draft.child) return { ...value, via: whole };
  if (is(value, 'branch')) return { ...whole, branch: value };
  if (is(value, 'def') && value.scope.nearest('module') === draft.child) return { ...value, receiver: whole };
  if (is(value, 'sequencer') && value.draft.alive.owner === draft.child) {
    const [alive, overflow] = [value.draft.alive, value.draft.overflow].map((net) => probe(site, whole, net));
    return { kind: 'sequencer', draft: { ...value.draft, alive, overflow } };
  }
  return value;
}

function leafOutside(site: Site, instance: InstanceValue, leaf: Scalar): Scalar {
  const { place } = leaf;
  const { draft } = instance;
  const moved = (place: Place): Scalar => Object.assign({}, leaf, { place, dontCare: undefined });
  switch (place?.kind) {
    case 'net':
      if (place.net.owner !== draft.child) return leaf;
      if (isSignal(place.net) && place.net.port && !instance.via)
        return moved({ kind: 'port', draft, port: place.net, low: place.low });
      return moved({ ...place, net: probe(site, instance, place.net) });
    case 'port':
      if (place.draft.parent !== draft.child) return leaf;
      return moved({
        kind: 'net',
        net: probe(site, { kind: 'instance', draft: place.draft, via: instance }, place.port),
        low: place.low,
      });
    case 'named': {
      const base = place.base?.place;
      if (base?.kind === 'net' && directionOf(base.net) && !place.frozen)
        return leafOutside(site, instance, place.base!);
      return place.net.owner === draft.child
        ? moved({ kind: 'net', net: probe(site, instance, place.net), low: 0 })
        : leaf;
    }
    case 'window':
      return moved({ ...place, base: leafOutside(site, instance, place.base) });
    case 'concat':
      return moved({ ...place, parts: place.parts.map((part) => leafOutside(site, instance, part)) });
    case 'word':
    case 'sliding':
    case 'choice':
    case undefined:
      return leaf;
  }
}

function probe(site: Site, instance: InstanceValue, net: Net): Net {
  const builder = site.module();
  const { child } = instance.draft;
  const isInProof = builder instanceof SubjectBuilder && builder.block && net.kind !== 'memory';
  if (!(builder.isHarness || isInProof) || !net.naming) {
    const message = `\`${spellNet(net)}\` is inside ${child.name}, and only its ports can be reached from here`;
    site.reporter.failHere('direction', message, {
      related: [{ span: net.at, text: 'declared here' }],
      hint:
        child.kind === 'channel'
          ? "a channel's methods run in their caller: declare it as an `input` or `output`"
          : 'bring it out through an `output`',
    });
  }
  net.isRead = true;
  const instances: InstanceDraft[] = [];
  for (let step: InstanceValue | undefined = instance; step; step = step.via) instances.unshift(step.draft);
  if (!isInProof) return probeOf(builder, instances, net);
  const more = { port: 'input', hint: spellNet(net), readOnly: 'inside an instance', at: net.at } as const;
  const port = builder.addNet('wire', net.type, more);
  builder.lookouts.set(port, { instances, net });
  return port;
}

/** The net of a harness that shows one inside its instances. */
export function probeOf(builder: ModuleBuilder, instances: InstanceDraft[], net: Net): Net {
  const more = { probe: { instances, net }, hint: spellNet(net), readOnly: 'inside an instance', at: net.at };
  return getOrAdd(builder.probes, probeKey(more.probe), () =>
    net.kind === 'memory'
      ? builder.addNet('memory', net.type, { ...more, depth: net.depth })
      : builder.addNet('wire', net.type, more),
  );
}

/** Equal for two looks at one net. */
export function probeKey({ instances, net }: Probe): string {
  return [...instances.map(({ id }) => id), net.id].join();
}
