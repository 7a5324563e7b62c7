/** What plainly holds wherever some arms are taken: enough to see that `c` excludes `!c`, and `x == 1` `x == 2`. */

import { isKnown } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import type { Decision, Guard } from '../../hardware/guards.js';

/** A value is, or is not, a constant; or a decision takes an arm. */
export interface Fact {
  readonly subject: string | Expr | Decision;
  readonly value: bigint;
  readonly holds: boolean;
}

type Define = (expr: Expr) => Expr | undefined;

/** How many wires and operators a condition is followed through. */
export const MAX_DEPTH = 8;

/** `define` gives what a name stands for, where that is known. */
export function factsOf(arms: readonly Pick<Guard, 'decision' | 'arm'>[], define: Define): Fact[] {
  return arms.flatMap(({ decision, arm }): Fact[] => {
    if (decision.kind === 'case') return [{ subject: decision, value: BigInt(arm), holds: true }];
    if (decision.isGate) return [];
    return decision.arms.slice(0, arm + 1).flatMap(({ condition }, index) => split(define, condition, index === arm));
  });
}

function split(define: Define, condition: Expr, holds: boolean, depth = 0): Fact[] {
  const whole = { subject: subjectOf(condition), value: 1n, holds };
  if (depth === MAX_DEPTH) return [whole];
  const deeper = (part: Expr, isTrue = holds): Fact[] => split(define, part, isTrue, depth + 1);
  const definition = define(condition);
  if (definition) return [whole, ...deeper(definition)];
  if (condition.op === 'not') return deeper(condition.args[0], !holds);
  if (condition.op === (holds ? 'and' : 'or')) return [whole, ...condition.args.flatMap((part) => deeper(part))];
  if (condition.op !== 'eq' && condition.op !== 'ne') return [whole];
  const [left, right] = condition.args;
  if (!isKnown(right)) return [whole];
  return [{ subject: subjectOf(left), value: right.value, holds: holds === (condition.op === 'eq') }];
}

function subjectOf(expr: Expr): string | Expr {
  if (expr.op === 'ref') return expr.name;
  if (expr.op === 'zext') return subjectOf(expr.args[0]);
  return expr.op === 'slice' && expr.args[0].op === 'ref' ? `${expr.args[0].name}[${expr.low}, ${expr.width}]` : expr;
}

export function isAbout({ subject }: Fact, name: string): boolean {
  return typeof subject === 'string' && subject.split('[')[0] === name;
}

export function contradict(left: readonly Fact[], right: readonly Fact[]): boolean {
  const clash = (one: Fact, other: Fact): boolean =>
    one.value === other.value ? one.holds !== other.holds : one.holds && other.holds;
  return left.some((one) => right.some((other) => one.subject === other.subject && clash(one, other)));
}

export function imply(given: readonly Fact[], wanted: readonly Fact[]): boolean {
  return wanted.every(({ subject, value, holds }) =>
    given.some((fact) => fact.subject === subject && fact.value === value && fact.holds === holds),
  );
}
