import { deepStrictEqual, equal } from 'node:assert';
import type { Design } from '../../compiler/ir/design.js';
import { Evaluator } from '../../compiler/ir/evaluator.js';
import { topOf, withoutUnusedModules } from '../../compiler/ir/module.js';
import { printDesign } from '../../compiler/ir/print.js';
import { validateDesign } from '../../compiler/ir/validate.js';
import { prune } from '../../compiler/lower/prune.js';
import { Pipeline } from '../../compiler/pipeline.js';
import { Random } from '../support/random.js';

/** Adds a probe for each named signal one and two instances down. */
function withProbes(design: Design): Design {
  const top = topOf(design);
  const below = (name: string, path: string[]): { probe: string[]; width: number }[] => {
    const module = design.modules.find((module) => module.name === name)!;
    const own = module.signals.filter((signal) => signal.path && path.length > 0);
    return [
      ...own.map(({ name, width }) => ({ probe: [...path, name], width })),
      ...module.instances.flatMap((instance) => below(instance.module, [...path, instance.name])),
    ];
  };
  const probes = below(top.name, []).map((probe, index) => ({
    ...probe,
    name: `probe${index}`,
    kind: 'wire' as const,
    path: [`probe${index}`],
  }));
  return { ...design, modules: [...design.modules.slice(0, -1), { ...top, signals: [...top.signals, ...probes] }] };
}

/**
 * Lowers a random design in every way, and requires each result to be valid and to behave as the raw form does.
 * Returns the optimised design, or nothing if it has a real loop.
 */
export function checkLowering(seed: number, generate: (random: Random) => Design): Design | undefined {
  const random = new Random(seed);
  const raw = withProbes(withoutUnusedModules(generate(random)));
  const lowered: Design[] = [];
  for (const [optimise, keepUnknowns] of [
    [false, false],
    [true, false],
    [true, true],
  ]) {
    const pipeline = new Pipeline({ optimise, keepUnknowns });
    const design = pipeline.design(raw);
    if (!design) {
      deepStrictEqual(new Set(pipeline.problems.map(({ diagnostic }) => diagnostic.code)), new Set(['comb-loop']));
      return undefined;
    }
    lowered.push(design);
  }
  const pruned = prune(lowered[1]);
  equal(printDesign(prune(pruned)), printDesign(pruned));
  const designs = [raw, ...lowered, pruned];
  for (const design of designs.slice(1))
    deepStrictEqual(validateDesign(design), [], `seed ${seed}: ${JSON.stringify(validateDesign(design))}`);

  const evaluators = designs.map((design) => new Evaluator(design));
  const has = designs.map((design) => new Set(topOf(design).signals.map(({ name }) => name)));
  const { signals } = topOf(raw);
  for (let cycle = 0; cycle < 8; cycle++) {
    for (const { name, port, width } of signals) {
      if (port !== 'input' || name === 'clk') continue;
      const value = name === 'rst' ? Number(random.chance(0.15)) : random.bits(width);
      evaluators.forEach((evaluator, index) => has[index].has(name) && evaluator.set(name, value));
    }
    evaluators.forEach((evaluator, index) => (has[index].has('clk') ? evaluator.step() : evaluator.settle()));
    evaluators.forEach((evaluator, index) => {
      for (const { name, path, port } of signals) {
        if (designs[index] === pruned ? port !== 'output' : !path) continue;
        equal(evaluator.get(name), evaluators[0].get(name), `seed ${seed}, form ${index}, cycle ${cycle}: ${name}`);
      }
    });
  }
  for (const { printed } of evaluators) deepStrictEqual(printed, evaluators[0].printed, `seed ${seed}: printed lines`);
  return lowered[1];
}
