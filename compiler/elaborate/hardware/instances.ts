import type { Span } from '../../source/span.js';
import { leavesOf } from '../values/value.js';
import type { Hardware, Value } from '../values/value.js';
import type { InstanceDraft, ModuleBuilder } from './builder.js';
import { connectChannelPorts } from './channel-ports.js';
import { connect, fitLeaves } from './connect.js';
import { join } from './join.js';
import type { WireNet } from './nets.js';
import type { Place } from './places.js';
import type { Site } from './site.js';

/** An instance of a finished module, in the module being built. */
export function addInstance(site: Site, child: ModuleBuilder, span: Span): InstanceDraft {
  const parent = site.module();
  parent.failed ||= child.failed;
  site.effects++;
  site.reporter.at = span;
  site.budget.countHardware(1);
  parent.signalsBelow += 1 + child.nets.length + child.signalsBelow;
  if (parent.signalsBelow > site.budget.limits.totalSignals)
    site.budget.exceed(
      'totalSignals',
      `the instances here hold more than ${site.budget.limits.totalSignals} signals in all`,
    );
  // A library def that makes an instance stands for the user's line that called it.
  const at = site.reporter.userLine(span, parent.trace.length);
  const draft: InstanceDraft = {
    id: site.instanceCount++,
    parent,
    child,
    domain: site.domain!,
    nets: new Map(),
    annotations: [],
    at,
  };
  const { guard } = site;
  for (const port of child.portNets) {
    const readOnly = port.port === 'output' ? 'an output of an instance' : undefined;
    const net =
      port.kind === 'pin'
        ? parent.addNet('pin', port.type, { instancePort: { draft, port }, guard })
        : parent.addNet('wire', port.type, { instancePort: { draft, port }, guard, readOnly });
    draft.nets.set(port, net);
  }
  parent.instances.push(draft);
  connectChannelPorts(site, draft);
  return draft;
}

/** One argument of `.new`. */
export function connectPort(site: Site, port: Hardware, value: Value, name: string, span: Span): void {
  const places = leavesOf(port).map((leaf) => leaf.place as Extract<Place, { kind: 'port' }>);
  const nets = places.map((place) => place.draft.nets.get(place.port)!);
  if (nets.some((net) => net.instancePort!.port.port !== 'input'))
    return join(site, { value: port, span }, { value, span }, span);
  const { program } = site;
  if (!program) return connect(site, port, value, { span, target: name });
  fitLeaves(site, value, port.type, { span, target: name }).forEach((bits, index) =>
    program.setUpInput(nets[index] as WireNet, bits),
  );
}
