import type { Span } from '../../source/span.js';
import type { Body, ForNode, WhileNode } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { asCondition, asItems, asKnownCondition } from '../hardware/coerce.js';
import { chooseElement } from '../hardware/indexing.js';
import { memoryWord } from '../hardware/memories.js';
import { mergeShapes, Unmergeable } from '../hardware/merge.js';
import type { Site } from '../hardware/site.js';
import { repeatOverEntries } from '../programs/collections.js';
import { endOfPass, repeat, repeatOver } from '../programs/loops.js';
import { breakUnless } from '../programs/time.js';
import { Scope } from '../values/scope.js';
import type { LoopTarget } from '../values/scope.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { bindPattern } from './invoke.js';
import { leavable } from './jumps.js';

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
  if (context.site.program) {
    repeat(context.site, span, (loop) => context.evaluateBody(body, new Scope(scope, { loop }), true));
    return null;
  }
  return unrolled(context, (pass) => {
    for (;;) pass(body, scope);
  });
}

export function evaluateWhile(context: Context, { condition, body, span }: WhileNode, scope: Scope): Value {
  const { program } = context.site;
  if (!program) {
    const hint = 'a loop that runs while the design does belongs in `sequencer do ... end`';
    return unrolled(context, (pass) => {
      while (asKnownCondition(context.site, context.evaluate(condition, scope), condition.span, hint))
        pass(body, scope);
    });
  }
  repeat(context.site, span, (loop) => {
    const holds = asCondition(context.site, context.evaluate(condition, scope), condition.span);
    if (holds === false) return program.emit({ kind: 'break' });
    if (holds !== true) program.emit(breakUnless(holds, condition.span));
    context.evaluateBody(body, new Scope(scope, { loop }), true);
  });
  return null;
}

export function evaluateFor(context: Context, node: ForNode, scope: Scope): Value {
  const collection = context.evaluate(node.collection, scope);
  const { program } = context.site;
  context.reporter.at = node.collection.span;
  if (program && runWhileDesignDoes(context, node, collection, scope)) return null;
  // Types, modules and the like exist only at compile time, so even a program unrolls a loop over them.
  return unrolled(context, (pass) => {
    for (const item of [...asItems(context.site, collection, node.collection.span)]) {
      const start = program?.steps.length;
      pass(node.body, scope, (inner) => bindPattern(context, node.variable, item, inner));
      if (program) for (const step of endOfPass(context.site, program.steps.slice(start))) program.emit(step);
    }
  });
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
    repeatOver(
      context.site,
      { kind: 'range', from: 0n, to: BigInt(size), exclusive: true },
      `${name}_index`,
      span,
      (index, loop) => pass(element(index), loop),
    );
  if (is(collection, 'range')) {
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
