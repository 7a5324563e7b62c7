// Observers see only signals. So a test that is watched gets a signal for each of its variables, and for words of memories.
import { addressWidth } from '../ir/bits.js';
import { assign, targetsOf } from '../ir/body.js';
import { constant, readMemory, ref } from '../ir/build.js';
import type { Module, Signal } from '../ir/design.js';
import { byName, freshNames, mapProgramBodies, topOf, variablesOf, withTop } from '../ir/module.js';
import { wireProcess } from '../ir/process.js';
import type { ShownAssign, Step, Test } from '../ir/program.js';
import { bodiesOf, flatMapSteps } from '../ir/traverse.js';

/** Each named variable is copied to a new input whenever it is written, by whichever thread or call. */
export function withVariablesShown(test: Test): Test {
  const { design, program } = test;
  const top = topOf(design);
  const variables = variablesOf(program);
  const names = freshNames(top, byName(variables).keys());
  const inputs = new Map<string, Signal>();
  for (const { name, ...variable } of variables.filter(({ path }) => path))
    inputs.set(name, { ...variable, name: names.claim(`${name}_shown`), kind: 'wire', port: 'input' });
  const show = (name: string): ShownAssign[] => {
    const input = inputs.get(name);
    return input ? [{ ...assign(input.name, ref({ name, width: input.width })), isShown: true }] : [];
  };
  const showing = mapProgramBodies(program, (body) =>
    flatMapSteps<Step>(body, (step) =>
      bodiesOf(step).length > 0 ? step : [step, ...[...targetsOf([step])].flatMap(show)],
    ),
  );
  const procedures = showing.procedures.map((procedure) => {
    const parameters = procedure.variables.slice(0, procedure.parameterCount);
    return { ...procedure, body: [...parameters.flatMap(({ name }) => show(name)), ...procedure.body] };
  });
  const changed = { ...top, signals: [...top.signals, ...inputs.values()] };
  return { ...test, design: withTop(design, changed), program: { ...showing, procedures } };
}

/** The first `count` words of each memory get a wire. */
export function withMemoriesShown(test: Test, count: number): Test {
  const { design, program } = test;
  const variables = variablesOf(program).map(({ name }) => name);
  const withWords = (module: Module): Module => {
    const names = freshNames(module, variables);
    const words = module.memories
      .filter(({ probe }) => !probe)
      .flatMap((memory) =>
        Array.from({ length: Math.min(count, memory.depth) }, (_, index) => {
          const { name, width, depth, at } = memory;
          const signal: Signal = {
            name: names.claim(`${name}_${index}`),
            width,
            kind: 'wire',
            path: [name, index],
            at,
          };
          return {
            signal,
            process: wireProcess(signal.name, readMemory(memory, constant(addressWidth(depth), index))),
          };
        }),
      );
    return {
      ...module,
      signals: [...module.signals, ...words.map(({ signal }) => signal)],
      processes: [...module.processes, ...words.map(({ process }) => process)],
    };
  };
  return { ...test, design: { ...design, modules: design.modules.map(withWords) } };
}
