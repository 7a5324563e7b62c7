/**
 * A hole is a bit that, on some path, gets no value: it floats, or keeps the one it has. Yosys shows that only as data,
 * a `z` or the signal itself, which this follows back through choices and copies to find when the bit is driven.
 */
import { constant } from '../../ir/build.js';
import type { Expr, Ref } from '../../ir/expression.js';
import type { Statement } from '../../ir/statement.js';
import { flatMapSteps, forEachStep } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import { choose, cut, join, ones, partsOf, unknown } from './bits.js';
import type { Netlist } from './netlist.js';

/** Both are as wide as the expression. Where `enable` is 0, `value` means nothing. */
export interface Driven {
  readonly enable: Expr;
  readonly value: Expr;
}

/** Gives nothing for an expression that is no hole itself. `position` is where its lowest bit lands in the target. */
type Leaf = (expr: Expr, position: number) => Driven | undefined;

export const MAY_FLOAT = 'it is a three-state net';

export class Holes {
  private readonly known = new Map<Expr | string, Map<number, Driven | undefined>>();

  private constructor(
    private readonly netlist: Netlist,
    private readonly leaf: Leaf,
    /** A held bit must come back to its own position, through temporaries. A `z` counts from anywhere. */
    private readonly kind: 'held' | 'floating',
  ) {}

  /** Where a wire is given its own value. */
  static held(netlist: Netlist, name: string): Holes {
    const leaf: Leaf = (expr, position) =>
      expr.op === 'ref' && expr.name === name && position === 0
        ? { enable: constant(expr.width, 0), value: unknown(expr.width) }
        : undefined;
    return new Holes(netlist, leaf, 'held');
  }

  static floating(netlist: Netlist): Holes {
    const leaf: Leaf = (expr) => {
      if (expr.op === 'const' && expr.floating) return { enable: constant(expr.width, ~expr.floating), value: expr };
      const enable = expr.op === 'ref' && netlist.enables.get(expr.name);
      return enable ? { enable, value: expr } : undefined;
    };
    return new Holes(netlist, leaf, 'floating');
  }

  /** Nothing if it has no hole. */
  split(expr: Expr, landing: number): Driven | undefined {
    const position = this.kind === 'held' ? landing : 0;
    const results = getOrAdd(this.known, expr.op === 'ref' ? expr.name : expr, () => new Map());
    if (!results.has(position)) {
      // A wire may feed its own other bits.
      results.set(position, undefined);
      results.set(position, this.leaf(expr, position) ?? this.inside(expr, position));
    }
    return results.get(position);
  }

  /** As `split`, for any expression. */
  whole(expr: Expr, position: number): Driven {
    return this.split(expr, position) ?? { enable: ones(expr.width), value: expr };
  }

  private inside(expr: Expr, position: number): Driven | undefined {
    if (expr.op === 'ref') return this.shadow(expr, position);
    if (expr.op === 'slice') {
      const inner = this.split(expr.args[0], position - expr.low);
      return (
        inner && { enable: cut(inner.enable, expr.low, expr.width), value: cut(inner.value, expr.low, expr.width) }
      );
    }
    if (expr.op === 'mux') {
      const [condition, ...arms] = expr.args;
      if (!arms.some((arm) => this.split(arm, position))) return undefined;
      const [a, b] = arms.map((arm) => this.whole(arm, position));
      return { enable: choose(condition, a.enable, b.enable), value: choose(condition, a.value, b.value) };
    }
    if (expr.op !== 'concat') return undefined;
    const parts = partsOf(expr);
    if (!parts.some((each) => this.split(each.part, position + each.position))) return undefined;
    const all = parts.map((each) => this.whole(each.part, position + each.position));
    return { enable: join(all.map(({ enable }) => enable)), value: join(all.map(({ value }) => value)) };
  }

  /** Two wires that are driven under the same conditions as this one. */
  private shadow(wire: Ref, position: number): Driven | undefined {
    const { netlist } = this;
    if (this.kind === 'held' && netlist.signals.get(wire.name)!.path) return undefined;
    const definition = netlist.definitionOf(wire.name);
    let hasHole = false;
    forEachStep(definition, (step) => {
      if (step.kind === 'assign' && this.split(step.value, position + (step.low as number))) hasHole = true;
    });
    if (!hasHole) return undefined;
    if (this.kind === 'floating') netlist.bypassed.set(wire.name, MAY_FLOAT);
    const [enable, value] = ['enable', 'value'].map((role) => netlist.declare(`${wire.name}_${role}`, wire.width));
    const shadowed = (step: Statement): Statement | Statement[] => {
      if (step.kind !== 'assign') return step;
      const driven = this.whole(step.value, position + (step.low as number));
      return [
        { ...step, target: enable.name, value: driven.enable },
        { ...step, target: value.name, value: driven.value },
      ];
    };
    netlist.add(flatMapSteps(definition, shadowed));
    return { enable, value };
  }
}
