// Reads nextpnr's report: how full the chip is, and how fast each clock can go.
import type { BoardPlan } from '../../compiler/backends/board/index.js';
import type { Span } from '../../compiler/source/span.js';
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
  readonly clocks: readonly ClockTiming[];
  /** The slowest of the paths that start or end at a pin, which have no target. */
  readonly pinPath: readonly PathStep[];
  /** The longest delay from each clock to each other, which has no target either. */
  readonly crossings: readonly { readonly from: string; readonly to: string; readonly ns: number }[];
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

export function timingOf(json: Buffer, synthesis: Synthesis, planned: BoardPlan['clocks']): Timing {
  const { fmax = {}, critical_paths: paths = [] }: NextpnrReport = JSON.parse(json.toString());
  const origins = new Origins(synthesis);
  const find = netFinder(origins.luts.module);
  const planFor = (net: string): BoardPlan['clocks'][number] | undefined =>
    planned.find((clock) => find(net) !== undefined && find(clock.net) === find(net));
  const nameOf = (net: string): string =>
    net.startsWith(NO_CLOCK) ? 'a cell with no clock' : (planFor(net)?.net ?? origins.nameOf(find(net)) ?? net);

  const clocked = Object.entries(fmax).filter(([net]) => !net.startsWith(NO_CLOCK));
  const measured = clocked.map(([net, { achieved, constraint }]): ClockTiming => {
    const own = paths.filter(({ from, to }) => netOf(from) === net && netOf(to) === net);
    const worst = slowest(own, (path) => delayOf(path) * (path.from === path.to ? 1 : 2));
    const plan = planFor(net);
    // nextpnr rounds a period to a picosecond, and has its own idea of a clock that it could not find by name.
    const targetMhz = plan?.mhz ?? constraint;
    return {
      name: nameOf(net),
      targetMhz,
      mhz: achieved,
      met: achieved >= targetMhz,
      path: worst ? stepsOf(worst.path, origins) : [],
      halfCycle: worst && worst.from !== worst.to,
      at: plan?.at,
    };
  });
  const idle = planned
    .filter(({ net }) => !measured.some(({ name }) => name === nameOf(net)))
    .map(({ net, mhz, at }) => ({ name: net, targetMhz: mhz, met: true, path: [], at }));
  const atPins = paths.filter(({ from, to }) => !netOf(from) || !netOf(to));
  const pinPath = slowest(atPins, delayOf);
  const crossings = paths
    .filter((path) => !atPins.includes(path) && netOf(path.from) !== netOf(path.to))
    .map((path) => ({ from: nameOf(netOf(path.from)!), to: nameOf(netOf(path.to)!), ns: delayOf(path) }));
  return { clocks: [...measured, ...idle], pinPath: pinPath ? stepsOf(pinPath.path, origins) : [], crossings };
}

function netOf(event: string): string | undefined {
  return /^(?:pos|neg)edge (.*)$/.exec(event)?.[1];
}

function delayOf({ path }: ReportedPath): number {
  return path.reduce((sum, { delay }) => sum + delay, 0);
}

function slowest(paths: readonly ReportedPath[], cost: (path: ReportedPath) => number): ReportedPath | undefined {
  return paths.filter(({ path }) => path.length > 0).sort((a, b) => cost(b) - cost(a))[0];
}
