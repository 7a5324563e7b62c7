/**
 * An attribute shares its names with its entity and the ports, and tools know it only by its name. Where two of these
 * clash, the module becomes a shell that keeps its name and its ports, around a body in which the attributes keep theirs.
 */
import { ref } from '../../ir/build.js';
import type { Annotation, Design, Instance, Module, Signal } from '../../ir/design.js';
import { freshNames, portsOf } from '../../ir/module.js';
import { NameSupply } from '../../ir/names.js';
import { attributeKeys, foldCase, legalise } from './identifiers.js';

/** `bodies` names the modules that were added. Each comes just before its shell. */
export function withShells(design: Design): { design: Design; bodies: Set<string> } {
  const names = new NameSupply(
    design.modules.map(({ name }) => name),
    foldCase,
  );
  const bodies = new Set<string>();
  const modules = design.modules.flatMap((module) => {
    const taken = new Set([module, ...portsOf(module)].map(({ name }) => spelling(name)));
    if (module.external || !attributeKeys(module).some((key) => taken.has(spelling(key)))) return [module];
    const body = { ...module, name: names.claim(`${module.name}_body`) };
    bodies.add(body.name);
    return [body, shell(module, body.name, ({ key }) => !taken.has(spelling(key)))];
  });
  return { design: { top: design.top, modules }, bodies };
}

function spelling(name: string): string {
  return foldCase(legalise(name));
}

function shell(module: Module, body: string, canStay: (annotation: Annotation) => boolean): Module {
  const signals = portsOf(module).map(({ name, width, port, type, path, annotations }): Signal => ({
    name,
    width,
    kind: port === 'inout' ? 'pin' : 'wire',
    port,
    type,
    path,
    annotations: annotations?.filter(canStay),
  }));
  const instance: Instance = {
    name: freshNames(module).claim('inner'),
    module: body,
    inputs: signals.filter(({ port }) => port === 'input').map((signal) => ({ port: signal.name, value: ref(signal) })),
    outputs: signals.filter(({ port }) => port !== 'input').map(({ name }) => ({ port: name, signal: name })),
  };
  const { name, enums, at } = module;
  const annotations = module.annotations?.filter(canStay);
  return { name, signals, memories: [], instances: [instance], processes: [], enums, annotations, at };
}
