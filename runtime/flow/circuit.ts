// The logic of a flat iCE40 netlist, as gates or as LUTs, simulated on many random inputs at once. Two netlists of one
// design get the same inputs, so a net of one can be recognised in the other by what it computes.
import { createHash } from 'node:crypto';
import { remember } from '../../compiler/source/maps.js';
import type { Bit, Cell, NetlistModule } from './netlist.js';

/** A bit of a value for each trial. */
const TRIALS = 2048;
const ONES = (1n << BigInt(TRIALS)) - 1n;

/** What drives a net. */
export interface Driver {
  /** Of the cell, or of the top's port. */
  readonly name: string;
  readonly cell?: Cell;
  /** The same in both netlists, unless the driver is logic. */
  readonly key: string;
  readonly logic?: Logic;
}

/** Bit `n` of the table is the output when the inputs, the first lowest, spell `n`. */
interface Logic {
  readonly inputs: readonly Bit[];
  readonly table: string;
}

const GATES = new Map<string, readonly [ports: string, table: string]>([
  ['$_BUF_', ['A', '10']],
  ['$_NOT_', ['A', '01']],
  ['$_AND_', ['AB', '1000']],
  ['$_OR_', ['AB', '1110']],
  ['$_XOR_', ['AB', '0110']],
  ['$_XNOR_', ['AB', '1001']],
  ['$_MUX_', ['ABS', '11001010']],
]);
const MAJORITY = '11101000';

/** By output. A cell that has none is state, a pin or a block. */
function logicOf({ type, connections, parameters }: Cell): Record<string, Logic> | undefined {
  const from = (ports: Iterable<string>, table: string): Logic => ({
    inputs: [...ports].flatMap((port) => connections[port] ?? ['0']),
    table,
  });
  if (GATES.has(type)) return { Y: from(...GATES.get(type)!) };
  if (type === '$lut') return { Y: from('A', parameters.LUT) };
  if (type === 'SB_LUT4') return { O: from(['I0', 'I1', 'I2', 'I3'], parameters.LUT_INIT ?? '') };
  if (type === 'SB_CARRY') return { CO: from(['I0', 'I1', 'CI'], MAJORITY) };
  if (type !== '$__ICE40_CARRY_WRAPPER') return undefined;
  const last = Number(parameters.I3_IS_CI) ? 'CI' : 'I3';
  return { O: from(['I0', 'A', 'B', last], parameters.LUT), CO: from(['A', 'B', 'CI'], MAJORITY) };
}

function lookUp(table: string, inputs: readonly bigint[], row = 0): bigint {
  if (inputs.length === 0) return table.at(-1 - row) === '1' ? ONES : 0n;
  const rest = inputs.slice(0, -1);
  const [low, high] = [lookUp(table, rest, row), lookUp(table, rest, row + 2 ** rest.length)];
  return low ^ ((low ^ high) & inputs.at(-1)!);
}

export class Circuit {
  readonly drivers = new Map<Bit, Driver>();
  /** The nets that logic drives, each after its inputs. */
  readonly order: Bit[] = [];
  private readonly values = new Map<Bit, bigint>([['1', ONES]]);
  /** A bit for each register, pin or block that the net depends on. */
  private readonly supports = new Map<Bit, bigint>();

  /** `leaves` numbers those, for both netlists. */
  constructor(
    readonly module: NetlistModule,
    leaves: Map<string, bigint>,
  ) {
    this.findDrivers();
    for (const [bit, { key, logic }] of this.drivers) {
      if (logic) continue;
      const random = createHash('shake128', { outputLength: TRIALS / 8 }).update(key);
      this.values.set(bit, BigInt(`0x${random.digest('hex')}`));
      this.supports.set(bit, leaves.get(key) ?? remember(leaves, key, 1n << BigInt(leaves.size)));
    }
    this.simulate();
  }

  inputsOf(bit: Bit): readonly Bit[] {
    return this.drivers.get(bit)?.logic?.inputs ?? [];
  }

  /**
   * Equal for nets that depend on the same state and agree, or disagree, in every trial. A net that never changed, as
   * a wide comparison does not, has none.
   */
  signature(bit: Bit): string | undefined {
    const value = this.values.get(bit) ?? 0n;
    const upright = value & 1n ? value ^ ONES : value;
    if (upright === 0n) return undefined;
    const text = `${upright.toString(32)} ${this.supports.get(bit)!.toString(32)}`;
    return createHash('sha256').update(text).digest('base64');
  }

  private findDrivers(): void {
    for (const [name, { direction, bits }] of Object.entries(this.module.ports)) {
      if (direction !== 'output')
        bits.forEach((bit, index) => this.drivers.set(bit, { name, key: `${name} ${index}` }));
    }
    for (const [name, cell] of Object.entries(this.module.cells)) {
      const logic = logicOf(cell);
      for (const [port, bits] of Object.entries(cell.connections)) {
        if (logic ? !logic[port] : cell.port_directions?.[port] !== 'output') continue;
        bits.forEach((bit, index) => {
          if (typeof bit === 'number')
            this.drivers.set(bit, { name, cell, key: `${name} ${port} ${index}`, logic: logic?.[port] });
        });
      }
    }
  }

  /** With a stack of its own, since a chain of logic may be very long. The loop of a latch is cut anywhere. */
  private simulate(): void {
    const seen = new Set<Bit>();
    const pending = [...this.drivers.keys()].map((bit) => ({ bit, isReady: false }));
    while (pending.length > 0) {
      const { bit, isReady } = pending.pop()!;
      const logic = this.drivers.get(bit)?.logic;
      if (logic && isReady) this.evaluate(bit, logic);
      if (!logic || seen.has(bit)) continue;
      seen.add(bit);
      pending.push({ bit, isReady: true }, ...logic.inputs.map((input) => ({ bit: input, isReady: false })));
    }
  }

  private evaluate(bit: Bit, { inputs, table }: Logic): void {
    const values = inputs.map((input) => this.values.get(input) ?? 0n);
    const support = inputs.reduce((all: bigint, input) => all | (this.supports.get(input) ?? 0n), 0n);
    this.values.set(bit, lookUp(table, values));
    this.supports.set(bit, support);
    this.order.push(bit);
  }
}
