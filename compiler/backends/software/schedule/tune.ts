import type { Speedups } from '../speedups.js';
import type { Graph } from '../values/graph.js';
import { mergeStrands } from './merge.js';
import type { Strand } from './merge.js';
import { reorder } from './reorder.js';
import { specialise } from './specialise.js';

/** The slow steps, which only a long run repays. Gives nothing if none of them found anything. */
export function tuneStrands(strands: readonly Strand[], graph: Graph, speedups: Speedups): Strand | undefined {
  const split = specialise(strands, graph, speedups);
  const merged = split ?? mergeStrands(strands);
  const sorted = speedups.reorder ? reorder(merged) : merged;
  return sorted === merged ? split : sorted;
}
