// The files that Yosys is given for a design. It sees no others, so the same files give the same netlist.
import { dirname, join, posix } from 'node:path';
import { importedData, leavesFolder, withDataMovedIn } from '../../compiler/backends/hdl/box-data.js';
import type { BoxData } from '../../compiler/backends/hdl/box-data.js';
import { withoutModels } from '../../compiler/backends/hdl/boxes.js';
import { escaped } from '../../compiler/backends/verilog/identifiers.js';
import { mappedVerilog } from '../../compiler/backends/verilog/source-map.js';
import type { MappedFile, MappedVerilog } from '../../compiler/backends/verilog/source-map.js';
import { ref } from '../../compiler/ir/build.js';
import type { Design, Module } from '../../compiler/ir/design.js';
import { freshNames, topOf } from '../../compiler/ir/module.js';
import { NameSupply } from '../../compiler/ir/names.js';
import { runOutputPass } from '../../compiler/passes.js';
import type { SourceFile } from '../../compiler/source/span.js';
import { textAt } from '../files/disk.js';

export interface Project {
  readonly design: Design;
  /** As it was elaborated, for the places that lowering loses. */
  readonly raw?: Design;
  readonly sources: ReadonlyMap<string, SourceFile>;
  /** The folders of `-I`. */
  readonly include: readonly string[];
}

export async function verilogFor({ design, raw, sources, include }: Project): Promise<MappedVerilog> {
  const pruned = await runOutputPass('prune', withParametersSet(design));
  const verilog = mappedVerilog(pruned, sources, raw);
  const data = withoutModels(pruned).modules.flatMap((box) => dataOf(box, include));
  const inside: MappedFile[] = [...verilog.files];
  for (const { name, text } of data.filter((each) => !leavesFolder(each))) {
    const path = posix.normalize(name);
    if (!inside.some((file) => file.path === path)) inside.push({ path, text, places: [] });
  }
  const files = withDataMovedIn(inside, data).map((file) => ({ places: [], ...file }));
  return { ...verilog, files };
}

/** The design with the logic that hdlc made of each imported module, in place of its source. */
export function translated(design: Design): Design {
  const modules = design.modules.map((module) =>
    module.external?.imported ? { ...module, external: { ...module.external, verilog: undefined } } : module,
  );
  return { ...design, modules };
}

/** The black boxes that have nothing to synthesise. They may be cells of the chip. */
export function emptyBoxes(design: Design): Module[] {
  const isEmpty = ({ external }: Module): boolean => !!external && !external.verilog && !external.imported;
  return withoutModels(design).modules.filter(isEmpty);
}

/** Declares boxes, so that they can be counted. A cell of the chip replaces the box of its name. */
export function stubsOf(boxes: readonly Module[]): string {
  const stub = (name: string): string => {
    const uses = boxes.filter(({ external }) => external!.name === name);
    const parameters = new Set(uses.flatMap(({ external }) => external!.parameters.map((each) => escaped(each.name))));
    const ports = new Map(uses.flatMap(({ signals }) => signals.map((port) => [port.name, port])));
    const list = [...ports.values()].map((each) => `${each.port} [${each.width - 1}:0] ${escaped(each.name)}`);
    const body = [...parameters].map((parameter) => `  parameter ${parameter} = 0;\n`).join('');
    return `module ${escaped(name)} (${list.join(', ')});\n${body}endmodule\n`;
  };
  return [...new Set(boxes.map(({ external }) => external!.name))].map(stub).join('');
}

/** Yosys's own way to set the top's parameters takes no negative number, string or real, so an instance sets them. */
function withParametersSet(design: Design): Design {
  const box = topOf(design);
  if (!box.external?.verilog || box.external.parameters.length === 0) return design;
  const signals = box.signals
    .filter(({ port, implicit }) => port && !implicit)
    .map(({ name, width, port, at }) => ({ name, width, port, at, kind: port === 'inout' ? 'pin' : 'wire' }) as const);
  const instance = {
    name: freshNames(box).claim('top'),
    module: box.name,
    inputs: signals.filter(({ port }) => port === 'input').map((port) => ({ port: port.name, value: ref(port) })),
    outputs: signals.filter(({ port }) => port !== 'input').map(({ name }) => ({ port: name, signal: name })),
    at: box.at,
  };
  const name = new NameSupply(design.modules.map((module) => module.name)).claim(`${box.name}_top`);
  const top: Module = { name, signals, instances: [instance], memories: [], processes: [], enums: [], at: box.at };
  return { top: name, modules: [...design.modules, top] };
}

/** The includes and images of a box, by the names that its source uses. */
function dataOf(box: Module, include: readonly string[]): BoxData[] {
  const { external, at } = box;
  if (!external?.verilog) return [];
  if (external.imported) return importedData(box);
  // A source that has a model beside it was never read, so any of its strings may name a file.
  const stringsIn = (text: string): string[] => Array.from(text.matchAll(/"([^"\\\n]+)"/g), (found) => found[1]);
  const given = external.parameters.flatMap((each) => (each.kind === 'string' ? [each.value] : []));
  const names = new Set([...stringsIn(external.verilog.text), ...given]);
  const folders = [dirname(external.verilog.path ?? at?.file ?? '.'), dirname(at?.file ?? '.'), ...include, '.'];
  const found: BoxData[] = [];
  for (const name of names) {
    const paths = posix.isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name));
    const text = paths.map(textAt).find((each) => each !== undefined);
    if (text === undefined) continue;
    found.push({ name, text });
    for (const inner of stringsIn(text)) names.add(inner);
  }
  return found;
}
