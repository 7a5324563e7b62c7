import { assign } from '../../ir/body.js';
import { isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import type { Pattern } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import { any, binary, literal, mux } from '../values/logic.js';
import type { ScalarType } from '../values/types.js';
import { armIndexes, countArms, decide, ifDecision, openArm } from './guards.js';
import type { Decision } from './guards.js';
import { onlyMarks } from './marks.js';
import { refTo } from './nets.js';
import type { Site } from './site.js';

/** The arms of a decision after they have run. */
export interface Arms<T> {
  readonly results: readonly T[];
  /** Where each result was written. */
  readonly spans?: readonly (Span | undefined)[];
  /** The value that belongs to whichever arm was taken. */
  choose(values: readonly Expr[], type: ScalarType): Expr;
}

/**
 * Runs each arm under its condition, then lets `combine` build a value from the results. A program's arms are still
 * open then, so a value can be taken at the end of an arm that pauses.
 */
export function branchFor<T, R>(
  site: Site,
  decision: Decision,
  runArm: (arm: number) => T,
  combine: (arms: Arms<T>) => R,
): R {
  const { program, region, guard } = site;
  site.budget.work(countArms(decision));
  const indexes = armIndexes(decision);
  if (!program) {
    const results = indexes.map((arm) => site.under(openArm(guard, decision, arm), () => runArm(arm)));
    return combine({ results, choose: (values, type) => selectAmong(site, decision, values, type) });
  }
  const results: T[] = [];
  const bodies = indexes.map((arm) =>
    program.collect(() => results.push(site.within({ region: region + 1 }, () => runArm(arm))), { decision, arm }),
  );
  const unmarked = site.coverage ? bodies.map((body) => body.filter((step) => !onlyMarks(step))) : bodies;
  if (decision.kind === 'if' && unmarked.every((body) => program.isPure(body))) {
    for (const step of unmarked.flat()) program.emit(step);
    const marks = site.coverage ? bodies.map((body) => body.filter(onlyMarks)) : [];
    if (marks.some((body) => body.length > 0)) program.steps.push(decide<Step>(decision, marks));
    return combine({ results, choose: (values, type) => selectAmong(site, decision, values, type) });
  }
  // The conditions of an `elsif` can be computed first, which keeps a chain flat.
  const otherwise = bodies[bodies.length - 1];
  const hoisted =
    otherwise.at(-1)?.kind === 'if' && program.isPure(otherwise.slice(0, -1))
      ? otherwise.splice(0, otherwise.length - 1)
      : [];
  for (const step of hoisted) program.emit(step);
  const choose = (values: readonly Expr[], type: ScalarType): Expr => {
    if (type.width === 0) return literal(0, 0);
    const result = program.addVariable(type, { definition: { decision, values } });
    bodies.forEach((body, arm) => body.push(assign(result.id, values[arm])));
    return refTo(result);
  };
  let combined!: R;
  const after = program.collect(() => {
    combined = combine({ results, choose });
  });
  for (const step of [decide<Step>(decision, bodies), ...after]) program.emit(step);
  return combined;
}

export function branch(site: Site, decision: Decision, runArm: (arm: number) => unknown): void {
  branchFor(site, decision, runArm, () => undefined);
}

/** Runs `body` under a condition, if there is one. */
export function onlyIf(site: Site, condition: Expr | undefined, body: () => void): void {
  if (!condition) body();
  else branch(site, ifDecision(condition, site.at), (arm) => arm === 0 && body());
}

/** One of `values`, by the arm that the decision takes; zero for an arm that has none. */
export function selectAmong(site: Site, decision: Decision, values: readonly Expr[], type: ScalarType): Expr {
  const valueOf = (arm: number): Expr => values[arm] ?? literal(type.width, 0);
  if (type.width === 0) return literal(0, 0);
  const { arms } = decision;
  if (decision.kind === 'if' || arms.length <= 1 || values.some((value) => site.floats(value))) {
    const conditions =
      decision.kind === 'if'
        ? decision.arms.map(({ condition }) => condition)
        : decision.arms.map(({ patterns }) => any(patterns.map((pattern) => matches(decision.subject, pattern))));
    return conditions.reduceRight(
      (rest, condition, arm) => mux(condition, valueOf(arm), arm + 1 < arms.length ? site.hold(rest) : rest),
      valueOf(arms.length),
    );
  }
  const { program } = site;
  const builder = site.module();
  const result = program
    ? program.addVariable(type)
    : builder.addNet('wire', type, { hint: site.callee?.replace('?', '') ?? 'choice' });
  const indexes = armIndexes(decision);
  result.definition = { decision, values: indexes.map(valueOf) };
  const bodyOf = (arm: number): Step[] => [assign(result.id, valueOf(arm))];
  if (program) program.emit(decide(decision, indexes.map(bodyOf)));
  else for (const arm of indexes) builder.assign(result, valueOf(arm), [openArm(undefined, decision, arm)]);
  return refTo(result);
}

export function matches(subject: Expr, { value, ignore, label }: Pattern): Expr {
  const wanted = literal(subject.width, value);
  const cared = ignore ? binary('and', subject, literal(subject.width, ~ignore)) : subject;
  return binary('eq', cared, label && !isKnown(subject) ? { ...wanted, label } : wanted);
}
