/** Which `assume`s a proof may take for granted. One inside an instance speaks of its inputs, and so of whatever drives them. */
import { namesIn, partitionBody, readsOf, targetOf } from '../../ir/body.js';
import type { Cones } from '../../ir/cones.js';
import type { Design, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import type { FlatDesign } from '../../ir/flatten.js';
import { byName, topOf } from '../../ir/module.js';
import { clockedProcesses, combinationalBody } from '../../ir/process.js';
import type { Check, Statement } from '../../ir/statement.js';

/**
 * An assumption is `granted` if it restricts only what is free, and `claimed` if the parent alone decides it. Between
 * those it is `doubted`: the proof takes it for granted, and also asks whether it holds by itself.
 */
export type Standing = 'granted' | 'claimed' | 'doubted';

/**
 * What an assumption depends on. `passed` is something free that a module hands on. `unknown` is a `dont_care`, which
 * is free in a proof, though no hardware will keep to what is assumed of it.
 */
type Source = 'free' | 'passed' | 'unknown' | 'constant' | 'logic';

interface Owner {
  /** The flat names of the instance's inputs, apart from its clocks and its own reset. */
  readonly inputs: ReadonlySet<string>;
  readonly ports: ReadonlySet<string>;
  /** 0 for the block itself. */
  readonly depth: number;
  /** Its ports are gone, as lowering merged it into its parent. */
  readonly isInlined: boolean;
}

const WIRING: readonly Expr['op'][] = ['ref', 'const', 'slice', 'concat', 'zext', 'sext'];

/** `unknowns` are the wires that stand for `dont_care`s, in the modules of `design`. */
export function standingsOf(
  design: Design,
  flat: FlatDesign,
  cones: Cones,
  unknowns: ReadonlySet<Signal>,
): Map<Check, Standing> {
  const assuming = clockedProcesses(flat.module).flatMap(({ clock, body }) =>
    [...assumptionsIn(body)].map(([check, guarded]) => ({ clock, check, guarded })),
  );
  if (assuming.length === 0) return new Map();
  const owners = ownersByClock(design, flat);
  const tracer = new Tracer(flat.module, cones, flatNamesOf(unknowns, design, flat));
  return new Map(
    assuming.map(({ clock, check, guarded }) => [check, tracer.judge(check, guarded, owners.get(clock)!)]),
  );
}

/** Each assumption, with the conditions around it. */
function assumptionsIn(body: readonly Statement[]): Map<Check, Statement[]> {
  return partitionBody(body, (action) => (action.kind === 'check' && action.check === 'assume' ? action : undefined));
}

function forEachInstance(design: Design, visit: (module: Module, path: readonly string[]) => void): void {
  const modules = byName(design.modules);
  const descend = (module: Module, path: readonly string[]): void => {
    visit(module, path);
    for (const { name, module: child } of module.instances) descend(modules.get(child)!, [...path, name]);
  };
  descend(topOf(design), []);
}

function flatNamesOf(wanted: ReadonlySet<Signal>, design: Design, { locate }: FlatDesign): Set<string> {
  const names = new Set<string>();
  forEachInstance(design, ({ signals }, path) => {
    for (const signal of signals) if (wanted.has(signal)) names.add(locate([...path, signal.name])!);
  });
  return names;
}

/** A process belongs to the instance whose signal is its clock. */
function ownersByClock(design: Design, { locate }: FlatDesign): Map<string, Owner> {
  const owners = new Map<string, Owner>();
  forEachInstance(design, (module, path) => {
    const flatNames = (signals: readonly Signal[]): Set<string> =>
      new Set(signals.map(({ name }) => locate([...path, name])!));
    for (const process of clockedProcesses(module)) {
      if (assumptionsIn(process.body).size === 0) continue;
      const ports = module.signals.filter(({ port }) => port === 'input');
      const clock = module.signals.find(({ name }) => name === process.clock)!;
      const [root, ...rest] = clock.path ?? [];
      owners.set(locate([...path, clock.name])!, {
        inputs: flatNames(
          ports.filter(({ name, type, implicit }) => !implicit && name !== 'rst' && type?.kind !== 'clock'),
        ),
        ports: flatNames(ports),
        depth: path.length,
        isInlined: !clock.port && rest.at(-1) === 'clk' && !module.instances.some(({ name }) => name === root),
      });
    }
  });
  return owners;
}

class Tracer {
  private readonly drivers: ReadonlyMap<string, readonly Statement[]>;
  private readonly signals: ReadonlyMap<string, Signal>;

  constructor(
    flat: Module,
    private readonly cones: Cones,
    private readonly unknowns: ReadonlySet<string>,
  ) {
    this.drivers = partitionBody(combinationalBody(flat), targetOf);
    this.signals = byName(flat.signals);
  }

  /**
   * A claim goes by the inputs that the condition reads at once, if there are any. A grant also takes in the state and the
   * conditions around it: through those, too, an assumption can rule out runs of the parent's logic.
   */
  judge(check: Check, guarded: readonly Statement[], owner: Owner): Standing {
    if (check.granted) return 'granted';
    if (owner.isInlined) return 'doubted';
    if (owner.depth === 0) return 'granted';
    const near = this.sourcesIn(this.cones.of(namesIn([check.condition]), 'logic', owner.ports), owner);
    const isTied = near.size === 1 && near.has('constant');
    const all = this.sourcesIn(this.cones.of(readsOf(guarded), 'data', owner.ports), owner);
    if (hasOnly(near.size > 0 && !isTied ? near : all, 'logic', 'constant')) return 'claimed';
    return !isTied && hasOnly(all, 'free', 'constant') ? 'granted' : 'doubted';
  }

  private sourcesIn(cone: ReadonlySet<string>, owner: Owner): Set<Source> {
    const sources = new Set<Source>();
    for (const name of cone) {
      if (owner.inputs.has(name)) sources.add(this.sourceOf(name, owner));
      else if (this.unknowns.has(name)) sources.add('unknown');
      else if (this.isFree(name)) sources.add('free');
    }
    return sources;
  }

  private sourceOf(input: string, { depth }: Owner): Source {
    const behind = [...this.cones.of([input], 'logic')];
    if (behind.some((name) => this.signals.get(name)?.kind !== 'wire')) return 'logic';
    if (!behind.some((name) => this.isFree(name))) return 'constant';
    const isWired = (statement: Statement): boolean => statement.kind === 'assign' && isWiring(statement.value);
    if (!behind.every((name) => (this.drivers.get(name) ?? []).every(isWired))) return 'logic';
    return depth === 1 ? 'free' : 'passed';
  }

  private isFree(name: string): boolean {
    return this.signals.get(name)?.kind === 'wire' && !this.drivers.has(name);
  }
}

function hasOnly(sources: ReadonlySet<Source>, ...kinds: Source[]): boolean {
  return sources.size > 0 && [...sources].every((source) => kinds.includes(source));
}

function isWiring(expr: Expr): boolean {
  return WIRING.includes(expr.op) && (!('args' in expr) || expr.args.every(isWiring));
}
