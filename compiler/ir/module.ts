import { DesignError, errorAt } from '../source/diagnostic.js';
import { namesIn, readsOf, targetsOf } from './body.js';
import type { Annotation, Clocking, Design, Module, Process, Signal } from './design.js';
import type { Expr } from './expression.js';
import { NameSupply } from './names.js';
import { byKind, controlsIn, controlsOf, mapStatements, statementsOf } from './process.js';
import type { Program, Step } from './program.js';
import type { Statement } from './statement.js';
import { flatMapSteps, forEachStep, mapExprs, mapOwnExprs, ownExprs, rewriter } from './traverse.js';

export function byName<Item extends { readonly name: string }>(items: readonly Item[]): Map<string, Item> {
  const map = new Map<string, Item>();
  for (const item of items) map.set(item.name, item);
  return map;
}

export function topOf(design: Design): Module {
  return design.modules.find((module) => module.name === design.top)!;
}

export function portsOf(module: Module): Signal[] {
  return module.signals.filter(({ port }) => port);
}

/** The design with this module in place of its top, whose name it has. */
export function withTop(design: Design, top: Module): Design {
  return { ...design, modules: design.modules.map((module) => (module.name === design.top ? top : module)) };
}

/** The names of these modules, and of all that they instantiate. */
export function modulesUsedBy({ modules }: Design, roots: Iterable<string>): Set<string> {
  const used = new Set(roots);
  for (const module of modules.toReversed()) {
    if (used.has(module.name)) for (const instance of module.instances) used.add(instance.module);
  }
  return used;
}

/** The design without the modules that its top does not reach. */
export function withoutUnusedModules(design: Design): Design {
  const used = modulesUsedBy(design, [design.top]);
  return { ...design, modules: design.modules.filter((module) => used.has(module.name)) };
}

/** A black box whose behaviour is not stated by the module's own logic. */
export function isOpaque(module: Module): boolean {
  return module.external !== undefined && module.external.model !== 'logic';
}

/** Throws the reason why a black box's source could not be translated, if that is why it has no logic. */
export function refuseUntranslated({ external, at }: Module): void {
  if (!external?.failure) return;
  const { message, hint, at: place = at } = external.failure;
  throw new DesignError(
    errorAt(place, 'unsupported', `the black box \`${external.name}\` cannot run: ${message}`, { hint }),
  );
}

export function isKept(item: { readonly annotations?: readonly Annotation[] }): boolean {
  return item.annotations?.some(({ key, value }) => key === 'keep' && value === true) ?? false;
}

/** A wire that the compiler made, and that nothing outside the module can see. */
export function isTemporary(signal: Signal): boolean {
  return signal.kind === 'wire' && !signal.path && !signal.port && !signal.probe && !signal.annotations?.length;
}

/** Hands out names that clash with none in the module, its sequencers or `reserved`. */
export function freshNames(module: Module, reserved: Iterable<string> = []): NameSupply {
  const taken = [...reserved];
  const programs = (module.sequencers ?? []).map(({ program }) => variablesOf(program));
  for (const items of [module.signals, module.memories, module.instances, ...programs]) {
    for (const { name } of items) taken.push(name);
  }
  return new NameSupply(taken);
}

export function variablesOf(program: Program): Program['variables'] {
  return [program, ...program.procedures].flatMap(({ variables }) => variables);
}

export function mapProgramBodies(program: Program, replace: (body: readonly Step[]) => Step[]): Program {
  const procedures = program.procedures.map((procedure) => ({ ...procedure, body: replace(procedure.body) }));
  return { ...program, body: replace(program.body), procedures };
}

/** Every name that a program reads, writes or waits on. */
export function namesUsedBy(program: Program, names = new Set<string>()): Set<string> {
  for (const { body } of [program, ...program.procedures]) {
    readsOf(body, targetsOf(body, names));
    forEachStep<Step>(body, (step) => {
      if ((step.kind === 'pause' || step.kind === 'pulse') && step.clock) names.add(step.clock);
    });
  }
  return names;
}

/** Every signal, variable and memory that a program writes. */
export function namesWrittenBy(program: Program, names = new Set<string>()): Set<string> {
  for (const { body } of [program, ...program.procedures]) targetsOf(body, names);
  return names;
}

/** Every name that a module's sequencers use. */
export function namesUsedBySequencers(module: Module, names = new Set<string>()): Set<string> {
  for (const sequencer of module.sequencers ?? []) {
    const { program, start, stop, alive, overflow } = sequencer;
    namesUsedBy(program, names);
    namesIn([start ?? [], stop ?? []].flat(), names);
    for (const name of [alive, overflow, ...controlsOf(sequencer)]) names.add(name);
  }
  return names;
}

/** Visits the outermost expressions of a module's processes, instances and pin drivers. A plain assignment's value comes with its target. */
export function forEachModuleExpr(module: Module, visit: (expr: Expr, target?: string) => void): void {
  const visitStatement = (statement: Statement): void => {
    if (statement.kind === 'assign' && typeof statement.low === 'number') visit(statement.value, statement.target);
    else for (const expr of ownExprs(statement)) visit(expr);
  };
  for (const process of module.processes) forEachStep(statementsOf(process), visitStatement);
  for (const instance of module.instances) for (const { value } of instance.inputs) visit(value);
  for (const { enable, value } of module.pinDrivers ?? []) [enable, value].forEach((expr) => visit(expr));
}

/** The signals and memories that a module's processes, instances and pin drivers read, with clocks and resets. */
export function namesReadIn(module: Module): Set<string> {
  const roots: Expr[] = [];
  forEachModuleExpr(module, (expr) => roots.push(expr));
  return namesIn(roots, controlsIn(module));
}

/** Replaces the expressions that `forEachModuleExpr` visits. */
export function mapModuleExprs(module: Module, replace: (expr: Expr) => Expr): Module {
  const processes = module.processes.map((process) => mapStatements(process, (body) => mapExprs(body, replace)));
  return { ...mapConnections(module, replace), processes };
}

/** Replaces the expressions outside processes: those of instances and pin drivers. */
export function mapConnections(module: Module, replace: (expr: Expr) => Expr): Module {
  const instances = module.instances.map((instance) => ({
    ...instance,
    inputs: instance.inputs.map(({ port, value }) => ({ port, value: replace(value) })),
  }));
  if (!module.pinDrivers) return { ...module, instances };
  const pinDrivers = module.pinDrivers.map((driver) => ({
    ...driver,
    enable: replace(driver.enable),
    value: replace(driver.value),
  }));
  return { ...module, instances, pinDrivers };
}

function renameControls<Item extends Clocking>(item: Item, rename: (name: string) => string): Item {
  const renamed = { ...item, clock: rename(item.clock) };
  return item.reset ? { ...renamed, reset: { ...item.reset, signal: rename(item.reset.signal) } } : renamed;
}

/** Renames every use of a signal or memory, outside sequencers. The declarations stay as they are. */
export function renameUses(module: Module, rename: (name: string) => string): Module {
  const inExpr = rewriter((expr) => {
    if (expr.op === 'ref') return rename(expr.name) === expr.name ? expr : { ...expr, name: rename(expr.name) };
    return expr.op === 'read' ? { ...expr, memory: rename(expr.memory) } : expr;
  });
  const inBody = (body: readonly Statement[]): Statement[] =>
    flatMapSteps(body, (original) => {
      const statement = mapOwnExprs(original, inExpr);
      if (statement.kind === 'assign') return { ...statement, target: rename(statement.target) };
      return statement.kind === 'write' ? { ...statement, memory: rename(statement.memory) } : statement;
    });
  const inClause = <Item extends { signal: string }>(item: Item): Item => ({ ...item, signal: rename(item.signal) });
  const { instances, pinDrivers } = mapConnections(module, inExpr);
  return {
    ...module,
    processes: module.processes.map((process) =>
      byKind<Process>(mapStatements(process, inBody), {
        combinational: (each) => each,
        clocked: (each) => renameControls(each, rename),
        latch: (each) => each,
      }),
    ),
    instances: instances.map((instance) => ({ ...instance, outputs: instance.outputs.map(inClause) })),
    pinDrivers: pinDrivers?.map((driver) => ({ ...driver, pin: rename(driver.pin) })),
    contracts: module.contracts?.map((contract) => ({
      ...contract,
      results: contract.results.map(rename),
      requires: contract.requires.map(inClause),
      ensures: contract.ensures.map(inClause),
      active: rename(contract.active),
    })),
  };
}
