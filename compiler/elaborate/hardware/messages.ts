import type { Check, Print } from '../../ir/statement.js';
import type { Context } from '../context.js';
import { currentClocking } from './domains.js';
import { armsSince } from './guards.js';

/** A program prints or checks at once; a module does at each edge where its conditions hold, except in reset. */
export function emitMessage(context: Context, action: Print | Check): void {
  context.effects++;
  if (context.program) context.program.emit(action);
  else context.module().add({ action, arms: armsSince(context.guard) }, undefined, currentClocking(context, 'sync'));
}
