// What the Verilog and VHDL backends share: the layout of text, the choice of names, and the analyses that say how a
// module must be printed for an event simulator to agree with the IR (`timing.ts`, `wiring.ts`). Deciding these once
// keeps the two languages' outputs alike in structure and in behaviour.
import type { Design, Module, Signal } from '../../ir/design.js';
import { portsOf } from '../../ir/module.js';
import { boxTriggers } from './box-triggers.js';
import type { PrintOptions } from './style.js';
import { Timing } from './timing.js';

/** What the printer of one module must know of the whole design. */
export interface DesignContext<Names> {
  readonly top: string;
  readonly modules: ReadonlyMap<string, { readonly module: Module; readonly ports: readonly Signal[] }>;
  readonly names: Names;
  readonly timing: Timing;
  readonly style: PrintOptions;
}

/** `design` is what will be printed of `whole`, which still has the models of its black boxes. */
export function designContext<Names>(
  design: Design,
  whole: Design,
  names: Names,
  style: PrintOptions = {},
): DesignContext<Names> {
  const modules = new Map(design.modules.map((module) => [module.name, { module, ports: portsOf(module) }]));
  return { top: design.top, modules, names, style, timing: new Timing(design, boxTriggers(whole)) };
}
