// Where a net of the finished netlist came from. Mapping to LUTs loses every place and most names, but the gates from
// before it have both. So a LUT gets the place of the gate that computes the same value.
import { appendTo } from '../../compiler/source/maps.js';
import type { Span } from '../../compiler/source/span.js';
import { Circuit } from './circuit.js';
import type { Driver } from './circuit.js';
import { bitNames, instancesOf, netlistOf } from './netlist.js';
import type { Bit, NetlistModule, SourceMap } from './netlist.js';
import { GATES, REGISTER } from './synthesis.js';
import type { Synthesis } from './synthesis.js';

/** A register, memory, pin or cell, at which a path starts or ends. */
export interface Terminal {
  readonly name?: string;
  readonly at?: Span;
}

/** Yosys's names for the parts of a memory that it builds from logic. */
const MEMORY_PART = /\\([^\\$]+)(?:\$(?:rdmux|rdreg|wren|wrmux))/;

export class Origins {
  readonly luts: Circuit;
  private readonly gates: Circuit;
  private readonly map: SourceMap;
  /** The places of registers and memories, by their flattened names. */
  private readonly registers = new Map<string, Span | undefined>();
  private readonly memories = new Map<string, Span | undefined>();
  private readonly top: NetlistModule;
  /** The nets of the gates, by signature or by the key of their driver. */
  private readonly twins = new Map<string, Bit[]>();
  private readonly aliases = new Map<Bit, { net: string; name: string }[]>();

  constructor({ top, elaborated, netlist, outputs, map }: Synthesis) {
    const leaves = new Map<string, bigint>();
    this.gates = new Circuit(netlistOf(outputs[GATES]).get(top)!, leaves);
    this.luts = new Circuit(netlist.get(top)!, leaves);
    this.map = map;
    this.top = elaborated.get(top)!;
    for (const { prefix, module } of instancesOf(elaborated, top)) this.declare(prefix, module);
    for (const [bit, { key, logic }] of this.gates.drivers) if (!logic) appendTo(this.twins, key, bit);
    for (const bit of this.gates.order) appendTo(this.twins, this.gates.signature(bit) ?? '', bit);
    this.twins.delete('');
    for (const [net, value] of Object.entries(this.gates.module.netnames))
      bitNames(net, value).forEach((name, index) => appendTo(this.aliases, value.bits[index], { net, name }));
  }

  /** The nets of the gates that have the value of this net of the LUTs, or its inverse. */
  twinsOf(bit: Bit): readonly Bit[] {
    const driver = this.luts.drivers.get(bit);
    return (driver && this.twins.get(driver.logic ? (this.luts.signature(bit) ?? '') : driver.key)) ?? [];
  }

  /** The nets of the gates on a port of a cell that is not logic. */
  inputOf(cell: string, port: string): readonly Bit[] {
    return this.gates.module.cells[cell]?.connections[port] ?? [];
  }

  placeOfGate(bit: Bit): Span | undefined {
    const cell = this.gates.drivers.get(bit)?.cell;
    // The last multiplexer of a memory's read port is known only by what it chooses from.
    const chosen = cell?.type === '$_MUX_' ? cell.connections.A[0] : bit;
    return (cell && this.map.placeOf(cell)) ?? (this.stateOf(bit) ?? this.memoryOf(chosen))?.at;
  }

  /** A carry keeps the place of its operator. So does the LUT beside it, but that may have taken in other logic. */
  placeOfCarry(bit: Bit): Span | undefined {
    const cell = this.luts.drivers.get(bit)?.cell;
    return cell?.type === 'SB_CARRY' ? this.map.placeOf(cell) : undefined;
  }

  /** The places of the gates on every way from one net to another, in order. */
  placesBetween(from: readonly Bit[], to: readonly Bit[]): Span[] {
    const { gates } = this;
    const after = new Set(from);
    for (const bit of gates.order) if (gates.inputsOf(bit).some((input) => after.has(input))) after.add(bit);
    const before = new Set(to);
    for (const bit of gates.order.toReversed())
      if (before.has(bit)) for (const input of gates.inputsOf(bit)) before.add(input);
    const between = gates.order.filter((bit) => after.has(bit) && before.has(bit) && !from.includes(bit));
    const places = between.flatMap((bit) => this.placeOfGate(bit) ?? []);
    return [...new Map(places.map((at) => [`${at.file}:${at.line}`, at])).values()];
  }

  /** Of the names that the source has for a net of the LUTs, the one nearest the top. */
  nameOf(bit: Bit | undefined): string | undefined {
    const names = Object.entries(this.luts.module.netnames).flatMap(([name, net]) =>
      name.includes('$') ? [] : bitNames(name, net).filter((_, index) => net.bits[index] === bit),
    );
    return names.sort((a, b) => a.split('.').length - b.split('.').length)[0];
  }

  terminalOf({ name, cell }: Pick<Driver, 'name' | 'cell'>): Terminal {
    if (!cell) return { name, at: this.top.netnames[name] && this.map.placeOf(this.top.netnames[name]) };
    const memory = [...this.memories.keys()].find((each) => name.startsWith(`${each}.`));
    if (memory) return { name: memory, at: this.memories.get(memory) };
    if (!cell.type.startsWith('SB_DFF') || !name.startsWith('$'))
      return { name: name.startsWith('$') ? cell.type : name, at: this.map.placeOf(cell) };
    // A flip-flop starts at zero, so one that must start at one is kept inverted.
    const [output] = this.inputOf(name, 'Q');
    const isInverse = (bit: Bit): boolean =>
      this.gates.drivers.get(bit)!.cell?.type === '$_NOT_' && this.gates.inputsOf(bit)[0] === output;
    const nets = [output, ...this.gates.order.filter(isInverse)];
    return nets.map((bit) => this.stateOf(bit)).find(Boolean) ?? {};
  }

  /** The register or memory that a net of the gates is a part of. */
  private stateOf(bit: Bit): Terminal | undefined {
    const register = this.aliases.get(bit)?.find(({ net }) => this.registers.has(net));
    return register ? { name: register.name, at: this.registers.get(register.net) } : this.memoryOf(bit);
  }

  private memoryOf(bit: Bit): Terminal | undefined {
    const names = this.aliases.get(bit)?.map(({ net }) => MEMORY_PART.exec(net)?.[1] ?? net.replace(/\[\d+\]$/, ''));
    const name = names?.find((each) => this.memories.has(each));
    return name ? { name, at: this.memories.get(name) } : undefined;
  }

  private declare(prefix: string, { netnames, memories = {} }: NetlistModule): void {
    for (const [name, memory] of Object.entries(memories)) this.memories.set(prefix + name, this.map.placeOf(memory));
    for (const [name, net] of Object.entries(netnames))
      if (net.attributes[REGISTER]) this.registers.set(prefix + name, this.map.placeOf(net));
  }
}
