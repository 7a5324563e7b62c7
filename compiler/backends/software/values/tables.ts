import type { Expressions } from './expressions.js';
import type { Cell, Decision, Limbs, Value } from './value.js';

/** A choice among fewer registers is quicker as branches. */
const MIN_INDEXED_CELLS = 4;

/** The limbs of the chosen arm. A choice among constants or among registers is a load, which cannot be mispredicted. */
export function pickLimbs(expressions: Expressions, decision: Decision, arms: readonly Limbs[]): Limbs {
  const { graph, builder } = expressions;
  const order = armsByValue(decision);
  if (!order) return expressions.branch(decision, arms);
  const loads = arms[0].map((_, limb) => {
    const options = order.map((arm) => arms[arm][limb]);
    const ones = options.reduce((bits, option) => bits | option.ones, 0);
    if (options.every((option) => option === options[0])) return options[0];
    if (options.every(({ op }) => op === 'const')) {
      // A constant's `ones` is its value.
      return graph.load(
        { address: builder.table(options.map((option) => option.ones)), index: decision.selector },
        ones,
      );
    }
    const cells = options.map((option) => (option.op === 'load' ? option.cell : undefined));
    const count = cells.includes(undefined) ? cells.indexOf(undefined) : cells.length;
    const rest = options[count];
    if (options.slice(count).some((option) => option !== rest)) return undefined;
    const cell = pickCell(expressions, decision.selector, cells.slice(0, count) as Cell[]);
    return (
      cell &&
      (rest
        ? graph.select(graph.apply('ltu', decision.selector, count), graph.load(cell, ones), rest)
        : graph.load(cell, ones))
    );
  });
  return loads.every((load) => load !== undefined) ? loads : expressions.branch(decision, arms);
}

/** The arm for each value that the selector can have, if they are few enough to list. */
function armsByValue({ selector, cases }: Decision): number[] | undefined {
  const size = (selector.ones >>> 0) + 1;
  if (!cases || selector.op === 'const' || size > Math.max(256, 8 * cases.length)) return undefined;
  const order = Array<number>(size).fill(cases.length);
  cases.forEach((values, arm) => {
    for (const value of values) if (value >>> 0 < size) order[value] = arm;
  });
  return order;
}

/** The one of some fixed cells that a selector picks, or the first if it is past them. */
function pickCell(
  { graph, builder }: Pick<Expressions, 'graph' | 'builder'>,
  selector: Value,
  among: readonly Cell[],
): Cell | undefined {
  if (among.length < MIN_INDEXED_CELLS) return undefined;
  const [{ address: first, based }] = among;
  if (among.some((cell) => cell.index || cell.based !== based)) return undefined;
  const position = graph.select(graph.apply('ltu', selector, among.length), selector, graph.zero);
  const stride = among[1].address - first;
  if (stride > 0 && among.every(({ address }, step) => address === first + step * stride)) {
    return { address: first, based, index: graph.apply('mul', position, stride), among };
  }
  const index = graph.load({ address: builder.table(among.map(({ address }) => address)), index: position });
  return { address: 0, based, index, among };
}
