import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import { flatMapSteps, forEachStep } from '../../ir/traverse.js';
import type { Context } from '../context.js';
import { refTo } from '../hardware/builder.js';
import { mergeArms, orTypeError } from '../hardware/merge.js';
import { snapshot } from '../hardware/naming.js';
import type { Call } from '../interpreter/call.js';
import { runDef } from '../interpreter/invoke.js';
import { BOOL } from '../values/types.js';
import type { Def, NativeBlock, Value } from '../values/value.js';
import type { ProgramBuilder } from './builder.js';
import { pauseStep, waitUntil } from './time.js';

/** Calls a method of a channel. In a program, a call with no block tries each cycle until the method yields. */
export function callChannel(context: Context, def: Def, call: Call): Value {
  const { program } = context;
  const run = (block = call.block): Value =>
    context.within({ channelCall: context.channelCall ?? { span: call.span } }, () =>
      runDef(context, def, call, block),
    );
  if (!program || call.block) return run();

  // The steps that keep what a `yield` gives are filled in once the type that suits every `yield` is known.
  const yields: { value: Value; steps: Step[] }[] = [];
  const keepYielded: NativeBlock = {
    kind: 'native',
    run: (args) => {
      const steps: Step[] = [];
      yields.push({ value: snapshot(context, args.length > 1 ? context.list([...args]) : (args[0] ?? null)), steps });
      program.emit({ kind: 'if', arms: [{ condition: TRUE, body: steps }], otherwise: [] });
      return null;
    },
  };
  let returned: Value = null;
  const attempt = program.collect(() => (returned = run(keepYielded)));
  context.at = call.span;
  if (yields.length === 0) {
    for (const step of attempt) program.emit(step);
    return returned;
  }
  const done = program.addVariable(BOOL, { hint: 'done' });
  const setDone = (value: Expr): Step => ({ kind: 'assign', target: done.id, low: 0, value });
  for (const { steps } of yields) steps.push(setDone(TRUE));
  let result: Value = null;
  const afterwards = program.collect(() => {
    result = orTypeError(context, () =>
      mergeArms(context, {
        results: yields.map(({ value }) => value),
        choose: (values, type) => {
          const kept = program.addVariable(type, { hint: call.name.replace('?', '') });
          if (kept.width)
            yields.forEach(({ steps }, index) =>
              steps.push({ kind: 'assign', target: kept.id, low: 0, value: values[index] }),
            );
          return refTo(kept);
        },
      }),
    );
  });
  waitUntil(context, [...rehearsal(program, attempt), setDone(FALSE), ...attempt], refTo(done));
  for (const step of [...afterwards, pauseStep(context)]) program.emit(step);
  return result;
}

/**
 * A channel's answer may depend on what another thread of a test asks of it in the same cycle. So each thread first
 * makes only its connections, and lets the others make theirs, before it runs the method in earnest.
 */
function rehearsal(program: ProgramBuilder, attempt: readonly Step[]): Step[] {
  let takesTime = false;
  forEachStep(attempt, (step) => (takesTime ||= ['pause', 'wait', 'loop', 'call', 'host', 'fork'].includes(step.kind)));
  if (program.kind !== 'test' || takesTime) return [];
  const isHarmless = (step: Step): boolean =>
    ['pulse', 'if', 'case'].includes(step.kind) || program.setsHiddenVariable(step);
  return [...flatMapSteps(attempt, (step) => (isHarmless(step) ? step : [])), { kind: 'defer' }];
}
