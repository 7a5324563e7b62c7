// Lets the still parts of a big design *sleep*. The design is cut into parts (`parts.ts`), joined by wires whose changes
// wake them (`wires.ts`, `network.ts`). Now and then a *trial* (`trial.ts`) takes one round of edges slowly, and puts to sleep each
// part that it left as it was: with the same state and inputs, the next edge would do the same nothing. While too little
// sleeps to pay for the wires, the plain `tick` runs, and trials grow rare.
import type { SampledProcess } from '../../../ir/coverage.js';
import type { Design } from '../../../ir/design.js';
import { clockedProcesses } from '../../../ir/process.js';
import type { ProgramBuilder } from '../builder.js';
import type { Dump } from '../dump/index.js';
import type { Hardware } from '../hardware/hardware.js';
import { moduleSizes } from '../hardware/sharing.js';
import type { Sleep } from '../program.js';
import { isHosted } from '../values/hosted.js';
import { apply, call, increase, when } from '../words.js';
import { Network } from './network.js';
import { divide, registersOf } from './parts.js';
import { trialRoutine } from './trial.js';
import { skipSleepers } from './showing.js';

/** In a design with fewer operations or parts, counting down to the next trial would be felt. */
const MIN_SIZE = 1500;
const MIN_PARTS = 3;
/** A part with more of the design than this is most likely its busy core. */
const MAX_LIKELY_SHARE = 0.6;

/** Sleep costs a test nothing until it is added. */
export interface OptionalSleep extends Pick<Sleep, 'parts'> {
  /** Whether to add it to a program that must be built before anything is known of its run. */
  readonly isLikely: boolean;
  /** Call it after tuning. */
  add(): void;
}

/**
 * Gives nothing for a small design, or one that counts coverage, whose counters would keep most parts awake. Nor for one
 * with a model in JavaScript or C, which could tell that a wire asks it for an output that nothing needs yet.
 */
export function sleepOf(
  design: Design,
  hardware: Hardware,
  builder: ProgramBuilder,
  dump?: Dump,
): OptionalSleep | undefined {
  const { sleep } = builder.speedups;
  const processes: readonly SampledProcess[] = design.modules.flatMap(clockedProcesses);
  if (!sleep || processes.some(({ without }) => without)) return undefined;
  if (design.modules.some(({ memories }) => memories.some(isHosted))) return undefined;
  const isEager = sleep === 'eagerly';
  const sizes = moduleSizes(design);
  const total = sizes.get(design.top)!;
  if (total < MIN_SIZE && !isEager) return undefined;
  const parts = divide(hardware.unit.root, sizes, isEager);
  if (parts.length < MIN_PARTS && !isEager) return undefined;
  let isAdded = false;
  return {
    parts: () => parts.map(({ members, size }) => ({ registers: registersOf(members), share: size / total })),
    isLikely: isEager || parts.every(({ size }) => size <= MAX_LIKELY_SHARE * total),
    add() {
      if (isAdded) return;
      isAdded = true;
      const network = new Network(hardware.unit, parts);
      addSleep(hardware.tick, builder, network, isEager);
      if (dump && builder.speedups.skipSleepers) skipSleepers(builder, hardware, network, dump);
    },
  };
}

function addSleep(tick: string, builder: ProgramBuilder, network: Network, isEager: boolean): void {
  const [dozing, countdown] = [builder.dozing, builder.variable()];
  const trial = trialRoutine(builder, network, { dozing, countdown }, isEager);
  const doze = builder.routine('doze', [call(network.sense), call(network.act)]);
  builder.wrap(tick, (plain) => [
    increase(countdown, -1),
    when(apply('lt', countdown, 0), [call(trial)], [when(dozing, [call(doze)], [call(plain)])]),
  ]);
}
