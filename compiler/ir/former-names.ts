import type { Design, Module } from './design.js';
import { byName, topOf } from './module.js';

/**
 * A path from the top, such as `dut.stage.count`, with today's names in place of those of 0.1.0. A name that stood for
 * one thing then, and for another now, keeps its first meaning.
 */
export function withCurrentNames(design: Design, path: string): string {
  const modules = byName(design.modules);
  const parts = path.split('.');
  let module: Module | undefined = topOf(design);
  for (let index = 0; module && index < parts.length; index++) {
    const name: string = currentName(module, parts[index]);
    parts[index] = name;
    const child: string | undefined = module.instances.find((instance) => instance.name === name)?.module;
    module = child === undefined ? undefined : modules.get(child);
  }
  return parts.join('.');
}

function currentName({ formerNames = [], signals, memories, instances }: Module, part: string): string {
  const [root] = part.split('[');
  const whole = formerNames.find(({ former }) => former === root);
  if (whole) return whole.name + part.slice(root.length);
  // A field, an element or an instance's port may be spelled flat, as in `stage_y`.
  const items = root === part ? [...signals, ...memories, ...instances] : memories;
  const exists = (name: string): boolean => items.some((item) => item.name === name.split('[')[0]);
  const flat = formerNames.filter(({ former }) => root.startsWith(`${former}_`));
  const spellings = flat.map(({ former, name }) => name + part.slice(former.length));
  return spellings.findLast(exists) ?? part;
}
