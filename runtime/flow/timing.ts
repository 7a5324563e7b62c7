// Reads nextpnr's report: how full the chip is, and how fast each clock can go.
import { isNear } from '../../compiler/backends/board/clocks.js';
import type { BoardPlan } from '../../compiler/backends/board/index.js';
import { warningAt } from '../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import type { Span } from '../../compiler/source/span.js';
import { ClockTree } from './clock-tree.js';
import type { Bit } from './netlist.js';
import { Origins } from './origins.js';
import { netFinder, stepsOf } from './paths.js';
import type { PathStep, Segment } from './paths.js';
import type { Synthesis } from './synthesis.js';

export interface Resource {
  readonly name: string;
  readonly used: number;
  readonly available: number;
}

export interface ClockTiming {
  readonly name: string;
  readonly targetMhz: number;
  /** Missing if no path both starts and ends on this clock. */
  readonly mhz?: number;
  readonly met: boolean;
  /** The slowest. */
  readonly path: readonly PathStep[];
  /** The path runs from one edge to the other, so it has half a period. */
  readonly halfCycle?: boolean;
  readonly at?: Span;
}

export interface Timing {
  /** Paths between two clocks of one source count as a clock, such as `clk to gated`. */
  readonly clocks: readonly ClockTiming[];
  /** The slowest of the paths that start or end at a pin, which have no target. */
  readonly pinPath: readonly PathStep[];
  /** The longest delay from each clock to each unrelated one, which has no target either. */
  readonly crossings: readonly { readonly from: string; readonly to: string; readonly ns: number }[];
  readonly warnings: readonly Diagnostic[];
}

/** `from` and `to` are an edge and a net, as in `posedge clk`, or `<async>`. */
interface ReportedPath {
  readonly from: string;
  readonly to: string;
  readonly path: readonly Segment[];
}

interface NextpnrReport {
  readonly fmax?: Readonly<Record<string, { readonly achieved: number; readonly constraint: number }>>;
  readonly critical_paths?: readonly ReportedPath[];
}

/** nextpnr takes the constant on the clock pin of a DSP for a clock. */
const NO_CLOCK = '$PACKER_';

const RESOURCES = new Map([
  ['ICESTORM_LC', 'logic cells'],
  ['ICESTORM_RAM', 'block RAMs'],
  ['ICESTORM_SPRAM', 'single-port RAMs'],
  ['ICESTORM_DSP', 'DSPs'],
  ['ICESTORM_PLL', 'PLLs'],
  ['SB_IO', 'I/O cells'],
  ['SB_GB', 'global buffers'],
]);

/** From the log, which has them even when the design does not fit. Rare kinds are left out unless they are used. */
export function resourcesIn(log: string): Resource[] {
  const rows = [...log.matchAll(/^Info:\s+(\w+):\s+(\d+)\/\s*(\d+)\s+\d+%/gm)];
  return rows
    .filter(([, kind, used]) => RESOURCES.has(kind) || Number(used) > 0)
    .map(([, kind, used, all]) => ({ name: RESOURCES.get(kind) ?? kind, used: Number(used), available: Number(all) }));
}

export function timingOf(json: Buffer, synthesis: Synthesis, { board, clocks: planned }: BoardPlan): Timing {
  const { fmax = {}, critical_paths: reported = [] }: NextpnrReport = JSON.parse(json.toString());
  const paths = reported.filter(({ path }) => path.length > 0);
  const origins = new Origins(synthesis);
  const find = netFinder(origins.luts.module);
  const bitOf = (net: string): Bit => find(net) ?? net;
  const planFor = (net: string): BoardPlan['clocks'][number] | undefined =>
    planned.find((clock) => bitOf(clock.net) === bitOf(net));
  const nameOf = (net: string): string =>
    net.startsWith(NO_CLOCK) ? 'a cell with no clock' : (planFor(net)?.net ?? origins.nameOf(find(net)) ?? net);
  const between = (from: string, to: string): ReportedPath[] =>
    paths.filter((path) => netOf(path.from) === from && netOf(path.to) === to);
  const shown = (worst: ReportedPath | undefined): Pick<ClockTiming, 'path' | 'halfCycle'> => ({
    path: worst ? stepsOf(worst.path, origins) : [],
    halfCycle: worst && isHalfCycle(worst),
  });

  const clocked = Object.entries(fmax).filter(([net]) => !net.startsWith(NO_CLOCK));
  // nextpnr works out what a PLL or an oscillator gives. A stated frequency is better, since it rounds to a picosecond.
  const derived = clocked.filter(([, { constraint }]) => !isNear(constraint, board.mhz));
  const stated = [...derived.map(([net, { constraint }]) => ({ net, mhz: constraint })), ...planned];
  const tree = new ClockTree(origins.luts, new Map(stated.map(({ net, mhz }) => [bitOf(net), mhz])));
  const warnings: Diagnostic[] = [];

  const measured = clocked.map(([net, { achieved }]): ClockTiming => {
    const [name, known] = [nameOf(net), tree.at(bitOf(net)).mhz];
    const targetMhz = known ?? board.mhz;
    const worst = shown(slowest(between(net, net), periodFor));
    if (!known) warnings.push(noPeriod(name, worst.path));
    return { name, targetMhz, mhz: achieved, met: achieved >= targetMhz, ...worst, at: planFor(net)?.at };
  });
  const idle = planned
    .filter(({ net }) => !measured.some(({ name }) => name === nameOf(net)))
    .map(({ net, mhz, at }) => ({ name: net, targetMhz: mhz, met: true, path: [], at }));

  const crossings: Timing['crossings'][number][] = [];
  const nets = [...new Set(paths.flatMap(({ from, to }) => [netOf(from) ?? [], netOf(to) ?? []].flat()))];
  for (const [from, to] of nets.flatMap((net) => nets.filter((other) => other !== net).map((other) => [net, other]))) {
    const targetMhz = tree.commonTo(bitOf(from), bitOf(to))?.mhz;
    const worst = slowest(between(from, to), targetMhz ? periodFor : delayOf);
    if (!worst) continue;
    if (!targetMhz) {
      crossings.push({ from: nameOf(from), to: nameOf(to), ns: delayOf(worst) });
      continue;
    }
    const mhz = 1000 / periodFor(worst);
    const pair = { name: `${nameOf(from)} to ${nameOf(to)}`, targetMhz, mhz, met: mhz >= targetMhz, ...shown(worst) };
    measured.push(pair);
    warnings.push(noSkew(nameOf(from), nameOf(to), pair.path));
  }
  const atPins = paths.filter(({ from, to }) => !netOf(from) || !netOf(to));
  return { clocks: [...measured, ...idle], pinPath: shown(slowest(atPins, delayOf)).path, crossings, warnings };
}

function noPeriod(name: string, path: readonly PathStep[]): Diagnostic {
  const message = `the clock \`${name}\` has no period, so it is held to that of the board's clock`;
  const hint = 'in a module of your own, give it one, as in `annotate c, period: 20.ns`';
  return warningAt(path.at(-1)?.at, 'unchecked', message, { hint });
}

function noSkew(from: string, to: string, path: readonly PathStep[]): Diagnostic {
  const message = `data goes from \`${from}\` to \`${to}\`, and nextpnr does not time the skew between those clocks`;
  const hint = 'a clock that logic makes is late, and may take data a cycle early. Use one clock, and an enable';
  return warningAt(path.at(-1)?.at, 'unchecked', message, { hint });
}

function isHalfCycle({ from, to }: ReportedPath): boolean {
  return from.split(' ')[0] !== to.split(' ')[0];
}

/** The shortest that the path allows, in ns. */
function periodFor(path: ReportedPath): number {
  return delayOf(path) * (isHalfCycle(path) ? 2 : 1);
}

function netOf(event: string): string | undefined {
  return /^(?:pos|neg)edge (.*)$/.exec(event)?.[1];
}

function delayOf({ path }: ReportedPath): number {
  return path.reduce((sum, { delay }) => sum + delay, 0);
}

function slowest(paths: readonly ReportedPath[], cost: (path: ReportedPath) => number): ReportedPath | undefined {
  return paths.toSorted((a, b) => cost(b) - cost(a))[0];
}
