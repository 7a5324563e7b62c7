/** When values are stored: by the sync rules of processes or, from `read_slang`, by cells. */
import { TRUE } from '../../ir/build.js';
import { appendTo } from '../../source/maps.js';
import { bitsOf, numberOf, textOf } from '../rtlil.js';
import type { Cell, RtlilProcess, SyncRule } from '../rtlil.js';
import { choose, literal, op1 } from './bits.js';
import type { Memories } from './memories.js';
import { firstBits, piecesOf } from './netlist.js';
import type { Netlist } from './netlist.js';
import type { Registers, Trigger } from './registers.js';

const EDGES = ['posedge', 'negedge'];
const LEVELS = ['high', 'low'];

export function isStorage({ type }: Cell): boolean {
  return /^\$((a|al)?dffe?|dlatch|memwr_v2)$/.test(type);
}

export function syncsOf({ syncs }: RtlilProcess, kinds: readonly string[]): SyncRule[] {
  return syncs.filter(({ kind }) => kinds.includes(kind));
}

function triggerOf({ kind, signal }: SyncRule): Trigger {
  return { signal, isHigh: kind === 'posedge' || kind === 'high' };
}

/** A port such as `CLK`, if the cell has it. */
function portTrigger({ ports, parameters }: Cell, port: string): Trigger[] {
  return ports.has(port)
    ? [{ signal: ports.get(port)!, isHigh: numberOf(parameters.get(`${port}_POLARITY`)) !== 0 }]
    : [];
}

export function clocksOf({ source }: Netlist): Trigger[] {
  const ofCells = source.cells.filter(isStorage).flatMap((cell) => portTrigger(cell, 'CLK'));
  return [...source.processes.flatMap((process) => syncsOf(process, EDGES).map(triggerOf)), ...ofCells];
}

export function resetsOf({ source }: Netlist): Trigger[] {
  const ofCells = source.cells
    .filter(isStorage)
    .flatMap((cell) => [...portTrigger(cell, 'ARST'), ...portTrigger(cell, 'ALOAD')]);
  return [...source.processes.flatMap((process) => syncsOf(process, LEVELS).map(triggerOf)), ...ofCells];
}

export function addUnclocked(netlist: Netlist, process: RtlilProcess): void {
  for (const { updates } of syncsOf(process, ['always'])) {
    for (const { target, value } of updates) netlist.drive(target, netlist.read(value), netlist.place(process), true);
  }
}

export function addClocked(netlist: Netlist, registers: Registers, memories: Memories, process: RtlilProcess): void {
  const at = netlist.place(process);
  const [edge, ...others] = syncsOf(process, EDGES);
  if (others.length > 0 || syncsOf(process, ['edge', 'global']).length > 0) {
    const hint = 'a block has one clock, and tests each asynchronous reset in its outermost `if` or `else if`';
    netlist.refuse(at, 'a block that acts on several edges cannot be translated', hint);
  }
  if (!edge) return;
  const levels = syncsOf(process, LEVELS);
  for (const [index, { target, value }] of edge.updates.entries()) {
    const overrides = levels.map((level) => ({
      ...triggerOf(level),
      value: netlist.read(level.updates[index].value),
    }));
    // These are Yosys's own, and nothing reads them.
    if (target[0].wire?.name.startsWith('$mem') || target[0].wire?.attributes.has('nosync')) continue;
    registers.add(target, netlist.read(value), triggerOf(edge), overrides, at);
  }
  const allowed = levels.length > 0 ? op1('not', registers.anyActive(levels.map(triggerOf))) : TRUE;
  for (const write of edge.writes) registers.process(triggerOf(edge)).body.push(...memories.write(write, allowed));
}

export function addStorage(netlist: Netlist, registers: Registers, memories: Memories, cell: Cell): void {
  const { type, ports, parameters, attributes } = cell;
  const [[clock], at] = [portTrigger(cell, 'CLK'), netlist.place(cell)];
  if (type === '$memwr_v2') {
    if (numberOf(parameters.get('CLK_ENABLE')) === 0)
      netlist.refuse(at, 'a memory that is written with no clock cannot be translated');
    const [address, data, enable] = ['ADDR', 'DATA', 'EN'].map((port) => ports.get(port)!);
    const write = { memory: textOf(parameters.get('MEMID')), address, data, enable, attributes };
    registers.process(clock).body.push(...memories.write(write, TRUE));
    return;
  }
  const [target, value] = [ports.get('Q')!, netlist.read(ports.get('D')!)];
  const enable = ports.has('EN') ? registers.anyActive(portTrigger(cell, 'EN')) : TRUE;
  if (type === '$dlatch') {
    for (const { wire, low, part } of piecesOf(target, value)) {
      const latch = registers.latch('latch', enable, part, firstBits(wire, low, part.width), at);
      netlist.drive([{ wire, low, width: part.width }], latch, at, true);
      appendTo(netlist.storage, netlist.ref(wire).name, { register: latch, low });
    }
    return;
  }
  const overrides = [
    ...portTrigger(cell, 'ARST').map((reset) => ({ ...reset, value: literal(bitsOf(parameters.get('ARST_VALUE'))) })),
    ...portTrigger(cell, 'ALOAD').map((load) => ({ ...load, value: netlist.read(ports.get('AD')!) })),
  ];
  registers.add(target, choose(enable, value, netlist.read(target)), clock, overrides, at);
}
