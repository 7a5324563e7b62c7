/** What a later `when` value, or a later pass of a search, does happens only where no earlier one has decided. */

import { FALSE, isKnown, TRUE } from '../../ir/build.js';
import { isMark } from '../../ir/coverage.js';
import type { Expr } from '../../ir/expression.js';
import { someStep } from '../../ir/traverse.js';
import type { ProgramBuilder } from '../programs/builder.js';
import { all, not } from '../values/logic.js';
import { onlyIf } from './decisions.js';
import { armsSince, openArm } from './guards.js';
import type { Condition } from './guards.js';
import { refTo } from './nets.js';
import type { Site } from './site.js';

export interface Postponed<T> {
  readonly value: T;
  /** Whether computing it connects, prints, checks or pauses. */
  readonly acts: boolean;
  /** Lets that happen here, under the conditions that are open now. */
  resume(): void;
}

/** Computes a value before it is known where its effects belong. What it changes at compile time is changed at once. */
export function postpone<T>(site: Site, run: () => T): Postponed<T> {
  const { program, guard } = site;
  if (program) return postponeSteps(program, run);
  const conditions: Condition[] = [{ condition: TRUE }];
  const gate = openArm(guard, { kind: 'if', arms: conditions }, 0);
  const value = site.within({ guard: gate }, run);
  const acts = !!gate.isUsed;
  const resume = (): void => {
    if (!acts) return;
    const builder = site.module();
    const reached = builder.wireFor(FALSE, { hint: 'reached' });
    builder.assign(reached, TRUE, armsSince(site.guard, guard));
    site.effects++;
    conditions[0] = { condition: refTo(reached), at: site.at };
  };
  // It may never be resumed, as when a constant matches before it.
  conditions[0] = { condition: acts ? FALSE : TRUE };
  return { value, acts, resume };
}

function postponeSteps<T>(program: ProgramBuilder, run: () => T): Postponed<T> {
  const position = program.steps.length;
  // The steps that will come just before these are not yet in place.
  const value = program.enter('unknown', run);
  const steps = program.steps.splice(position);
  const acts = someStep(
    steps,
    (step) => step.kind !== 'if' && step.kind !== 'case' && !isMark(step) && !program.setsHiddenVariable(step),
  );
  return { value, acts, resume: () => steps.forEach((step) => program.steps.push(step)) };
}

/** The condition for each item, up to one that is known to be `deciding`. Each is tested only if none before it was. */
export function testInTurn<T>(site: Site, items: readonly T[], deciding: boolean, test: (item: T) => Expr): Expr[] {
  const found: Expr[] = [];
  let signals: Expr[] = [];
  let undecided: Expr[] = [];
  const gated = (item: T): Expr => {
    const { value, acts, resume } = postpone(site, () => site.hold(test(item)));
    if (acts) {
      undecided = [site.hold(all([...undecided, ...(deciding ? signals.map(not) : signals)]))];
      signals = [];
    }
    onlyIf(site, acts ? undecided[0] : undefined, resume);
    return value;
  };
  for (const item of items) {
    const condition = signals.length + undecided.length ? gated(item) : site.hold(test(item));
    found.push(condition);
    if (!isKnown(condition)) signals.push(condition);
    else if ((condition.value === 1n) === deciding) break;
  }
  return found;
}
