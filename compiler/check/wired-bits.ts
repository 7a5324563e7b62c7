import { partitionBody, targetOf } from '../ir/body.js';
import type { Module, Signal } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import { byName } from '../ir/module.js';
import { combinationalBody } from '../ir/process.js';

interface WiredBit {
  readonly signal: Signal;
  readonly bit: number;
}

/** Gives a function that follows one bit back through slices and plain connections, to a signal that nothing there drives. */
export function wiredBitFinder(module: Module): (bit: Expr) => WiredBit | undefined {
  const signals = byName(module.signals);
  const drivers = partitionBody(combinationalBody(module), targetOf);
  return (start) => {
    if (start.width !== 1) return undefined;
    let [expr, bit] = [start, 0];
    // The raw form may hold a loop, which another check reports.
    const passed = new Set<string>();
    for (;;) {
      if (expr.op === 'slice' || expr.op === 'not') {
        if (expr.op === 'slice') bit += expr.low;
        expr = expr.args[0];
        continue;
      }
      if (expr.op !== 'ref' || passed.has(expr.name)) return undefined;
      passed.add(expr.name);
      const signal = signals.get(expr.name)!;
      const driver = drivers.get(expr.name)?.at(-1);
      if (!driver) return { signal, bit };
      if (driver.kind !== 'assign' || driver.low !== 0 || driver.value.width !== signal.width) return undefined;
      expr = driver.value;
    }
  };
}
