// A plug-in: every signal marked with `annotate x, debug: true` is brought out through the
// hierarchy as an output of the top, ready for a logic analyser.
//
//   hdlc --verilog --plugin debug_ports.mjs timer.hdl

/** @type {import('hdlc').Plugin} */
export default function debugPorts(design, { purpose }) {
  // A test or a proof can already see inside its instances.
  if (purpose !== 'output') return design;

  // Each module comes after those that it instantiates, so their new ports are known in time.
  const newPorts = new Map();
  const modules = design.modules.map((module) => {
    const taken = new Set([...module.signals, ...module.memories, ...module.instances].map(({ name }) => name));
    const ports = [];
    const addPort = (label, width) => {
      let name = `debug_${label}`;
      while (taken.has(name)) name += '_';
      taken.add(name);
      ports.push({ label, signal: { name, width, kind: 'wire', port: 'output' } });
      return name;
    };

    const body = module.signals.filter(isMarked).map(({ name, width }) => ({
      kind: 'assign',
      target: addPort(name, width),
      low: 0,
      value: { op: 'ref', name, width },
    }));
    const instances = module.instances.map((instance) => {
      const outputs = newPorts.get(instance.module).map(({ label, signal }) => ({
        port: signal.name,
        signal: addPort(`${instance.name}_${label}`, signal.width),
      }));
      return { ...instance, outputs: [...instance.outputs, ...outputs] };
    });

    newPorts.set(module.name, ports);
    return {
      ...module,
      signals: [...module.signals, ...ports.map(({ signal }) => signal)],
      instances,
      processes: body.length > 0 ? [...module.processes, { kind: 'combinational', body }] : module.processes,
    };
  });
  return { ...design, modules };
}

function isMarked({ annotations = [] }) {
  return annotations.some(({ key, value }) => key === 'debug' && Boolean(value));
}
