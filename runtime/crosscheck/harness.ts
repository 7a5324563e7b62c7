import { clockRoots, wiringOf } from '../../compiler/backends/hdl/wiring.js';
import { TRUE, binary, ref } from '../../compiler/ir/build.js';
import type { Design, Module, Signal } from '../../compiler/ir/design.js';
import { freshNames, renameUses, topOf } from '../../compiler/ir/module.js';
import { wireProcess } from '../../compiler/ir/process.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { threadPorts, withOutputs } from '../../compiler/ir/threading.js';

export function withTop(design: Design, top: Module): Design {
  return { top: design.top, modules: design.modules.map((module) => (module.name === design.top ? top : module)) };
}

/** Turns each pin of the harness into an inner net, and shows its level on an output. */
export function withPinsAsOutputs(design: Design, reserved: readonly string[]): Design {
  const top = topOf(design);
  const pins = top.signals.filter(({ kind, probe }) => kind === 'pin' && !probe);
  const signals = top.signals.map((signal) => (signal.port === 'inout' ? { ...signal, port: undefined } : signal));
  const levels = pins.map((pin) => [`${pin.name}_level`, ref(pin)] as const);
  return withTop(design, withOutputs({ ...top, signals }, freshNames(top, reserved), levels).module);
}

/** No output language lets a module look inside an instance, so the probes that outlive pruning become ports. */
export function withProbesWired(pruned: Design): Design {
  const memory = topOf(pruned).memories.find(({ probe }) => probe);
  if (memory) {
    const message = `the test wires an input to the memory \`${memory.probe!.join('.')}\`, which is inside an instance`;
    throw new DesignError(errorAt(memory.at, 'unsupported', message));
  }
  let design = pruned;
  for (const { name, width, probe } of topOf(pruned).signals) {
    if (!probe) continue;
    const target = probe.at(-1)!;
    const threaded = threadPorts(design, probe.slice(0, -1), (module, names) =>
      withOutputs(module, names, [[`${target}_probe`, ref({ name: target, width })]]),
    );
    const [source] = threaded.ports;
    const top = topOf(threaded.design);
    const signals = top.signals.map((signal): Signal => {
      if (signal.name === source.name) return { ...signal, port: undefined };
      return signal.name === name ? { ...signal, probe: undefined } : signal;
    });
    design = withTop(threaded.design, {
      ...top,
      signals,
      processes: [...top.processes, wireProcess(name, ref(source))],
    });
  }
  return design;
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
  const gates = [...gated].map(([name, gate]) => wireProcess(gate, binary('and', ref({ name, width: 1 }), TRUE)));
  return withTop(design, {
    ...renamed,
    signals: [...top.signals, ...wires],
    processes: [...gates, ...renamed.processes],
  });
}
