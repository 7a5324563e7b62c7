import { namesIn } from '../../../ir/body.js';
import type { Instance, Signal } from '../../../ir/design.js';
import type { Statement } from '../../../ir/statement.js';
import type { Segment, ProgramBuilder } from '../builder.js';
import { limbCount } from '../program.js';
import { patchesOf } from '../values/actions.js';
import { applyPatches, eachLimb, loadLimbs } from '../values/bits.js';
import { decideLimbs } from '../values/decisions.js';
import { Expressions, placeMemory } from '../values/expressions.js';
import type { NameResolver, PlacedMemory } from '../values/expressions.js';
import type { Graph } from '../values/graph.js';
import type { Cell, Limbs } from '../values/value.js';
import { limbsOf } from '../words.js';
import type { ModuleIndex } from './modules.js';
import { SharedInstance } from './shared-instance.js';
import type { SharedModule } from './shared-instance.js';

/** What the frames of one unit have in common. */
export interface InliningContext {
  readonly graph: Graph;
  readonly builder: ProgramBuilder;
  readonly layout: Segment;
  readonly based: boolean;
  indexOf(module: string): ModuleIndex;
  /** The shared code that the instance at this path runs, if it does not get a copy. */
  sharedCode(module: string, path: readonly string[]): SharedModule | undefined;
}

type SignalRequest = readonly [frame: InlinedInstance, name: string];

/** An instance whose logic is copied into its unit's graph. It gives each signal's value on demand. */
export class InlinedInstance implements NameResolver {
  readonly expressions: Expressions;
  readonly children = new Map<string, InlinedInstance | SharedInstance>();
  /** The registers, and the inputs of a unit's outermost frame. */
  readonly cells = new Map<string, Cell>();
  readonly memories = new Map<string, PlacedMemory>();
  private readonly values = new Map<string, Limbs>();
  private readonly begun = new Set<string>();

  constructor(
    private readonly context: InliningContext,
    readonly index: ModuleIndex,
    readonly path: readonly string[] = [],
    private readonly outside?: { readonly frame: InlinedInstance; readonly instance: Instance },
  ) {
    const { graph, builder, layout, based } = context;
    const { module } = index;
    this.expressions = new Expressions(graph, builder, this);
    for (const { name, kind, port, width, init, probe } of module.signals) {
      if (probe || (kind !== 'register' && (outside || port !== 'input'))) continue;
      const first = init ? limbsOf(init, limbCount(width)) : undefined;
      this.cells.set(name, { address: layout.allocate(limbCount(width), first), based });
    }
    for (const instance of module.instances) {
      const inner = [...path, instance.name];
      const shared = context.sharedCode(instance.module, inner);
      const child = shared
        ? new SharedInstance(shared, context, this.expressions, (port) => index.connection(instance, port))
        : new InlinedInstance(context, context.indexOf(instance.module), inner, { frame: this, instance });
      this.children.set(instance.name, child);
    }
    for (const memory of module.memories) {
      const placed = memory.probe
        ? this.below(memory.probe).memory(memory.probe.at(-1)!)
        : placeMemory(layout, memory, based, index.contents.get(memory));
      this.memories.set(memory.name, placed);
    }
  }

  /** A probe leads to a register's. */
  cell(name: string): Cell | undefined {
    const probe = this.index.signals.get(name)?.probe;
    return probe ? this.below(probe).cells.get(probe.at(-1)!) : this.cells.get(name);
  }

  memory(name: string): PlacedMemory {
    return this.memories.get(name)!;
  }

  /** Works through what the signal depends on with a stack of its own, because chains of wires may be very long. */
  read(name: string): Limbs {
    const known = this.values.get(name);
    if (known) return known;
    const stack: { need: SignalRequest; expanded: boolean }[] = [{ need: [this, name], expanded: false }];
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const [frame, wanted] = top.need;
      if (frame.values.has(wanted)) stack.pop();
      else if (top.expanded) frame.values.set(wanted, frame.compute(frame.index.signals.get(wanted)!));
      else {
        if (frame.begun.has(wanted)) throw new Error(`the wire ${wanted} of ${frame.index.module.name} is in a loop`);
        frame.begun.add(wanted);
        top.expanded = true;
        for (const need of frame.needsOf(frame.index.signals.get(wanted)!).reverse())
          stack.push({ need, expanded: false });
      }
    }
    return this.values.get(name)!;
  }

  /** A signal's value, if anything has read it. */
  known(name: string): Limbs | undefined {
    return this.values.get(name);
  }

  /** What a latch will hold after this round. */
  latched(name: string): Limbs {
    return this.drive(this.index.latches.get(name)!, this.index.signals.get(name)!.width, this.read(name));
  }

  /** The frame that holds what a probe names. */
  private below(probe: readonly string[]): InlinedInstance {
    return probe
      .slice(0, -1)
      .reduce((frame: InlinedInstance, name) => frame.children.get(name) as InlinedInstance, this);
  }

  private signalsAmong(names: Iterable<string>): SignalRequest[] {
    return [...names].filter((name) => this.index.signals.has(name)).map((name) => [this, name]);
  }

  private needsOf({ name, port, probe }: Signal): SignalRequest[] {
    if (this.cells.has(name)) return [];
    if (probe) return [[this.below(probe), probe.at(-1)!]];
    if (port === 'input') {
      const { frame, instance } = this.outside!;
      return frame.signalsAmong(namesIn([frame.index.connection(instance, name)]));
    }
    const driver = this.index.drivers.get(name);
    if (driver?.kind !== 'instance') return this.signalsAmong(driver?.reads ?? []);
    const child = this.children.get(driver.instance)!;
    if (child instanceof InlinedInstance) return [[child, driver.port]];
    return this.signalsAmong(namesIn(child.inputsFor(driver.port)));
  }

  private compute({ name, port, probe, width }: Signal): Limbs {
    const { graph } = this.context;
    const cell = this.cells.get(name);
    if (cell) return loadLimbs(graph, cell, width);
    if (probe) return this.below(probe).read(probe.at(-1)!);
    if (port === 'input') {
      const { frame, instance } = this.outside!;
      return frame.expressions.limbs(frame.index.connection(instance, name));
    }
    const driver = this.index.drivers.get(name);
    if (driver?.kind === 'instance') return this.children.get(driver.instance)!.read(driver.port);
    return this.drive(
      driver?.body ?? [],
      width,
      eachLimb(width, () => graph.zero),
    );
  }

  /** A signal's value after some statements that assign only it. */
  private drive(body: readonly Statement[], width: number, before: Limbs): Limbs {
    const { expressions } = this;
    let limbs = [...before];
    for (const statement of body) {
      if (statement.kind === 'assign') applyPatches(expressions.graph, limbs, patchesOf(expressions, statement, width));
      else if (statement.kind === 'if' || statement.kind === 'case') {
        const bodies = [...statement.arms.map((arm) => arm.body), statement.otherwise];
        const results = bodies.map((inner) => this.drive(inner, width, limbs));
        limbs = [...decideLimbs(expressions, statement, results)];
      }
    }
    return limbs;
  }
}
