import { CrossingCheck } from './check/crossings.js';
import { checkLatchLoops } from './check/latch-loops.js';
import { checkLoops, checkProbeLoops } from './check/loops.js';
import { checkDrivers } from './check/undriven.js';
import { portDependenciesOf, signalsInLoops } from './ir/dependencies.js';
import type { Design, Module } from './ir/design.js';
import {
  namesUsedBy,
  namesUsedBySequencers,
  namesWrittenBy,
  topOf,
  variablesOf,
  withoutUnusedModules,
  withTop,
} from './ir/module.js';
import type { Program, Proof, Test } from './ir/program.js';
import { withForces } from './lower/forces.js';
import type { Untangled } from './lower/loops.js';
import { withoutHostCalls } from './lower/programs.js';
import { Simplifier } from './lower/simplify.js';
import { withMadeClocks } from './lower/test-clocks.js';
import { refuseUngatedInSoftware } from './lower/ungated.js';
import { PASSES } from './passes.js';
import type { Lowering } from './passes.js';
import { DesignError } from './source/diagnostic.js';
import type { Diagnostic } from './source/diagnostic.js';
import { getOrAdd } from './source/maps.js';

export interface PipelineOptions {
  /** `false` runs only the passes that the low form needs. */
  readonly optimise: boolean;
  /** Keeps `x`, `z` and `dont_care` bits, and does nothing that would hide one. */
  readonly keepUnknowns: boolean;
  /** The top of a `design` keeps its sequencers as programs. */
  readonly software?: boolean;
  /** Sees each module after each pass. */
  readonly onPass?: (pass: string, module: Module) => void;
}

export interface Problem {
  /** The module in which the fault was found. */
  readonly module: string;
  readonly diagnostic: Diagnostic;
}

interface Checked {
  /** Still raw, but with no sequencer and no overwritten connection. */
  readonly module: Module;
  readonly isValid: boolean;
  readonly hasFalseLoops: boolean;
}

/** Checks raw designs and takes them to the low form. The work on a module is done once, however many designs use it. */
export class Pipeline {
  readonly problems: Problem[] = [];
  private readonly checked = new Map<string, Checked>();
  private readonly lowered = new Map<string, Untangled>();
  private readonly reported = new Set<string>();
  private readonly moduleOf = (name: string): Module => this.checked.get(name)!.module;
  private readonly hierarchy = { moduleOf: this.moduleOf, portsOf: portDependenciesOf(this.moduleOf) };
  private readonly crossings = new CrossingCheck(this.moduleOf, false);
  private readonly hiddenCrossings = new CrossingCheck(this.moduleOf, true);
  private readonly simplifier: Simplifier;

  constructor(private readonly options: PipelineOptions) {
    this.simplifier = new Simplifier(options.keepUnknowns);
  }

  design(raw: Design): Design | undefined {
    const top = topOf(raw);
    if (!this.options.software || !top.sequencers?.length) return this.run(raw, () => this.lowerShared(raw.top));
    // The hardware copy that is checked here must not stand in for the real module in a test.
    const separate = new Pipeline(this.options);
    const design = separate.softwareDesign(raw, top);
    for (const { module, diagnostic } of separate.problems) this.report(module, [diagnostic]);
    return design;
  }

  test(original: Test): Test | undefined {
    if (!this.passesChecks(original.design)) return undefined;
    const raw = original.reachesInside ? this.forced(original) : original;
    const program = this.lowerProgram(raw.program, topOf(raw.design));
    const design = this.harness(raw.design, [program]);
    return design && this.attempt(design.top, () => withMadeClocks({ ...raw, design, program }));
  }

  proof(raw: Proof): Proof | undefined {
    const design = this.passesChecks(raw.design) ? this.harness(raw.design, []) : undefined;
    return design && { ...raw, design };
  }

  private softwareDesign(raw: Design, top: Module): Design | undefined {
    const withPrograms = (change: (program: Program) => Program): Module => ({
      ...top,
      sequencers: top.sequencers!.map((sequencer) => ({ ...sequencer, program: change(sequencer.program) })),
    });
    return this.run(withTop(raw, withPrograms(withoutHostCalls)), () => {
      refuseUngatedInSoftware(raw, top);
      const { ungated, overwritten } = PASSES.beforeChecks;
      const kept = overwritten(ungated(withPrograms((program) => this.lowerProgram(program, top))));
      this.options.onPass?.('programs', kept);
      return this.lower(
        kept,
        true,
        namesUsedBySequencers(kept),
        kept.sequencers!.map(({ program }) => program),
      );
    });
  }

  /** The checks are for the design as it was written. A forced clock would seem to cross them. */
  private forced(original: Test): Test {
    const test = withForces(original, this.checked.keys());
    for (const raw of test.design.modules.filter((module) => !original.design.modules.includes(module))) {
      const module = this.apply(PASSES.beforeChecks, raw, undefined);
      const hasFalseLoops = signalsInLoops(module, this.hierarchy.portsOf).size > 0;
      this.checked.set(module.name, { module, isValid: true, hasFalseLoops });
    }
    return { ...test, design: withoutUnusedModules(test.design) };
  }

  private harness(raw: Design, programs: readonly Program[]): Design | undefined {
    return this.lowerAll(raw, () => {
      const { module, hasFalseLoops } = this.checked.get(raw.top)!;
      // A harness keeps its clock and reset, used or not.
      const signals = module.signals.map(({ implicit, ...signal }) => signal);
      return this.lower({ ...module, signals }, hasFalseLoops, new Set(), programs);
    });
  }

  private run(raw: Design, lowerTop: () => Untangled): Design | undefined {
    return this.passesChecks(raw) ? this.lowerAll(raw, lowerTop) : undefined;
  }

  private passesChecks(raw: Design): boolean {
    const results = raw.modules.map((module) => this.checked.get(module.name) ?? this.check(module));
    const isValid = results.every((result) => result.isValid);
    const checked = { top: raw.top, modules: results.map(({ module }) => module) };
    const errors = [...this.crossings.check(raw.top), ...(isValid ? checkProbeLoops(checked, this.hierarchy) : [])];
    this.report(raw.top, errors);
    if (!isValid || errors.length > 0) return false;
    this.report(raw.top, this.hiddenCrossings.check(raw.top));
    return true;
  }

  private lowerAll(raw: Design, lowerTop: () => Untangled): Design | undefined {
    return this.attempt(raw.top, () => {
      const modules = raw.modules.map(({ name }) => (name === raw.top ? lowerTop() : this.lowerShared(name)).module);
      return withoutUnusedModules({ top: raw.top, modules });
    });
  }

  private attempt<Result>(module: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      this.report(module, [error.diagnostic]);
      return undefined;
    }
  }

  private check(raw: Module): Checked {
    const hardware = this.attempt(raw.name, () => this.apply(PASSES.beforeChecks, raw, undefined));
    const module = hardware ?? PASSES.beforeChecks.overwritten(raw);
    const suspects = signalsInLoops(module, this.hierarchy.portsOf);
    const errors = hardware
      ? [...checkDrivers(module, this.moduleOf), ...checkLoops(module, suspects, this.hierarchy)]
      : [];
    this.report(module.name, [...errors, ...checkLatchLoops(module, this.hierarchy.portsOf)]);
    const checked = {
      module,
      isValid: hardware !== undefined && errors.length === 0,
      hasFalseLoops: suspects.size > 0,
    };
    this.checked.set(module.name, checked);
    return checked;
  }

  private lowerShared(name: string): Untangled {
    const { module, hasFalseLoops } = this.checked.get(name)!;
    return getOrAdd(this.lowered, name, () => this.lower(module, hasFalseLoops, new Set(), []));
  }

  /** `programs` go on running beside the module, so what they use must survive, as must `pinned`. */
  private lower(module: Module, mayHaveLoops: boolean, pinned: Set<string>, programs: readonly Program[]): Untangled {
    const overridden = new Set<string>();
    for (const program of programs) {
      namesUsedBy(program, pinned);
      for (const { name } of variablesOf(program)) pinned.add(name);
      namesWrittenBy(program, overridden);
    }
    const { simplifier, lowered, options } = this;
    const context = { ...this.hierarchy, pinned, overridden, simplifier };
    const lowering: Lowering = { ...context, optimise: options.optimise, mayHaveLoops, lowered, inlined: new Map() };
    return { module: this.apply(PASSES.onModules, module, lowering), inlined: lowering.inlined };
  }

  private apply<Context>(
    passes: Record<string, (module: Module, context: Context) => Module>,
    original: Module,
    context: Context,
  ): Module {
    let module = original;
    for (const [name, pass] of Object.entries(passes)) {
      module = pass(module, context);
      this.options.onPass?.(name, module);
    }
    return module;
  }

  private lowerProgram(raw: Program, module: Module): Program {
    return PASSES.onPrograms.programs(raw, module, this.simplifier, this.options.optimise);
  }

  /** A fault in the source is told once, even when several modules are built from that source. */
  private report(module: string, diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) {
      const { code, span, message } = diagnostic;
      const key = span ? `${code} ${span.file} ${span.start}` : `${module} ${message}`;
      if (!this.reported.has(key)) this.problems.push({ module, diagnostic });
      this.reported.add(key);
    }
  }
}
