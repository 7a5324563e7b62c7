/** The free inputs of a `formal` block. */

import { NameSupply } from '../../ir/names.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { plainName, refTo, wantedPath } from '../hardware/nets.js';
import type { WireNet } from '../hardware/nets.js';
import { isAlwaysDriven } from '../hardware/wire-values.js';
import { identifier, snakeCase } from './identifiers.js';

/**
 * Gives a wire of its own to each input that the nets from `first` on leave undriven, default or not, and names it and
 * each declared input. A proof makes these wires its ports, and a test drives them.
 */
export function freeInputs(builder: ModuleBuilder, first: number): Map<string, WireNet> {
  const names = new NameSupply(['clk', 'rst']);
  const free = new Map<string, WireNet>();
  for (const net of builder.nets.slice(first)) {
    if (net.kind !== 'wire') continue;
    const { draft, port } = net.instancePort ?? {};
    const isFree = port ? port.port === 'input' && !port.role && !isAlwaysDriven(net) : net.port === 'input';
    if (!isFree || net.width === 0) continue;
    const instance = draft ? wantedPath(draft.naming ?? plainName(snakeCase(draft.child.name), 2)) : [];
    const name = names.claim(identifier([...instance, ...wantedPath((port ?? net).naming!)]));
    const wire = port ? builder.addNet('wire', net.type, { at: net.at }) : net;
    if (port) net.freeValue = refTo(wire);
    Object.assign(wire, { port: 'input', naming: plainName(name, 0), readOnly: undefined });
    free.set(name, wire);
  }
  return free;
}
