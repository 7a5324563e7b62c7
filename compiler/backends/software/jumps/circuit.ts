// A design as equations: each signal, and what each register takes at an edge, as one expression of the state.
import { partitionBody, readsOf, targetOf } from '../../../ir/body.js';
import { concat, constant, FALSE, matchTest, readMemory, TRUE } from '../../../ir/build.js';
import type { Complete, SampledProcess } from '../../../ir/coverage.js';
import type { Clocking, Module } from '../../../ir/design.js';
import type { Expr, Ref } from '../../../ir/expression.js';
import { flattenDesign } from '../../../ir/flatten.js';
import type { FlatDesign } from '../../../ir/flatten.js';
import { findComponents } from '../../../ir/graph.js';
import { byName } from '../../../ir/module.js';
import { foldConstants } from '../../../ir/operate.js';
import { clockedProcesses, combinationalBody, latchBody } from '../../../ir/process.js';
import type { Action, Assign, Case, If, Statement } from '../../../ir/statement.js';
import { rewriter } from '../../../ir/traverse.js';
import { isMerging } from '../../../lower/four-state/merging-write.js';
import { getOrAdd } from '../../../source/maps.js';
import type { InstanceLayout } from '../program.js';
import { at } from '../words.js';
import type { Places } from './places.js';
import { any, bits, mux, not, op, resize } from './terms.js';

/** What one edge does, to registers or to a thread's variables. */
export interface Transition {
  readonly next: Map<Ref, Expr>;
  /** Each is 1 unless the edge does something more, such as printing. */
  readonly quiet: Expr[];
}

export interface Domain extends Transition, Pick<Clocking, 'edge'> {
  readonly clock: Expr;
}

export class Circuit {
  readonly domains: Domain[] = [];
  /** What acts with no edge: asynchronous resets, and what each latch would take. */
  readonly levels: Expr[] = [];
  /** The signals that a trace reports. */
  readonly shown = new Set<Expr>();
  private readonly flat: FlatDesign;
  private readonly signals = new Map<string, Expr>();
  private readonly inline = substitution((name) => this.signal(name));

  constructor(top: InstanceLayout, places: Places, complete?: Complete) {
    const instances = [{ layout: top, path: new Array<string>() }];
    for (const { layout, path } of instances)
      for (const child of layout.children) instances.push({ layout: child, path: [...path, child.name] });
    const modules = [...new Set(instances.map(({ layout }) => layout.module))].reverse();
    this.flat = flattenDesign({ top: top.module.name, modules: modules.map((each) => stillCounting(each, complete)) });

    for (const { layout, path } of instances) {
      const flatName = (name: string): string => this.flat.locate([...path, name])!;
      for (const { name, kind, port, width, probe } of layout.module.signals) {
        if (probe || (kind !== 'register' && (layout !== top || port !== 'input'))) continue;
        this.signals.set(flatName(name), places.at(at(layout.registers.get(name)!), width));
      }
      for (const memory of layout.module.memories) {
        places.addMemory({ ...memory, name: flatName(memory.name) }, layout.memories.get(memory.name)!);
      }
    }
    this.addWires();
    this.addProcesses();
    for (const { layout, path } of instances)
      for (const name of layout.signals.keys()) this.shown.add(this.signal(this.flat.locate([...path, name])!));
  }

  signal(name: string): Expr {
    return this.signals.get(name)!;
  }

  /** What a memory of the top is called here. */
  memory(name: string): string {
    return this.flat.locate([name])!;
  }

  private addWires(): void {
    const bodies = partitionBody(combinationalBody(this.flat.module), targetOf);
    const wires = this.flat.module.signals.filter(({ name }) => !this.signals.has(name));
    const numbers = new Map(wires.map(({ name }, index) => [name, index]));
    const edges = wires.map(({ name }) =>
      [...readsOf(bodies.get(name) ?? [])].flatMap((read) => numbers.get(read) ?? []),
    );
    for (const index of findComponents(edges).order) {
      const { name, width } = wires[index];
      let value: Expr = constant(width, 0);
      this.run(bodies.get(name) ?? [], TRUE, (action, guard) => {
        if (action.kind === 'assign') value = mux(guard, assigned(value, action, this.inline), value);
      });
      this.signals.set(name, value);
    }
  }

  private addProcesses(): void {
    const { module } = this.flat;
    const memories = byName(module.memories);
    const perform = ({ next, quiet }: Transition, action: Action, guard: Expr, inReset: Expr = FALSE): void => {
      if (action.kind === 'assign') {
        const register = this.signal(action.target) as Ref;
        const before = next.get(register) ?? register;
        next.set(register, mux(guard, assigned(before, action, this.inline), before));
      } else if (action.kind === 'write') {
        const word = readMemory(memories.get(action.memory)!, this.inline(action.address));
        const isSame = op('eq', bits(word, action.low, action.value.width), this.inline(action.value));
        quiet.push(op('or', not(guard), isMerging(action) ? FALSE : isSame));
      } else if (action.kind === 'print') quiet.push(any([inReset, not(guard)]));
      else if (action.check !== 'cover') quiet.push(any([inReset, not(guard), this.inline(action.condition)]));
    };

    const byClock = { rise: new Map<Expr, Domain>(), fall: new Map<Expr, Domain>() };
    for (const { clock, edge, reset, onReset, body } of clockedProcesses(module)) {
      const domain = getOrAdd(byClock[edge], this.signal(clock), (level) => ({
        clock: level,
        edge,
        next: new Map(),
        quiet: [],
      }));
      const level = reset ? this.signal(reset.signal) : FALSE;
      const inReset = reset?.active === 'low' ? not(level) : level;
      if (reset?.async) this.levels.push(inReset);
      this.run(body, TRUE, (action, guard) => perform(domain, action, guard, inReset));
      for (const action of onReset) perform(domain, action, inReset);
    }
    this.domains.push(...byClock.rise.values(), ...byClock.fall.values());

    const latches: Transition = { next: new Map(), quiet: [] };
    this.run(latchBody(module), TRUE, (action, guard) => perform(latches, action, guard));
    for (const value of latches.next.values()) this.levels.push(value);
  }

  /** Each action comes with the whole of its condition, so an `if` on a fast tick is no obstacle while one inside is false. */
  private run(body: readonly Statement[], guard: Expr, act: (action: Action, guard: Expr) => void): void {
    for (const statement of body) {
      if (statement.kind !== 'if' && statement.kind !== 'case') act(statement, guard);
      else for (const arm of guardedArms(statement, guard, this.inline)) this.run(arm.body, arm.guard, act);
    }
  }
}

/** A function that puts expressions in place of names. */
export function substitution(signal: (name: string) => Expr, memory?: (name: string) => string): (expr: Expr) => Expr {
  return rewriter((expr) => {
    if (expr.op === 'ref') return signal(expr.name);
    if (expr.op === 'read' && memory) return { ...expr, memory: memory(expr.memory) };
    return expr.op === 'slice' ? bits(expr.args[0], expr.low, expr.width) : foldConstants(expr);
  });
}

/** Each arm, and then `otherwise`, with the condition under which it runs. */
export function guardedArms<Item>(
  statement: If<Item> | Case<Item>,
  guard: Expr,
  inline: (expr: Expr) => Expr,
): { body: readonly Item[]; guard: Expr }[] {
  const conditions =
    statement.kind === 'if'
      ? statement.arms.map(({ condition }) => inline(condition))
      : statement.arms.map(({ patterns }) => any(patterns.map((each) => matchTest(inline(statement.subject), each))));
  let rest = guard;
  const arms = conditions.map((condition, index) => {
    const own = op('and', rest, condition);
    rest = op('and', rest, not(condition));
    return { body: statement.arms[index].body, guard: own };
  });
  return [...arms, { body: statement.otherwise, guard: rest }];
}

/** A value after an assignment to some of its bits. */
export function assigned(before: Expr, action: Assign, inline: (expr: Expr) => Expr): Expr {
  const [value, { width }] = [inline(action.value), before];
  const last = width - value.width;
  if (typeof action.low === 'number') {
    const { low } = action;
    const above = low < last ? [bits(before, low + value.width, last - low)] : [];
    return concat([...above, value, ...(low > 0 ? [bits(before, 0, low)] : [])]);
  }
  if (last < 0) return before;
  const low = inline(action.low);
  const [ones, moved] = [constant(value.width, -1), value].map((part) => op('shl', resize(part, width), low));
  const lands = op('ule', resize(low, Math.max(32, low.width)), last);
  return mux(lands, op('or', op('and', before, not(ones)), moved), before);
}

/** A module as `tick` runs it, once coverage has stopped counting some points. */
function stillCounting(module: Module, complete?: Complete): Module {
  if (!complete) return module;
  const processes = module.processes.map((process) => {
    const { without } = process as SampledProcess;
    return without ? { ...process, body: without(complete) } : process;
  });
  return { ...module, processes };
}
