/** The checks that a test still has ahead when its design ends the simulation. */
import { assign } from '../../../ir/body.js';
import { binary, constant, ref } from '../../../ir/build.js';
import { hasFinish } from '../../../ir/finish.js';
import { freshNames, topOf, variablesOf } from '../../../ir/module.js';
import type { Step, Test, Variable } from '../../../ir/program.js';
import { bodiesOf, flatMapSteps } from '../../../ir/traverse.js';
import type { Span } from '../../../source/span.js';
import { excusingMonitors, isRealCheck, reaches } from './ending.js';

/** Threads have checks ahead while `variable` is not `settled`. */
interface Debt {
  readonly variable: Variable;
  readonly settled: number;
  /** The last of those checks. */
  readonly at?: Span;
}

export interface TestWithDebts extends Test {
  readonly debts?: readonly Debt[];
}

const WIDTH = 32;
const number = (value: number): ReturnType<typeof constant> => constant(WIDTH, value);

/** The first thread sets a variable after its last check, and each `fork` counts its threads that are not that far. */
export function withDebts(test: Test): TestWithDebts {
  const { program, design } = test;
  if (!design.modules.some(hasFinish)) return test;
  const names = freshNames(
    topOf(design),
    variablesOf(program).map(({ name }) => name),
  );
  const debts: Debt[] = [];
  const track = (body: readonly Step[], settled: number): { steps: Step[]; variable: Variable } | undefined => {
    let at: Span | undefined;
    const noteCheck = (step: Step): boolean => {
      const check = [step, ...bodiesOf(step).flat()].find((each) => each.kind === 'check');
      at = check?.at ?? at;
      return isRealCheck(step);
    };
    const last = body.findLastIndex((step) => reaches(program, step, noteCheck));
    if (last < 0) return undefined;
    const variable = { name: names.claim('checks_ahead'), width: WIDTH };
    debts.push({ variable, settled, at });
    const paid: Step = {
      kind: 'if',
      arms: [{ condition: binary('eq', ref(variable), number(settled)), body: [] }],
      otherwise: [add(variable, -1)],
    };
    const checking = excusingMonitors(program, body.slice(0, last + 1), assign(variable.name, number(settled)));
    return { steps: [...checking, paid, ...body.slice(last + 1)], variable };
  };
  const forks = flatMapSteps(program.body, (step) => {
    if (step.kind !== 'fork') return step;
    const tracked = track(step.body, 0);
    return tracked ? [add(tracked.variable, 1), { ...step, body: tracked.steps }] : step;
  });
  // The design may finish before the first thread starts, so zero is one more than settled.
  const body = track(forks, -1)?.steps ?? forks;
  // A read that cannot be folded gives each variable an address.
  const reads = debts.flatMap(({ variable }): Step[] => [{ kind: 'defer' }, add(variable, 0)]);
  const variables = [...program.variables, ...debts.map(({ variable }) => variable)];
  return { ...test, debts, program: { ...program, variables, body: [...body, ...reads] } };
}

function add(variable: Variable, amount: number): Step {
  return assign(variable.name, binary('add', ref(variable), number(amount)));
}
