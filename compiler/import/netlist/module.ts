/**
 * Translates one module of RTLIL to the raw IR. Cells become expressions, and a process's switches stay `if` and `case`
 * statements over Yosys's temporaries. What drives each wire is settled last, once it is known which can be observed.
 */
import { namesIn } from '../../ir/body.js';
import { ref } from '../../ir/build.js';
import type { ClockedProcess, Instance, Module, Signal } from '../../ir/design.js';
import { spellPath } from '../../ir/names.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import type { Limits } from '../../source/limits.js';
import { once } from '../../source/maps.js';
import { serialOf, sourceNameOf } from '../rtlil.js';
import type { Cell, RtlilModule, Wire } from '../rtlil.js';
import type { Listing } from '../source/listing.js';
import { addCombinational, isCombinational } from './cells.js';
import {
  checkEmpty,
  checkFirstValues,
  checkImplicitWires,
  checkLocals,
  checkSensitivity,
  checkTargets,
} from './checks.js';
import { Contents, fillName } from './contents.js';
import { instanceOf } from './instances.js';
import type { Translated } from './instances.js';
import { Memories } from './memories.js';
import { Messages } from './messages.js';
import type { Counting } from './messages.js';
import { identifierFor, isNamed, Netlist, pathOf, tiles } from './netlist.js';
import { Nets } from './nets.js';
import { triggerKey, Registers } from './registers.js';
import type { Trigger } from './registers.js';
import { addClocked, addStorage, addUnclocked, clocksOf, isStorage, resetsOf } from './storage.js';
import { processBody } from './switches.js';
import { Uses } from './uses.js';

/** What the translation of every module of one reading shares. */
export interface Reading {
  readonly listing: Listing;
  readonly limits: Limits;
  readonly diagnostics: Diagnostic[];
  /** Gains the loops that Yosys must unroll after all. */
  readonly refusedFills: string[];
  /** By the line of `always`, the names in each sensitivity list that has no edge. */
  readonly sensitivities: ReadonlyMap<number, ReadonlySet<string>>;
  /** By the name of a module, the arrays that its `initial` blocks assign. */
  readonly initialised: ReadonlyMap<string, readonly string[]>;
  /** By the name of a module, the variables that an `always` block reads after a blocking assignment. */
  readonly forwarded: ReadonlyMap<string, ReadonlySet<string>>;
  /** Every read in the RTLIL is of the wire that the source named, apart from those. */
  readonly keepsReads: boolean;
  /** The names that Yosys declared itself, by their lines. */
  readonly implicitWires: ReadonlySet<string>;
  readonly coverage?: Counting;
  /** The module that a cell's type names, if it is one. */
  childOf(type: string): Translated | undefined;
}

const NOT_KEPT = 'its module is VHDL, or was read by `read_slang`, or before any file with a `force` was loaded';

const CLOCK_NAME = /^\\(i_|sys_?)?a?(clk|clock)(_i|_in)?$/i;

export function translateModule(source: RtlilModule, reading: Reading, isOutermost: boolean): Translated {
  return new ModuleTranslator(source, reading, isOutermost).translate();
}

class ModuleTranslator {
  private readonly netlist: Netlist;
  private readonly registers: Registers;
  private readonly memories: Memories;
  private readonly clockInputs: readonly Wire[];

  /** The module's first clock, or else one that its parent lends it. */
  private readonly samplingClock = once((): Trigger => {
    const wire = this.clockInputs[0] ?? { name: '$clk', width: 1, signed: false, attributes: new Map() };
    const { name } = this.netlist.ref(wire);
    if (!wire.port) this.netlist.change(name, { port: 'input', implicit: true, type: { kind: 'clock' } });
    return { signal: [{ wire, low: 0, width: 1 }], isHigh: true };
  });

  constructor(
    private readonly source: RtlilModule,
    private readonly reading: Reading,
    private readonly isOutermost: boolean,
  ) {
    this.netlist = new Netlist(source, reading.listing, reading.diagnostics);
    this.registers = new Registers(this.netlist);
    this.memories = new Memories(this.netlist, reading.limits);
    this.clockInputs = clockInputsOf(this.netlist, reading);
    for (const wire of this.clockInputs) this.netlist.change(this.netlist.ref(wire).name, { type: { kind: 'clock' } });
  }

  translate(): Translated {
    const { netlist, registers, source, reading } = this;
    const cells = source.cells.toSorted((a, b) => serialOf(a) - serialOf(b));
    const ofType = (...types: string[]): Cell[] => cells.filter(({ type }) => types.includes(type));
    const instanceCells = cells.filter(({ type }) => reading.childOf(type));
    const stranger = cells.find((cell) => !reading.childOf(cell.type) && !isKnownCell(cell));
    if (stranger)
      netlist.refuse(netlist.place(stranger), `Yosys made a \`${stranger.type}\` of this, which cannot be translated`);

    for (const process of source.processes) checkTargets(netlist, process);
    addCombinational(netlist, this.memories, cells.filter(isCombinational));
    for (const { root } of source.processes) netlist.add(processBody(netlist, root));
    for (const [name, drivers] of netlist.drivers) {
      const wire = netlist.wires.get(name)!;
      if (!wire.port && !isNamed(wire) && tiles(drivers, wire.width)) netlist.add(netlist.takeDrivers(name));
    }
    const instances = instanceCells.map((cell) =>
      instanceOf(netlist, cell, reading.childOf(cell.type)!, () => this.samplingClock().signal),
    );
    for (const process of source.processes) addUnclocked(netlist, process);
    for (const process of source.processes) addClocked(netlist, registers, this.memories, process);
    for (const cell of cells.filter(isStorage)) addStorage(netlist, registers, this.memories, cell);
    const resets = new Set(resetsOf(netlist).map(triggerKey));
    const messages = new Messages(
      netlist,
      registers,
      this.samplingClock,
      (trigger) => resets.has(triggerKey(trigger)),
      reading.coverage,
    );
    messages.translate(ofType('$print', '$check').filter((cell) => !fillName(cell)));
    const contents = new Contents(netlist, this.memories, reading.limits);
    const memories = contents.load(ofType('$print').filter(fillName), ofType('$meminit_v2'));
    reading.refusedFills.push(...contents.refused);

    const uses = this.usesOf(instances);
    const observed = uses.behind([Uses.OUTSIDE]);
    for (const process of source.processes) checkSensitivity(netlist, reading, process, uses);
    const initialised = reading.initialised.get(sourceNameOf(source)) ?? [];
    for (const process of source.processes) checkFirstValues(netlist, process, initialised);
    checkLocals(netlist, observed);
    registers.declare(observed);
    checkImplicitWires(netlist, reading);
    checkEmpty(netlist, sourceNameOf(source));
    const nets = new Nets(netlist, registers, messages, observed, this.isOutermost);
    nets.settle(new Set(instances.flatMap(({ outputs }) => outputs.map(({ signal }) => signal))));
    const connected = [
      ...instances.flatMap(({ inputs }) => inputs.map(({ value }) => value)),
      ...nets.pinDrivers.flatMap(({ enable, value }) => [enable, value]),
    ];
    const clock = reading.coverage && netlist.ref(this.samplingClock().signal[0].wire!).name;
    const { processes, moved } = registers.finish(namesIn(connected));
    const signals = [...netlist.signals.values()].filter(({ name }) => !moved.has(name));
    const watched = signals.filter(({ name, port }) => port || observed.has(name));
    const module: Module = {
      name: identifierFor(`\\${sourceNameOf(source)}`),
      signals,
      memories,
      instances,
      processes: clock ? [...processes, togglesOf(watched, clock, reading.coverage!)] : processes,
      pinDrivers: nets.pinDrivers.length > 0 ? nets.pinDrivers : undefined,
      enums: [],
      at: netlist.at,
    };
    const ports = [...netlist.wires].filter(([, wire]) => wire.port);
    return {
      module,
      ports: new Map(ports.map(([name, wire]) => [wire.name.slice(1), name])),
      portDrivers: nets.portDrivers,
      ...this.reachOfTests(),
      memories: [...this.memories.all.values()],
      children: instanceCells.map((cell) => ({ path: pathOf(cell.name), child: reading.childOf(cell.type)! })),
    };
  }

  private reachOfTests(): Pick<Translated, 'storage' | 'bypassed'> {
    const { netlist, reading, source } = this;
    const storage = new Map([...netlist.storage].filter(([name]) => !netlist.bypassed.has(name)));
    const bypassed = new Map(netlist.bypassed);
    const forwarded = reading.forwarded.get(sourceNameOf(source));
    for (const [name, wire] of netlist.wires) {
      if (!reading.keepsReads && wire.port?.direction !== 'input') bypassed.set(name, NOT_KEPT);
      const written = wire.name.slice(1).replace(/\[\d+\]/g, '');
      if (forwarded?.has(written) || forwarded?.has(written.split('.').at(-1)!))
        bypassed.set(name, 'its `always` block may read it after assigning it with `=`');
    }
    return { storage, bypassed };
  }

  private usesOf(instances: readonly Instance[]): Uses {
    const { netlist } = this;
    const uses = new Uses();
    uses.noteBody(netlist.body);
    for (const [name, drivers] of netlist.drivers)
      uses.note(
        name,
        drivers.map(({ value }) => value),
      );
    this.registers.noteUses(uses);
    uses.note(Uses.OUTSIDE, [...netlist.signals.values()].filter(({ port }) => port).map(ref));
    for (const { inputs } of instances)
      uses.note(
        Uses.OUTSIDE,
        inputs.map(({ value }) => value),
      );
    return uses;
  }
}

function togglesOf(signals: readonly Signal[], clock: string, { table }: Counting): ClockedProcess {
  const body = signals.flatMap((signal) => {
    const { path, at, type, width } = signal;
    if (!path || !at || type?.kind === 'clock') return [];
    return table.mark({ kind: 'toggle', at, name: spellPath(path), width }, 'toggles', ref(signal));
  });
  return { kind: 'clocked', clock, edge: 'rise', onReset: [], body };
}

function isKnownCell(cell: Cell): boolean {
  return isCombinational(cell) || isStorage(cell) || ['$meminit_v2', '$print', '$check'].includes(cell.type);
}

/** The inputs of one bit that are wired to a clock, or named as one, in the order of the ports. */
function clockInputsOf(netlist: Netlist, reading: Reading): Wire[] {
  const { source } = netlist;
  const clockSigs = clocksOf(netlist).map(({ signal }) => signal);
  for (const { type, ports } of source.cells) {
    for (const signal of reading.childOf(type)?.module.signals ?? []) {
      if (signal.type?.kind === 'clock') clockSigs.push(ports.get(signal.name) ?? []);
    }
  }
  const copies = new Map(source.connections.map(({ target, value }) => [target[0]?.wire, value[0]?.wire]));
  const clocks = new Set(clockSigs.map((sig) => sig[0]?.wire));
  for (const wire of clocks) if (wire?.width === 1) clocks.add(copies.get(wire));
  return [...source.wires.values()]
    .filter((wire) => wire.port?.direction === 'input' && wire.width === 1)
    .filter((wire) => clocks.has(wire) || CLOCK_NAME.test(wire.name))
    .sort((a, b) => a.port!.position - b.port!.position);
}
