import { clockRoots, wiringOf } from '../../compiler/backends/hdl/wiring.js';
import { assign } from '../../compiler/ir/body.js';
import { TRUE, binary, ref } from '../../compiler/ir/build.js';
import type { Design, Module, Process, Signal } from '../../compiler/ir/design.js';
import { freshNames, renameUses, topOf } from '../../compiler/ir/module.js';

export function withTop(design: Design, top: Module): Design {
  return { top: design.top, modules: design.modules.map((module) => (module.name === design.top ? top : module)) };
}

/** Turns each pin of the harness into an inner net, and shows its level on an output. */
export function withPinsAsOutputs(design: Design): Design {
  const top = topOf(design);
  const pins = top.signals.filter(({ kind, probe }) => kind === 'pin' && !probe);
  if (pins.length === 0) return design;
  const names = freshNames(top);
  const levels = pins.map(({ name, width }): Signal => ({
    name: names.claim(`${name}_level`),
    width,
    kind: 'wire',
    port: 'output',
  }));
  const copies = levels.map(({ name }, index): Process => ({
    kind: 'combinational',
    body: [assign(name, ref(pins[index]))],
  }));
  const inner = top.signals.map((signal) => (signal.port === 'inout' ? { ...signal, port: undefined } : signal));
  return withTop(design, { ...top, signals: [...inner, ...levels], processes: [...top.processes, ...copies] });
}

/** The inputs of the top that are wired straight to the clock of some register. */
export function clockInputs(design: Design): Set<string> {
  const roots = clockRoots(wiringOf(design)).get(design.top)!;
  return new Set(
    topOf(design).signals.flatMap(({ name, port }) => (port === 'input' && roots.has(name) ? [name] : [])),
  );
}

/**
 * Puts a gate behind some clock inputs, so that backends treat them as derived and let logic settle before they fire.
 * A clock needs this if it starts high, or if the test changes it together with data.
 */
export function withSettledClocks(design: Design, clocks: ReadonlySet<string>): Design {
  if (clocks.size === 0) return design;
  const top = topOf(design);
  const names = freshNames(top);
  const gated = new Map([...clocks].map((clock) => [clock, names.claim(`${clock}_gated`)]));
  const renamed = renameUses(top, (name) => gated.get(name) ?? name);
  const wires = [...gated.values()].map((name): Signal => ({ name, width: 1, kind: 'wire' }));
  const gates = [...gated].map(([name, wire]): Process => ({
    kind: 'combinational',
    body: [assign(wire, binary('and', ref({ name, width: 1 }), TRUE))],
  }));
  return withTop(design, {
    ...renamed,
    signals: [...top.signals, ...wires],
    processes: [...gates, ...renamed.processes],
  });
}
