import type { Module, Process } from '../../ir/design.js';
import { byName } from '../../ir/module.js';
import { withPinsAsParts, withPullsJoined } from '../../ir/pins.js';
import type { JoinedPin } from '../../ir/pins.js';
import { combinationalBody, processesOf } from '../../ir/process.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { outermost } from '../hardware/pins.js';

/** Joins each pin of an instance that is part of a wider pin to that one. */
export function withPinParts(builder: ModuleBuilder, original: Module): Module {
  const inner = builder.netsOfKind('pin').filter(({ within, width }) => within && width > 0);
  if (inner.length === 0) return original;
  const signals = byName(original.signals);
  const joined = inner.map((pin): JoinedPin => {
    const { net, low } = outermost({ net: pin, low: 0 });
    return { pin: signals.get(pin.name!)!, to: { name: net.name!, width: net.width, low } };
  });
  const { module, copies } = withPinsAsParts(original, new Map(joined.map(({ pin, to }) => [pin.name, to])));
  const wires: Process = { kind: 'combinational', body: [...copies, ...combinationalBody(module)] };
  const state = processesOf(module, { combinational: false, clocked: true, latch: true });
  return { ...module, signals: withPullsJoined(module.signals, joined), processes: [wires, ...state] };
}
