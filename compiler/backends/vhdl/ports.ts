// The type of a port, and the signal that stands for it where the logic cannot use the port itself: one that is a
// `std_logic_vector`, and in VHDL-1993 an output that is read. The copy costs a delta cycle, which no clock that is
// wired straight from an input pays.
import type { Signal } from '../../ir/design.js';
import { portsOf } from '../../ir/module.js';
import type { Style } from '../hdl/style.js';
import { typeOf } from './code.js';
import type { ArchitectureScope } from './scope.js';
import { outputsRead } from './standard-93.js';

export const VECTOR = 'std_logic_vector';

export function isVectorPort({ port, width }: Signal, { stdLogicVector }: Style): boolean {
  return !!stdLogicVector && !!port && width > 1;
}

/** The type that a signal is declared with, as a port if it is one. */
export function markOf(signal: Signal, style: Style): string {
  return isVectorPort(signal, style) ? VECTOR : typeOf(signal);
}

export function portSubtype(port: Signal, style: Style): string {
  return port.width === 1 ? 'std_logic' : `${markOf(port, style)}(${port.width - 1} downto 0)`;
}

/** A pin has no copy, since values pass through it both ways. */
export function shadowedPorts({ module, style }: ArchitectureScope): Signal[] {
  const read = style.vhdl93 ? outputsRead(module) : new Set();
  return portsOf(module).filter((port) => port.kind !== 'pin' && (isVectorPort(port, style) || read.has(port.name)));
}

export function shadowCopy(scope: ArchitectureScope, port: Signal): string {
  const [outer, inner] = [scope.names.of(port.name), scope.nameOf(port.name)];
  if (port.port === 'input') return `${inner} <= ${typeOf(port)}(${outer});`;
  return `${outer} <= ${isVectorPort(port, scope.style) ? `${VECTOR}(${inner})` : inner};`;
}
