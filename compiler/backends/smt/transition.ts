/** A proof's design as a first state and one step, both taken from its unrollings, so that they mean the same. */
import type { Term } from './terms.js';
import type { Unrolling } from './unrolling.js';

/** Any variable that is no state's `now` is free in every step. */
export interface State {
  readonly now: Term;
  /** Its value after the reset. */
  readonly first: Term;
  /** Its value after step 1 of the unrolling that starts anywhere. */
  readonly next: Term;
}

export function stateOf(fromReset: Unrolling, fromAnywhere: Unrolling): State[] {
  const { terms, subject, initial } = fromAnywhere;
  // An edge is a change, so the last step's inputs are state too.
  const inputs = subject.module.signals.filter(({ port }) => port === 'input').map(({ name }) => name);
  const [before, after] = [0, 1].map((step) => fromAnywhere.frame(step).after);
  const states = new Map<Term, State>();
  for (const name of [...initial.keys(), ...inputs]) {
    const now = before.get(name)!;
    if (now.op !== 'variable') continue;
    states.set(now, { now, first: fromReset.frame(0).after.get(name)!, next: after.get(name)! });
  }
  // What nothing writes keeps the unknown bits that it started with.
  const parts = new Set(initial.values());
  for (const part of parts) {
    for (const argument of part.args) parts.add(argument);
    if (part.op !== 'variable' || states.has(part)) continue;
    const first = terms.variable(part.name!.replace('@any.', '@'), part.width, part.addressWidth);
    states.set(part, { now: part, first, next: part });
  }
  return [...states.values()];
}
