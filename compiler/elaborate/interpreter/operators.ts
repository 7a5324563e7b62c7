import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { BinaryNode, Node } from '../../syntax/ast.js';
import { applyBinary } from '../builtins/operators.js';
import type { Context } from '../context.js';
import { asCondition, conditionBit } from '../hardware/coerce.js';
import { branchFor } from '../hardware/decisions.js';
import { ifDecision } from '../hardware/guards.js';
import { hasMoments, keptAcross } from '../hardware/moments.js';
import { truthValue } from '../numbers/emitter.js';
import { binary } from '../values/logic.js';
import type { Scope } from '../values/scope.js';
import { BOOL } from '../values/types.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { noteSides } from './claims.js';
import { warnOfChain } from './slips.js';

/** `x += v` has the value of its left side already, and gives it as `start`. */
export function evaluateBinary(context: Context, root: BinaryNode, scope: Scope, start?: Value): Value {
  const chain: BinaryNode[] = [];
  let first: Node = root;
  for (; first.kind === 'binary'; first = first.left) chain.push(first);
  let value = start === undefined ? context.evaluate(first, scope) : start;
  let previous: Value = null;
  for (const node of chain.reverse()) {
    if (node.operator === '&&' || node.operator === '||') {
      value = shortCircuit(context, node, value, scope);
      continue;
    }
    const [left, right] = operandsOf(context, node, value, scope);
    context.reporter.at = node.span;
    warnOfChain(context.reporter, node, previous, left, right);
    previous = right;
    if (context.site.watched?.has(node)) noteSides(context, node, left, right);
    value = applyBinary(context, node.operator, left, right, node);
  }
  return value;
}

/** The left side is read before the right side runs. */
function operandsOf(context: Context, node: BinaryNode, left: Value, scope: Scope): Value[] {
  if (hasMoments(context.site) && !(is(left, 'list') && node.operator === '<<'))
    return keptAcross(context.site, left, () => context.evaluate(node.right, scope));
  return [left, context.evaluate(node.right, scope)];
}

/** Whatever the right side does happens only where the left does not decide. */
function shortCircuit(context: Context, node: BinaryNode, left: Value, scope: Scope): Value {
  const isAnd = node.operator === '&&';
  const first = asCondition(context.site, left, node.left.span);
  const second = (): Expr => conditionBit(context.site, context.evaluate(node.right, scope), node.right.span);
  if (typeof first === 'boolean') return first === isAnd ? truthValue(context.site, second()) : first;
  const shortCut = isAnd ? FALSE : TRUE;
  const runArm = (arm: number): Expr => ((arm === 0) === isAnd ? context.site.hold(second()) : shortCut);
  return branchFor(context.site, ifDecision(first, node.left.span), runArm, ({ results, choose }) => {
    const chosen = choose(results, BOOL);
    return truthValue(
      context.site,
      chosen.op === 'mux' ? binary(isAnd ? 'and' : 'or', first, results[isAnd ? 0 : 1]) : chosen,
    );
  });
}
