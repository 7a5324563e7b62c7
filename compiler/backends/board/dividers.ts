// Works out the waveform of a clock that registers make, by running those registers alone.
import { projectBody, readsOf } from '../../ir/body.js';
import type { ClockedProcess, Module, Process, Signal } from '../../ir/design.js';
import { Evaluator } from '../../ir/evaluator.js';
import { combinationalBody } from '../../ir/process.js';
import type { Clock, Clocks } from './clocks.js';
import type { Netlist } from './netlist.js';

/** In cycles of the master clock. */
export interface Division {
  readonly cycles: number;
  readonly high: number;
}

const MAX_CYCLES = 4096;
const MAX_SIGNALS = 64;

/** Nothing if the waveform depends on an input, is uneven, or is too long to find. */
export function divisionOf(clock: Clock, netlist: Netlist, clocks: Clocks): Division | undefined {
  if (isCounter(clock.signal, clocks)) return { cycles: 2 ** (clock.bit + 1), high: 2 ** clock.bit };
  const module = coneOf(clock.signal, netlist, clocks);
  if (!module) return undefined;
  const evaluator = new Evaluator({ top: module.name, modules: [module] });
  const seen = new Map<string, number>();
  let levels = '';
  evaluator.settle();
  while (levels.length < MAX_CYCLES) {
    const state = module.signals.map(({ name }) => evaluator.get(name)).join();
    if (seen.has(state)) return pulseIn(levels.slice(seen.get(state)));
    seen.set(state, levels.length);
    levels += (evaluator.get(clock.signal.name) >> BigInt(clock.bit)) & 1n;
    evaluator.step(TICK);
  }
  return undefined;
}

/** It steps by one on every cycle, so each bit halves the one below. */
function isCounter({ name, width }: Signal, clocks: Clocks): boolean {
  const [step, other] = projectBody(clocks.writers.get(name)?.[0].body ?? [], new Set([name]));
  if (other || step?.kind !== 'assign' || (step.value.op !== 'add' && step.value.op !== 'sub')) return false;
  const [left, right] = step.value.args;
  return left.op === 'ref' && left.name === name && left.width === width && right.op === 'const' && right.value === 1n;
}

/** No signal has this name. */
const TICK = '$tick';

/** All that a signal depends on, just out of reset, if that is only registers of one edge. */
function coneOf(start: Signal, netlist: Netlist, clocks: Clocks): Module | undefined {
  const names = new Set([start.name]);
  const signals: Signal[] = [{ name: TICK, width: 1, kind: 'wire', port: 'input' }];
  const processes: Process[] = [];
  let first: ClockedProcess | undefined;
  for (const name of names) {
    const signal = netlist.signals.get(name);
    const writer = clocks.writers.get(name)?.[0];
    const body = projectBody(writer?.body ?? combinationalBody(netlist.module), new Set([name]));
    first ??= writer;
    const isOnOtherEdge = writer && (writer.clock !== first!.clock || writer.edge !== first!.edge);
    if (!signal || body.length === 0 || isOnOtherEdge || names.size > MAX_SIGNALS) return undefined;
    const reset = writer?.onReset.find(({ target }) => target === name)?.value;
    signals.push({ ...signal, init: reset?.op === 'const' ? reset.value : signal.init });
    if (writer) processes.push({ kind: 'clocked', clock: TICK, edge: 'rise', onReset: [], body });
    else processes.push({ kind: 'combinational', body });
    readsOf(body, names);
  }
  return { name: 'divider', signals, processes, memories: [], instances: [], enums: [] };
}

/** The one pulse that a cycle of levels repeats. */
function pulseIn(levels: string): Division | undefined {
  const twice = levels + levels;
  const cycles = twice.indexOf(levels, 1);
  const rise = twice.indexOf('01') + 1;
  const high = /^(1+)0+$/.exec(twice.slice(rise, rise + cycles))?.[1].length;
  return high ? { cycles, high } : undefined;
}
