// Finds the bundles that can be a `struct packed`. The IR has only their leaves. A struct is one variable, and tools
// treat it as one, so its members must be driven alike and must not feed each other.
import { targetsOf } from '../../ir/body.js';
import type { Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { forEachModuleExpr } from '../../ir/module.js';
import { clockedProcesses, controlsIn } from '../../ir/process.js';
import { forEachExpr, forEachStep } from '../../ir/traverse.js';
import { appendTo } from '../../source/maps.js';
import type { RegisterArrays } from '../hdl/arrays.js';
import { highestFirst } from '../hdl/fields.js';
import { Influence, signalKey } from '../hdl/influence.js';
import { changesState, only } from '../hdl/statements.js';
import { wireLogic } from '../hdl/wires.js';
import { arraysOf } from './arrays.js';
import { firstValues } from './first-values.js';

export interface Struct {
  readonly module: string;
  readonly name: string;
  /** The highest first. A nested field's name has all its parts: `header_length`. */
  readonly members: readonly { readonly name: string; readonly signal: Signal }[];
}

/** A signed member is declared as plain bits, and read through `$signed`: Icarus 11 ignores the sign of a member. */
export function findStructs(modules: readonly Module[], influence: Influence): Struct[] {
  const structs = modules.flatMap((module) => structsOf(module, influence));
  const leaders = new Map<string, string>();
  const keyOf = ({ module, members }: Struct): string => signalKey(module, members[0].signal.name);
  for (const struct of structs)
    for (const { signal } of struct.members) leaders.set(signalKey(struct.module, signal.name), keyOf(struct));
  const merged = new Influence(modules, leaders);
  return structs.filter((struct) => !merged.wakesItself(keyOf(struct)));
}

function structsOf(module: Module, influence: Influence): Struct[] {
  const bundles = new Map<string, Signal[]>();
  for (const signal of module.signals) {
    const depth = fieldDepth(signal);
    if (depth > 0) appendTo(bundles, JSON.stringify(signal.path!.slice(0, depth)), signal);
  }
  if (bundles.size === 0) return [];
  const arrays = arraysOf(module, { systemVerilog: true });
  const drivers = driverKinds(module, influence, arrays);
  const apart = standingApart(module);
  for (const { words } of arrays.all) for (const { name } of words) apart.add(name);
  const starts = firstValues(module);
  const kindOf = ({ name }: Signal): string => `${drivers.get(name)} ${starts.has(name)}`;
  const canJoin = (leaf: Signal): boolean =>
    !leaf.port && leaf.kind !== 'pin' && !leaf.annotations?.length && drivers.has(leaf.name) && !apart.has(leaf.name);
  return [...bundles.values()]
    .filter((leaves) => leaves.length > 1 && leaves.every(canJoin) && new Set(leaves.map(kindOf)).size === 1)
    .map((leaves) => {
      const depth = fieldDepth(leaves[0]);
      const members = highestFirst(leaves, depth).map((signal) => ({
        name: signal.path!.slice(depth).join('_'),
        signal,
      }));
      return { module: module.name, name: leaves[0].path!.slice(0, depth).join('_'), members };
    });
}

/** Where the first field's name is in a path. Each element of a vector of bundles is a struct of its own. */
function fieldDepth({ path = [] }: Signal): number {
  return path.findIndex((part, index) => index > 0 && typeof part === 'string');
}

/** Signals of one kind can be parts of one variable. */
function driverKinds(module: Module, influence: Influence, arrays: RegisterArrays): Map<string, string> {
  const kinds = new Map<string, string>();
  for (const { outputs } of module.instances) for (const { signal } of outputs) kinds.set(signal, 'continuous');
  for (const { plain, body } of wireLogic(module, influence, arrays.indexed))
    for (const name of targetsOf(body)) kinds.set(name, plain ? 'continuous' : 'procedural');
  for (const { clock, edge, reset, onReset, body } of clockedProcesses(module)) {
    const kind = JSON.stringify([clock, edge, reset?.async ? reset : null]);
    for (const name of targetsOf([...onReset, ...only(body, changesState)])) kinds.set(name, kind);
  }
  return kinds;
}

/** Clocks and resets, and what a signal indexes: Icarus refuses that of a member, and Yosys gets it wrong. */
function standingApart(module: Module): Set<string> {
  const names = controlsIn(module);
  for (const { name, type } of module.signals) if (type?.kind === 'clock') names.add(name);
  for (const { body } of module.processes)
    forEachStep(body, (step) => step.kind === 'assign' && typeof step.low !== 'number' && names.add(step.target));
  const seen = new Set<Expr>();
  const noteShifted = (expr: Expr): void => {
    if (expr.op === 'lshr' && expr.args[0].op === 'ref' && expr.args[1].op !== 'const') names.add(expr.args[0].name);
  };
  forEachModuleExpr(module, (root) => forEachExpr(root, noteShifted, seen));
  return names;
}
