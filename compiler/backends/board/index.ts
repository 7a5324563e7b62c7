// Fits a design to a board: a pin for each port, a period for each clock, and a reset at power-on.
import type { Design, Signal } from '../../ir/design.js';
import type { FileReader } from '../../source/files.js';
import type { Span } from '../../source/span.js';
import type { Board } from './board.js';
import { megahertz } from './clocks.js';
import { fitDesign } from './fit.js';
import type { Fit, Outcome } from './fit.js';
import { bitName, spellingIn } from './spelling.js';
import { waveformsOf } from './waveforms.js';

export { BOARD_NAMES } from './board.js';

export interface BoardPlan {
  readonly board: Board;
  /** What to synthesise, as Verilog with no prefix. */
  readonly design: Design;
  readonly pcf: string;
  /** Those whose frequency is known. A net's name is its Verilog path, with dots. */
  readonly clocks: readonly { readonly net: string; readonly mhz: number; readonly at?: Span }[];
}

/** All that place and route needs. `board` is a name from the library, or a path. There is no plan after an error. */
export function planBoard(design: Design, board: string, files: FileReader): Outcome & { plan?: BoardPlan } {
  const { fit, ...outcome } = fitDesign(design, board, files);
  return { ...outcome, plan: fit && planOf(fit) };
}

export function planOf(fit: Fit, spell = spellingIn(fit, 'verilog', {})): BoardPlan {
  const netOf = (signal: Signal, bit: number): string => bitName(spell(signal.name).join('.'), signal, bit);
  const waveforms = waveformsOf(fit);
  const clocks = fit.clocks.all.flatMap((clock) => {
    const { signal, bit, kind, period } = clock;
    const divided = kind === 'box' ? undefined : waveforms.get(clock);
    const picoseconds = divided?.picoseconds ?? period?.picoseconds;
    return picoseconds ? { net: netOf(signal, bit), mhz: megahertz(picoseconds), at: (period?.on ?? signal).at } : [];
  });
  const pins = fit.pins.map(
    ({ port, bit, site, pull }) => `set_io ${pull === 'up' ? '-pullup yes ' : ''}${netOf(port, bit)} ${site}\n`,
  );
  const pcf = [...pins, ...clocks.map(({ net, mhz }) => `set_frequency ${net} ${mhz}\n`)].join('');
  return { board: fit.board!, design: fit.design, clocks, pcf };
}
