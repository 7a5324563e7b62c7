import { filterActions } from '../ir/body.js';
import { portDependenciesOf } from '../ir/dependencies.js';
import type { Design, Instance, Module } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import {
  byName,
  forEachModuleExpr,
  isKept,
  namesReadIn,
  namesUsedBySequencers,
  topOf,
  variablesOf,
  withoutUnusedModules,
} from '../ir/module.js';
import { PANEL_PARTS } from '../ir/panel-parts.js';
import { isClocked } from '../ir/process.js';
import type { Step } from '../ir/program.js';
import { REGISTER_MAP } from '../ir/register-map.js';
import { forEachExpr, forEachStep, ownExprs, someStep } from '../ir/traverse.js';
import { getOrAdd } from '../source/maps.js';
import { tidyConditionals } from './conditionals.js';
import type { PassContext } from './pass-context.js';
import { mergeCopies } from './copies.js';
import { removeDeadLogic } from './dead.js';
import { inlineTemporaries } from './inline.js';
import { groupProcesses } from './processes.js';
import { Simplifier } from './simplify.js';

/**
 * Removes from a low design what only tests, waveforms and proofs need: contracts, obligations, probes, logic that reaches no port,
 * print or check, and the implicit ports and the enums that this leaves unused.
 */
export function prune(design: Design): Design {
  const probed = probedNames(design);
  const inputs = new Map<string, Set<string>>();
  const pruned = new Map<string, Module>();
  const moduleOf = (name: string): Module => pruned.get(name)!;
  const essential = new Set<string>();
  const modules = design.modules.map((original) => {
    const reached = probed.get(original.name) ?? new Set();
    const keepsInstance = (instance: Instance): boolean =>
      essential.has(instance.module) || isKept(instance) || reached.has(instance.name);
    const instances = original.instances.map((instance) => ({
      ...instance,
      inputs: instance.inputs.filter(({ port }) => inputs.get(instance.module)!.has(port)),
    }));
    const whole = withoutContracts({ ...withoutOwnAnnotations(original), instances });
    const names = [...whole.signals, ...whole.memories]
      .filter((item) => isKept(item) || ('port' in item && item.port && (!item.implicit || whole.external)))
      .map(({ name }) => name);
    const roots = { names: namesUsedBySequencers(whole, new Set([...names, ...reached])), keepsInstance };
    const live = removeDeadLogic(whole, roots);
    const module = withoutUnusedEnums(original.contracts?.length ? withoutContractWires(live, moduleOf) : live);
    pruned.set(module.name, module);

    inputs.set(module.name, new Set(module.signals.filter(({ port }) => port).map(({ name }) => name)));
    if (hasEffects(module) || module.instances.some(keepsInstance)) essential.add(module.name);
    return module;
  });
  return withoutUnusedModules({ ...design, modules });
}

/** Those that hdlc keeps for itself would otherwise become attributes. */
function withoutOwnAnnotations(module: Module): Module {
  const annotations = module.annotations?.filter(({ key }) => key !== REGISTER_MAP && key !== PANEL_PARTS);
  if (annotations?.length === module.annotations?.length) return module;
  return { ...module, annotations: annotations?.length ? annotations : undefined };
}

function withoutContracts({ contracts, ...module }: Module): Module {
  const isDropped = (step: Step): boolean => step.kind === 'check' && !!(step.fromContract || step.obligation);
  const processes = module.processes.map((process) =>
    isClocked(process) && (contracts?.length || someStep(process.body, isDropped))
      ? { ...process, body: filterActions(process.body, (action) => !isDropped(action)) }
      : process,
  );
  return { ...module, processes };
}

/** The wires that stood between a contract's arguments and its results are ordinary temporaries now. */
function withoutContractWires(module: Module, moduleOf: PassContext['moduleOf']): Module {
  const pinned = namesUsedBySequencers(module);
  const context = {
    moduleOf,
    portsOf: portDependenciesOf(moduleOf),
    pinned,
    overridden: pinned,
    simplifier: new Simplifier(true),
  };
  const passes = [inlineTemporaries, mergeCopies, groupProcesses, tidyConditionals];
  return passes.reduce((current, pass) => pass(current, context), module);
}

/** Whether an instance of this module matters even when nothing reads its outputs. */
function hasEffects(module: Module): boolean {
  const speaks = module.processes.some(({ body }) =>
    someStep(body, ({ kind }) => kind === 'print' || kind === 'check'),
  );
  return speaks || module.external !== undefined || [module, ...module.signals, ...module.memories].some(isKept);
}

/** For each module, the names on the way to a probe that the top's own logic reads. */
function probedNames(design: Design): Map<string, Set<string>> {
  const top = topOf(design);
  const probed = new Map<string, Set<string>>();
  const probes = [...top.signals, ...top.memories].filter(({ probe }) => probe);
  if (probes.length === 0) return probed;

  const reads = namesReadIn(top);
  const modules = byName(design.modules);
  for (const { name, probe } of probes) {
    let module: Module | undefined = top;
    for (const step of reads.has(name) ? probe! : []) {
      if (!module) break;
      getOrAdd(probed, module.name, () => new Set()).add(step);
      module = modules.get(module.instances.find((instance) => instance.name === step)?.module ?? '');
    }
  }
  return probed;
}

function withoutUnusedEnums(module: Module): Module {
  if (module.enums.length === 0) return module;
  const used = new Set<string | undefined>();
  const programs = (module.sequencers ?? []).map(({ program }) => program);
  for (const { type } of [...module.signals, ...programs.flatMap(variablesOf)])
    if (type?.kind === 'enum') used.add(type.name);

  const seen = new Set<Expr>();
  const noteLabels = (root: Expr): void =>
    forEachExpr(root, (expr) => expr.op === 'const' && used.add(expr.label?.enum), seen);
  const notePatterns = (step: Step): void => {
    if (step.kind === 'case') for (const arm of step.arms) for (const { label } of arm.patterns) used.add(label?.enum);
  };
  forEachModuleExpr(module, noteLabels);
  for (const { body } of module.processes) forEachStep(body, notePatterns);
  for (const { start, stop } of module.sequencers ?? []) [start ?? [], stop ?? []].flat().forEach(noteLabels);
  for (const { body } of programs.flatMap((program) => [program, ...program.procedures])) {
    forEachStep(body, (step) => {
      notePatterns(step);
      ownExprs(step).forEach(noteLabels);
    });
  }
  return { ...module, enums: module.enums.filter(({ name }) => used.has(name)) };
}
