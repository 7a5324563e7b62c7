import type { Language } from '../../compiler/backends/hdl/boxes.js';
import type { Design, Module } from '../../compiler/ir/design.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';

const TITLES = { verilog: 'Verilog', vhdl: 'VHDL' };

/**
 * The design as a tool can run it. A black box runs as its real source if it has one in `language`, and otherwise as
 * its model, of which `notes` tells. With no language, the tool runs only models.
 */
export function runnableBoxes(design: Design, language?: Language): { design: Design; notes: string[] } {
  const notes = new Set<string>();
  const used = new Set([design.top]);
  const modules: Module[] = [];
  for (const original of design.modules.toReversed()) {
    if (!used.has(original.name)) continue;
    const { external, ...body } = original;
    const keepsSource = external && language && external[language];
    if (external && !keepsSource) {
      if (external.model !== 'logic') {
        const lacks = language ? `no ${TITLES[language]} source and no \`model { ... }\`` : 'no `model { ... }`';
        throw new DesignError(errorAt(original.at, 'unsupported', `the black box \`${external.name}\` has ${lacks}`));
      }
      if (language) notes.add(`\`${external.name}\` has no ${TITLES[language]} source, so its model ran instead`);
    }
    modules.push(keepsSource ? original : body);
    if (!keepsSource) for (const instance of original.instances) used.add(instance.module);
  }
  return { design: { top: design.top, modules: modules.reverse() }, notes: [...notes] };
}
