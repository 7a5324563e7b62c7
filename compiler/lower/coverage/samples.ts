/** What a test shows with no edge to count it: its first and last values, and inputs that it only tries. */
import { assign, ifThen, namesIn } from '../../ir/body.js';
import { FALSE, ref, TRUE } from '../../ir/build.js';
import type { Sample, SampleStep } from '../../ir/coverage.js';
import { byName, mapProgramBodies, topOf } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import type { Step, Test } from '../../ir/program.js';
import { flatMapSteps, ownExprs } from '../../ir/traverse.js';

export function withSamples(test: Test, names: NameSupply): Test {
  const { program } = test;
  const signals = byName(topOf(test.design).signals);
  // Inputs have been set since the last edge; and the test has looked at what they gave.
  const [fresh, seen] = ['fresh', 'seen'].map((name) => ref({ name: names.claim(`coverage_${name}`), width: 1 }));
  const forget = assign(seen.name, FALSE);
  const tried: Step = ifThen(seen, [sample('wires'), sample('toggles'), forget]);
  const ending = [tried, sample('toggles'), sample('states')];
  const isAnswer = (name: string): boolean => signals.has(name) && signals.get(name)!.port !== 'input';
  const sampling = (body: readonly Step[]): Step[] =>
    flatMapSteps(body, (step): Step[] => {
      const look = [...namesIn(ownExprs(step))].some(isAnswer) ? [assign(seen.name, fresh)] : [];
      if (step.kind === 'finish') return [...ending, step];
      if (step.kind === 'pause') return [step, assign(fresh.name, FALSE), forget];
      const setsInput =
        step.kind === 'pulse' || (step.kind === 'assign' && signals.has(step.target) && !('isShown' in step));
      return setsInput ? [tried, step, assign(fresh.name, TRUE)] : [...look, step];
    });
  const sampled = mapProgramBodies(program, sampling);
  return {
    ...test,
    program: {
      ...sampled,
      variables: [...program.variables, fresh, seen],
      body: [sample('toggles'), assign(fresh.name, TRUE), ...sampled.body, ...ending],
    },
  };
}

function sample(which: Sample): SampleStep {
  return { kind: 'sync', sample: which };
}
