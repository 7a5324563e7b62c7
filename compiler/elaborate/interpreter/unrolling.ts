/**
 * In a program, a loop runs while the design does. But a def may be written for compile time, and rebind names or
 * return from inside its loops. Such a loop is unrolled, as it would be anywhere else.
 *
 * Only building the loop shows which kind it is. A run-time loop may change nothing outside it at compile time, so one
 * that fails can be taken back and tried the other way.
 */

import type { Step } from '../../ir/program.js';
import { bodiesOf } from '../../ir/traverse.js';
import { DesignError } from '../../source/diagnostic.js';
import type { Body } from '../../syntax/ast.js';
import { walk } from '../../syntax/walk.js';
import type { Context } from '../context.js';
import type { ProgramBuilder } from '../programs/builder.js';
import type { Scope } from '../values/scope.js';
import type { Value } from '../values/value.js';

interface Loop {
  readonly body: Body;
  readonly scope: Scope;
  /** Builds the run-time loop. */
  readonly build: () => void;
  /** Runs it while compiling, or gives up if a signal decides how often. */
  readonly unroll: (giveUp: () => never) => Value;
}

export function runOrUnroll(context: Context, loop: Loop): Value {
  const { activation } = loop.scope;
  if (!activation || activation.returns) {
    loop.build();
    return null;
  }
  const program = context.site.program!;
  const start = program.steps.length;
  const takeBack = checkpoint(context, loop.scope);
  const { failure, printed } = tryBuilding(context, loop);
  // A run-time loop gives no value for a `break`, and in a sequencer it would make an unrolled loop around it take time.
  const isUnwanted = (context.isUnrolling && program.kind === 'sequencer') || breaksWithValue(loop.body);
  const prefersUnrolled = failure || (isUnwanted && isIdle(program, program.steps.slice(start), true));
  if (prefersUnrolled && takeBack()) {
    const result = tryUnrolling(context, loop, !!failure);
    if (result) return result.value;
    if (failure) throw failure;
    takeBack();
    loop.build();
    return null;
  }
  for (const line of printed) context.onDebug?.(line);
  if (failure) throw failure;
  return null;
}

/** What `debug` prints is held back, in case the loop is taken back. */
function tryBuilding(context: Context, { build }: Loop): { failure?: DesignError; printed: string[] } {
  const { onDebug } = context;
  const printed: string[] = [];
  context.onDebug = (line): void => void printed.push(line);
  try {
    build();
    return { printed };
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return { failure: error, printed };
  } finally {
    context.onDebug = onDebug;
  }
}

class NotKnown {}

/** Gives nothing if the loop is no compile-time loop either. Its own errors are thrown if it is the `lastResort`. */
function tryUnrolling(context: Context, { unroll }: Loop, lastResort: boolean): { value: Value } | undefined {
  const { site, isUnrolling } = context;
  const program = site.program!;
  const start = program.steps.length;
  const acts = (): boolean => !isIdle(program, program.steps.slice(start));
  context.isUnrolling = true;
  try {
    const value = unroll(() => {
      throw new NotKnown();
    });
    // A sequencer's passes would take cycles, and unrolled ones take none.
    return program.kind === 'sequencer' && acts() ? undefined : { value };
  } catch (error) {
    if (error instanceof NotKnown) return undefined;
    if (!(error instanceof DesignError)) throw error;
    const { code } = error.diagnostic;
    if (!lastResort || code === 'rebind' || (code === 'limit' && acts())) return undefined;
    throw error;
  } finally {
    context.isUnrolling = isUnrolling;
  }
}

function breaksWithValue(body: Body): boolean {
  let isFound = false;
  walk(body, undefined, (node) => {
    isFound ||= node.kind === 'jump' && node.keyword === 'break' && node.args.length > 0;
    return undefined;
  });
  return isFound;
}

/** Whether the steps only compute. The pause that ends a pass counts unless `excusesPasses`. */
function isIdle(program: ProgramBuilder, steps: readonly Step[], excusesPasses = false): boolean {
  return steps.every((step) => {
    if (step.kind === 'loop') return excusesPasses && isIdle(program, step.body, true);
    if (step.kind === 'if' || step.kind === 'case')
      return bodiesOf<Step>(step).every((arm) => isIdle(program, arm, excusesPasses));
    return ['break', 'next', 'check'].includes(step.kind) || program.setsHiddenVariable(step);
  });
}

/** Gives a function that takes back the steps made from now on. It refuses once there is hardware beside them. */
function checkpoint({ site }: Context, scope: Scope): () => boolean {
  const [builder, program] = [site.module(), site.program!];
  const lists = [program.steps, program.variables, builder.calls].map((list) => ({ list, length: list.length }));
  const tables = [builder.named, scope.home.bindings].map((table) => ({ table, size: table.size }));
  const unfinishedProcs = (): number =>
    program.signatures.size - program.procedures.length - program.hostFunctions.length;
  const lasting = (): string =>
    [
      builder.instances.length,
      builder.combinational.length,
      [...builder.clocked.values()].map(({ connections }) => connections.length).filter(Boolean),
      unfinishedProcs(),
    ].join();
  const [before, reported] = [lasting(), site.reporter.diagnostics.length];
  return () => {
    if (lasting() !== before) return false;
    for (const { list, length } of lists) list.length = length;
    for (const { table, size } of tables)
      if (table.size > size) for (const name of [...table.keys()].slice(size)) table.delete(name);
    site.reporter.retractWarnings(reported);
    return true;
  };
}
