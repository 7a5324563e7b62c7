// Gives every clock a name and a period, and says how each derived one follows its master.
import { ref } from '../../ir/build.js';
import { NameSupply, spellSignal } from '../../ir/names.js';
import { errorAt } from '../../source/diagnostic.js';
import { isNear, nanoseconds } from './clocks.js';
import type { Clock } from './clocks.js';
import type { Fit } from './fit.js';
import { bitName } from './spelling.js';
import { divisionOf } from './dividers.js';

export interface Waveform {
  readonly clock: Clock;
  readonly name: string;
  readonly picoseconds: number;
  readonly derived?: Derivation;
}

export interface Derivation {
  readonly master: Waveform;
  readonly multiply: number;
  readonly divide: number;
  /** The master's edges, counted from 1, at which it rises, falls and rises again, if dividing does not say that. */
  readonly edges?: readonly number[];
  /** Its true period is unknown, so this is the shortest that it can have. */
  readonly isAssumed?: boolean;
}

const MAX_DIVISOR = 4096;

/** Faults go to the errors of `fit.clocks`. */
export function waveformsOf(fit: Fit): Map<Clock, Waveform> {
  const waveforms = new Map<Clock, Waveform>();
  const names = new NameSupply();
  for (const clock of fit.clocks.all) {
    const { signal, bit, period } = clock;
    const masters = clock.masters.map((each) => waveforms.get(each));
    if (masters.includes(undefined)) continue;
    const [master] = (masters as Waveform[]).sort((left, right) => left.picoseconds - right.picoseconds);
    const derived = master && (clock.kind === 'box' ? scaled(clock, master) : divided(clock, master, fit));
    const picoseconds = derived ? (master.picoseconds * derived.divide) / derived.multiply : period?.picoseconds;
    const name = names.claim(bitName(spellSignal(signal), signal, bit).replaceAll(']', '').replace(/\W/g, '_'));
    if (picoseconds) waveforms.set(clock, { clock, name, picoseconds, derived });
    else fit.clocks.refuseNoPeriod(signal);
  }
  return waveforms;
}

/** A PLL's ratio is the simplest that gives its period to the picosecond. */
function scaled({ period, isBuffered }: Clock, master: Waveform): Derivation | undefined {
  if (isBuffered) return { master, multiply: 1, divide: 1 };
  if (!period) return undefined;
  for (let divide = 1; divide <= MAX_DIVISOR; divide++) {
    const multiply = Math.round((master.picoseconds * divide) / period.picoseconds);
    if (Math.abs((master.picoseconds * divide) / multiply - period.picoseconds) < 1)
      return { master, multiply, divide };
  }
  return undefined;
}

function divided(clock: Clock, master: Waveform, { netlist, clocks }: Fit): Derivation {
  const { period, signal } = clock;
  const found = divisionOf(clock, netlist, clocks);
  const stated = period && Math.max(Math.round(period.picoseconds / master.picoseconds), 2);
  const divide = found?.cycles ?? stated ?? 2;
  const picoseconds = divide * master.picoseconds;
  if (found) clocks.agreed(period, { picoseconds, on: signal }, `\`${master.name}\` divided by ${divide}`);
  else if (period && !isNear(period.picoseconds, picoseconds)) {
    const message = `the period of \`${spellSignal(period.on)}\` must be two or more whole cycles of \`${master.name}\``;
    const hint = `the nearest is \`period: ${nanoseconds(picoseconds)}.ns\``;
    clocks.errors.push(errorAt(period.on.at, 'board', message, { hint }));
  }
  const [register] = netlist.ends([netlist.graph.node(signal.name)], ({ name }) => clocks.writers.has(name));
  const [writer] = clocks.writers.get(register.name)!;
  const isInverted = netlist.originOf(ref({ name: writer.clock, width: 1 }))!.isInverted;
  const first = (writer.edge === 'fall') === isInverted ? 1 : 2;
  const high = found?.high ?? Math.floor(divide / 2);
  const edges = first === 1 && high * 2 === divide ? undefined : [first, first + high * 2, first + divide * 2];
  return { master, multiply: 1, divide, edges, isAssumed: !found && !period };
}
