// Follows a clock of the finished netlist back to its sources. nextpnr does not: it takes a gated, switched or divided
// clock to have the board's frequency, and to be unrelated to every other.
import { remember } from '../../compiler/source/maps.js';
import type { Circuit } from './circuit.js';
import type { Bit } from './netlist.js';

/** The input that each kind of buffer passes on. */
const BUFFERS = new Map([
  ['SB_GB', 'USER_SIGNAL_TO_GLOBAL_BUFFER'],
  ['SB_GB_IO', 'PACKAGE_PIN'],
  ['SB_IO', 'PACKAGE_PIN'],
]);

export interface ClockNet {
  readonly bit: Bit;
  /** The fastest that it can be. Missing if no source has a known frequency. */
  readonly mhz?: number;
  /** The clocks that it is made from, the fastest first. A PLL has none. */
  readonly masters: readonly ClockNet[];
}

export class ClockTree {
  private readonly nets = new Map<Bit, ClockNet>();

  /** `stated` has the frequencies that are known, in MHz. */
  constructor(
    private readonly circuit: Circuit,
    private readonly stated: ReadonlyMap<Bit, number>,
  ) {}

  at(bit: Bit): ClockNet {
    if (this.nets.has(bit)) return this.nets.get(bit)!;
    // A clock may be made from itself.
    this.nets.set(bit, { bit, masters: [] });
    const { cell } = this.circuit.drivers.get(bit) ?? {};
    const isRegister = cell?.type.startsWith('SB_DFF');
    const inputs = cell?.connections[isRegister ? 'C' : (BUFFERS.get(cell.type) ?? '')] ?? this.behindLogic(bit);
    const masters = inputs
      .map((input) => this.at(input))
      .filter(({ mhz }) => mhz !== undefined)
      .sort((left, right) => right.mhz! - left.mhz!);
    const fastest = masters.at(0)?.mhz;
    const mhz = this.stated.get(bit) ?? (isRegister && fastest ? fastest / 2 : fastest);
    return remember(this.nets, bit, { bit, mhz, masters });
  }

  /** The nearest clock that both are made from, whose period is the least time between their edges. */
  commonTo(left: Bit, right: Bit): ClockNet | undefined {
    const others = this.lineage(right);
    return [...this.lineage(left)].find((net) => others.has(net));
  }

  private lineage(bit: Bit): Set<ClockNet> {
    const found = new Set([this.at(bit)]);
    for (const { masters } of found) for (const master of masters) found.add(master);
    return found;
  }

  private behindLogic(bit: Bit): Bit[] {
    const isEnd = (each: Bit): boolean => this.stated.has(each) || this.circuit.inputsOf(each).length === 0;
    const seen = new Set(this.circuit.inputsOf(bit));
    for (const each of seen) if (!isEnd(each)) for (const input of this.circuit.inputsOf(each)) seen.add(input);
    return [...seen].filter(isEnd);
  }
}
