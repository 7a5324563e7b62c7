import { ref } from '../../ir/build.js';
import type { ClockedProcess, Design, Module, Signal } from '../../ir/design.js';
import { topOf, withTop } from '../../ir/module.js';
import { spellSignal } from '../../ir/names.js';
import { activeLevel } from '../../ir/polarity.js';
import { clockedProcesses } from '../../ir/process.js';
import { prune } from '../../lower/prune.js';
import { DesignError, errorAt, hasErrors, warningAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import type { FileReader } from '../../source/files.js';
import type { SourceFile } from '../../source/span.js';
import { findBoard, readBoard } from './board.js';
import type { Board } from './board.js';
import { Clocks, isResetSynchroniser, shareRoot } from './clocks.js';
import { Netlist } from './netlist.js';
import { placePorts } from './pins.js';
import type { PlacedBit } from './pins.js';
import { withPowerOnReset } from './power-on.js';

export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  /** The board's file, which a diagnostic may point into. */
  readonly sources: ReadonlyMap<string, SourceFile>;
}

export interface Fit {
  readonly board?: Board;
  /** On a board, a reset with no pin has become a power-on reset. */
  readonly design: Design;
  readonly netlist: Netlist;
  readonly pins: readonly PlacedBit[];
  readonly clocks: Clocks;
}

/** Finds the pins and clocks of a low design, on a board or from its annotations alone. There is no fit after an error. */
export function fitDesign(design: Design, boardName: string | undefined, files: FileReader): Outcome & { fit?: Fit } {
  const sources = new Map<string, SourceFile>();
  const diagnostics: Diagnostic[] = [];
  try {
    const file = boardName === undefined ? undefined : findBoard(boardName, files);
    if (file) sources.set(file.path, file);
    const fit = fitTo(file && readBoard(file), prune(design), diagnostics);
    return { diagnostics, sources, fit: hasErrors(diagnostics) ? undefined : fit };
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return { diagnostics: [error.diagnostic], sources };
  }
}

function fitTo(board: Board | undefined, design: Design, diagnostics: Diagnostic[]): Fit | undefined {
  const top = topOf(design);
  const reset = top.signals.find(({ name, port, width }) => /^rst(_n)?$/.test(name) && port === 'input' && width === 1);
  const netlist = new Netlist(design);
  const { bits: pins, errors } = placePorts(netlist.module, board, reset?.name);
  diagnostics.push(...errors);
  if (errors.length > 0) return undefined;
  const fit = { board, design, netlist, pins, clocks: new Clocks(netlist, board, pins) };
  diagnostics.push(...fit.clocks.errors);
  if (!board || !reset || diagnostics.length > 0) return fit;
  const resetPin = pins.find(({ port }) => port.name === reset.name);
  if (resetPin) {
    diagnostics.push(...checkResetLevel(design, resetPin, board));
    return fit;
  }
  const started = fitTo(board, withTop(design, selfResetting(fit, reset)), diagnostics)!;
  diagnostics.push(...checkRelease(started, reset));
  return started;
}

/** An active-high reset on a button that rests high would hold the design in reset. */
function checkResetLevel(design: Design, { port, site }: PlacedBit, board: Board): Diagnostic[] {
  const [name] = [...board.pins].find(([name, pins]) => name.endsWith('_n') && pins[0].site === site) ?? [];
  if (!name || port.name !== 'rst' || activeLevel(design, port.name) === 'low') return [];
  const message = `\`rst\` is active high, but its pin \`${name}\` is active low`;
  const hint = 'write `domain(active: :low)` at the start of the module';
  return [errorAt(port.at ?? topOf(design).at, 'board', message, { hint })];
}

/** A power-on reset ends in step with one clock only. */
function checkRelease({ netlist, clocks }: Fit, reset: Signal): Diagnostic[] {
  const own = clocks.ofState(netlist.originOf(ref(reset))!.signal);
  const foreign = resetBy(netlist, reset).find((process) => !shareRoot(own, clocks.ofProcess(process)));
  if (!foreign) return [];
  const register = netlist.signals.get(foreign.onReset[0].target)!;
  const message = `the power-on reset ends on \`${spellSignal(own[0].signal)}\`, but resets \`${spellSignal(register)}\` on another clock`;
  const hint = 'in that domain, write `domain(reset: synchronize_reset(rst))`, from "std/cdc"';
  return [warningAt(register.at, 'hidden-crossing', message, { hint })];
}

/** The processes that need the reset to end in step with their clock. */
function resetBy(netlist: Netlist, { name }: Signal): ClockedProcess[] {
  return clockedProcesses(netlist.module).filter((process) => {
    if (process.onReset.length === 0 || isResetSynchroniser(process)) return false;
    return netlist.ends([netlist.graph.node(process.reset!.signal)], (item) => item.name === name).length > 0;
  });
}

/** The counter runs on a clock of what it resets, or else on one with registers: a PLL may take `clk` for itself. */
function selfResetting({ design, netlist, clocks }: Fit, reset: Signal): Module {
  const top = topOf(design);
  if (top.external) {
    const message = `\`${reset.name}\` has no pin, and a power-on reset cannot be added to \`${top.external.name}\`, which is written elsewhere`;
    const hint = 'make an instance of it in a module of your own, and build that';
    throw new DesignError(errorAt(reset.at ?? top.at, 'board', message, { hint }));
  }
  const used = new Set(clockedProcesses(netlist.module).flatMap((process) => clocks.ofProcess(process)));
  const served = resetBy(netlist, reset).flatMap((process) => clocks.ofProcess(process));
  const candidates = top.signals.flatMap((signal) => {
    const origin = signal.width === 1 ? netlist.originOf(ref(signal)) : undefined;
    const clock = clocks.all.find((each) => each.signal === origin?.signal && each.bit === origin.bit);
    const runsInReset = clock?.kind === 'port' || clock?.kind === 'box';
    if (!runsInReset || !clock.period || origin!.isInverted) return [];
    const faults = [!used.has(clock), !shareRoot([clock], served), clock.kind === 'box', signal.name !== 'clk'];
    const rank = faults.reduce((sum, fault) => sum * 2 + Number(fault), 0);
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
