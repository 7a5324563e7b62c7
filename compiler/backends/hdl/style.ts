import type { Design } from '../../ir/design.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Span } from '../../source/span.js';
import type { Setting } from './variants.js';

/** How Verilog, SystemVerilog and VHDL are written. None of it changes what the design does. */
export interface Style {
  /** Goes before the name of every module, package and file, except those of black boxes. */
  readonly prefix?: string;
  /** Ends each statement with its place in the source. */
  readonly locations?: boolean;
  /** VHDL-1993, in place of VHDL-2008. */
  readonly vhdl93?: boolean;
  /** In VHDL, a port of several bits is a `std_logic_vector`. */
  readonly stdLogicVector?: boolean;
}

export interface PrintOptions extends Style {
  /** The top is only a test's harness. */
  readonly isHarness?: boolean;
  readonly systemVerilog?: boolean;
  /** The design came from `mergeVariants`, and these choose among the instances of its top. */
  readonly settings?: readonly Setting[];
  /** For a source map of the Verilog: gives a text to put before the code that comes from a place. */
  readonly mark?: (at: Span | undefined) => string;
  /** For a source map too: where an input of an instance was connected. */
  readonly placeOfInput?: (module: string, instance: string, port: string) => Span | undefined;
}

/** A black box is printed under its `external` name, so it keeps that. */
export function withPrefix(design: Design, prefix = ''): Design {
  if (prefix === '') return design;
  if (!/^[A-Za-z](_?[A-Za-z0-9])*_?$/.test(prefix)) {
    const hint = 'start with a letter, and use letters, digits and single underscores, as in `acme_`';
    throw new DesignError(errorAt(undefined, 'argument', `${JSON.stringify(prefix)} cannot start a name`, { hint }));
  }
  const modules = design.modules.map((module) => ({
    ...module,
    name: prefix + module.name,
    instances: module.instances.map((instance) => ({ ...instance, module: prefix + instance.module })),
  }));
  return { top: prefix + design.top, modules };
}
