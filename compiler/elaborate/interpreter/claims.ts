/** `expect`, `assert`, `assume`, `cover`, `requires` and `ensures`. */

import { isKnown } from '../../ir/build.js';
import type { Check } from '../../ir/statement.js';
import type { BinaryNode, CommandNode, Node } from '../../syntax/ast.js';
import { textOf } from '../builtins/text.js';
import type { Context } from '../context.js';
import { conditionBit } from '../hardware/coerce.js';
import { addClause } from '../hardware/contracts.js';
import { emitMessage } from '../hardware/messages.js';
import type { Witness } from '../hardware/messages.js';
import { withoutSignals } from '../hardware/text.js';
import { runningTest } from '../programs/running.js';
import { inspect } from '../values/inspect.js';
import { isNumeric } from '../values/scalars.js';
import type { Scope } from '../values/scope.js';
import { is, isHardware } from '../values/value.js';
import type { Value } from '../values/value.js';
import { isContainer } from '../values/views.js';
import { evaluateArguments } from './arguments.js';
import { countCover } from './coverage.js';
import { warnOfClaimMessage } from './slips.js';
import { isComparison } from './written.js';

const CLAIMS = ['expect', 'assert', 'assume', 'cover', 'requires', 'ensures'] as const;
export type ClaimKeyword = (typeof CLAIMS)[number];

export function isClaim(keyword: string): keyword is ClaimKeyword {
  return CLAIMS.some((claim) => claim === keyword);
}

const MAX_COMPARISONS_SHOWN = 8;

export function evaluateClaim(context: Context, node: CommandNode, keyword: ClaimKeyword, scope: Scope): void {
  if (keyword === 'expect') runningTest(context.site, '`expect`');
  const written = node.args[0]?.value;
  const isShown = keyword === 'expect' || keyword === 'assert';
  const watched = new Map(
    comparisonsIn(isShown ? written : undefined).map((comparison): [Node, Witness[]] => [comparison, []]),
  );
  const call = context.site.within({ watched }, () =>
    evaluateArguments(context, keyword, node.span, node.args, scope, undefined, true),
  );
  call.check(1, 2);
  if (call.has(1)) warnOfClaimMessage(context.reporter, node, call.get(0), call.get(1));
  const condition = conditionBit(context.site, call.get(0), call.spanOf(0));
  const source = context.reporter.excerpt(call.spanOf(0));
  if (keyword === 'requires' || keyword === 'ensures') return addClause(context.site, keyword, condition, source);
  const message = call.has(1) ? textOf(context, call.get(1)) : undefined;
  const values = [...new Map([...watched.values()].flat().map((witness) => [witness.source, witness])).values()];
  // `assert false` under a hardware condition says that the condition never holds.
  const marksUnreachable = written.kind === 'constant' && (context.site.region > 0 || context.site.program);
  if (!isKnown(condition) || keyword !== 'assert' || marksUnreachable) {
    const check: Check = {
      kind: 'check',
      check: keyword,
      condition,
      source,
      message,
      values: values.length ? values : undefined,
      at: node.span,
    };
    return emitMessage(context.site, countCover(context.site, check, node.span));
  }
  if (condition.value) return;
  context.reporter.fail(call.spanOf(0), 'assertion', message ? withoutSignals(message) : 'this assertion is false', {
    label: values.map(({ source, text }) => `${source} is ${withoutSignals(text)}`).join(', and ') || undefined,
  });
}

function comparisonsIn(root: Node | undefined): Node[] {
  const found: Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node && found.length < MAX_COMPARISONS_SHOWN; node = pending.pop()) {
    if (node.kind === 'unary') pending.push(node.operand);
    else if (node.kind === 'binary' && (node.operator === '&&' || node.operator === '||'))
      pending.push(node.right, node.left);
    else if (isComparison(node)) found.push(node);
  }
  return found;
}

export function noteSides(context: Context, node: BinaryNode, left: Value, right: Value): void {
  const witnesses = [[node.left, left] as const, [node.right, right] as const].flatMap(([side, value]): Witness[] => {
    const source = context.reporter.excerpt(side.span);
    const isPrintable = isNumeric(value) || isHardware(value) || isContainer(value) || is(value, 'memory');
    const text = isPrintable ? textOf(context, value, true) : [inspect(value, 8)];
    return side.kind === 'bits' || (text.length === 1 && text[0] === source) ? [] : [{ source, text }];
  });
  context.site.watched?.set(node, witnesses);
}
