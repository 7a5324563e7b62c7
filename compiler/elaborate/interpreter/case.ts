import { isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Pattern } from '../../ir/statement.js';
import { remember } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import type { CaseNode, Node } from '../../syntax/ast.js';
import { asPatternFor, equality, inRange } from '../builtins/equality.js';
import type { Context } from '../context.js';
import { conditionBit } from '../hardware/coerce.js';
import { membersIn } from '../hardware/enum-order.js';
import type { Decision } from '../hardware/guards.js';
import { keep } from '../hardware/moments.js';
import { coversType, everyValueOf, onTestedBits, rangePatterns } from '../hardware/patterns.js';
import { load } from '../hardware/places.js';
import { postpone, testInTurn } from '../hardware/short-circuit.js';
import type { Site } from '../hardware/site.js';
import { warnOfBackwardRange } from '../numbers/backward-range.js';
import type { Plain } from '../numbers/constants.js';
import { numberScalar } from '../numbers/operands.js';
import { declaredType, showsInTypes, widened } from '../numbers/stray.js';
import type { Budget } from '../reporting/budget.js';
import { any, isTrue, truthOf } from '../values/logic.js';
import { isOpenEnd } from '../values/ranges.js';
import { rawBounds } from '../values/rational.js';
import { knownNumber } from '../values/scalars.js';
import { Scope } from '../values/scope.js';
import { sameKind } from '../values/types.js';
import type { ScalarType } from '../values/types.js';
import { is } from '../values/value.js';
import type { Scalar, Value } from '../values/value.js';
import { decideValue, evaluateChain } from './conditions.js';
import type { Chain } from './conditions.js';
import { countArm } from './coverage.js';
import { warnOfRunOnRange } from './slips.js';
import { fieldsIn, scopeWithFields } from './pattern-fields.js';

/** A range that takes more patterns than this is compared instead. */
const MAX_RANGE_PATTERNS = 8;
/** A range this short is listed value by value. */
const SHORT_RANGE = [0n, 1n, 2n, 3n];

export function evaluateCase(context: Context, node: CaseNode, scope: Scope, dropped: boolean): Value {
  for (const { tests } of node.arms) warnOfRunOnRange(context.reporter, tests[tests.length - 1]);
  const subject = node.subject && subjectOf(context.site, context.evaluate(node.subject, scope));
  /** The values of each `when` that have been computed. */
  const seen = new Map<Node, Value>();
  const scopeOf = (arm: number, outer: Scope): Scope => {
    const { tests = [], body = [] } = node.arms.at(arm) ?? {};
    const values = tests.filter((test) => seen.has(test)).map((test) => seen.get(test)!);
    return subject === undefined ? outer : scopeWithFields(context, subject, values, body, outer);
  };
  /** If the arms cover every value, the last takes whatever the others leave. */
  const chainOf = (valueOf: (test: Node, inner: Scope) => Value, isComplete = false): Chain => ({
    arms: node.arms.map(({ body, tests }, arm) => ({
      body,
      at: tests[0].span,
      test: (inner: Scope): boolean | Expr => {
        const matches = (test: Node): Expr =>
          matchOf(context, subject, remember(seen, test, valueOf(test, inner)), test.span);
        const condition = any(tests.length > 1 ? testInTurn(context.site, tests, true, matches) : tests.map(matches));
        if (isComplete && arm === node.arms.length - 1) return true;
        return truthOf(condition);
      },
    })),
    scopeOf,
    otherwise: node.otherwise,
    node,
    dropped,
  });
  const examples = node.otherwise || subject === undefined ? undefined : everyValueOf(context.site, subject);
  if (!examples && (!is(subject, 'scalar') || subject.expr!.op === 'const')) {
    const chain = chainOf((test, inner) => context.evaluate(test, inner));
    return evaluateChain(context, chain, scope);
  }

  // All the values are needed to know what the arms cover, but what one does must wait for its turn.
  const tests = node.arms.flatMap((arm) => arm.tests);
  const early = new Map(
    tests.map((test) => [test, postpone(context.site, () => keep(context.site, context.evaluate(test, scope)))]),
  );
  const values = node.arms.map((arm) => arm.tests.map((test) => early.get(test)!.value));
  const acts = [...early.values()].some((value) => value.acts);
  if (!acts) for (const value of early.values()) value.resume();
  const valueOf = (test: Node): Value => {
    if (acts) early.get(test)!.resume();
    return early.get(test)!.value;
  };
  if (examples) {
    const isMatched = (example: Value): boolean =>
      tests.some((test) => isTrue(matchOf(context, example, early.get(test)!.value, test.span)));
    return evaluateChain(context, chainOf(valueOf, examples.every(isMatched)), scope);
  }
  const scalar = subject as Scalar;
  const patterns = values.map((row, arm) =>
    row.map((value, index) => patternsOf(context.budget, scalar, value, node.arms[arm].tests[index].span)),
  );
  const known = patterns.flat(2).filter((pattern) => pattern !== undefined);
  const isComplete = !node.otherwise && coversType(context.budget, typeToCover(context.budget, scalar, dropped), known);
  const count = node.arms.length - (isComplete ? 1 : 0);
  const isTable = patterns.every((row, arm) =>
    row.every(
      (found, index) => found?.length && (found.length <= MAX_RANGE_PATTERNS || !is(values[arm][index], 'range')),
    ),
  );
  const chain = chainOf(valueOf, isComplete);
  if (!isTable || acts || count === 0) return evaluateChain(context, chain, scope);
  const arms = patterns
    .slice(0, count)
    .map((row, arm) => ({ patterns: row.flat() as Pattern[], at: node.arms[arm].tests[0].span }));
  for (const [test, { value }] of early) seen.set(test, value);
  const whole: Decision = { kind: 'case', subject: scalar.expr!, arms, at: node.subject!.span };
  const decision = fieldsIn(values.flat()).length > 0 ? onTestedBits(whole) : whole;
  return decideValue(context.site, decision, chain, (arm) =>
    countArm(context.site, node, arm, () =>
      context.evaluateBody(node.arms[arm]?.body ?? node.otherwise ?? [], scopeOf(arm, new Scope(scope)), dropped),
    ),
  );
}

/** The subject is read once, before any `when`. */
function subjectOf(site: Site, given: Value): Value {
  if (!is(given, 'scalar')) return keep(site, given);
  const loaded = load(site, given);
  return { ...loaded, expr: site.hold(loaded.expr) };
}

/** A statement does nothing for the zero that an index out of range or a new `delay` reads, unless an arm takes it. */
function typeToCover(budget: Budget, subject: Scalar, isStatement: boolean): ScalarType {
  if (subject.type.kind !== 'numberType') return subject.type;
  const number = numberScalar(budget, subject, budget.reporter.at);
  return isStatement && showsInTypes(number.stray) ? widened(number).type : declaredType(number);
}

/** Whether a `when` value matches. With no subject, the value is a condition. */
function matchOf(context: Context, subject: Value | undefined, test: Value, span: Span): Expr {
  context.reporter.at = span;
  context.budget.work(1);
  if (subject === undefined) return conditionBit(context.site, test, span);
  if (is(test, 'range') && !is(subject, 'range')) return inRange(context, subject, test);
  if (is(test, 'list') && !is(subject, 'list') && !is(subject, 'aggregate'))
    return any(test.items.map((item) => matchOf(context, subject, item, span)));
  return equality(context, subject, test);
}

/** The patterns for a `when` value, if it is a constant. */
function patternsOf(budget: Budget, subject: Scalar, test: Value, span: Span): Pattern[] | undefined {
  const { type } = subject;
  budget.reporter.at = span;
  budget.work(10);
  if (is(test, 'list')) {
    const found = test.items.map((item) => patternsOf(budget, subject, item, span));
    return found.includes(undefined) ? undefined : (found.flat() as Pattern[]);
  }
  if (is(test, 'pattern')) return [asPatternFor(budget.reporter, subject, test)];
  if (type.kind !== 'numberType') {
    const members = is(test, 'range') && membersIn(budget.reporter, test);
    if (members) return patternsOf(budget, subject, { kind: 'list', items: members, region: 0 }, span);
    const member = is(test, 'scalar') && sameKind(type, test.type) ? test.expr : undefined;
    return member && isKnown(member) ? [{ value: member.value, label: member.label }] : undefined;
  }
  if (is(test, 'range')) warnOfBackwardRange(budget.reporter, test, 'match a signal');
  const { from, to, exclusive } = is(test, 'range') ? test : { from: test, to: test, exclusive: false };
  // An open end lies beyond all that the bits can hold.
  const beyond = 1n << BigInt(type.width);
  const boundOf = (end: Value, open: bigint): Plain | undefined =>
    is(test, 'range') && isOpenEnd(test, end) ? open : knownNumber(end);
  const [low, high] = [boundOf(from, -beyond), boundOf(to, beyond)];
  if (low === undefined || high === undefined) return undefined;
  const [first, last] = rawBounds(low, high, exclusive, type.fraction);
  if (first === last) return rangePatterns(type, first, last);
  if (last - first < SHORT_RANGE.length)
    return SHORT_RANGE.flatMap((offset) =>
      first + offset <= last ? rangePatterns(type, first + offset, first + offset) : [],
    );
  budget.work(type.width ** 2);
  return rangePatterns(type, first, last);
}
