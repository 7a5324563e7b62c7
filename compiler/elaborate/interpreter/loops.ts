import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import type { Body, ForNode, WhileNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { asCondition, asItems, asKnownCondition } from '../hardware/coerce.js';
import { isEnum } from '../hardware/enum-order.js';
import { chooseElement } from '../hardware/indexing.js';
import { memoryWord } from '../hardware/memories.js';
import { mergeShapes, Unmergeable } from '../hardware/merge.js';
import type { Site } from '../hardware/site.js';
import { repeatOverEntries } from '../programs/collections.js';
import { endOfPass, repeat, repeatOver } from '../programs/loops.js';
import { breakUnless } from '../programs/steps.js';
import { not } from '../values/logic.js';
import { isOpen, rangeOf } from '../values/ranges.js';
import { knownNumber } from '../values/scalars.js';
import { Scope } from '../values/scope.js';
import type { LoopTarget } from '../values/scope.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { bindPattern } from './invoke.js';
import { leavable } from './jumps.js';
import { runOrUnroll } from './unrolling.js';

type RunPass = (body: Body, scope: Scope, prepare?: (scope: Scope) => void) => void;

/** Runs a compile-time loop, whose `drive` calls `pass` for each pass. */
function unrolled(context: Context, drive: (pass: RunPass) => void): Value {
  const whole = context.site.exit();
  const pass: RunPass = (body, outer, prepare) => {
    context.budget.work(3);
    const next = context.site.exit();
    const scope = new Scope(outer, { leaks: true, loop: { next, break: whole } });
    prepare?.(scope);
    context.site.inPass(body, whole, () => leavable(next, () => context.evaluateBody(body, scope, true)));
  };
  const run = (): Value => {
    drive(pass);
    return null;
  };
  return context.site.within({ recovers: false }, () => leavable(whole, run));
}

/** `loop do ... end`. */
export function evaluateLoop(context: Context, body: Body, scope: Scope, span: Span): Value {
  const unroll = (): Value =>
    unrolled(context, (pass) => {
      for (;;) pass(body, scope);
    });
  if (!context.site.program) return unroll();
  const build = (): void =>
    repeat(context.site, span, (loop) => context.evaluateBody(body, new Scope(scope, { loop }), true));
  return runOrUnroll(context, { body, scope, build, unroll });
}

export function evaluateWhile(context: Context, { condition, negated, body, span }: WhileNode, scope: Scope): Value {
  const { site } = context;
  const { program } = site;
  const unrollWhile = (isTrue: () => boolean): Value =>
    unrolled(context, (pass) => {
      while (isTrue() !== negated) pass(body, scope);
    });
  if (!program) {
    const hint = 'a loop that runs while the design does belongs in `sequencer do ... end`';
    return unrollWhile(() => asKnownCondition(site, context.evaluate(condition, scope), condition.span, hint));
  }
  const test = (): boolean | Expr => asCondition(site, context.evaluate(condition, scope), condition.span);
  const build = (): void =>
    repeat(site, span, (loop) => {
      const truth = test();
      if (truth === negated) return program.emit({ kind: 'break' });
      if (typeof truth !== 'boolean') program.emit(breakUnless(negated ? not(truth) : truth, condition.span));
      context.evaluateBody(body, new Scope(scope, { loop }), true);
    });
  const unroll = (giveUp: () => never): Value =>
    unrollWhile(() => {
      const truth = test();
      return typeof truth === 'boolean' ? truth : giveUp();
    });
  return runOrUnroll(context, { body, scope, build, unroll });
}

export function evaluateFor(context: Context, node: ForNode, scope: Scope): Value {
  const { site } = context;
  const collection = context.evaluate(node.collection, scope);
  const { program } = site;
  context.reporter.at = node.collection.span;
  const unroll = (endsPasses: boolean): Value =>
    unrolled(context, (pass) => {
      for (const item of [...asItems(site, collection, node.collection.span)]) {
        const start = program?.steps.length;
        pass(node.body, scope, (inner) => bindPattern(context, node.variable, item, inner));
        if (program && endsPasses) for (const step of endOfPass(site, program.steps.slice(start))) program.emit(step);
      }
    });
  if (!program) return unroll(false);
  let value: Value = null;
  const build = (): void => {
    // Types, modules and the like exist only at compile time, so even a program unrolls a loop over them.
    if (!runWhileDesignDoes(context, node, collection, scope)) value = unroll(true);
  };
  const retry = (giveUp: () => never): Value => (hasKnownSize(collection) ? unroll(false) : giveUp());
  return runOrUnroll(context, { body: node.body, scope, build, unroll: retry }) ?? value;
}

function hasKnownSize(collection: Value): boolean {
  if (is(collection, 'range')) return [collection.from, collection.to].every((end) => knownNumber(end) !== undefined);
  return !is(collection, 'collection');
}

/** Builds a run-time loop, if signals can stand for the elements. */
function runWhileDesignDoes(
  context: Context,
  { variable, body, span, collection: written }: ForNode,
  collection: Value,
  scope: Scope,
): boolean {
  const pass = (element: Value, loop: LoopTarget): void => {
    const inner = new Scope(scope, { loop });
    bindPattern(context, variable, element, inner);
    context.evaluateBody(body, inner, true);
  };
  const name = variable.kind === 'name' ? variable.name : 'element';
  const overIndexes = (size: number, element: (index: Value) => Value): void =>
    repeatOver(context.site, rangeOf(0n, BigInt(size), true), `${name}_index`, span, (index, loop) =>
      pass(element(index), loop),
    );
  if (is(collection, 'range') && !isOpen(collection) && !isEnum(collection.from)) {
    repeatOver(context.site, collection, name, span, pass);
  } else if (is(collection, 'collection')) {
    repeatOverEntries(context.site, collection, span, pass);
  } else if (is(collection, 'memory')) {
    overIndexes(collection.type.size, (index) => memoryWord(context.site, collection, index));
  } else {
    const items = asItems(context.site, collection, written.span);
    if (!haveOneShape(context.site, items)) return false;
    overIndexes(items.length, (index) => chooseElement(context.site, items, index, written.span));
  }
  return true;
}

function haveOneShape(site: Site, items: readonly Value[]): boolean {
  try {
    return items.length > 0 && !!mergeShapes(site, items, (_, type) => ({ kind: 'scalar', type }));
  } catch (error) {
    if (error instanceof Unmergeable) return false;
    throw error;
  }
}
