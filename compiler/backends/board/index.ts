// Fits a design to a board: a pin for each port, a period for each clock, and a reset at power-on.
import { ref } from '../../ir/build.js';
import type { Design, Module, Signal } from '../../ir/design.js';
import { topOf } from '../../ir/module.js';
import { activeLevel } from '../../ir/polarity.js';
import { clockedProcesses } from '../../ir/process.js';
import { prune } from '../../lower/prune.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import type { FileReader } from '../../source/files.js';
import type { SourceFile, Span } from '../../source/span.js';
import { printVerilog } from '../verilog/index.js';
import { findBoard, readBoard } from './board.js';
import type { Board } from './board.js';
import { Clocks } from './clocks.js';
import { Netlist } from './netlist.js';
import { placePorts } from './pins.js';
import type { PlacedBit } from './pins.js';
import { withPowerOnReset } from './power-on.js';

export { BOARD_NAMES } from './board.js';

export interface BoardPlan {
  readonly board: Board;
  /** What to synthesise, as Verilog with no prefix. */
  readonly design: Design;
  readonly pcf: string;
  /** Those whose frequency is stated. A net's name is its Verilog path, with dots. */
  readonly clocks: readonly { readonly net: string; readonly mhz: number; readonly at?: Span }[];
}

export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  /** The board's file, which a diagnostic may point into. */
  readonly sources: ReadonlyMap<string, SourceFile>;
}

export interface Fit {
  readonly board?: Board;
  readonly design: Design;
  readonly netlist: Netlist;
  readonly pins: readonly PlacedBit[];
  readonly clocks: Clocks;
  /** The reset input, if it has no pin. */
  readonly looseReset?: Signal;
}

/** All that place and route needs. `board` is a name from the library, or a path. There is no plan after an error. */
export function planBoard(design: Design, board: string, files: FileReader): Outcome & { plan?: BoardPlan } {
  const { fit, ...outcome } = fitDesign(design, board, files);
  try {
    return { ...outcome, plan: fit && planOf(fit) };
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return { ...outcome, diagnostics: [error.diagnostic] };
  }
}

/** Finds the pins and clocks of a low design, on a board or with only its annotations. */
export function fitDesign(whole: Design, boardName: string | undefined, files: FileReader): Outcome & { fit?: Fit } {
  const sources = new Map<string, SourceFile>();
  let board: Board | undefined;
  try {
    const file = boardName === undefined ? undefined : findBoard(boardName, files);
    if (file) sources.set(file.path, file);
    board = file && readBoard(file);
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return { diagnostics: [error.diagnostic], sources };
  }
  const design = prune(whole);
  const top = topOf(design);
  const reset = top.signals.find(({ name, port, width }) => /^rst(_n)?$/.test(name) && port === 'input' && width === 1);
  const { bits: pins, errors } = placePorts(top, board, reset);
  if (errors.length > 0) return { diagnostics: errors, sources };
  const netlist = new Netlist(design);
  const clocks = new Clocks(netlist, board, pins);
  const resetPin = pins.find(({ port }) => port === reset);
  const diagnostics = [...clocks.errors, ...(board && resetPin ? checkResetLevel(design, resetPin, board) : [])];
  if (diagnostics.length > 0) return { diagnostics, sources };
  const looseReset = resetPin ? undefined : reset;
  return { diagnostics, sources, fit: { board, design, netlist, pins, clocks, looseReset } };
}

/** An active-high reset on a button that rests high would hold the design in reset. */
function checkResetLevel(design: Design, { port, site }: PlacedBit, board: Board): Diagnostic[] {
  const [name] = [...board.pins].find(([name, pins]) => name.endsWith('_n') && pins[0].site === site) ?? [];
  if (!name || port.name !== 'rst' || activeLevel(design, port.name) === 'low') return [];
  const message = `\`rst\` is active high, but its pin \`${name}\` is active low`;
  const hint = 'write `domain(active: :low)` at the start of the module';
  return [errorAt(port.at ?? topOf(design).at, 'board', message, { hint })];
}

function planOf(fit: Fit): BoardPlan {
  const top = fit.looseReset ? selfResetting(fit, fit.looseReset) : topOf(fit.design);
  const design = { ...fit.design, modules: fit.design.modules.map((each) => (each.name === top.name ? top : each)) };
  const { names } = printVerilog(design, {});
  const netOf = ({ name, width }: Signal, bit: number): string => {
    const steps = fit.netlist.places.get(name)!.map((step) => names.within(step.module).of(step.name));
    return steps.join('.').replace(/[\\ ]/g, '') + (width > 1 ? `[${bit}]` : '');
  };
  const clocks = fit.clocks.all.flatMap(({ signal, bit, period }) =>
    period ? { net: netOf(signal, bit), mhz: Number((1e6 / period.picoseconds).toPrecision(6)), at: period.on.at } : [],
  );
  const lines = [
    ...fit.pins.map(({ port, bit, site, pull }) => `set_io ${pull ? '-pullup yes ' : ''}${netOf(port, bit)} ${site}`),
    ...clocks.map(({ net, mhz }) => `set_frequency ${net} ${mhz}`),
  ];
  return { board: fit.board!, design, clocks, pcf: lines.map((line) => `${line}\n`).join('') };
}

/** The counter runs on a clock that has registers already, since a PLL may take the board's clock for itself. */
function selfResetting({ design, netlist, clocks }: Fit, reset: Signal): Module {
  const top = topOf(design);
  const used = new Set(clockedProcesses(netlist.module).flatMap((process) => clocks.ofProcess(process)));
  const candidates = top.signals.flatMap((signal) => {
    const origin = signal.width === 1 ? netlist.originOf(ref(signal)) : undefined;
    const clock = clocks.all.find((each) => each.signal === origin?.signal && each.bit === origin.bit);
    const runsInReset = clock?.kind === 'port' || clock?.kind === 'box';
    if (!runsInReset || !clock.period || origin!.isInverted) return [];
    const rank = Number(!used.has(clock)) * 4 + Number(clock.kind === 'box') * 2 + Number(signal.name !== 'clk');
    // A PLL that `rst` holds gives no clock to count.
    const box = netlist.boxOutputs.get(clock.signal.name)?.instance;
    const inputs = box?.inputs.map(({ value }) => netlist.graph.nodeFor(value)) ?? [];
    return netlist.ends(inputs, ({ name }) => name === reset.name).length > 0 ? [] : { signal, clock, rank };
  });
  const [best] = candidates.sort((left, right) => left.rank - right.rank);
  if (!best) {
    const message = `\`${reset.name}\` has no pin, and there is no clock to time a power-on reset`;
    const hint = `write \`annotate ${reset.name}, pin: "PIN"\``;
    throw new DesignError(errorAt(reset.at ?? top.at, 'board', message, { hint }));
  }
  const active = reset.name === 'rst_n' ? 'low' : activeLevel(design, reset.name);
  return withPowerOnReset(top, reset, active, best.signal, best.clock.period!.picoseconds);
}
