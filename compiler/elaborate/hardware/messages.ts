import type { Expr } from '../../ir/expression.js';
import type { Check, Print, Text } from '../../ir/statement.js';
import { isTrue } from '../values/logic.js';
import { currentClocking } from './domains.js';
import { armsSince } from './guards.js';
import type { Site } from './site.js';

/** A program prints or checks at once; a module does at each edge where its conditions hold, except in reset. */
export function emitMessage(site: Site, action: Print | Check): void {
  site.effects++;
  if (site.program) site.program.emit(action);
  else site.module().add({ action, arms: armsSince(site.guard) }, undefined, currentClocking(site, 'sync'));
}

/** Fails a test, with just this message, unless the condition holds. */
export function emitGuard(site: Site, condition: Expr, message: Text): Check | undefined {
  if (isTrue(condition)) return undefined;
  const guard: Check = { kind: 'check', check: 'assert', condition, source: '', message, at: site.at };
  // Unlike a claim, it is no reason to compute a value that is dropped.
  const { effects } = site;
  site.program!.emit(guard);
  site.effects = effects;
  return guard;
}

/** One side of a comparison, to show if the claim fails. */
export interface Witness {
  readonly source: string;
  readonly text: Text;
}
