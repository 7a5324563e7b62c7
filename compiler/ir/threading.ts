import { ref } from './build.js';
import type { Design, Module, Signal } from './design.js';
import type { Expr } from './expression.js';
import { byName, freshNames, topOf } from './module.js';
import { NameSupply } from './names.js';
import { wireProcess } from './process.js';

/** A module with more ports, which are listed again in `ports`. */
export interface ExtendedModule {
  readonly module: Module;
  readonly ports: readonly Signal[];
}

/**
 * Gives one instance more ports, and carries them through every level to new ports of the top. `reserved` are names
 * that the top must not use.
 */
export function threadPorts(
  design: Design,
  path: readonly string[],
  extend: (module: Module, names: NameSupply) => ExtendedModule,
  reserved: readonly string[] = [],
): { design: Design; ports: readonly Signal[] } {
  const modules = byName(design.modules);
  const moduleNames = new NameSupply(modules.keys());
  const sites = new Map<string, number>();
  for (const { instances } of design.modules)
    for (const { module } of instances) sites.set(module, (sites.get(module) ?? 0) + 1);
  const replacements = new Map<string, Module[]>();

  const visit = (module: Module, [first, ...rest]: readonly string[], isShared: boolean): ExtendedModule => {
    const names = freshNames(module, module.name === design.top ? reserved : []);
    const instance = module.instances.find(({ name }) => name === first);
    const extended = instance
      ? passThrough(
          module,
          first,
          visit(modules.get(instance.module)!, rest, isShared || sites.get(instance.module)! > 1),
          names,
        )
      : extend(module, names);
    const changed = { ...extended.module, name: isShared ? moduleNames.claim(module.name) : module.name };
    replacements.set(module.name, isShared ? [module, changed] : [changed]);
    return { module: changed, ports: extended.ports };
  };
  const { ports } = visit(topOf(design), path, false);
  return {
    design: { top: design.top, modules: design.modules.flatMap((module) => replacements.get(module.name) ?? module) },
    ports,
  };
}

function passThrough(module: Module, name: string, child: ExtendedModule, names: NameSupply): ExtendedModule {
  const ports = child.ports.map(({ width, port, name: inner }): Signal => ({
    name: names.claim(`${name}_${inner}`),
    width,
    kind: 'wire',
    port,
  }));
  const pairs = child.ports.map(({ name: port, port: direction }, index) => ({ port, direction, outer: ports[index] }));
  const instances = module.instances.map((instance) => {
    if (instance.name !== name) return instance;
    const inputs = pairs.flatMap(({ port, direction, outer }) =>
      direction === 'input' ? [{ port, value: ref(outer) }] : [],
    );
    const outputs = pairs.flatMap(({ port, direction, outer }) =>
      direction === 'output' ? [{ port, signal: outer.name }] : [],
    );
    return {
      ...instance,
      module: child.module.name,
      inputs: [...instance.inputs, ...inputs],
      outputs: [...instance.outputs, ...outputs],
    };
  });
  return { module: { ...module, signals: [...module.signals, ...ports], instances }, ports };
}

/** Shows some values of a module on new outputs. */
export function withOutputs(
  module: Module,
  names: NameSupply,
  values: readonly (readonly [string, Expr])[],
): ExtendedModule {
  const ports = values.map(([name, { width }]): Signal => ({
    name: names.claim(name),
    width,
    kind: 'wire',
    port: 'output',
  }));
  const copies = ports.map(({ name }, index) => wireProcess(name, values[index][1]));
  return {
    module: { ...module, signals: [...module.signals, ...ports], processes: [...module.processes, ...copies] },
    ports,
  };
}
