import type { Design, ExternalSource, Module, Signal } from '../../ir/design.js';
import { ModuleEditor } from '../../ir/editor.js';
import { refuseUntranslated } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { OutputFile } from '../output.js';
import { withConstantsFolded } from './constants.js';
import { baseName } from './naming.js';

export type Language = 'verilog' | 'vhdl';

export const TITLES = { verilog: 'Verilog', vhdl: 'VHDL' };
const EXTENSIONS = { verilog: '.v', vhdl: '.vhd' };

/** A box that was translated from another language is printed as the logic that it became. */
export function withTranslations(design: Design, language: Language): Design {
  const modules = design.modules.map((module) => {
    const { external, ...logic } = module;
    return external?.imported && !external[language] ? logic : module;
  });
  return { ...design, modules };
}

/** What is printed of a design: not the models of its black boxes, nor the modules that only they use. */
export function withoutModels(design: Design): Design {
  const used = new Set([design.top]);
  const externals = design.modules.filter(({ external }) => external);
  const boxes = new Set(externals.map(({ name }) => name));
  // Translated logic may have an input to check its assertions by, which its source has not.
  const lentClocks = new Map(externals.map((box) => [box.name, box.signals.find(({ implicit }) => implicit)?.name]));
  const modules: Module[] = [];
  for (const module of design.modules.toReversed()) {
    if (!used.has(module.name)) continue;
    if (module.external) {
      const isLent = (signal: Signal): boolean => lentClocks.get(module.name) === signal.name;
      const signals = module.signals.filter((signal) => signal.port && !isLent(signal));
      modules.push({ ...module, signals, memories: [], instances: [], processes: [], pinDrivers: [] });
      continue;
    }
    const instances = module.instances.map((instance) => ({
      ...instance,
      inputs: instance.inputs.filter(({ port }) => port !== lentClocks.get(instance.module)),
    }));
    modules.push(withNamedBoxBits(withConstantsFolded({ ...module, instances }), boxes));
    for (const instance of module.instances) used.add(instance.module);
  }
  return { top: design.top, modules: modules.reverse() };
}

/** Any bit that a black box gets may be a clock or a reset, and only a signal can be made to wait for logic to settle. */
function withNamedBoxBits(module: Module, boxes: ReadonlySet<string>): Module {
  if (!module.instances.some((instance) => boxes.has(instance.module))) return module;
  const editor = new ModuleEditor(module);
  const instances = module.instances.map((instance) => ({
    ...instance,
    inputs: instance.inputs.map(({ port, value }) => {
      const stays = !boxes.has(instance.module) || value.width > 1 || value.op === 'ref' || value.op === 'const';
      return { port, value: stays ? value : editor.wire(`${instance.name}_${port}`, value) };
    }),
  }));
  return { ...editor.result(), instances };
}

/** Each distinct source of a black box, once. `stems` holds the file names that are taken. */
export function boxSources(design: Design, language: Language, stems: NameSupply): OutputFile[] {
  const byText = new Map<string, OutputFile>();
  const byBox = new Map<string, ExternalSource>();
  const boxes = design.modules.filter((module) => module.external);
  for (const box of boxes) {
    const { name, [language]: source } = box.external!;
    if (!source) continue;
    if ((byBox.get(name) ?? source).text !== source.text) {
      const message = `the black box \`${name}\` has two different ${TITLES[language]} sources`;
      const { at } = boxes.find(({ external }) => external!.name === name && external![language])!;
      const isOneDeclaration = at?.file === box.at?.file && at?.start === box.at?.start;
      const related = at && !isOneDeclaration ? [{ span: at, text: 'the other is declared here' }] : [];
      const hint = isOneDeclaration
        ? 'write one source, and pass what differs as `parameter NAME: value`'
        : `${TITLES[language]} has one set of names, so give one of them another`;
      throw new DesignError(errorAt(box.at, 'unsupported', message, { hint, related }));
    }
    byBox.set(name, source);
    // A box with both sources is translated from its Verilog.
    const { imported = [], verilog } = box.external!;
    const others = language === 'vhdl' && verilog ? [] : imported.filter(({ role }) => role === 'source');
    for (const { path, text } of [...others.map((file) => ({ path: file.name, text: file.text })), source]) {
      if (byText.has(text)) continue;
      const file = path ? baseName(path).replace(/^[.-]+/, '') : name;
      const [, stem, extension] = /^(.*?)(\.(?:s?v|vhdl?))?$/.exec(file)!;
      const ended = text.endsWith('\n') ? text : `${text}\n`;
      byText.set(text, { path: stems.claim(stem || name) + (extension ?? EXTENSIONS[language]), text: ended });
    }
  }
  for (const box of boxes) if (!byBox.has(box.external!.name)) refuseOtherLanguage(box, language);
  return [...byText.values()];
}

function refuseOtherLanguage(box: Module, language: Language): void {
  const other = language === 'verilog' ? 'vhdl' : 'verilog';
  if (!box.external![other]) return;
  refuseUntranslated(box);
  const message = `the black box \`${box.external!.name}\` has ${TITLES[other]} source but no ${TITLES[language]}`;
  const hint = `add \`${language} "..."\` or \`${language} file: "..."\` to it, or write ${TITLES[other]} instead`;
  throw new DesignError(errorAt(box.at, 'unsupported', message, { hint }));
}

/** A real number with the point that both languages need. */
export function realLiteral(value: number): string {
  return String(value).replace(/^(-?\d+)(?=e|$)/, '$1.0');
}
