import { mask } from '../../../ir/bits.js';
import type { Memory } from '../../../ir/design.js';
import type { Binary, Expr } from '../../../ir/expression.js';
import { remember } from '../../../source/maps.js';
import type { Segment, ProgramBuilder } from '../builder.js';
import { limbCount } from '../program.js';
import { limbsOf } from '../words.js';
import { add, divide, divideSigned, equals, isLess, multiply, negate, subtract } from './arithmetic.js';
import { constantLimbs, eachLimb, fit, isBelow, isNonZero, joinAll, loadLimbs, patchesAt } from './bits.js';
import { shiftLimbs, signExtend, sliceLimbs } from './bits.js';
import { Blends } from './blends.js';
import type { Graph } from './graph.js';
import { isHosted, readHosted } from './hosted.js';
import { binaryLong, computeLong, wherePaired } from './longs.js';
import { Parities } from './parities.js';
import { narrowProduct } from './products.js';
import type { Cell, Decision, Limbs, Value } from './value.js';

/** A memory of the design in the program's memory. One more element follows it, which stays zero. */
export interface PlacedMemory {
  readonly memory: Memory;
  readonly address: number;
  readonly based: boolean;
}

/** What the names in an expression stand for. */
export interface NameResolver {
  read(name: string): Limbs;
  memory(name: string): PlacedMemory;
}

const NO_WORDS: readonly number[] = [];

/** The first contents of a memory, as words. */
export function contentsOf({ init, width }: Memory): readonly number[] {
  return init?.flatMap((value) => limbsOf(value, limbCount(width))) ?? NO_WORDS;
}

export function placeMemory(
  layout: Segment,
  memory: Memory,
  based = false,
  contents = contentsOf(memory),
): PlacedMemory {
  return { memory, based, address: layout.allocate((memory.depth + 1) * limbCount(memory.width), contents) };
}

/** Turns the IR's expressions into values. The names must mean the same for as long as one of these is used. */
export class Expressions {
  private readonly done = new Map<Expr, Limbs>();
  private readonly parities = new Parities();
  private readonly blends: Blends;

  constructor(
    readonly graph: Graph,
    readonly builder: ProgramBuilder,
    readonly names: NameResolver,
  ) {
    this.blends = new Blends(graph);
  }

  limbs(expr: Expr): Limbs {
    if (expr.op === 'ref') return this.names.read(expr.name);
    if (expr.op === 'const') return constantLimbs(this.graph, expr.width, expr.value);
    const known = this.done.get(expr);
    if (known) return known;
    const limbs = remember(this.done, expr, this.compute(expr));
    if (expr.width === 1 && this.builder.speedups.blendChoices) this.blends.note(expr, limbs[0]);
    return limbs;
  }

  /** An expression of at most 32 bits. */
  value(expr: Expr): Value {
    return this.limbs(expr)[0];
  }

  /** The first word of the element at an address that is in range, or is the depth. */
  element(placed: PlacedMemory, address: Value): Cell {
    const index = this.graph.apply('mul', address, limbCount(placed.memory.width));
    return { address: placed.address, based: placed.based, index, region: placed };
  }

  /** The limbs of the chosen arm. */
  branch(decision: Decision, arms: readonly Limbs[]): Limbs {
    const branch = (words: readonly Limbs[]): Limbs =>
      (decision.cases ? undefined : this.blends.choose(decision.selector, words)) ?? this.graph.branch(decision, words);
    return this.builder.speedups.longWords && arms[0].length > 1 ? wherePaired(this.graph, arms, branch) : branch(arms);
  }

  private compute(expr: Exclude<Expr, { op: 'ref' | 'const' }>): Limbs {
    const { graph } = this;
    const { width } = expr;
    const args = expr.args.map((argument) => this.limbs(argument));
    const [first] = args;
    const long = this.builder.speedups.longWords ? computeLong(this, expr, args) : undefined;
    if (long) return long;
    switch (expr.op) {
      case 'slice':
        return sliceLimbs(graph, first, expr.low, width);
      case 'concat':
        return this.concatenate(expr.args, args, width);
      case 'zext':
        return fit(graph, first, width);
      case 'sext':
        return signExtend(graph, first, expr.args[0].width, width);
      case 'not':
        return eachLimb(width, (limb, ones) => graph.apply('xor', first[limb], ones));
      case 'neg':
        return fit(graph, negate(graph, first), width);
      case 'andr':
        return [equals(graph, first, constantLimbs(graph, expr.args[0].width, mask(expr.args[0].width)))];
      case 'orr':
        return [isNonZero(graph, first)];
      case 'xorr':
        return [this.parities.of(graph, first)];
      case 'mux':
        return this.branch({ selector: first[0] }, args.slice(1));
      case 'read': {
        const placed = this.names.memory(expr.memory);
        if (isHosted(placed.memory)) return readHosted(this, placed, first);
        const { depth } = placed.memory;
        const address = graph.select(isBelow(graph, first, depth), first[0], graph.constant(depth));
        return loadLimbs(graph, this.element(placed, address), width);
      }
      default:
        return this.binary(expr satisfies Binary, first, args[1]);
    }
  }

  private concatenate(parts: readonly Expr[], values: readonly Limbs[], width: number): Limbs {
    const { graph } = this;
    // For each limb, where each value goes in it. A value that is repeated takes one product.
    const pieces = eachLimb(width, () => new Map<Value, number>());
    const place = (limb: number, value: Value, shift: number): unknown =>
      pieces[limb].set(value, (pieces[limb].get(value) ?? 0) | (1 << shift));
    let low = width;
    parts.forEach((part, index) => {
      low -= part.width;
      if ((low & 31) + part.width <= 32) place(low >>> 5, values[index][0], low & 31);
      else for (const { limb, value } of patchesAt(graph, values[index], low, part.width)) place(limb, value, 0);
    });
    return pieces.map((limb) => {
      const fewer = this.builder.speedups.parityTables ? this.parities.tabulate(this, limb) : limb;
      const placed = [...fewer].map(([value, places]) => graph.apply('mul', value, places));
      return joinAll(graph, 'or', placed);
    });
  }

  private binary(expr: Binary, left: Limbs, right: Limbs): Limbs {
    const { graph, builder } = this;
    const { speedups } = builder;
    const { op } = expr;
    const { width } = expr.args[0];
    const long = speedups.longWords && width > 32 ? binaryLong(graph, expr, left, right) : undefined;
    if (long) return long;
    const narrow = op === 'mul' && speedups.narrowProducts ? narrowProduct(graph, expr.args, [left, right]) : undefined;
    if (narrow) return narrow;
    const signedWidth = op.startsWith('s') ? width : undefined;
    const less = (low: Limbs, high: Limbs): Value => isLess(graph, low, high, signedWidth, speedups.lazyComparisons);
    // prettier-ignore
    switch (op) {
      case 'add': return fit(graph, add(graph, left, right), width);
      case 'sub': return fit(graph, subtract(graph, left, right), width);
      case 'mul': return fit(graph, multiply(graph, builder, left, right), width);
      case 'udiv': case 'urem': return fit(graph, divide(graph, builder, op, left, right), width);
      case 'sdiv': case 'srem': return fit(graph, divideSigned(graph, builder, op, [left, right], width), width);
      case 'and': case 'or': case 'xor': return left.map((value, limb) => graph.apply(op, value, right[limb]));
      case 'shl': case 'lshr': case 'ashr': return shiftLimbs(graph, op, left, width, right);
      case 'eq': return [equals(graph, left, right)];
      case 'ne': return [graph.not(equals(graph, left, right))];
      case 'ult': case 'slt': return [less(left, right)];
      case 'ugt': case 'sgt': return [less(right, left)];
      case 'ule': case 'sle': return [graph.not(less(right, left))];
      case 'uge': case 'sge': return [graph.not(less(left, right))];
    }
  }
}
