import { filterActions, targetsOf } from '../ir/body.js';
import type { Module, Signal } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import { findComponents } from '../ir/graph.js';
import { forEachModuleExpr, isTemporary } from '../ir/module.js';
import { combinationalBody, controlsIn, withCombinationalBody } from '../ir/process.js';
import type { Assign, Statement } from '../ir/statement.js';
import { forEachStep } from '../ir/traverse.js';
import type { PassContext } from './pass-context.js';
import { walkTree } from './cost.js';

/** A wire that the compiler made, that statements drive, and that only expressions read: it may be changed at will. */
export interface Temporary {
  readonly signal: Signal;
  readonly assigns: Assign[];
  /** The outermost statements that drive it, unless one of them drives another wire too. */
  body: Statement[] | undefined;
}

/** The names that must keep their drivers and their readers: a proof or a program may put other values there. */
export function fixedNames(module: Module, context: PassContext): Set<string> {
  const names = new Set(context.pinned);
  for (const { results, requires, ensures, active } of module.contracts ?? []) {
    for (const name of [...results, active]) names.add(name);
    for (const { signal } of [...requires, ...ensures]) names.add(signal);
  }
  return names;
}

export function findTemporaries(module: Module, context: PassContext): Map<string, Temporary> {
  const temporaries = new Map<string, Temporary>();
  for (const signal of module.signals) {
    if (isTemporary(signal)) temporaries.set(signal.name, { signal, assigns: [], body: [] });
  }
  if (temporaries.size === 0) return temporaries;
  for (const name of fixedNames(module, context)) temporaries.delete(name);
  for (const name of controlsIn(module)) temporaries.delete(name);
  for (const { outputs } of module.instances) for (const { signal } of outputs) temporaries.delete(signal);
  if (temporaries.size === 0) return temporaries;

  const body = combinationalBody(module);
  forEachStep(body, (statement) => {
    if (statement.kind === 'assign') temporaries.get(statement.target)?.assigns.push(statement);
  });
  for (const statement of body) {
    const targets = statement.kind === 'assign' ? [statement.target] : [...targetsOf([statement])];
    for (const target of targets) {
      const temporary = temporaries.get(target);
      if (temporary && targets.length > 1) temporary.body = undefined;
      else temporary?.body?.push(statement);
    }
  }
  return temporaries;
}

export function isWhole({ low, value }: Assign, signal: { readonly width: number }): boolean {
  return low === 0 && value.width === signal.width;
}

/** How often each of these names is read. */
export function countReads(module: Module, names: Iterable<string>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, 0);
  const count = (expr: Expr): void => {
    if (expr.op === 'ref' && counts.has(expr.name)) counts.set(expr.name, counts.get(expr.name)! + 1);
  };
  forEachModuleExpr(module, (root) => walkTree(root, count));
  return counts;
}

/** Each temporary comes after those that its values read. */
export function inDependencyOrder(temporaries: readonly Temporary[]): Temporary[] {
  const indices = new Map(temporaries.map(({ signal }, index) => [signal.name, index]));
  const edges = temporaries.map(({ assigns }) => {
    const sources: number[] = [];
    const note = (expr: Expr): void => {
      if (expr.op === 'ref' && indices.has(expr.name)) sources.push(indices.get(expr.name)!);
    };
    for (const { value } of assigns) walkTree(value, note);
    return sources;
  });
  return Array.from(findComponents(edges).order, (index) => temporaries[index]);
}

/** Removes wires and their assignments. */
export function withoutWires(module: Module, names: { has(name: string): boolean }): Module {
  const body = filterActions(
    combinationalBody(module),
    (action) => action.kind !== 'assign' || !names.has(action.target),
  );
  return withCombinationalBody({ ...module, signals: module.signals.filter(({ name }) => !names.has(name)) }, body);
}
