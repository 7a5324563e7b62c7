/** The forms of `random`: of a type, a range, or a list with weights; each may have a condition. */

import type { Expr } from '../../ir/expression.js';
import { conditionBit, itemsOf } from '../hardware/coerce.js';
import { branchFor } from '../hardware/decisions.js';
import { ifDecision } from '../hardware/guards.js';
import { chooseElement } from '../hardware/indexing.js';
import { mergeArms } from '../hardware/merge.js';
import { keep } from '../hardware/moments.js';
import { operand } from '../hardware/places.js';
import { compare, multiply } from '../numbers/arithmetic.js';
import type { Operand } from '../numbers/operands.js';
import { randomByWeight, randomInRange, randomOfType, randomUntil } from '../programs/random.js';
import { runningTest } from '../programs/running.js';
import { counted } from '../reporting/wording.js';
import { isFalse } from '../values/logic.js';
import { rangeOf } from '../values/ranges.js';
import { refuseValue } from '../values/refusals.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { standsForType } from './call.js';
import type { Call } from './call.js';

const DEFAULT_TRIES = 100_000;

export function random(call: Call): Value {
  const { site, reporter } = call;
  runningTest(site, '`random`');
  if (!call.block) {
    if (call.has('tries')) reporter.fail(call.keySpan('tries'), 'argument', '`tries:` needs a block with a condition');
    return draw(call);
  }
  const last = is(call.block, 'block') ? call.block.node.body.at(-1) : undefined;
  const accepts = (value: Value): Expr => {
    const condition = conditionBit(site, call.yield(value), last?.span ?? call.span);
    if (isFalse(condition)) reporter.fail(call.span, 'argument', 'no value meets this condition');
    return condition;
  };
  return randomUntil(site, call.has('tries') ? call.count('tries', 1) : DEFAULT_TRIES, () => draw(call), accepts);
}

function draw(call: Call): Value {
  const { site, reporter } = call;
  const [source, span] = [call.get(0), call.spanOf(0)];
  const choices = is(source, 'range') ? undefined : itemsOf(site, source);
  if (choices) return choose(call, choices);
  if (call.has('weights')) {
    reporter.fail(call.keySpan('weights'), 'argument', '`weights:` goes with a list of choices', {
      hint: 'write `random([0, 1..9], weights: [1, 3])`, or `random(Op.members, weights: ...)` for an enum',
    });
  }
  if (is(source, 'range')) return randomInRange(site, source, span);
  if (!standsForType(source))
    call.refuse(0, 'a type, a range or a list', 'write `random(UInt(8))`, `random(0...n)` or `random([a, b])`');
  return randomOfType(site, call.type(0));
}

function choose(call: Call, choices: readonly Value[]): Value {
  const { site, reporter } = call;
  const span = call.spanOf(0);
  if (choices.length === 0) reporter.fail(span, 'argument', '`random` has nothing to choose from: the list is empty');
  const position = call.has('weights')
    ? randomByWeight(site, weightsOf(call, choices.length), call.spanOf('weights'))
    : randomInRange(site, rangeOf(0n, BigInt(choices.length), true), span);
  // A range is drawn from only if it is chosen, so an empty one may have the weight zero.
  const values = choices.map((choice, index) => {
    if (!is(choice, 'range')) return choice;
    const isChosen = ifDecision(compare(position, operand(site, BigInt(index)), '=='));
    const arm = (number: number): Value => (number === 0 ? randomInRange(site, choice, span) : choice.from);
    return branchFor(site, isChosen, arm, (arms) => mergeArms(site, arms));
  });
  return keep(site, chooseElement(site, values, position, span));
}

/** Fractions are scaled to integers. */
function weightsOf(call: Call, count: number): Operand[] {
  const { site, reporter } = call;
  const [given, span] = [call.items('weights'), call.spanOf('weights')];
  if (given.length !== count)
    reporter.fail(span, 'argument', `this gives ${counted(given.length, 'weight')} for ${counted(count, 'choice')}`);
  const denominators = new Set(given.map((weight) => (is(weight, 'rational') ? weight.denominator : 1n)));
  const scale = [...denominators].reduce((product, denominator) => product * denominator);
  return given.map((weight) => {
    if (is(weight, 'rational')) return operand(site, (weight.numerator * scale) / weight.denominator, span);
    const number = operand(site, weight, span);
    if (number.type.fraction) refuseValue(reporter, weight, span, 'a whole weight', 'write `.bits`');
    return scale === 1n ? number : multiply(site, number, operand(site, scale));
  });
}
