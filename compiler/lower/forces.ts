// Gives a test its own copy of each module in which it forces a signal. There the signal's drivers get a new name, and
// the signal becomes a choice between them and new inputs, which reach it from the top. It runs before every pass, so
// none can have looked through the signal, and the engines see only plain logic.
import { assign } from '../ir/body.js';
import { binary, mux, ref, unary } from '../ir/build.js';
import type { Instance, Module, Sequencer, Signal } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import { byName, freshNames, mapProgramBodies, namesWrittenBy, topOf, variablesOf } from '../ir/module.js';
import { NameSupply } from '../ir/names.js';
import { combinationalBody, mapStatements, withCombinationalBody } from '../ir/process.js';
import type { Force, Program, Step, Test } from '../ir/program.js';
import type { Assign } from '../ir/statement.js';
import { flatMapSteps, mapOwnExprs, rewriter } from '../ir/traverse.js';
import { appendTo, getOrAdd } from '../source/maps.js';

/** A signal at some depth that is forced, or else a register that the test writes through this probe. */
interface Reach {
  readonly path: readonly string[];
  readonly force?: Force;
  readonly probe?: string;
}

interface Copy {
  readonly module: Module;
  /** The names that the drivers of the forced signals have now. */
  readonly drivers: ReadonlyMap<string, string>;
  /** The input that carries each of the top's masks and values. */
  readonly inputs: ReadonlyMap<string, Signal>;
}

/** Raw form in, raw form out. `taken` are the names that the copies must not have. */
export function withForces({ forces = [], ...test }: Test, taken: Iterable<string>): Test {
  const { design, program } = test;
  const top = topOf(design);
  const written = namesWrittenBy(program);
  const reaches: Reach[] = [
    ...forces.flatMap((force) => force.paths.map((path) => ({ path, force }))),
    ...top.signals.flatMap(({ name, probe }) => (probe && written.has(name) ? { path: probe, probe: name } : [])),
  ];
  const copier = new Copier(test, taken);
  const { module, drivers } = copier.copy(top, reaches);
  const signals = module.signals.map((signal) => {
    const register = copier.registers.get(signal.name);
    return register ? { ...signal, probe: signal.probe!.with(-1, register) } : signal;
  });
  const modules = [...design.modules.filter((each) => each !== top), ...copier.copies, { ...module, signals }];
  return { ...test, design: { ...design, modules }, program: mapSteps(program, (step) => retargeted(step, drivers)) };
}

class Copier {
  /** Each comes after those that it instantiates. */
  readonly copies: Module[] = [];
  /** The register that each probe writes. */
  readonly registers = new Map<string, string>();
  private readonly originals: ReadonlyMap<string, Module>;
  private readonly topSignals: ReadonlyMap<string, Signal>;
  private readonly moduleNames: NameSupply;

  constructor(
    private readonly test: Test,
    taken: Iterable<string>,
  ) {
    this.originals = byName(test.design.modules);
    this.topSignals = byName(topOf(test.design).signals);
    this.moduleNames = new NameSupply(taken);
  }

  copy(original: Module, reaches: readonly Reach[]): Copy {
    const isTop = original.name === this.test.design.top;
    const names = freshNames(original, isTop ? variablesOf(this.test.program).map(({ name }) => name) : []);
    const inputs = new Map<string, Signal>();
    const control = (name: string): Expr => {
      const { width } = this.topSignals.get(name)!;
      if (isTop) return ref({ name, width });
      return ref(
        getOrAdd(inputs, name, (): Signal => ({ name: names.claim(name), width, kind: 'wire', port: 'input' })),
      );
    };
    const here: Reach[] = [];
    const below = new Map<string, Reach[]>();
    for (const reach of reaches) {
      const [first, ...path] = reach.path;
      if (path.length > 0) appendTo(below, first, { ...reach, path });
      else here.push(reach);
    }
    const instances = original.instances.map((instance) =>
      below.has(instance.name) ? this.copyInstance(instance, below.get(instance.name)!, control) : instance,
    );
    const declared = byName(original.signals);
    const drivers = new Map<string, string>();
    const choices = new Map<string, Expr>();
    for (const { path, force } of here) {
      if (!force) continue;
      const [name] = path;
      const driver = getOrAdd(drivers, name, () => names.claim(`${name}_unforced`));
      const unforced = choices.get(name) ?? ref({ name: driver, width: declared.get(name)!.width });
      choices.set(name, forced(unforced, control(force.mask), control(force.value)));
    }
    for (const { path, probe } of here) if (probe) this.registers.set(probe, drivers.get(path[0]) ?? path[0]);
    const reached = new Set(here.map(({ path }) => path[0]));
    const signals = original.signals.flatMap((signal) => {
      if (drivers.has(signal.name)) return split(signal, drivers.get(signal.name)!);
      return reached.has(signal.name) ? withPath(signal) : signal;
    });
    const module = withDrivers({ ...original, signals: [...signals, ...inputs.values()], instances }, drivers, choices);
    return { module, drivers, inputs };
  }

  private copyInstance(instance: Instance, reaches: readonly Reach[], control: (name: string) => Expr): Instance {
    const { module, drivers, inputs } = this.copy(this.originals.get(instance.module)!, reaches);
    const name = this.moduleNames.claim(`${module.name}_in_${this.test.design.top}`);
    this.copies.push({ ...module, name });
    const own = instance.inputs.map(({ port, value }) => ({ port: drivers.get(port) ?? port, value }));
    const added = [...inputs].map(([source, port]) => ({ port: port.name, value: control(source) }));
    return { ...instance, module: name, inputs: [...own, ...added] };
  }
}

/** A whole signal passes through no gate, which would turn `z` into `x`. */
function forced(unforced: Expr, mask: Expr, value: Expr): Expr {
  if (mask.width === 1) return mux(mask, value, unforced);
  const mixed = binary('or', binary('and', value, mask), binary('and', unforced, unary('not', mask)));
  return mux(unary('orr', mask), mux(unary('andr', mask), value, mixed), unforced);
}

/** The passes rename only what has no path. */
function withPath(signal: Signal): Signal {
  return signal.path || signal.kind !== 'register' ? signal : { ...signal, path: [signal.name] };
}

/** What its readers see, and what its drivers drive. */
function split(signal: Signal, driver: string): Signal[] {
  const { width, kind, type, port, init, initUnknown, implicit, at } = signal;
  const isInput = port === 'input';
  return [
    {
      ...signal,
      kind: 'wire',
      port: isInput ? undefined : port,
      init: undefined,
      initUnknown: undefined,
      implicit: undefined,
    },
    withPath({ name: driver, width, kind, type, port: isInput ? port : undefined, init, initUnknown, implicit, at }),
  ];
}

function withDrivers(module: Module, drivers: ReadonlyMap<string, string>, choices: ReadonlyMap<string, Expr>): Module {
  if (drivers.size === 0) return module;
  const rename = (name: string): string => drivers.get(name) ?? name;
  const signals = byName(module.signals);
  // A sequencer reads its own writes to a register in the same cycle, so it must make the choice itself.
  const choose = rewriter((expr) =>
    expr.op === 'ref' && drivers.has(expr.name) && signals.get(rename(expr.name))!.kind === 'register'
      ? choices.get(expr.name)!
      : expr,
  );
  const inSequencer = (sequencer: Sequencer): Sequencer => ({
    ...sequencer,
    alive: rename(sequencer.alive),
    overflow: rename(sequencer.overflow),
    program: mapSteps(sequencer.program, (step) => retargeted(mapOwnExprs(step, choose), drivers)),
  });
  const renamed: Module = {
    ...module,
    processes: module.processes.map((process) =>
      mapStatements(process, (body) => flatMapSteps(body, (step) => retargeted(step, drivers))),
    ),
    instances: module.instances.map((instance) => ({
      ...instance,
      outputs: instance.outputs.map(({ port, signal }) => ({ port, signal: rename(signal) })),
    })),
    sequencers: module.sequencers?.map(inSequencer),
  };
  const added = [...choices].map(([name, choice]) => assign(name, choice, signals.get(name)!.at));
  return withCombinationalBody(renamed, [...combinationalBody(renamed), ...added]);
}

function retargeted<Item extends Step>(step: Item, drivers: ReadonlyMap<string, string>): Item {
  if (step.kind === 'pulse') return { ...step, assign: retargeted<Assign>(step.assign, drivers) };
  return step.kind === 'assign' && drivers.has(step.target) ? { ...step, target: drivers.get(step.target)! } : step;
}

function mapSteps(program: Program, replace: (step: Step) => Step): Program {
  return mapProgramBodies(program, (body) => flatMapSteps(body, replace));
}
