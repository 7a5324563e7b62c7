/**
 * Yosys's `proc_prune` makes a process read whatever drives a wire, in place of the wire, which a test may have forced.
 * A buffer on each connected bit stops that. Here the buffers become connections again.
 */
import { serialOf } from './rtlil.js';
import type { Chunk, RtlilModule } from './rtlil.js';

const BUFFER = '$_BUF_';

export const INSERT_BUFFERS = `insbuf -buf ${BUFFER} A Y`;

export function withoutBuffers(module: RtlilModule): RtlilModule {
  const buffers = module.cells.filter(({ type }) => type === BUFFER).sort((a, b) => serialOf(a) - serialOf(b));
  const connections: { target: Chunk[]; value: Chunk[] }[] = [];
  for (const { ports } of buffers) {
    const [[target], [value]] = [ports.get('Y')!, ports.get('A')!];
    const last = connections.at(-1);
    const longer = last && joined(last.target[0], target);
    if (!longer) {
      connections.push({ target: [target], value: [value] });
      continue;
    }
    last.target[0] = longer;
    const top = last.value.pop()!;
    const both = joined(top, value);
    last.value.push(...(both ? [both] : [top, value]));
  }
  return {
    ...module,
    cells: module.cells.filter(({ type }) => type !== BUFFER),
    connections: [...connections, ...module.connections],
  };
}

/** One chunk for both, if the second goes on from the first. */
function joined(low: Chunk, high: Chunk): Chunk | undefined {
  const width = low.width + high.width;
  if (!low.wire && !high.wire) return { bits: high.bits + low.bits, width };
  return low.wire && low.wire === high.wire && low.low + low.width === high.low ? { ...low, width } : undefined;
}
