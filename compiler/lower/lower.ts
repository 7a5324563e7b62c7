import type { Module } from '../ir/design.js';
import type { Context } from './context.js';
import { mergeCopies } from './copies.js';
import { removeDeadTemporaries } from './dead.js';
import { inlineTemporaries } from './inline.js';
import { narrowTemporaries } from './narrow.js';
import { groupProcesses } from './processes.js';
import { expressTemporaries, retargetConditionals } from './retarget.js';
import { nameSharedExpressions } from './share.js';
import { dropOverwrittenAssignments, simplifyModule } from './statements.js';
import { zeroUnknowns } from './unknowns.js';

type Pass = (module: Module, context: Context) => Module;

const OPTIMISATIONS: readonly Pass[] = [
  simplifyModule,
  narrowTemporaries,
  inlineTemporaries,
  retargetConditionals,
  expressTemporaries,
  narrowTemporaries,
  inlineTemporaries,
  dropOverwrittenAssignments,
  mergeCopies,
  removeDeadTemporaries,
];

/** Takes a checked module, in which no wire depends on itself, to the low form. */
export function lowerModule(module: Module, context: Context, optimise: boolean): Module {
  const passes = [nameSharedExpressions, zeroUnknowns, ...(optimise ? OPTIMISATIONS : []), groupProcesses];
  return passes.reduce((current, pass) => pass(current, context), module);
}
