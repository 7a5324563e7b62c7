import type { Design, Module } from '../../../ir/design.js';
import { forEachModuleExpr } from '../../../ir/module.js';
import { combinationalBody, latchProcesses } from '../../../ir/process.js';
import type { Statement } from '../../../ir/statement.js';
import { forEachExpr } from '../../../ir/traverse.js';
import type { Expr } from '../../../ir/expression.js';
import { limbCount } from '../program.js';

/** Copies of a module are quicker than calls until they add about this many operations to the program. */
export const DEFAULT_COPY_BUDGET = 2500;

/** Operations that a module needs for each port before a call, which copies the ports, is worth making. */
const WORK_PER_PORT = 3;

/** In operations. An entry adds no code, but each copy takes time to compile. */
const TABLE_ENTRY_SIZE = 1 / 64;

/** The modules whose instances should run one copy of the code, with a rough count of the operations in each. */
export function chooseSharedModules(design: Design, copyBudget: number): Map<string, number> {
  const sizes = moduleSizes(design);
  // Shared code runs only at edges, and a latch looks at its inputs in every round.
  const latching = new Set<string>();
  for (const module of design.modules) {
    if (latchProcesses(module).length > 0 || module.instances.some((instance) => latching.has(instance.module)))
      latching.add(module.name);
  }
  const shared = new Map<string, number>();
  const copies = new Map([[design.top, 1]]);
  for (const module of design.modules.toReversed()) {
    let count = copies.get(module.name) ?? 0;
    const size = sizes.get(module.name)!;
    const ports = portWords(module);
    const isWorthIt = (count - 1) * size > copyBudget && size >= Math.min(copyBudget, WORK_PER_PORT * ports);
    if (count > 1 && isWorthIt && !latching.has(module.name)) {
      shared.set(module.name, size);
      count = 1;
    }
    for (const instance of module.instances) copies.set(instance.module, (copies.get(instance.module) ?? 0) + count);
  }
  return shared;
}

/** A rough count of the operations in each module, with those in its instances. */
export function moduleSizes(design: Design): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const module of design.modules) {
    const inside = module.instances.reduce((sum, instance) => sum + sizes.get(instance.module)!, 0);
    sizes.set(module.name, ownSize(module) + inside);
  }
  return sizes;
}

export function portWords(module: Module): number {
  return module.signals.reduce((sum, { port, width }) => sum + (port ? limbCount(width) : 0), 0);
}

function ownSize(module: Module): number {
  const seen = new Set<Expr>();
  let size = 0;
  const count = (expr: Expr): void => {
    if ('args' in expr) size += limbCount(expr.width);
  };
  forEachModuleExpr(module, (root) => {
    size++;
    forEachExpr(root, count, seen);
  });
  return size - Math.floor(tableEntries(module) * (1 - TABLE_ENTRY_SIZE));
}

/** The constants of each `case` that only chooses among constants. It becomes one load, from a table that copies share. */
function tableEntries(module: Module): number {
  const isConstant = (statement: Statement): boolean => statement.kind === 'assign' && statement.value.op === 'const';
  let count = 0;
  for (const statement of combinationalBody(module)) {
    if (statement.kind !== 'case' || 2 ** statement.subject.width > 2 * statement.arms.length) continue;
    const entries = statement.arms.flatMap(({ body }) => body);
    if (entries.every(isConstant)) count += entries.length;
  }
  return count;
}
