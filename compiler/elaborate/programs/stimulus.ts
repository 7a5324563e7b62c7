/** What only a test can do: clocks, threads and random values. */
import { forEachExpr, forEachStep, ownExprs } from '../../ir/traverse.js';
import type { Span } from '../../source/span.js';
import type { Context } from '../context.js';
import { refTo, scalarOf } from '../hardware/builder.js';
import { chooseElement } from '../hardware/indexing.js';
import { assemble, computed, constantOf } from '../hardware/scalars.js';
import { wrap } from '../numbers/conversions.js';
import type { Operand } from '../numbers/operands.js';
import { CLOCK, interval, wholeWord, word } from '../values/types.js';
import type { NumberType, Type } from '../values/types.js';
import type { Hardware, Scalar } from '../values/value.js';
import { runningTest } from './time.js';

export function addClock(context: Context, picoseconds: number, span: Span): Scalar {
  const program = runningTest(context, '`clock`');
  if (picoseconds === 0 || picoseconds % 2)
    context.fail(span, 'argument', "a clock's period must be an even number of picoseconds, and not zero");
  const net = context.module().addNet('wire', CLOCK, {
    port: 'input',
    naming: { root: { wanted: 'clock', rank: 2 }, suffix: [] },
    awaitsName: true,
    readOnly: 'a clock',
  });
  program.clocks.set(net, picoseconds);
  context.effects++;
  return scalarOf(net);
}

/** A thread shares the `var`s from before it, and has its own copy of every other variable. */
export function fork(context: Context, runBody: () => void): void {
  const program = runningTest(context, '`fork`');
  const builder = context.module();
  const { at } = context;
  if (program.inProcedure) context.fail(at, 'misplaced', 'a proc cannot fork', { hint: 'make it a `def`' });
  const firstInside = program.variables.length;
  // One level deeper, so that no `break` inside can name a loop outside.
  program.loopDepth++;
  const body = program.collect(() => context.within({ region: context.region + 1 }, runBody));
  program.loopDepth--;
  const own = new Set(program.variables.slice(firstInside).map((net) => net.id));
  forEachStep(body, (step) => {
    for (const root of ownExprs(step)) {
      forEachExpr(
        root,
        (expr) =>
          expr.op === 'ref' &&
          builder.net(expr.name).kind === 'variable' &&
          !builder.net(expr.name).mutable &&
          own.add(expr.name),
      );
    }
  });
  program.emit({ kind: 'fork', body, own: [...own], at });
}

/** Spare bits that make the bias of a remainder too small to matter. */
const SPARE_RANDOM_BITS = 24;

export function random(context: Context, type: Type): Hardware {
  const program = runningTest(context, '`random`');
  const bits = (type: NumberType): Operand => {
    const net = program.addVariable(type, { hint: 'random' });
    if (net.width) program.emit({ kind: 'random', target: net.id });
    return computed(context, type, refTo(net));
  };
  const within = (range: NumberType): Operand => {
    const isWhole = wholeWord(range).min === range.min && wholeWord(range).max === range.max;
    return isWhole
      ? bits(range)
      : wrap(context, bits(word(range.width + SPARE_RANDOM_BITS, false, range.fraction)), range);
  };
  return assemble(type, (leaf) => {
    if (leaf.kind === 'numberType') return within(leaf);
    if (leaf.kind === 'clockType') return context.fail(context.at, 'type', 'a clock cannot be random');
    const members = leaf.ir.members.map(({ value }) => constantOf(leaf, value));
    return chooseElement(context, members, within(interval(0n, BigInt(members.length - 1), 0)), context.at) as Scalar;
  });
}
