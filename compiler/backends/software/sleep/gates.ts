import type { Strand } from '../schedule/merge.js';
import { coneOf, inputsOf, nodesUnder } from '../schedule/place.js';
import type { ScheduledNode } from '../schedule/place.js';
import { surveyOf } from '../schedule/reorder.js';
import type { Decision, Value } from '../values/value.js';

/** A set of candidates is the bits of a number. */
const MAX_CANDIDATES = 30;

/** A one-bit input of some logic, such as a select line, and the inputs that make no difference while it is 0. */
export interface Gate<Input> {
  readonly input: Input;
  readonly covered: ReadonlySet<Input>;
}

/** The gate that covers the most of some effects' inputs, which are loads. */
export function findGate(effects: Strand, inputs: readonly Value[]): Gate<Value> | undefined {
  const candidates = inputs.filter(({ ones }) => ones === 1).slice(0, MAX_CANDIDATES);
  if (candidates.length === 0) return undefined;
  const nodes = coneOf(surveyOf(effects).roots).sort((left, right) => left.id - right.id);

  // The candidates that must be 1 for a value not to be 0.
  const needs = new Map<ScheduledNode, number>(candidates.map((input, index) => [input, 1 << index]));
  const needsOf = (node: ScheduledNode): number => needs.get(node) ?? 0;
  for (const node of nodes) if (node.op === 'and') needs.set(node, needsOf(node.left) | needsOf(node.right));
  const inArm = ({ selector, cases }: Decision, arm: number): number => (!cases && arm === 0 ? needsOf(selector) : 0);

  // The candidates that must be 1 for a value to matter.
  const gates = new Map<ScheduledNode, number>();
  const use = (node: ScheduledNode, under: number): unknown => gates.set(node, (gates.get(node) ?? -1) & under);
  const visit = (body: Strand, under: number): void => {
    for (const effect of body) {
      for (const input of inputsOf(effect)) use(input, under);
      if (effect.kind === 'branch') effect.arms.forEach((arm, index) => visit(arm, under | inArm(effect, index)));
    }
  };
  visit(effects, 0);
  for (const node of nodes.toReversed()) {
    const under = gates.get(node)!;
    if (node.op === 'result' && node.of.op === 'branch') {
      const branch = node.of;
      use(branch, under);
      branch.arms.forEach((arm, index) => use(arm[node.position], under | inArm(branch, index)));
    } else for (const used of nodesUnder(node)) use(used, under | needsOf(node));
  }

  const found = candidates.map((input, index) => {
    const covered = inputs.filter((other) => other !== input && ((gates.get(other) ?? -1) >>> index) & 1);
    return { input, covered: new Set(covered) };
  });
  const best = found.reduce((left, right) => (right.covered.size > left.covered.size ? right : left));
  return best.covered.size > 0 ? best : undefined;
}

export function mapGate<From, To>(gate: Gate<From> | undefined, map: ReadonlyMap<From, To>): Gate<To> | undefined {
  return gate && { input: map.get(gate.input)!, covered: new Set([...gate.covered].map((each) => map.get(each)!)) };
}
