import { assign } from '../../ir/body.js';
import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import type { Span } from '../../source/span.js';
import { ChannelCall } from '../hardware/calls.js';
import { mergeArms, orTypeError } from '../hardware/merge.js';
import { snapshot } from '../hardware/naming.js';
import { refTo } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { BOOL } from '../values/types.js';
import type { Callback, NativeBlock, Value } from '../values/value.js';
import { stepsIf } from './steps.js';
import { pauseStep, waitUntil } from './time.js';

interface MethodCall {
  readonly name: string;
  readonly span: Span;
  readonly block?: Callback;
  readonly hasArguments: boolean;
  /** Runs the method's body, with this block. */
  run(block: Callback | undefined): Value;
}

/** Calls a method of a channel. In a program, a call with no block tries each cycle until the method yields. */
export function callChannel(site: Site, call: MethodCall): Value {
  const { program } = site;
  if (!program || call.block) return runMethod(site, call, call.block);

  // The steps that keep what a `yield` gives are filled in once the type that suits every `yield` is known.
  const yields: { value: Value; steps: Step[] }[] = [];
  const keepYielded: NativeBlock = {
    kind: 'native',
    run: (args) => {
      const steps: Step[] = [];
      yields.push({ value: snapshot(site, args.length > 1 ? site.list([...args]) : (args[0] ?? null)), steps });
      program.emit(stepsIf(TRUE, steps));
      return null;
    },
  };
  let returned: Value = null;
  const attempt = program.collect(() => {
    returned = runMethod(site, call, keepYielded);
  });
  site.reporter.at = call.span;
  if (yields.length === 0) {
    for (const step of attempt) program.emit(step);
    return returned;
  }
  const done = program.addVariable(BOOL, { hint: 'done' });
  const setDone = (value: Expr): Step => assign(done.id, value);
  for (const { steps } of yields) steps.push(setDone(TRUE));
  let result: Value = null;
  const afterwards = program.collect(() => {
    result = orTypeError(site.reporter, () =>
      mergeArms(site, {
        results: yields.map(({ value }) => value),
        choose: (values, type) => {
          const kept = program.addVariable(type, { hint: call.name.replace('?', '') });
          if (kept.width) yields.forEach(({ steps }, index) => steps.push(assign(kept.id, values[index])));
          return refTo(kept);
        },
      }),
    );
  });
  waitUntil(site, [setDone(FALSE), ...attempt], refTo(done));
  for (const step of [...afterwards, pauseStep(site)]) program.emit(step);
  return result;
}

/** Runs the method, and notes what it does, for `finish/calls/`. */
function runMethod(site: Site, call: MethodCall, block: Callback | undefined): Value {
  const { program } = site;
  const channelCall = new ChannelCall(site, call.span, block, block !== call.block, call.hasArguments);
  const start = program?.steps.length ?? 0;
  const guard = program ? site.guard : channelCall.guard;
  try {
    const run = (): Value => site.within({ channelCall, guard }, () => call.run(block));
    // The call may have to wait for its turn.
    return program ? program.enter('pause', run) : run();
  } finally {
    // A `break` or `return` in the block comes through here too.
    channelCall.close(site);
    if (program && channelCall.needsTurn) {
      program.steps.splice(start, 0, channelCall.begin);
      program.steps.push(channelCall.end);
    }
  }
}
