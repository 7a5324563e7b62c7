/**
 * Nets, connections, conditions, instances and clock domains, gathered in a `ModuleBuilder`.
 *
 * Reading or driving a signal means something different under a condition, in a `seq` block and in a program, so the
 * functions here take the `Site`. A connection is recorded with the arms that are open around it, and `nest` later puts
 * the connections back into `if` and `case` statements.
 */

import type { Coverage } from '../../ir/coverage.js';
import type { Expr } from '../../ir/expression.js';
import { someExpr } from '../../ir/traverse.js';
import { DesignError } from '../../source/diagnostic.js';
import type { Span } from '../../source/span.js';
import type { Node } from '../../syntax/ast.js';
import type { Emitter } from '../numbers/emitter.js';
import type { ProgramBuilder } from '../programs/builder.js';
import type { Budget } from '../reporting/budget.js';
import { AlreadyReported, isStackOverflow, OUT_OF_STACK } from '../reporting/reporter.js';
import type { Reporter } from '../reporting/reporter.js';
import type { Exit, List, RecordValue, Value } from '../values/value.js';
import type { Container } from '../values/views.js';
import type { ModuleBuilder } from './builder.js';
import type { ChannelCall } from './calls.js';
import type { ContractDraft } from './contracts.js';
import type { Domain } from './domains.js';
import type { Guard } from './guards.js';
import type { Witness } from './messages.js';
import type { Net } from './nets.js';
import type { SeqBlock } from './seq.js';

/** What `Site.within` can change for a while. */
type Position = Pick<
  Site,
  | 'builder'
  | 'domain'
  | 'guard'
  | 'region'
  | 'program'
  | 'beside'
  | 'seq'
  | 'contract'
  | 'channelCall'
  | 'watched'
  | 'callee'
  | 'recovers'
  | 'forcing'
>;

// prettier-ignore
const NOWHERE: Omit<Position, 'watched'> = {
  builder: undefined, domain: undefined, guard: undefined, region: 0, program: undefined, seq: undefined,
  beside: undefined, contract: undefined, channelCall: undefined, callee: undefined, recovers: true, forcing: undefined,
};

/** Where in the design the next piece of hardware goes. */
export class Site implements Emitter {
  builder?: ModuleBuilder = undefined;
  domain?: Domain = undefined;
  /** The hardware conditions that are open, apart from those of a program. */
  guard?: Guard = undefined;
  /** How many hardware conditions, run-time loops and sequencers are open. */
  region = 0;
  program?: ProgramBuilder = undefined;
  /** The test beside whose program this hardware is being built. */
  beside?: ProgramBuilder = undefined;
  seq?: SeqBlock = undefined;
  contract?: ContractDraft = undefined;
  channelCall?: ChannelCall = undefined;
  /** The comparisons in the `expect` or `assert` being evaluated, which note their sides here. */
  watched?: Map<Node, Witness[]> = undefined;
  /** The `def` that is running, after which the wires for its choices are named. */
  callee?: string = undefined;
  /** Whether to go on to the next statement after an error. */
  recovers = true;
  /** What a connection does in place of driving its target. */
  forcing?: 'force' | 'release' = undefined;

  /** Grows whenever something happens that makes a dropped value worth computing. */
  effects = 0;
  /** Whether a `z` has been written anywhere; until then there is no need to look for one. */
  hasFloatingBits = false;
  instanceCount = 0;
  coverage?: Coverage = undefined;
  /** What to warn of if nothing reads it, by the place of its name: a generic module may need it only sometimes. */
  readonly shouldBeRead = new Map<Span, { readonly what: string; readonly nets: Net[]; hint?: string }>();

  constructor(
    readonly reporter: Reporter,
    readonly budget: Budget,
  ) {}

  get at(): Span {
    return this.reporter.at;
  }

  within<T>(changes: Partial<Position>, run: () => T): T {
    const saved: Record<string, unknown> = {};
    for (const key in changes) saved[key] = this[key as keyof Position];
    Object.assign(this, changes);
    try {
      return run();
    } finally {
      Object.assign(this, saved);
    }
  }

  /** Runs one arm of a hardware decision. It is `within` for the commonest case, and quicker. */
  under<T>(arm: Guard, run: () => T): T {
    const { guard, region } = this;
    this.guard = arm;
    this.region++;
    try {
      return run();
    } finally {
      this.guard = guard;
      this.region = region;
    }
  }

  /** Runs one pass of a compile-time loop, or one call of a block. See `LoopPasses`. */
  inPass<T>(loop: object, run: object, body: () => T): T {
    const { builder } = this;
    return builder && !builder.isHarness ? builder.passes.pass(loop, run, body) : body();
  }

  /** Runs the body of a file, module, type or test, which owes nothing to the place that asked for it. */
  apart<T>(position: Partial<Position>, run: () => T): T {
    const { at } = this;
    const result = this.within({ ...NOWHERE, ...position }, run);
    this.reporter.at = at;
    return result;
  }

  inFrame<T>(span: Span, text: string, run: () => T): T {
    if (this.reporter.frames.length >= this.budget.limits.recursion) {
      this.budget.exceed('recursion', `calls are nested more than ${this.budget.limits.recursion} deep`, span);
    }
    this.reporter.frames.push({ span, text });
    try {
      return run();
    } catch (error) {
      if (!isStackOverflow(error)) throw error;
      return this.reporter.fail(span, 'limit', OUT_OF_STACK, { hint: 'use a loop, or split the work in halves' });
    } finally {
      this.reporter.frames.pop();
    }
  }

  /** Runs something whose failure need not stop what follows, and says whether it worked. A limit stops everything. */
  attempt(run: () => void): boolean {
    try {
      run();
      return true;
    } catch (error) {
      if (error instanceof DesignError && error.diagnostic.code !== 'limit') this.reporter.add(error.diagnostic);
      else if (!(error instanceof AlreadyReported)) throw error;
      if (this.builder) this.builder.failed = true;
      return false;
    }
  }

  list(items: Value[]): List {
    this.budget.checkSize(items.length);
    return { kind: 'list', items, region: this.region };
  }

  record(entries: Iterable<readonly [string | bigint, Value]>): RecordValue {
    const copy = new Map(entries);
    this.budget.work(8 * copy.size);
    return { kind: 'record', entries: copy, region: this.region };
  }

  /** A new list, or a new record with the same keys. */
  containerLike(model: Container, contents: Value[]): Container {
    if (model.kind === 'list') return this.list(contents);
    return this.record([...model.entries.keys()].map((key, index) => [key, contents[index]]));
  }

  /** The module being built, which `what` needs. */
  module(what = 'hardware'): ModuleBuilder {
    if (this.builder) return this.builder;
    return this.reporter.failHere('misplaced', `${what} belongs inside a module or a test`, {
      hint: 'put it between `module Name` and `end`',
    });
  }

  exit(): Exit {
    return { region: this.region, builder: this.builder };
  }

  hold(expr: Expr): Expr {
    if (expr.op === 'const' || this.floats(expr)) return expr;
    this.budget.countHardware(1);
    return this.program ? this.program.compute(expr) : this.module().shallow(expr);
  }

  /** A pin's driver looks for `z` in the expression itself, so such an expression is never put behind a name. */
  floats(expr: Expr): boolean {
    return this.hasFloatingBits && someExpr(expr, (part) => part.op === 'const' && !!part.floating);
  }
}
