// Clocks that are divided from one clock.
import type { Waveform } from '../board/waveforms.js';

export interface Siblings {
  readonly from: Waveform;
  readonly to: Waveform;
  /** The least time between an edge of one and an edge of the other. */
  readonly picoseconds: number;
}

/** Tools take two dividers of one clock to rise together, though their edges may be a cycle of that clock apart. */
export function siblingsOf(from: Waveform, to: Waveform): Siblings | undefined {
  const [left, right] = [from, to].map(lineage);
  const common = left.find((waveform) => right.includes(waveform));
  if (!common || common === from || common === to) return undefined;
  const below = [left, right].map((chain) => chain[chain.indexOf(common) - 1].derived!.edges?.[0] ?? 1);
  return { from, to, picoseconds: common.picoseconds / (below[0] === below[1] ? 1 : 2) };
}

/** A waveform, then each clock that it is divided from. */
function lineage(waveform: Waveform): Waveform[] {
  const master = waveform.clock.kind === 'box' ? undefined : waveform.derived?.master;
  return master ? [waveform, ...lineage(master)] : [waveform];
}
