import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import type { Body, IfNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { branchFor, selectAmong } from '../hardware/decisions.js';
import type { Arms } from '../hardware/decisions.js';
import { ifDecision, openArm } from '../hardware/guards.js';
import type { Condition, Decision, Guard } from '../hardware/guards.js';
import { not } from '../hardware/logic.js';
import { Unmergeable, mergeArms, orTypeError } from '../hardware/merge.js';
import { hasMoments } from '../hardware/moments.js';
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

/** The first arm from some position on that may be taken; `true` if it surely is, as the `else` is. */
interface Candidate {
  readonly index: number;
  readonly condition: true | Expr;
}

function nextCandidate({ arms }: Chain, scope: Scope, from: number): Candidate {
  for (let index = from; index < arms.length; index++) {
    const condition = arms[index].test(scope);
    if (condition !== false) return { index, condition };
  }
  return { index: arms.length, condition: true };
}

export function evaluateChain(
  context: Context,
  chain: Chain,
  scope: Scope,
  first = nextCandidate(chain, scope, 0),
): Value {
  const { index, condition } = first;
  const bodyOf = (arm: number, inner: Scope): Value =>
    evaluateBody(context, chain.arms[arm]?.body ?? chain.otherwise ?? [], inner, chain.dropped);
  if (condition === true) return bodyOf(index, scope);
  const rest = new Scope(scope);
  if (context.program) {
    return decideValue(context, ifDecision(condition, chain.arms[index].at), chain, (arm) =>
      arm === 0
        ? bodyOf(index, new Scope(scope))
        : evaluateChain(context, chain, rest, nextCandidate(chain, rest, index + 1)),
    );
  }

  // The decision gains an arm for each `elsif`, so a long chain costs no depth. A condition that has an effect must be
  // gated by the arms before it alone, so there the decision ends, and the rest of the chain goes in its `else`.
  const conditions: Condition[] = [];
  const decision: Decision = { kind: 'if', arms: conditions };
  const otherwise = { ...openArm(context.guard, decision, 0) };
  const under = <T>(guard: Guard, run: () => T): T => context.within({ guard, region: context.region + 1 }, run);
  const results: Value[] = [];
  let next = first;
  for (let isFlat = true; isFlat && next.condition !== true;) {
    const arm = next.index;
    otherwise.arm = conditions.push({ condition: next.condition, at: chain.arms[arm].at });
    results.push(
      under(openArm(context.guard, decision, otherwise.arm - 1), () =>
        kept(context, chain, bodyOf(arm, new Scope(scope))),
      ),
    );
    const { effects } = context;
    next = under(otherwise, () => nextCandidate(chain, rest, arm + 1));
    isFlat = context.effects === effects;
  }
  results.push(under(otherwise, () => kept(context, chain, evaluateChain(context, chain, rest, next))));
  return valueOfArms(context, chain, {
    results,
    choose: (values, type) => selectAmong(context, decision, values, type),
  });
}

/** Runs every arm of a hardware decision, and gives the value of the one that is taken. */
export function decideValue(context: Context, decision: Decision, chain: Chain, runArm: (arm: number) => Value): Value {
  return branchFor(
    context,
    decision,
    (arm) => kept(context, chain, runArm(arm)),
    (arms) => valueOfArms(context, chain, arms),
  );
}

/** Where order matters, an arm's value is the one that it has at the arm's end. */
function kept(context: Context, { dropped }: Chain, value: Value): Value {
  return hasMoments(context) && !dropped ? snapshot(context, value) : value;
}

function valueOfArms(context: Context, { span, dropped, needsValue }: Chain, arms: Arms<Value>): Value {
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
}
