import { namesIn } from '../../../ir/body.js';
import type { Step } from '../../../ir/program.js';
import { bodiesOf, flatMapSteps, ownExprs } from '../../../ir/traverse.js';

export type Loop = Step & { kind: 'loop' };

export function isSinglePause(step: Step | undefined): boolean {
  return step?.kind === 'pause' && step.count.op === 'const' && step.count.value === 1n;
}

/** Moves the pause of a `for` after its counting, which touches only the program's own variables. */
export function withPauseLast(loop: Loop, variables: ReadonlyMap<string, unknown>): Loop {
  const [pause, ...counting] = loop.tail;
  const isPrivate = (step: Step): boolean =>
    (step.kind === 'if' || step.kind === 'break' || (step.kind === 'assign' && variables.has(step.target))) &&
    [...namesIn(ownExprs(step))].every((name) => variables.has(name)) &&
    bodiesOf<Step>(step).every((body) => body.every(isPrivate));
  if (!isSinglePause(pause) || !counting.every(isPrivate)) return loop;
  return {
    ...loop,
    tail: [...flatMapSteps(counting, (step) => (step.kind === 'break' ? [pause, step] : step)), pause],
  };
}

/**
 * The pause of a loop that only waits, such as a `wait_until`: each pass takes one cycle, and is the same as the last
 * unless something outside has changed. `widths` has the program's variables, and `wires` those that it drives.
 */
export function pollingPause(
  loop: Loop,
  widths: ReadonlyMap<string, number>,
  wires: ReadonlySet<string>,
): Step | undefined {
  const steps = [...loop.body, ...loop.tail];
  const position = steps.findIndex(({ kind }) => kind === 'pause');
  const pause = steps[position];
  if (!isSinglePause(pause)) return undefined;

  const [assigned, readEarly] = [new Set<string>(), new Set<string>()];
  const isIdle = (body: readonly Step[], known: Set<string>): boolean =>
    body.every((step) => {
      for (const name of namesIn(ownExprs(step))) if (!known.has(name)) readEarly.add(name);
      if (step.kind === 'if' || step.kind === 'case') {
        return bodiesOf<Step>(step).every((arm) => leaves(arm) || isIdle(arm, new Set(known)));
      }
      if (step.kind !== 'assign') return step.kind === 'sync' || step.kind === 'check';
      if (step.value.width === widths.get(step.target) && step.low === 0) known.add(step.target);
      if (widths.has(step.target)) assigned.add(step.target);
      return widths.has(step.target) || wires.has(step.target);
    });
  const pass = [...steps.slice(position + 1), ...steps.slice(0, position)];
  return isIdle(pass, new Set()) && ![...assigned].some((name) => readEarly.has(name)) ? pause : undefined;
}

/** Whether an arm is sure to leave the loop, so that what it does is no part of waiting. */
function leaves(arm: readonly Step[]): boolean {
  const goesRound = (step: Step): boolean =>
    step.kind === 'next' || (step.kind !== 'loop' && bodiesOf(step).some((inner) => inner.some(goesRound)));
  return ['break', 'finish', 'return'].includes(arm.at(-1)?.kind ?? '') && !arm.some(goesRound);
}
