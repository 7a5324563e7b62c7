// Every rewrite of a design, by name and in order. `pipeline.ts` runs the first three groups, and `--dump-ir=NAME`
// shows the IR after any pass.
import type { Design, Module } from './ir/design.js';
import { tidyConditionals } from './lower/conditionals.js';
import type { PassContext } from './lower/pass-context.js';
import { mergeCopies } from './lower/copies.js';
import { removeDeadTemporaries } from './lower/dead.js';
import { inlineTemporaries } from './lower/inline.js';
import { breakFalseLoops } from './lower/loops.js';
import type { Untangled } from './lower/loops.js';
import { nameAnonymousSignals } from './lower/name-signals.js';
import { narrowTemporaries } from './lower/narrow.js';
import { followInlining } from './lower/probes.js';
import { groupProcesses } from './lower/processes.js';
import { lowerProgram } from './lower/programs.js';
import { expressTemporaries, retargetConditionals } from './lower/retarget.js';
import { lowerSequencers } from './lower/sequencers/index.js';
import { nameSharedExpressions } from './lower/share.js';
import { dropOverwrittenAssignments, simplifyModule } from './lower/statements.js';
import { ungateConnections } from './lower/ungated.js';
import { zeroUnknowns } from './lower/unknowns.js';

/** What the passes over one module share. */
export interface Lowering extends PassContext {
  readonly optimise: boolean;
  readonly mayHaveLoops: boolean;
  /** The modules that are already low, which include all those below this one. */
  readonly lowered: ReadonlyMap<string, Untangled>;
  /** Left by `loops` for `probes`. */
  inlined: Untangled['inlined'];
}

type ModulePass = (module: Module, lowering: Lowering) => Module;

interface OutputPass {
  /** The pass whose result it takes, if that is not the low form. Each output runs only the passes that it needs. */
  readonly after?: string;
  readonly run: (design: Design) => Promise<Design>;
}

// prettier-ignore
export const PASSES = {
  beforeChecks: {
    sequencers: lowerSequencers,
    ungated: ungateConnections,
    overwritten: dropOverwrittenAssignments,
  },
  onPrograms: {
    programs: lowerProgram,
  },
  onModules: {
    loops: untangle,
    share: nameSharedExpressions,
    unknowns: zeroUnknowns,
    simplify: optional(simplifyModule),
    narrow: optional(narrowTemporaries),
    inline: optional(inlineTemporaries),
    retarget: optional(retargetConditionals),
    express: optional(expressTemporaries),
    'narrow-2': optional(narrowTemporaries),
    'inline-2': optional(inlineTemporaries),
    'overwritten-2': optional(dropOverwrittenAssignments),
    copies: optional(mergeCopies),
    dead: optional(removeDeadTemporaries),
    names: optional(nameAnonymousSignals),
    processes: groupProcesses,
    conditionals: optional(tidyConditionals),
    probes: redirectProbes,
  } satisfies Record<string, ModulePass>,
  // Each is loaded when it is first used.
  forOutputs: {
    prune: { run: async (design) => (await import('./lower/prune.js')).prune(design) },
    pins: { after: 'prune', run: async (design) => (await import('./lower/pins.js')).resolvePins(design) },
    boxes: { after: 'prune', run: async (design) => (await import('./backends/hdl/boxes.js')).withoutModels(design) },
    drivers: { after: 'boxes', run: async (design) => (await import('./backends/hdl/pins.js')).withSingleDrivers(design, false) },
    latches: { after: 'boxes', run: async (design) => mapModules(design, (await import('./backends/hdl/latches.js')).withLatchCells) },
    lanes: { after: 'boxes', run: async (design) => mapModules(design, (await import('./backends/vhdl/lanes.js')).withEvenLanes) },
    'write-ports': { after: 'lanes', run: async (design) => mapModules(design, (await import('./backends/vhdl/write-ports.js')).withWritePorts) },
  } as Record<string, OutputPass>,
};

/** `raw` stands for the IR before any pass. */
export const PASS_NAMES: readonly string[] = ['raw', ...Object.values(PASSES).flatMap(Object.keys)];

/** A low design after an output's pass, and after those that come before that one. */
export async function runOutputPass(name: string, design: Design): Promise<Design> {
  const { after, run } = PASSES.forOutputs[name];
  return run(after ? await runOutputPass(after, design) : design);
}

/** Keeps each module of a design as it stood after one pass of the pipeline. */
export class PassWatcher {
  private readonly modules = new Map<string, Module>();

  constructor(private readonly watched: string) {}

  readonly onPass = (pass: string, module: Module): void => {
    // Not every module meets every pass.
    if (PASS_NAMES.indexOf(pass) <= PASS_NAMES.indexOf(this.watched)) this.modules.set(module.name, module);
  };

  /** A design that fails its checks gets no further than them. */
  result(raw: Design, wasLowered: boolean): Design | undefined {
    const isReached = wasLowered || this.watched === 'raw' || this.watched in PASSES.beforeChecks;
    return isReached ? mapModules(raw, (module) => this.modules.get(module.name) ?? module) : undefined;
  }
}

/** The low form does not need it. */
function optional(pass: ModulePass): ModulePass {
  return (module, lowering) => (lowering.optimise ? pass(module, lowering) : module);
}

function untangle(original: Module, lowering: Lowering): Module {
  if (!lowering.mayHaveLoops) return original;
  const { module, inlined } = breakFalseLoops(original, lowering);
  lowering.inlined = inlined;
  return module;
}

function redirectProbes(module: Module, { lowered, inlined, overridden }: Lowering): Module {
  const hasProbes = module.signals.some(({ probe }) => probe) || module.memories.some(({ probe }) => probe);
  return hasProbes
    ? followInlining(module, new Map(lowered).set(module.name, { module, inlined }), overridden)
    : module;
}

function mapModules(design: Design, change: (module: Module) => Module): Design {
  return { ...design, modules: design.modules.map((module) => change(module)) };
}
