import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import type { Body, IfNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { branchFor } from '../hardware/decisions.js';
import type { Decision } from '../hardware/guards.js';
import { not } from '../hardware/logic.js';
import { Unmergeable, mergeArms, orTypeError } from '../hardware/merge.js';
import { snapshot } from '../hardware/naming.js';
import { asCondition } from '../values/coerce.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { evaluate, evaluateBody } from './evaluate.js';
import { Scope } from './scope.js';

/** A chain of conditions, each evaluated only if those before it may be false. */
export interface Chain {
  readonly arms: readonly { readonly test: (scope: Scope) => boolean | Expr; readonly body: Body; readonly at: Span }[];
  readonly otherwise?: Body;
  readonly span: Span;
  readonly dropped: boolean;
  /** Arms with no common type are an error at once, rather than when the value is used. */
  readonly needsValue?: boolean;
}

export function evaluateIf(context: Context, node: IfNode, scope: Scope, dropped: boolean): Value {
  const arms = node.arms.map(({ condition, negated, body }) => ({
    body,
    at: condition.span,
    test: (inner: Scope): boolean | Expr => {
      const truth = asCondition(context, evaluate(context, condition, inner), condition.span);
      return !negated ? truth : typeof truth === 'boolean' ? !truth : not(truth);
    },
  }));
  return evaluateChain(
    context,
    { arms, otherwise: node.otherwise, span: node.span, dropped, needsValue: node.form === 'ternary' },
    scope,
  );
}

export function evaluateChain(context: Context, chain: Chain, scope: Scope, from = 0): Value {
  const { arms, otherwise, dropped } = chain;
  for (let index = from; index < arms.length; index++) {
    const { test, body, at } = arms[index];
    const condition = test(scope);
    if (condition === false) continue;
    if (condition === true) return evaluateBody(context, body, scope, dropped);
    return decideValue(context, { kind: 'if', condition, at }, chain, (arm) =>
      arm === 0
        ? evaluateBody(context, body, new Scope(scope), dropped)
        : evaluateChain(context, chain, new Scope(scope), index + 1),
    );
  }
  return evaluateBody(context, otherwise ?? [], scope, dropped);
}

/** Runs every arm of a hardware decision, and gives the value of the one that is taken. */
export function decideValue(
  context: Context,
  decision: Decision,
  { span, dropped, needsValue }: Chain,
  runArm: (arm: number) => Value,
): Value {
  const run = (arm: number): Value =>
    (context.program || context.seq) && !dropped ? snapshot(context, runArm(arm)) : runArm(arm);
  return branchFor(context, decision, run, (arms): Value => {
    context.at = span;
    if (dropped) return null;
    const inner = arms.results.find((result) => is(result, 'noValue'));
    if (inner) return inner;
    if (arms.results.includes(null)) {
      return {
        kind: 'noValue',
        span,
        why: arms.results.every((result) => result === null)
          ? 'no arm of this gives a value'
          : 'this gives no value on some path',
      };
    }
    if (needsValue) return orTypeError(context, () => mergeArms(context, arms));
    try {
      return mergeArms(context, arms);
    } catch (error) {
      if (!(error instanceof Unmergeable)) throw error;
      return { kind: 'noValue', span, why: error.why };
    }
  });
}
