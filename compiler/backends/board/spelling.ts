import type { Signal } from '../../ir/design.js';
import { byName } from '../../ir/module.js';
import type { Style } from '../hdl/style.js';
import { printVerilog } from '../verilog/index.js';
import { VhdlNames } from '../vhdl/identifiers.js';
import { asPrinted } from '../vhdl/index.js';
import type { Fit } from './fit.js';

export type Language = 'verilog' | 'sv' | 'vhdl';

/** Gives the printed names of the instances above something in the netlist, and then its own. */
export type Spelling = (name: string) => string[];

export function spellingIn({ design, netlist }: Fit, language: Language, style: Style): Spelling {
  const prefix = style.prefix ?? '';
  if (language !== 'vhdl') {
    const { names } = printVerilog(design, { ...style, systemVerilog: language === 'sv' });
    return (name) =>
      netlist.places.get(name)!.map((step) =>
        names
          .within(prefix + step.module)
          .of(step.name)
          .replace(/[\\ ]/g, ''),
      );
  }
  const printed = asPrinted(design, style);
  const names = new VhdlNames(printed.design, style);
  const modules = byName(printed.design.modules);
  return (name) =>
    netlist.places.get(name)!.flatMap((step) => {
      const module = prefix + step.module;
      const [inner] = modules.get(module)!.instances;
      const isInBody = printed.bodies.has(inner?.module) && !netlist.signals.get(name)?.port;
      // A memory that was split into lanes has only the start of their names.
      const own = names.within(isInBody ? inner.module : module).of(step.name) ?? step.name;
      return isInBody ? [names.within(module).of(inner.name), own] : own;
    });
}

export function bitName(name: string, { width }: Signal, bit: number | '*'): string {
  return width > 1 ? `${name}[${bit}]` : name;
}
