/** The points that a file's tests can reach, and those that they are judged by. */
import { ref } from '../../ir/build.js';
import { readMark } from '../../ir/coverage.js';
import type { Coverage, Point } from '../../ir/coverage.js';
import type { ClockedProcess, Module, StateMachine } from '../../ir/design.js';
import { filterActions, targetsOf } from '../../ir/body.js';
import { clockedProcesses, isClocked, statementsOf } from '../../ir/process.js';
import type { Program, Step, Test } from '../../ir/program.js';
import { forEachStep } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import type { SourceFile } from '../../source/span.js';
import type { ParseResult } from '../../syntax/ast.js';
import { exclusionsIn } from './exclusions.js';
import { unbuiltPoints } from './unbuilt.js';
import type { Unbuilt } from './unbuilt.js';

export interface CoveragePlan {
  /** By the numbers that marks have. One that is left out, or that no test builds, is missing. */
  readonly points: readonly (Point | undefined)[];
  /** What each module's text shows, for want of a test that builds it. */
  readonly unbuilt: readonly Unbuilt[];
  readonly sources: readonly SourceFile[];
}

interface Elaborated {
  readonly tests: readonly Test[];
  readonly sources: ReadonlyMap<string, SourceFile>;
  readonly trees: ReadonlyMap<string, ParseResult>;
}

/** Takes the points from the raw tests, before a pass could drop one. Marks the states of the low tests' sequencers. */
export function planCoverage(
  raw: Elaborated,
  coverage: Coverage,
  low: readonly Test[],
): { tests: Test[]; coverage: CoveragePlan } {
  const tests = mapModules(low, (module) => withStateMarks(module, coverage));
  const reached = new Set<number | undefined>();
  const note = (body: readonly Step[]): void => forEachStep(body, (step) => reached.add(readMark(step)?.point));
  const noteProgram = (program: Program): void => [program, ...program.procedures].forEach(({ body }) => note(body));
  for (const { program } of raw.tests) noteProgram(program);
  for (const module of new Set([...raw.tests, ...tests].flatMap(({ design }) => design.modules))) {
    for (const { body } of module.processes) note(body);
    for (const { program } of module.sequencers ?? []) noteProgram(program);
  }
  const sources = [...raw.sources.values()].filter(({ path }) => path !== '--param' && coverage.counts(path));
  const isExcluded = exclusionsIn(sources, raw.trees);
  const points = coverage.table.points.map((point, number) =>
    reached.has(number) && !isExcluded(point) ? point : undefined,
  );
  const built = coverage.table.points.filter((_, number) => reached.has(number));
  const unbuilt = sources.flatMap(({ path }) => unbuiltPoints(raw.trees.get(path)?.tree.body ?? [], built, isExcluded));
  const counted = mapModules(tests, (module) => withoutExcluded(module, points));
  return { tests: counted, coverage: { points, unbuilt, sources } };
}

function mapModules(tests: readonly Test[], change: (module: Module) => Module): Test[] {
  const changed = new Map<Module, Module>();
  return tests.map((test) => {
    const modules = test.design.modules.map((each) => getOrAdd(changed, each, () => change(each)));
    return { ...test, design: { ...test.design, modules } };
  });
}

/** A point that is left out is seldom reached, so a run would go on looking for it to the end. */
function withoutExcluded(module: Module, points: CoveragePlan['points']): Module {
  const isKept = (step: Step): boolean => {
    const mark = readMark(step);
    return !mark || points[mark.point] !== undefined;
  };
  const processes = module.processes.map((process) =>
    isClocked(process) ? { ...process, body: filterActions(process.body, isKept) } : process,
  );
  return { ...module, processes };
}

function withStateMarks(module: Module, { table, counts }: Coverage): Module {
  const marking = ({ name, register, states, at }: StateMachine): ClockedProcess[] => {
    const signal = module.signals.find((each) => each.name === register);
    const home = clockedProcesses(module).find((process) => targetsOf(statementsOf(process)).has(register));
    if (!at || !counts(at.file) || !signal || !home) return [];
    const arms = states.map((state, index) => {
      const part = state.at?.file === at.file ? state.at : undefined;
      const point: Point = { kind: 'state', at, name: `${name}.state`, index, label: state.name, part };
      // An overflow is a fault, which no test should have to show.
      return {
        patterns: [{ value: BigInt(index) }],
        body: state.name === 'overflow' ? [] : [table.mark(point, 'states')],
      };
    });
    const reset = home.reset && { ...home.reset, async: false };
    return [{ ...home, reset, onReset: [], body: [{ kind: 'case', subject: ref(signal), arms, otherwise: [] }] }];
  };
  const added = (module.stateMachines ?? []).flatMap(marking);
  return added.length > 0 ? { ...module, processes: [...module.processes, ...added] } : module;
}
