/** What becomes of a test's threads when it ends, so that none of their checks is lost in silence. */
import { assign } from '../../../ir/body.js';
import { TRUE, binary, constant, isKnown, ref } from '../../../ir/build.js';
import { freshNames, topOf, variablesOf } from '../../../ir/module.js';
import type { Program, Step, Test, Variable } from '../../../ir/program.js';
import { bodiesOf, flatMapSteps, mapBodies } from '../../../ir/traverse.js';
import type { AdvisoryCheck } from '../values/actions.js';

const COUNT_WIDTH = 32;
const NONE = constant(COUNT_WIDTH, 0);

/**
 * Threads that are ready get their turn before the end. Each `fork` also counts its threads that have checks ahead, and
 * reports any that are left when the first thread runs out. A `finish` cuts them short on purpose, and reports none;
 * but one in a forked thread, as in a watchdog, reports the first thread if that has checks ahead.
 */
export function withThreadsAccountedFor(test: Test): Test {
  const { program } = test;
  const names = freshNames(
    topOf(test.design),
    variablesOf(program).map(({ name }) => name),
  );
  const counts: Variable[] = [];
  const reports: AdvisoryCheck[] = [];
  const checked: Variable = { name: names.claim('first_thread_checked'), width: 1 };
  const watched = watchingFirstThread(program, checked);
  if (watched) counts.push(checked);
  const counted = flatMapSteps(watched ?? program.body, (step) => {
    if (step.kind !== 'fork') return step;
    const last = step.body.findLastIndex((inner) => reaches(program, inner, isCheck));
    if (last < 0) return step;
    const count = { name: names.claim('checking_threads'), width: COUNT_WIDTH };
    const isNone = binary('eq', ref(count), NONE);
    const add = (amount: number): Step => assign(count.name, binary('add', ref(count), constant(COUNT_WIDTH, amount)));
    counts.push(count);
    reports.push({ kind: 'check', check: 'expect', condition: isNone, source: '', at: step.at, advisory: true });
    const checking = excusingMonitors(program, step.body.slice(0, last + 1), assign(count.name, NONE));
    const done: Step = { kind: 'if', arms: [{ condition: isNone, body: [] }], otherwise: [add(-1)] };
    return [add(1), { ...step, body: [...checking, done, ...step.body.slice(last + 1)] }];
  });
  if (counts.length === 0) return test;

  const defer: Step = { kind: 'defer' };
  const deferring = (body: readonly Step[]): Step[] =>
    flatMapSteps(body, (step) => (step.kind === 'finish' ? [defer, step] : step));
  return {
    ...test,
    program: {
      ...program,
      variables: [...program.variables, ...counts],
      body: [...deferring(counted), defer, ...reports],
      procedures: program.procedures.map((procedure) => ({ ...procedure, body: deferring(procedure.body) })),
    },
  };
}

/** The source of the report that a forked thread's `finish` cut the first thread short. */
export const CUT_SHORT = 'finish';

/** The body, setting `checked` after its last check, for forked `finish`es to test. Nothing if it has no need to. */
function watchingFirstThread(program: Program, checked: Variable): Step[] | undefined {
  const withoutForks = (step: Step): Step[] => flatMapSteps([step], (inner) => (inner.kind === 'fork' ? [] : inner));
  const last = program.body.findLastIndex((step) =>
    withoutForks(step).some((own) => reaches(program, own, isRealCheck)),
  );
  if (last < 0) return undefined;
  const done = assign(checked.name, TRUE);
  const body = [
    ...excusingMonitors(program, program.body.slice(0, last + 1), done),
    done,
    ...program.body.slice(last + 1),
  ];
  const watched = flatMapSteps(body, (step) => {
    if (step.kind !== 'fork') return step;
    const { at } = step;
    const report: AdvisoryCheck = {
      kind: 'check',
      check: 'expect',
      condition: ref(checked),
      source: CUT_SHORT,
      at,
      advisory: true,
    };
    const reporting = (steps: readonly Step[]): Step[] =>
      steps.flatMap((inner): Step[] => {
        if (inner.kind === 'finish') return [{ kind: 'defer' }, report, inner];
        return [inner.kind === 'fork' ? inner : mapBodies<Step>(inner, reporting)];
      });
    const finishes = reaches(program, step, ({ kind }) => kind === 'finish');
    return finishes ? { ...step, body: reporting(step.body) } : step;
  });
  return watched.some((step, index) => step !== body[index]) ? watched : undefined;
}

/** A loop that never ends is meant to be cut short, once it has made a pass. */
export function excusingMonitors(program: Program, body: readonly Step[], excuse: Step): Step[] {
  return body.flatMap((step): Step[] => {
    if (step.kind === 'fork') return [step];
    if (step.kind === 'loop' && isEndless(step)) return [{ ...step, tail: [excuse, ...step.tail] }];
    if (step.kind === 'call' && reaches(program, step, isEndless)) return [excuse, step];
    return [mapBodies<Step>(step, (inner) => excusingMonitors(program, inner, excuse))];
  });
}

function isCheck(step: Step): boolean {
  return step.kind === 'check' && step.check !== 'cover' && step.source !== '' && !('advisory' in step);
}

/** `expect false` is a time-out, which a `finish` is meant to forestall. Under a condition, it checks that condition. */
export function isRealCheck(step: Step): boolean {
  if (step.kind === 'if' || step.kind === 'case') return bodiesOf(step).flat().some(isCheck);
  return step.kind === 'check' && isCheck(step) && !isKnown(step.condition);
}

function isEndless(step: Step): boolean {
  const leaves = (inner: Step): boolean =>
    inner.kind === 'break' || inner.kind === 'return' || (inner.kind !== 'loop' && bodiesOf(inner).flat().some(leaves));
  return step.kind === 'loop' && !bodiesOf(step).flat().some(leaves);
}

/** Whether the step, or any inside it or in the procedures that it calls, is wanted. */
export function reaches({ procedures }: Program, first: Step, isWanted: (step: Step) => boolean): boolean {
  const steps = new Set([first]);
  for (const step of steps) {
    if (isWanted(step)) return true;
    const callee = procedures.find(({ name }) => step.kind === 'call' && name === step.callee);
    for (const inner of callee?.body ?? bodiesOf(step).flat()) steps.add(inner);
  }
  return false;
}
