import { strict as assert } from 'node:assert';
import type { Design, Module } from '../../../compiler/ir/design.js';
import { Evaluator } from '../../../compiler/ir/evaluator.js';
import { byName, topOf } from '../../../compiler/ir/module.js';
import { simulate } from '../../../runtime/simulator/simulation.js';
import type { Random } from '../../support/random.js';

function namedSignals(design: Design) {
  const modules = byName(design.modules);
  const below = (module: Module, path: string[]): string[][] => [
    ...module.signals.filter((signal) => signal.path ?? signal.port).map(({ name }) => [...path, name]),
    ...module.instances.flatMap(({ name, module }) => below(modules.get(module)!, [...path, name])),
  ];
  return below(topOf(design), []);
}

/** Drives the simulator and the reference evaluator alike, and compares every named signal and all that they print. */
export function checkAgainstEvaluator(design: Design, random: Random, copyBudget?: number, rounds = 8, speedups = {}) {
  const printed: string[] = [];
  const onPrint = ({ text, bytes }: { text: string; bytes?: Uint8Array }) => printed.push(bytes ? '' : text);
  const [simulation, reference] = [
    simulate(design, { copyBudget, onPrint, speedups, tuneAfter: 2 }),
    new Evaluator(design),
  ];
  const inputs = topOf(design).signals.filter(({ port }) => port === 'input');
  const paths = namedSignals(design);
  for (let round = 0; round < rounds; round++) {
    for (const { name, width, type } of inputs.filter(({ name }) => name !== 'clk')) {
      const bits = name === 'rst' ? BigInt(random.chance(0.15)) : random.bits(width);
      reference.set(name, bits);
      simulation.set(name, type?.kind === 'number' && type.signed ? BigInt.asIntN(width, bits) : bits);
    }
    const cycles = inputs.some(({ name }) => name === 'clk') ? random.between(0, 2) : 0;
    reference.settle();
    for (let cycle = 0; cycle < cycles; cycle++) reference.step();
    simulation.step(cycles);
    for (const path of paths)
      assert.equal(simulation.bits(path.join('.')), reference.get(path), `${path.join('.')} in round ${round}`);
  }
  assert.equal(printed.length, reference.printed.length);
  reference.printed.forEach((line, index) => {
    if (/^[\0-\x7f]*$/.test(line)) assert.equal(printed[index], line);
  });
}
