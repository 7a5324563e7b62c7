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
import type { ModuleBuilder } from '../hardware/builder.js';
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

export function runOrUnroll(context: Context, { body, scope, build, unroll }: Loop): Value {
  const { site, onDebug, isUnrolling } = context;
  const { activation } = scope;
  if (!activation || activation.returns) {
    build();
    return null;
  }
  const program = site.program!;
  const start = program.steps.length;
  const takeBack = checkpoint(site.module(), program);
  const lines: string[] = [];
  let failure: DesignError | undefined;
  context.onDebug = (line): void => void lines.push(line);
  try {
    build();
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    failure = error;
  } finally {
    context.onDebug = onDebug;
  }
  const isNeedless = (): boolean =>
    ((isUnrolling && program.kind === 'sequencer') || breaksWithValue(body)) &&
    isIdle(program, program.steps.slice(start), true);
  if (!(failure || isNeedless()) || !takeBack()) {
    for (const line of lines) onDebug?.(line);
    if (failure) throw failure;
    return null;
  }
  const giveUp = (): never => {
    throw failure ?? new NotKnown();
  };
  context.isUnrolling = true;
  try {
    const value = unroll(giveUp);
    // A sequencer's passes would take cycles, and unrolled ones take none.
    return program.kind === 'test' || isIdle(program, program.steps.slice(start)) ? value : giveUp();
  } catch (error) {
    const isEndless = error instanceof DesignError && error.diagnostic.code === 'limit';
    if (isEndless && failure && !isIdle(program, program.steps.slice(start))) throw failure;
    if (failure || !(error instanceof NotKnown || error instanceof DesignError) || !takeBack()) throw error;
    build();
    return null;
  } finally {
    context.isUnrolling = isUnrolling;
  }
}

class NotKnown {}

/** A run-time loop has no value, so `break x` is meant for compile time. */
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
function checkpoint(builder: ModuleBuilder, program: ProgramBuilder): () => boolean {
  const lists = [program.steps, program.variables, builder.calls].map((list) => ({ list, length: list.length }));
  const { size: names } = builder.named;
  const unfinishedProcs = (): number =>
    program.signatures.size - program.procedures.length - program.hostFunctions.length;
  const lasting = (): string =>
    [
      builder.instances.length,
      builder.combinational.length,
      [...builder.clocked.values()].map(({ connections }) => connections.length).filter(Boolean),
      unfinishedProcs(),
    ].join();
  const before = lasting();
  return () => {
    if (lasting() !== before) return false;
    for (const { list, length } of lists) list.length = length;
    if (builder.named.size > names)
      for (const name of [...builder.named.keys()].slice(names)) builder.named.delete(name);
    return true;
  };
}
