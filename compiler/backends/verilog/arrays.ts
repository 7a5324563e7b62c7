// The names and declarations of the arrays that `hdl/arrays.ts` finds.
import type { Module, Signal } from '../../ir/design.js';
import { RegisterArrays } from '../hdl/arrays.js';
import type { RegisterArray } from '../hdl/arrays.js';
import type { PrintOptions } from '../hdl/style.js';
import { firstValues } from './first-values.js';
import type { ModuleNames } from './identifiers.js';
import type { ModuleScope } from './scope.js';
import { range, words } from './syntax.js';
import { arrayInitialiser } from './typed-signals.js';

/** Tells Yosys, Vivado and Quartus that it is no RAM. */
const AS_REGISTERS = '(* mem2reg, ram_style = "registers", ramstyle = "logic" *)';

export function arraysOf(module: Module, { systemVerilog }: PrintOptions): RegisterArrays {
  if (!systemVerilog) return new RegisterArrays(module);
  // Only its `always_ff` may assign a register, and Yosys takes no array's first value in its declaration.
  const apart = new Set(firstValues(module).keys());
  for (const signal of module.signals) if (isInField(signal)) apart.add(signal.name);
  return new RegisterArrays(module, apart);
}

/** A vector inside a bundle belongs to its struct. */
function isInField({ path = [] }: Signal): boolean {
  const lastIndex = path.findLastIndex((part) => typeof part === 'number');
  return path.slice(1, lastIndex).some((part) => typeof part === 'string');
}

export function nameArrays({ all }: RegisterArrays, names: ModuleNames): void {
  for (const { stem, memory, words } of all) {
    const name = names.fresh(names.has(stem) ? `${stem}_array` : stem);
    names.rename(memory.name, name);
    words.forEach((word, index) => names.rename(word.name, `${name}[${index}]`));
  }
}

export function arrayDeclaration(scope: ModuleScope, { memory }: RegisterArray): string[] {
  const name = scope.names.of(memory.name);
  const size = `[0:${memory.depth - 1}]`;
  return [
    AS_REGISTERS,
    `${words(scope.keyword('reg'), range(memory.width), name, size, arrayInitialiser(scope, name))};`,
  ];
}
