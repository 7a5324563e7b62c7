import { mask } from '../../ir/bits.js';
import type { Module } from '../../ir/design.js';
import { clockedProcesses, hasUnresetRegister, latchBody } from '../../ir/process.js';
import { bitsWritten, changesState, only } from '../hdl/statements.js';

/** The registers that are declared with a value. Bits that nothing writes would be undriven to a synthesis tool. */
export function firstValues(module: Module): Map<string, bigint> {
  const processes = clockedProcesses(module);
  // A reset writes a whole register.
  const writes = hasUnresetRegister(module)
    ? processes.flatMap(({ onReset, body }) => [...onReset, ...only(body, changesState)])
    : undefined;
  const written = writes && bitsWritten([...writes, ...latchBody(module)]);
  const values = new Map<string, bigint>();
  for (const { name, kind, width, init } of module.signals) {
    if (kind === 'register' && (init !== undefined || (written && written.get(name) !== mask(width))))
      values.set(name, init ?? 0n);
  }
  return values;
}
