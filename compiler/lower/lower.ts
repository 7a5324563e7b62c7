import type { Module } from '../ir/design.js';
import { tidyConditionals } from './conditionals.js';
import type { Context } from './context.js';
import { mergeCopies } from './copies.js';
import { removeDeadTemporaries } from './dead.js';
import { inlineTemporaries } from './inline.js';
import { nameAnonymousSignals } from './names.js';
import { narrowTemporaries } from './narrow.js';
import { groupProcesses } from './processes.js';
import { expressTemporaries, retargetConditionals } from './retarget.js';
import { nameSharedExpressions } from './share.js';
import { dropOverwrittenAssignments, simplifyModule } from './statements.js';
import { zeroUnknowns } from './unknowns.js';

type Pass = (module: Module, context: Context) => Module;

/** The passes in order, each with whether the low form needs it. */
const PASSES: readonly (readonly [Pass, 'needed'?])[] = [
  [nameSharedExpressions, 'needed'],
  [zeroUnknowns, 'needed'],
  [simplifyModule],
  [narrowTemporaries],
  [inlineTemporaries],
  [retargetConditionals],
  [expressTemporaries],
  [narrowTemporaries],
  [inlineTemporaries],
  [dropOverwrittenAssignments],
  [mergeCopies],
  [removeDeadTemporaries],
  [nameAnonymousSignals],
  [groupProcesses, 'needed'],
  [tidyConditionals],
];

/** Takes a checked module, in which no wire depends on itself, to the low form. */
export function lowerModule(module: Module, context: Context, optimise: boolean): Module {
  return PASSES.reduce((current, [pass, needed]) => (needed || optimise ? pass(current, context) : current), module);
}
