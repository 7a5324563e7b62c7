import type { Expr } from '../../../ir/expression.js';
import { signExtend } from './bits.js';
import type { Graph } from './graph.js';
import type { Limbs } from './value.js';

/**
 * The step `narrowProducts`: a filter's product of two narrow signed numbers, with its high word from two products that
 * fit in a word. As unsigned limbs, the signs alone would take two. Gives nothing if the operands are too wide.
 */
export function narrowProduct(graph: Graph, args: readonly Expr[], operands: readonly Limbs[]): Limbs | undefined {
  const [narrow, wide] = args
    .map((expr, index) => ({ bits: signedBits(expr), word: operands[index][0] }))
    .sort((left, right) => left.bits - right.bits);
  const { width } = args[0];
  if (width <= 32 || wide.bits > 32 || wide.bits + 2 * narrow.bits > 64) return undefined;
  const cut = 32 - narrow.bits;
  const upper = graph.apply('mul', graph.apply('sar', wide.word, cut), narrow.word);
  const lower = graph.apply('mul', graph.apply('and', wide.word, 2 ** cut - 1), narrow.word);
  const high = graph.apply('sar', graph.apply('add', upper, graph.apply('sar', lower, cut)), narrow.bits);
  return signExtend(graph, [graph.apply('mul', wide.word, narrow.word), high], 64, width);
}

/** How many bits hold an operand, read as a signed number. */
function signedBits(expr: Expr): number {
  if (expr.op === 'sext') return expr.args[0].width;
  if (expr.op === 'zext') return expr.args[0].width + 1;
  if (expr.op !== 'const') return expr.width;
  const value = BigInt.asIntN(expr.width, expr.value);
  return (value < 0n ? ~value : value).toString(2).length + 1;
}
