// Prints Verilog and SystemVerilog. `module.ts` prints one module, with a file for each kind of thing in it. Verilog
// widens and signs an expression by its context, and the IR does not, so expressions are printed as `Code` that no
// context can change (`code.ts`).
import type { Design } from '../../ir/design.js';
import { boxData } from '../hdl/box-data.js';
import { boxSources, withoutModels, withTranslations } from '../hdl/boxes.js';
import { designContext } from '../hdl/design-context.js';
import { fileLists } from '../hdl/file-lists.js';
import { withLatchCells } from '../hdl/latches.js';
import { withSingleDrivers } from '../hdl/pins.js';
import { withPrefix } from '../hdl/style.js';
import type { PrintOptions } from '../hdl/style.js';
import type { OutputFile } from '../output.js';
import { chooserText } from './chooser.js';
import { Package } from './package.js';
import { ModulePrinter } from './module.js';
import { VerilogNames } from './identifiers.js';
import { withProcessForEachPort } from './write-ports.js';

export const VERILOG_FILE_LIST = 'files.f';
export const SV_FILE_LIST = 'sv_files.f';

/** A file for each module of a low design, the sources of its black boxes, and the list of them all. */
export function emitVerilog(design: Design, options: PrintOptions = {}): OutputFile[] {
  return printVerilog(design, options).files;
}

/** Also gives the names and types that it chose, for a bench that reaches into the design. */
export function printVerilog(
  original: Design,
  options: PrintOptions,
): { files: OutputFile[]; names: VerilogNames; types?: Package } {
  const { isHarness = false, prefix, settings, systemVerilog } = options;
  const whole = withPrefix(withTranslations(original, 'verilog'), prefix);
  const modules = withoutModels(whole).modules.map(withLatchCells).map(withProcessForEachPort);
  const design = withSingleDrivers({ top: whole.top, modules }, isHarness);
  const names = new VerilogNames(design, { isHarness });
  const context = designContext(design, whole, names, options);
  const sources = boxSources(design, 'verilog', names.fileStems);
  const types = systemVerilog ? new Package(context) : undefined;
  const declarations = types?.text();
  if (declarations) sources.push({ path: `${names.fileStems.claim(types!.name)}.sv`, text: declarations });
  const dataFiles: OutputFile[] = [];
  for (const module of design.modules) {
    if (module.external) continue;
    const printer = new ModulePrinter(module, context, types?.within(module.name));
    const text = settings && module.name === design.top ? chooserText(context, settings) : printer.text();
    sources.push({ path: `${names.stem(module.name)}.${systemVerilog ? 'sv' : 'v'}`, text });
    for (const file of printer.dataFiles) dataFiles.push(file);
  }
  const files = [
    ...sources,
    ...dataFiles,
    ...fileLists(systemVerilog ? SV_FILE_LIST : VERILOG_FILE_LIST, sources, options),
  ];
  return { files: [...files, ...boxData(design, files)], names, types };
}
