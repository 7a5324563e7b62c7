import { TITLES } from '../../compiler/backends/hdl/boxes.js';
import type { Language } from '../../compiler/backends/hdl/boxes.js';
import type { Design, Module, Signal } from '../../compiler/ir/design.js';
import { withoutUnusedModules } from '../../compiler/ir/module.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { isPlayedBack } from './playback.js';

/**
 * The design as a tool can run it. A black box runs as its real source if it has one in `language`, and otherwise as
 * its model, of which `notes` tells. With no language, the tool runs only models.
 */
export function runnableBoxes(design: Design, language?: Language): { design: Design; notes: string[] } {
  const notes = new Set<string>();
  const used = new Set([design.top]);
  const modules: Module[] = [];
  const real = new Map<string, readonly Signal[]>();
  for (const original of design.modules.toReversed()) {
    if (!used.has(original.name)) {
      // The parts of a model are never printed, but they tell a backend how its box uses its inputs.
      modules.push(original);
      continue;
    }
    const { external, ...body } = original;
    const keepsSource = external && language && external[language];
    if (external && !keepsSource) {
      if (external.model !== 'logic') {
        const lacks = language ? `no ${TITLES[language]} source and no \`model { ... }\`` : 'no `model { ... }`';
        throw new DesignError(errorAt(original.at, 'unsupported', `the black box \`${external.name}\` has ${lacks}`));
      }
      if (isPlayedBack(original))
        notes.add(`the answers of \`${external.name}\` were played back from its JavaScript model`);
      else if (language) notes.add(`\`${external.name}\` has no ${TITLES[language]} source, so its model ran instead`);
    }
    modules.push(keepsSource ? withoutPlayer(original) : body);
    if (keepsSource) real.set(original.name, modules.at(-1)!.signals);
    else for (const instance of original.instances) used.add(instance.module);
  }
  return {
    design: withoutUnusedModules({
      top: design.top,
      modules: modules.reverse().map((module) => withoutPlayback(module, real)),
    }),
    notes: [...notes],
  };
}

function withoutPlayer(box: Module): Module {
  if (!isPlayedBack(box)) return box;
  const signals = box.signals.filter(({ port, implicit }) => port && !implicit);
  return { ...box, signals, processes: [], external: { ...box.external!, model: undefined } };
}

/** A real source has none of the ports that were added to play a model back. */
function withoutPlayback(module: Module, real: ReadonlyMap<string, readonly Signal[]>): Module {
  const instances = module.instances.map((instance) => {
    const ports = real.get(instance.module);
    return ports
      ? { ...instance, inputs: instance.inputs.filter(({ port }) => ports.some(({ name }) => name === port)) }
      : instance;
  });
  return { ...module, instances };
}
