import { mask } from '../../../ir/bits.js';
import type { Case, If, Pattern } from '../../../ir/statement.js';
import { equals } from './arithmetic.js';
import { constantLimbs, joinAll } from './bits.js';
import type { Expressions } from './expressions.js';
import type { Decision, Limbs, Value } from './value.js';

/** Longer chains of conditions find the arm's number first, so that code does not nest without bound. */
const MAX_CHAIN = 12;
const MIN_SWITCH_VALUES = 4;

/** Builds an `if` or `case` out of decisions. `results` has one item for each arm, and a last for `otherwise`. */
export function decide<Result>(
  expressions: Expressions,
  statement: If<unknown> | Case<unknown>,
  results: readonly Result[],
  pick: (decision: Decision, arms: readonly Result[]) => Result,
): Result {
  const otherwise = results[results.length - 1];
  const direct = statement.kind === 'case' && asSwitch(expressions, statement);
  if (direct) return pick(direct.decision, [...direct.arms.map((arm) => results[arm]), otherwise]);

  const conditions = conditionsOf(expressions, statement);
  if (conditions.length <= MAX_CHAIN) {
    return conditions.reduceRight((rest, selector, arm) => pick({ selector }, [results[arm], rest]), otherwise);
  }
  const { graph } = expressions;
  const selector = conditions.reduceRight(
    (rest, condition, arm) => graph.select(condition, graph.constant(arm), rest),
    graph.constant(conditions.length),
  );
  return pick({ selector, cases: conditions.map((_, arm) => [arm]) }, results);
}

function conditionsOf(expressions: Expressions, statement: If<unknown> | Case<unknown>): Value[] {
  if (statement.kind === 'if') return statement.arms.map(({ condition }) => expressions.value(condition));
  const { graph } = expressions;
  const { width } = statement.subject;
  const matches = ({ value, ignore }: Pattern): Value =>
    equals(graph, caredBits(expressions, statement, ignore), constantLimbs(graph, width, value));
  return statement.arms.map(({ patterns }) => joinAll(graph, 'or', patterns.map(matches)));
}

function caredBits(expressions: Expressions, { subject }: Case<unknown>, ignore = 0n): Limbs {
  const cared = constantLimbs(expressions.graph, subject.width, mask(subject.width) & ~ignore);
  return expressions.limbs(subject).map((limb, index) => expressions.graph.apply('and', limb, cared[index]));
}

/** One decision among many values, and the arms that it can reach, if every pattern looks at the same bits of a word. */
function asSwitch(
  expressions: Expressions,
  statement: Case<unknown>,
): { decision: Decision; arms: number[] } | undefined {
  const all = statement.arms.flatMap(({ patterns }) => patterns);
  if (statement.subject.width > 32 || all.length < MIN_SWITCH_VALUES) return undefined;
  const { ignore = 0n } = all[0];
  if (all.some((pattern) => (pattern.ignore ?? 0n) !== ignore)) return undefined;
  const seen = new Set<number>();
  const cases: number[][] = [];
  const arms: number[] = [];
  statement.arms.forEach(({ patterns }, arm) => {
    const values = patterns
      .map(({ value }) => Number(value) | 0)
      .filter((value) => !seen.has(value) && seen.add(value));
    if (values.length === 0) return;
    cases.push(values);
    arms.push(arm);
  });
  return { decision: { selector: caredBits(expressions, statement, ignore)[0], cases }, arms };
}

/** The limbs of the chosen arm, from a table where every arm is a constant. */
export function pickLimbs({ graph, builder }: Expressions, decision: Decision, arms: readonly Limbs[]): Limbs {
  const { selector, cases } = decision;
  const size = (selector.ones >>> 0) + 1;
  const isTable = cases && selector.op !== 'const' && size <= Math.max(256, 8 * cases.length);
  if (!isTable || !arms.every((arm) => arm.every(({ op }) => op === 'const'))) return graph.branch(decision, arms);
  return arms[0].map((_, limb) => {
    // A constant's `ones` is its value.
    const words = Array<number>(size).fill(arms[cases.length][limb].ones);
    cases.forEach((values, arm) => {
      for (const value of values) if (value >>> 0 < size) words[value] = arms[arm][limb].ones;
    });
    const ones = words.reduce((bits, value) => bits | value);
    return ones === 0 ? graph.zero : graph.load({ address: builder.table(words), index: selector }, ones);
  });
}
