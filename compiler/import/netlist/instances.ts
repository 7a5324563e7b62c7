import { ref } from '../../ir/build.js';
import type { Instance, Module } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { portsOf } from '../../ir/module.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { widthOf } from '../rtlil.js';
import type { Cell, Sig } from '../rtlil.js';
import { fit, literal } from './bits.js';
import type { ImportedMemory } from './memories.js';
import { identifierFor } from './netlist.js';
import type { Netlist } from './netlist.js';
import type { PortDriver } from './nets.js';

/** A module in the raw form, with what its parent and the tests need to know of it. */
export interface Translated extends Pick<Netlist, 'storage' | 'bypassed'> {
  /** Its instances name their modules as RTLIL does. */
  readonly module: Module;
  /** The name in the IR of each port of the source. */
  readonly ports: ReadonlyMap<string, string>;
  readonly portDrivers: ReadonlyMap<string, PortDriver>;
  readonly memories: readonly ImportedMemory[];
  /** One for each of the module's. */
  readonly children: readonly { readonly path: readonly (string | number)[]; readonly child: Translated }[];
}

/** `samplingClock` is for the child's implicit input, if it has one. */
export function instanceOf(netlist: Netlist, cell: Cell, child: Translated, samplingClock: () => Sig): Instance {
  const name = netlist.names.claim(identifierFor(cell.name));
  const at = netlist.place(cell);
  const connections = new Map<string, Sig>();
  for (const [port, sig] of cell.ports) {
    if (!child.ports.has(port)) {
      const message = `\`${child.module.name}\` has no port ${port.startsWith('$') ? `number ${port.slice(1)}` : `\`${port}\``}`;
      throw new DesignError(
        errorAt(at, 'unknown-name', message, { hint: `its ports are ${[...child.ports.keys()].join(', ')}` }),
      );
    }
    if (sig.length > 0) connections.set(child.ports.get(port)!, sig);
  }
  const inputs: { port: string; value: Expr }[] = [];
  const outputs: { port: string; signal: string }[] = [];
  const wireFor = (port: string, width: number): Expr => {
    const wire = netlist.declare(`${name}_${port}`, width, { at });
    outputs.push({ port, signal: wire.name });
    return ref(wire);
  };
  for (const { name: port, port: direction, width, implicit } of portsOf(child.module)) {
    const sig = implicit ? samplingClock() : connections.get(port);
    if (direction === 'input')
      inputs.push({ port, value: sig ? fit(netlist.read(sig), width) : literal('z'.repeat(width)) });
    const driver = child.portDrivers.get(port);
    if (!sig || (direction === 'input' && !driver)) continue;
    const value = wireFor(driver?.value ?? port, width);
    if (driver) netlist.enables.set(outputs.at(-1)!.signal, wireFor(driver.enable, width));
    netlist.drive(sig, fit(value, widthOf(sig)), at);
  }
  return { name, module: cell.type, inputs, outputs, at };
}
