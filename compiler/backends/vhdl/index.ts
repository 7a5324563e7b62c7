// Prints VHDL. `entity.ts` prints one module, with a file for each kind of thing in it. VHDL has several types where
// the IR has only bits, so a printed expression carries its type (`code.ts`) and is converted where it is used. What
// VHDL has no operator for is in one package (`support.ts`).
import type { Design } from '../../ir/design.js';
import { boxSources, withoutModels, withTranslations } from '../hdl/boxes.js';
import { designContext } from '../hdl/design-context.js';
import { fileLists } from '../hdl/file-lists.js';
import { withLatchCells } from '../hdl/latches.js';
import { withSingleDrivers } from '../hdl/pins.js';
import { withPrefix } from '../hdl/style.js';
import type { PrintOptions } from '../hdl/style.js';
import type { OutputFile } from '../output.js';
import { chooserText } from './chooser.js';
import { vhdlText } from './code.js';
import { EntityPrinter } from './entity.js';
import { withEvenLanes } from './lanes.js';
import { VhdlNames } from './identifiers.js';
import { withShells } from './shells.js';
import { supportName, supportPackage } from './support.js';
import { delaysRegisters } from './triggers.js';
import { withWritePorts } from './write-ports.js';

export const VHDL_FILE_LIST = 'vhdl_files.f';

/** A VHDL file for each module of a low design, the sources of its black boxes, and the list of them all. */
export function emitVhdl(original: Design, options: PrintOptions = {}): OutputFile[] {
  const { settings } = options;
  const { whole, design, bodies } = asPrinted(original, options);
  const context = designContext(design, whole, new VhdlNames(design, options), options);
  const delayed = delaysRegisters(design, context.timing);
  const sources = boxSources(design, 'vhdl', context.names.fileStems);
  let usesSupport = false;
  let bodyText = '';
  for (const module of design.modules) {
    if (module.external) continue;
    const path = `${context.names.entity(module.name)}.vhd`;
    if (settings && module.name === design.top) {
      sources.push({ path, text: chooserText(context, settings) });
      continue;
    }
    const printer = new EntityPrinter(module, context, delayed);
    const text = bodyText + printer.text();
    // A body goes in the file of its shell.
    bodyText = bodies.has(module.name) ? `${text}\n` : '';
    if (!bodyText) sources.push({ path, text });
    usesSupport ||= printer.scope.usesSupport;
  }
  if (usesSupport) sources.unshift({ path: `${supportName(options)}.vhd`, text: vhdlText(supportPackage(options)) });
  return [...sources, ...fileLists(VHDL_FILE_LIST, sources, options)];
}

/** The design after VHDL's own rewrites, and `whole` before them. `bodies` names the modules that a shell wraps. */
export function asPrinted(
  original: Design,
  { isHarness = false, prefix }: PrintOptions,
): { whole: Design; design: Design; bodies: Set<string> } {
  const whole = withPrefix(withTranslations(original, 'vhdl'), prefix);
  const modules = withoutModels(whole).modules.map(withLatchCells).map(withEvenLanes).map(withWritePorts);
  return { whole, ...withShells(withSingleDrivers({ top: whole.top, modules }, isHarness)) };
}
