import { appendTo } from '../../../source/maps.js';
import { pickEffects } from '../values/actions.js';
import type { Graph } from '../values/graph.js';
import type { Cell, Compound, Effect, Value } from '../values/value.js';
import type { Strand } from './merge.js';
import type { ScheduledNode } from './place.js';

/**
 * A copy of some strands in another graph, simplified with some values replaced. `nodes` are those that they use, each
 * before those that it uses.
 */
export function substitute(
  strands: readonly Strand[],
  nodes: readonly ScheduledNode[],
  graph: Graph,
  replaced: ReadonlyMap<Value, Value>,
): Strand[] {
  const copies = new Map(replaced);
  const resultsOf = new Map<Compound, (Value & { op: 'result' })[]>();
  for (const node of nodes) if (node.op === 'result') appendTo(resultsOf, node.of, node);

  function copyOf(value: Value): Value {
    const copy = copies.get(value);
    if (copy) return copy;
    if (value.op === 'const') return graph.constant(value.value);
    if (value.op === 'load') return graph.load(copyCell(value.cell), value.ones);
    // Anything else has a copy by now, unless it is so cheap that it was never placed.
    return 'left' in value ? graph.apply(value.op, copyOf(value.left), copyOf(value.right)) : value;
  }

  function copyCell(cell: Cell): Cell {
    return cell.index ? { ...cell, index: copyOf(cell.index) } : cell;
  }

  function copyCompound(node: Compound): void {
    const used = resultsOf.get(node)!;
    const results =
      node.op === 'branch'
        ? graph.branch(
            { selector: copyOf(node.selector), cases: node.cases },
            node.arms.map((arm) => used.map(({ position }) => copyOf(arm[position]))),
          )
        : graph.opaque(
            { ...node, inputs: node.inputs.map(copyOf), results: used.map(({ position }) => node.results[position]) },
            used.map(({ ones }) => ones),
          );
    used.forEach((result, index) => replaced.has(result) || copies.set(result, results[index]));
  }

  function copyEffect(effect: Effect): Strand {
    if (effect.kind === 'code') return [{ ...effect, inputs: effect.inputs.map(copyOf) }];
    if (effect.kind === 'store') {
      const { cell, value, mask } = effect;
      return [{ kind: 'store', cell: copyCell(cell), value: copyOf(value), mask: mask && copyOf(mask) }];
    }
    const arms = effect.arms.map((arm) => arm.flatMap(copyEffect));
    return pickEffects({ selector: copyOf(effect.selector), cases: effect.cases }, arms);
  }

  for (const node of nodes.toReversed()) {
    if (node.op === 'branch' || node.op === 'opaque') copyCompound(node);
    else if (node.op !== 'result') copies.set(node, copyOf(node));
  }
  return strands.map((strand) => strand.flatMap(copyEffect));
}
