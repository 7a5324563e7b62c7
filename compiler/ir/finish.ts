/** `finish` in a module. It acts where and when a `puts` would, so it is a `Print`, and every pass keeps it in its place. */
import type { Span } from '../source/span.js';
import type { Design, Module } from './design.js';
import { clockedProcesses, mapStatements } from './process.js';
import type { Step } from './program.js';
import type { Print, Statement } from './statement.js';
import { flatMapSteps, someStep } from './traverse.js';

export function finishAt(at: Span | undefined): Print {
  return { kind: 'print', text: [], finish: true, at };
}

function isFinish(step: Step): step is Print {
  return step.kind === 'print' && step.finish === true;
}

export function hasFinish(module: Module): boolean {
  return clockedProcesses(module).some(({ body }) => someStep(body, isFinish));
}

export function replaceFinishes(design: Design, replace: (finish: Print) => Statement[]): Design {
  const inBody = (body: readonly Statement[]): Statement[] =>
    flatMapSteps(body, (statement) => (isFinish(statement) ? replace(statement) : statement));
  const modules = design.modules.map((module) =>
    hasFinish(module) ? { ...module, processes: module.processes.map((each) => mapStatements(each, inBody)) } : module,
  );
  return { ...design, modules };
}
