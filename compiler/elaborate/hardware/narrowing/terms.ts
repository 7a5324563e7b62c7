/** Expressions with their names and temporaries written out, and each signal tied to the moment at which it was read. */

import { isKnown, matchTest, union } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import { getOrAdd, remember } from '../../../source/maps.js';
import type { ModuleBuilder } from '../builder.js';
import type { Decision } from '../guards.js';
import { instancePortOf } from '../nets.js';
import type { Definition, Net, WireNet } from '../nets.js';
import type { Site } from '../site.js';
import { lastValueOf } from '../wire-values.js';
import { History } from './history.js';
import type { Arm, Moment } from './history.js';
import { toBits } from './ranges.js';
import type { Ranges } from './ranges.js';

export interface Term {
  /** Terms with one key have one value. */
  readonly key: number;
  /** A choice gives the argument of its first condition that holds, or else its last. Nothing is known of a signal. */
  readonly op: Exclude<Expr['op'], 'ref' | 'read' | 'mux'> | 'choice' | 'signal';
  readonly width: number;
  readonly args: readonly Term[];
  readonly conditions: readonly Term[];
  /** A constant's value, or a slice's lowest bit. */
  readonly value: bigint;
  /** What its declaration says that it holds. */
  readonly declared?: Ranges;
  readonly source: Expr;
}

/** A condition, and whether it holds. */
export type Fact = readonly [Term, boolean];

/** When an expression is read. Behind a module's wire, a sequencer sees registers as they were before the edge. */
interface View {
  readonly moment?: Moment;
  readonly isSettled?: boolean;
}

/** Names are written out only so far, which bounds the recursion. */
const MAX_DEPTH = 200;

function conditionsOf(decision: Decision, count = decision.arms.length): Expr[] {
  if (decision.kind === 'if') return decision.arms.slice(0, count).map(({ condition }) => condition);
  return decision.arms.slice(0, count).map(({ patterns }) => {
    const tests = patterns.map((pattern) => matchTest(decision.subject, pattern));
    return union(tests, 1);
  });
}

/** Any other net, such as a `delay`'s, may hold a zero that its type leaves out. */
function isDeclared(net: Net): boolean {
  if (net.kind === 'variable') return !!net.naming && !net.definition;
  return !!instancePortOf(net) || (!!net.naming && net.naming.root.rank <= 1);
}

export class Terms {
  /** The declared wires that were written out. */
  readonly followed = new Set<WireNet>();
  readonly history?: History;
  /** Those that were read, and start at a zero that their `Interval` leaves out. */
  readonly unsetRegisters: Net[] = [];
  /** For each signal that a program has read, a name for each value that it may have had. */
  readonly versions = new Map<Net, Set<string>>();
  private readonly builder: ModuleBuilder;
  private readonly keys = new Map<string, number>();
  private readonly made = new Map<string, Map<Expr, Term>>();
  private depth = 0;

  /** `follows` picks the declared wires that are taken to keep their last connection. */
  constructor(
    private readonly site: Site,
    private readonly follows: (wire: WireNet) => boolean = () => false,
  ) {
    this.builder = site.module();
    this.history = site.program && new History(site.program, this.builder, (steps) => site.budget.work(steps / 64));
  }

  of(expr: Expr, view: View = { moment: this.history?.now }): Term {
    const made = getOrAdd(this.made, `${view.moment?.id} ${view.isSettled}`, () => new Map<Expr, Term>());
    const known = made.get(expr);
    if (known) return known;
    this.site.budget.work(1 / 4);
    this.depth++;
    const term = this.convert(expr, view);
    this.depth--;
    return remember(made, expr, term);
  }

  /** The conditions before an arm are false, and its own is true. */
  factsOf({ decision, arm, moment }: Arm & View): Fact[] {
    return conditionsOf(decision, arm + 1).map((condition, index) => [this.of(condition, { moment }), index === arm]);
  }

  private convert(expr: Expr, view: View): Term {
    const parts = (): Term[] => ('args' in expr ? expr.args.map((argument) => this.of(argument, view)) : []);
    if (expr.op === 'const')
      return isKnown(expr) ? this.make(expr, 'const', [], expr.value) : this.make(expr, 'signal', [], this.fresh());
    if (expr.op === 'mux') {
      const [condition, ...options] = parts();
      return this.make(expr, 'choice', options, 0n, [condition]);
    }
    if (expr.op !== 'ref' && expr.op !== 'read')
      return this.make(expr, expr.op, parts(), expr.op === 'slice' ? BigInt(expr.low) : 0n);
    const net = this.builder.net(expr.op === 'ref' ? expr.name : expr.memory);
    const written = this.depth < MAX_DEPTH ? this.writtenOut(expr, net, view) : undefined;
    return written ?? this.make(expr, 'signal', parts(), BigInt(this.keyOf(this.nameOf(net, view))));
  }

  private nameOf(net: Net, { moment, isSettled = false }: View): string {
    if (!moment) return net.id;
    const isState = net.kind === 'register' || net.kind === 'memory';
    const isBeforeEdge = isSettled && isState && (!net.writers || net.writers[0].who === this.site.program);
    const name = `${net.id} ${isBeforeEdge} ${this.history!.version(net, moment, isBeforeEdge)}`;
    getOrAdd(this.versions, net, () => new Set()).add(name);
    return name;
  }

  private writtenOut(source: Expr, net: Net, view: View): Term | undefined {
    const { program } = this.site;
    const temporary = program?.temporaries.get(net.id);
    const definition = temporary ? { values: [temporary.value] } : (net.definition ?? this.connectionOf(net));
    if (!definition) return undefined;
    const { decision, values } = definition;
    let views = values.map((): View => ({ ...view, isSettled: true }));
    let [decided] = views;
    if (net.kind === 'variable') {
      const times = this.history?.setAt.get(net.id);
      if (times?.length !== values.length) return undefined;
      views = times;
      decided = { moment: times[0].decided };
    } else if (net.kind !== 'wire' || program?.kind === 'test') return undefined;
    const options = values.map((value, arm) => this.of(value, views[arm]));
    if (!decision) return { ...options[0], source };
    const conditions = conditionsOf(decision);
    return this.make(
      source,
      'choice',
      options,
      0n,
      conditions.map((condition) => this.of(condition, decided)),
    );
  }

  private connectionOf(net: Net): Definition | undefined {
    const value = lastValueOf(net);
    if (!value) return undefined;
    // A `seq` block reads a wire that it has not driven through a copy.
    const original = value.op === 'ref' && this.builder.net(value.name);
    const wire = original && original.versions?.includes(net) ? original : net;
    if (wire.kind !== 'wire' || wire.instancePort || !isDeclared(wire) || !this.follows(wire)) return undefined;
    this.followed.add(wire);
    return { values: [value] };
  }

  private make(source: Expr, op: Term['op'], args: Term[], value: bigint, conditions: Term[] = []): Term {
    const { width } = source;
    const key = this.keyOf(
      `${op} ${width} ${value.toString(16)} ${[...conditions, ...args].map(({ key }) => key).join()}`,
    );
    return { key, op, width, args, conditions, value, declared: this.declaredFor(source), source };
  }

  private declaredFor(source: Expr): Ranges | undefined {
    const net = source.op === 'ref' ? this.builder.net(source.name) : undefined;
    const type = net?.type ?? this.builder.declaredRanges.get(source);
    if (type?.kind !== 'numberType' || type.form === 'word') return undefined;
    const { min, max } = type;
    const isUnset = net?.kind === 'register' && !net.resetValue && net.init === undefined;
    if (isUnset && !net.readOnly && (min > 0n || max < 0n)) this.unsetRegisters.push(net);
    const zero: Ranges = net && isDeclared(net) && !isUnset && !type.readsZero ? [] : [[0n, 0n]];
    return toBits([[min, max], ...zero], source.width);
  }

  private keyOf(text: string): number {
    return getOrAdd(this.keys, text, () => this.keys.size);
  }

  private fresh(): bigint {
    return BigInt(this.keyOf(`unknown ${this.keys.size}`));
  }
}
