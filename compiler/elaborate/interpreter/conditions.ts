import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import type { Body, CaseNode, IfNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { asCondition } from '../hardware/coerce.js';
import { branchFor, selectAmong } from '../hardware/decisions.js';
import type { Arms } from '../hardware/decisions.js';
import { ifDecision, openArm } from '../hardware/guards.js';
import type { Condition, Decision } from '../hardware/guards.js';
import { mergeArms, orTypeError, Unmergeable } from '../hardware/merge.js';
import { hasMoments } from '../hardware/moments.js';
import { snapshot } from '../hardware/naming.js';
import type { Site } from '../hardware/site.js';
import { not } from '../values/logic.js';
import { Scope } from '../values/scope.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { countArm } from './coverage.js';
import { checkFieldsOfCondition } from './pattern-fields.js';

/** A chain of conditions, each evaluated only if those before it may be false. */
export interface Chain {
  readonly arms: readonly { readonly test: (scope: Scope) => boolean | Expr; readonly body: Body; readonly at: Span }[];
  readonly otherwise?: Body;
  /** The scope for an arm, if its test defines names. */
  readonly scopeOf?: (arm: number, outer: Scope) => Scope;
  readonly node: IfNode | CaseNode;
  readonly dropped: boolean;
  /** Arms with no common type are an error at once, rather than when the value is used. */
  readonly needsValue?: boolean;
}

export function evaluateIf(context: Context, node: IfNode, scope: Scope, dropped: boolean): Value {
  const arms = node.arms.map(({ condition, negated, body }) => ({
    body,
    at: condition.span,
    test: (inner: Scope): boolean | Expr => {
      const truth = asCondition(context.site, context.evaluate(condition, inner), condition.span);
      if (typeof truth !== 'boolean') checkFieldsOfCondition(context, condition, body);
      if (!negated) return truth;
      return typeof truth === 'boolean' ? !truth : not(truth);
    },
  }));
  return evaluateChain(
    context,
    { arms, otherwise: node.otherwise, node, dropped, needsValue: node.form === 'ternary' },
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

export function evaluateChain(context: Context, chain: Chain, scope: Scope, resumed?: Candidate): Value {
  const first = resumed ?? nextCandidate(chain, scope, 0);
  const { index, condition } = first;
  const run = (arm: number, inner: Scope): Value =>
    context.evaluateBody(
      chain.arms[arm]?.body ?? chain.otherwise ?? [],
      chain.scopeOf?.(arm, inner) ?? inner,
      chain.dropped,
    );
  if (condition === true && !resumed) return run(index, scope);
  const bodyOf = (arm: number, inner: Scope): Value => countArm(context.site, chain.node, arm, () => run(arm, inner));
  if (condition === true) return bodyOf(index, scope);
  const rest = new Scope(scope);
  if (context.site.program) {
    const written = [index];
    const runArm = (arm: number): Value => {
      if (arm === 0) return bodyOf(index, new Scope(scope));
      const next = nextCandidate(chain, rest, index + 1);
      written.push(next.index);
      return evaluateChain(context, chain, rest, next);
    };
    return decideValue(context.site, ifDecision(condition, chain.arms[index].at), chain, runArm, written);
  }

  // The decision gains an arm for each `elsif`, so a long chain costs no depth. A condition that has an effect must be
  // gated by the arms before it alone, so there the decision ends, and the rest of the chain goes in its `else`.
  const conditions: Condition[] = [];
  const decision: Decision = { kind: 'if', arms: conditions };
  const otherwise = { ...openArm(context.site.guard, decision, 0) };
  const results: Value[] = [];
  const written: number[] = [];
  let next = first;
  for (let isFlat = true; isFlat && next.condition !== true;) {
    const arm = next.index;
    written.push(arm);
    otherwise.arm = conditions.push({ condition: next.condition, at: chain.arms[arm].at });
    results.push(
      context.site.under(openArm(context.site.guard, decision, otherwise.arm - 1), () =>
        kept(context.site, chain, bodyOf(arm, new Scope(scope))),
      ),
    );
    const { effects } = context.site;
    next = context.site.under(otherwise, () => nextCandidate(chain, rest, arm + 1));
    isFlat = context.site.effects === effects;
  }
  results.push(
    context.site.under(otherwise, () => kept(context.site, chain, evaluateChain(context, chain, rest, next))),
  );
  return valueOfArms(context.site, chain, {
    results,
    spans: [...written, next.index].map((arm) => spanOfValue(chain, arm)),
    choose: (values, type) => selectAmong(context.site, decision, values, type),
  });
}

function spanOfValue({ arms, otherwise }: Chain, arm: number): Span | undefined {
  return (arms[arm]?.body ?? otherwise)?.at(-1)?.span;
}

/** Runs every arm of a hardware decision, and gives the value of the one that is taken. `written` finds each in the chain. */
export function decideValue(
  site: Site,
  decision: Decision,
  chain: Chain,
  runArm: (arm: number) => Value,
  written?: readonly number[],
): Value {
  const spanOf = (_: Value, arm: number): Span | undefined => spanOfValue(chain, written?.[arm] ?? arm);
  return branchFor(
    site,
    decision,
    (arm) => kept(site, chain, runArm(arm)),
    ({ results, choose }) => valueOfArms(site, chain, { results, choose, spans: results.map(spanOf) }),
  );
}

/** Where order matters, an arm's value is the one that it has at the arm's end. */
function kept(site: Site, { dropped }: Chain, value: Value): Value {
  return hasMoments(site) && !dropped ? snapshot(site, value) : value;
}

function valueOfArms(site: Site, { node: { span }, dropped, needsValue }: Chain, arms: Arms<Value>): Value {
  site.reporter.at = span;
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
  if (needsValue) return orTypeError(site.reporter, () => mergeArms(site, arms));
  try {
    return mergeArms(site, arms);
  } catch (error) {
    if (!(error instanceof Unmergeable)) throw error;
    return { kind: 'noValue', span, why: error.why };
  }
}
