// A path of nextpnr's report, as steps through the user's source.
import type { Span } from '../../compiler/source/span.js';
import { bitNames } from './netlist.js';
import type { Bit, NetlistModule } from './netlist.js';
import type { Origins, Terminal } from './origins.js';

/** The delay of a cell, or with `net` that of a wire, in ns. */
export interface Segment {
  readonly type: string;
  readonly delay: number;
  readonly net?: string;
  readonly to: { readonly cell: string; readonly port: string };
}

export interface PathStep extends Terminal {
  readonly kind: 'start' | 'logic' | 'end';
  /** Of its cells, and the wires that leave them. */
  readonly ns: number;
  /** The part of `ns` that is in wires. */
  readonly routingNs: number;
  /** At the end: the input of a flip-flop, if that is not its data. */
  readonly input?: 'enable' | 'reset';
  /** For logic that has no one place: the lines that it was merged from. */
  readonly among?: readonly Span[];
}

/** A cell on the path, with the wire that leaves it. */
interface Hop {
  readonly bit?: Bit;
  ns: number;
  routingNs: number;
}

/** What nextpnr adds to the name of a net that it buffers, and to that of a cell that it packs. */
const NET_SUFFIX = /(\$SB_IO_[A-Z]+|_\$glb_[a-z]+)+$/;
const CELL_SUFFIX = /(_LC|_DFFLC|_RAM|_DSP|_PLL|\$CARRY|\$sb_io)$/;

const CONTROLS = new Map<string, PathStep['input']>([
  ['CEN', 'enable'],
  ['SR', 'reset'],
]);

/** Finds the nets of a netlist by nextpnr's names for them. */
export function netFinder({ netnames }: NetlistModule): (name: string) => Bit | undefined {
  const bits = new Map<string, Bit>();
  for (const [name, net] of Object.entries(netnames))
    bitNames(name, net).forEach((each, index) => bits.set(each, net.bits[index]));
  return (name) => bits.get(name) ?? bits.get(name.replace(NET_SUFFIX, ''));
}

export function stepsOf(segments: readonly Segment[], origins: Origins): PathStep[] {
  const { module, drivers } = origins.luts;
  const { hops, setup } = hopsOf(segments, netFinder(module));
  const end = endOf(segments.at(-1)!.to, hops.at(-1)?.bit, origins);
  const [first, ...rest] = hops;
  const driver = drivers.get(first?.bit ?? '');
  const start = driver && !driver.logic ? origins.terminalOf(driver) : {};
  // nextpnr counts the LUT in front of a flip-flop as part of its setup time.
  const logic = end.lut === undefined ? rest : [...rest, { bit: end.lut, ns: setup, routingNs: 0 }];
  const steps: PathStep[] = [
    { kind: 'start', ...start, ns: first?.ns ?? 0, routingNs: first?.routingNs ?? 0 },
    ...logicSteps(logic, origins.twinsOf(first?.bit ?? ''), end.inputs, origins),
    {
      kind: 'end',
      ...end.terminal,
      input: CONTROLS.get(segments.at(-1)!.to.port),
      ns: end.lut === undefined ? setup : 0,
      routingNs: 0,
    },
  ];
  return merged(steps);
}

function hopsOf(segments: readonly Segment[], find: (name: string) => Bit | undefined): { hops: Hop[]; setup: number } {
  const hops: Hop[] = [];
  let cellNs = 0;
  for (const { type, delay, net } of segments) {
    if (type !== 'routing') {
      cellNs += delay;
      continue;
    }
    const bit = find(net ?? '');
    // A net of nextpnr's own making only passes a value on.
    if (hops.length === 0 || (bit !== undefined && bit !== hops.at(-1)!.bit)) hops.push({ bit, ns: 0, routingNs: 0 });
    hops.at(-1)!.ns += cellNs + delay;
    hops.at(-1)!.routingNs += delay;
    cellNs = 0;
  }
  return { hops, setup: cellNs };
}

/** Where a path ends, the nets of the gates that arrive there, and the LUT that is packed with it. */
function endOf(
  { cell: packed, port }: Segment['to'],
  last: Bit | undefined,
  origins: Origins,
): { terminal: Terminal; inputs: readonly Bit[]; lut?: Bit } {
  const { cells } = origins.luts.module;
  let name = Object.hasOwn(cells, packed) ? packed : packed.replace(CELL_SUFFIX, '');
  if (packed.endsWith('$sb_io'))
    return { terminal: origins.terminalOf({ name: name.replace(/\[\d+\]$/, '') }), inputs: [] };
  let lut: Bit | undefined;
  if (cells[name]?.type === 'SB_LUT4') {
    const [output] = cells[name].connections.O;
    name = Object.keys(cells).find((each) => cells[each].connections.D?.[0] === output) ?? '';
    if (/^I\d$/.test(port)) lut = output;
  }
  const cell = cells[name];
  if (!cell) return { terminal: {}, inputs: [] };
  const inputs = Object.entries(cell.connections).flatMap(([input, bits]) =>
    origins.inputOf(name, input).filter((_, index) => bits[index] === (lut ?? last)),
  );
  return { terminal: origins.terminalOf({ name, cell }), inputs, lut };
}

/** A LUT that matches no gate is a part of the logic between its nearest neighbours that do. */
function logicSteps(hops: readonly Hop[], start: readonly Bit[], end: readonly Bit[], origins: Origins): PathStep[] {
  const twins = hops.map(({ bit }) => origins.twinsOf(bit!));
  if (hops.length > 0) twins[hops.length - 1] = [...end, ...twins.at(-1)!];
  return hops.map(({ bit, ns, routingNs }, index) => {
    const step = { kind: 'logic', ns, routingNs } as const;
    const at = origins.placeOfCarry(bit!) ?? twins[index].map((twin) => origins.placeOfGate(twin)).find(Boolean);
    if (at) return { ...step, at };
    const from = twins.slice(0, index).findLast((bits) => bits.length > 0) ?? start;
    const among = origins.placesBetween(from, twins.slice(index).find((bits) => bits.length > 0) ?? []);
    return among.length === 1 ? { ...step, at: among[0] } : { ...step, among };
  });
}

/** Joins neighbours that come from the same lines. */
function merged(steps: readonly PathStep[]): PathStep[] {
  const keyOf = ({ kind, at, among = [] }: PathStep): string =>
    JSON.stringify([kind, (at ? [at] : among).map(({ file, line }) => [file, line])]);
  const result: PathStep[] = [];
  for (const step of steps) {
    const last = result.at(-1);
    const isInverter = last?.kind === 'start' && step.kind === 'logic' && step.at && step.at === last.at;
    if (!last || (keyOf(last) !== keyOf(step) && !isInverter)) result.push(step);
    else result[result.length - 1] = { ...last, ns: last.ns + step.ns, routingNs: last.routingNs + step.routingNs };
  }
  return result;
}
