// `--board`: synthesis, place and route, and packing, for an iCE40.
import type { BoardPlan } from '../../compiler/backends/board/index.js';
import { topOf } from '../../compiler/ir/module.js';
import { DesignError, errorAt, warningAt } from '../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import type { Tool } from '../tools/tool.js';
import { memoriesOf } from './memories.js';
import type { MemoryUse } from './memories.js';
import { instancesOf } from './netlist.js';
import type { Cell, Net } from './netlist.js';
import { failureOf } from './steps.js';
import type { Step, StepResult } from './steps.js';
import { NETLIST, REGISTER, synthesise } from './synthesis.js';
import type { Synthesis, SynthesisJob } from './synthesis.js';
import { resourcesIn, timingOf } from './timing.js';
import type { Resource, Timing } from './timing.js';

export interface BoardJob extends SynthesisJob {
  readonly plan: BoardPlan;
  readonly nextpnr: Tool;
  readonly icepack: Tool;
  /** Of the placer. */
  readonly seed: number;
}

export interface BoardBuild extends Timing {
  readonly bitstream: Buffer;
  readonly resources: readonly Resource[];
  readonly memories: readonly MemoryUse[];
  readonly notes: readonly string[];
}

const PINS = 'pins.pcf';
const ROUTED = 'routed.asc';
const REPORT = 'report.json';
export const PACKED = 'packed.bin';

const DSPS = 'nextpnr takes a DSP to have registers on both sides, and does not time what is inside it';
const LATCHES = 'it may also start at either level. Use a `reg`, and an enable in place of a gated clock';

export async function buildBitstream(job: BoardJob): Promise<BoardBuild> {
  const { plan, steps } = job;
  const synthesis = await synthesise(job, 'board');
  const memories = memoriesOf(synthesis, job.design, 'ice40');
  const latches = latchesOf(synthesis);
  const route = routeStep(job, synthesis, latches.length > 0);
  const routed = await steps.run(route);
  const resources = resourcesIn(routed.log);
  if (routed.failure) throw fitError(job, resources, memories) ?? toolError(route, routed);
  const pack: Step = {
    name: 'icepack',
    tool: job.icepack,
    args: [ROUTED, PACKED],
    files: { [ROUTED]: routed.outputs[ROUTED].toString() },
    outputs: [PACKED],
  };
  const packed = await steps.run(pack);
  if (packed.failure) throw toolError(pack, packed);
  const dsps = Object.values(synthesis.netlist.get(synthesis.top)!.cells).filter(({ type }) => type === 'SB_MAC16');
  const notes = [...synthesis.notes, ...(dsps.length > 0 ? [DSPS] : [])];
  const timing = timingOf(routed.outputs[REPORT], synthesis, plan);
  const warnings = [...untimed(synthesis, latches, dsps), ...timing.warnings, ...unstarted(synthesis, memories)];
  return { ...timing, bitstream: packed.outputs[PACKED], resources, memories, notes, warnings };
}

function latchesOf({ elaborated, top }: Synthesis): Net[] {
  return [...instancesOf(elaborated, top)].flatMap(({ module: { cells, netnames } }) => {
    const held = new Set(
      Object.values(cells).flatMap((cell) => (/^\$a?dlatch/.test(cell.type) ? cell.connections.Q : [])),
    );
    return Object.values(netnames).filter((net) => net.attributes[REGISTER] && net.bits.some((bit) => held.has(bit)));
  });
}

/** A clock may seem to meet its target though these are too slow for it. */
function untimed({ map }: Synthesis, latches: readonly Net[], dsps: readonly Cell[]): Diagnostic[] {
  const warn = (cell: Cell | Net, what: string, hint: string): Diagnostic =>
    warningAt(map.placeOf(cell), 'unchecked', `nextpnr times no path through ${what}`, { hint });
  const unclocked = dsps.filter(({ connections }) => typeof connections.CLK?.[0] !== 'number');
  return [
    ...latches.map((cell) => warn(cell, 'a latch, which an iCE40 makes from a loop of logic', LATCHES)),
    ...unclocked.map((cell) =>
      warn(
        cell,
        'a DSP that has no register',
        'put the operands and the product straight into registers with no reset',
      ),
    ),
  ];
}

function unstarted({ netlist, top }: Synthesis, memories: readonly MemoryUse[]): Diagnostic[] {
  const cells = Object.entries(netlist.get(top)!.cells).filter(([, { type }]) => type === 'SB_SPRAM256KA');
  const hint = 'write each word before it is read, as `--test --four-state` checks, and add `# allow: zero-start`';
  return memories
    .filter(({ name }) => cells.some(([cell]) => cell.startsWith(`${name}.`)))
    .map(({ name, at }) =>
      warningAt(at, 'zero-start', `\`${name}\` became single-port RAM, which does not start at zero`, { hint }),
    );
}

function routeStep({ plan, nextpnr, seed }: BoardJob, { outputs }: Synthesis, hasLatches: boolean): Step {
  const { device, package: housing, mhz } = plan.board;
  const args = [
    [`--${device}`, '--package', housing, '--freq', `${mhz}`, '--seed', `${seed}`],
    ['--json', NETLIST, '--pcf', PINS, '--asc', ROUTED, '--report', REPORT],
    // The report says whether timing is met, and is not written after a failure.
    ['--timing-allow-fail'],
    hasLatches ? ['--ignore-loops'] : [],
  ];
  return {
    name: 'nextpnr',
    tool: nextpnr,
    args: args.flat(),
    files: { [NETLIST]: outputs[NETLIST].toString(), [PINS]: plan.pcf },
    outputs: [ROUTED, REPORT],
    phase: /^Info: (Packing|Running .* placer|Routing)\b/gm,
  };
}

function toolError(step: Step, result: StepResult): DesignError {
  const message = failureOf(step, result);
  const advice = /PLL .* couldn't be placed/.test(message)
    ? "if the clock's pin is the PLL's own, write `Pll(..., pad: true)`; "
    : '';
  return new DesignError(errorAt(undefined, 'synthesis', message, { hint: `${advice}the log is ${result.logPath}` }));
}

function fitError(
  { plan: { board, design } }: BoardJob,
  resources: readonly Resource[],
  memories: readonly MemoryUse[],
): DesignError | undefined {
  const short = resources.filter(({ used, available }) => used > available);
  if (short.length === 0) return undefined;
  const needs = short.map(({ name, used, available }) => `${used} ${name}, and the chip has ${available}`);
  const related = memories.flatMap(({ name, became, reason, at }) =>
    at && became === 'flip-flops' ? [{ span: at, text: `\`${name}\` became flip-flops: ${reason}` }] : [],
  );
  const message = `the design does not fit the ${board.device} of \`${board.name}\`: it needs ${needs.join('; ')}`;
  const hint = 'add `--synth` to see what each module takes';
  return new DesignError(errorAt(topOf(design).at, 'synthesis', message, { hint, related }));
}
