// A model's `clock(...)` is an instance of a clock source: a black box with `External.clock` and no logic. So the checks
// and the prover take it for a clock of its own, and a test gives it its pace (`lower/test-clocks.ts`).
import { ref } from './build.js';
import type { Fraction, Module } from './design.js';
import { originFinder } from './polarity.js';

/** The ports of a clock source. One with a period of its own has no `reference`. */
export const CLOCK_SOURCE = { name: 'hdlc_clock', reference: 'reference', out: 'out' } as const;

export const UNKNOWN_TEST_CLOCK = {
  message: 'a test can wait only for `clk`, or for a clock from `clock(...)`',
  hint: 'to follow another signal, use `wait_until`',
};

export interface MadeOutput {
  readonly port: string;
  /** The input of the box that `period` is a multiple of. Without it, `period` is in picoseconds. */
  readonly reference?: string;
  readonly period: Fraction;
}

/** The outputs of a black box that its model wires straight to a clock that it makes. */
export function madeOutputs(box: Module, moduleOf: (name: string) => Module): MadeOutput[] {
  const originOf = originFinder(box);
  const made = new Map<string | undefined, Omit<MadeOutput, 'port'>>();
  for (const { module, inputs, outputs } of box.instances) {
    const period = moduleOf(module).external?.clock;
    if (!period || outputs.length === 0) continue;
    const source = inputs[0] && originOf(inputs[0].value)?.name;
    const earlier = made.get(source);
    if (inputs.length === 0) made.set(outputs[0].signal, { period });
    else if (earlier) made.set(outputs[0].signal, { ...earlier, period: product(earlier.period, period) });
    else if (box.signals.some(({ name, port }) => name === source && port === 'input'))
      made.set(outputs[0].signal, { reference: source, period });
  }
  return box.signals.flatMap((signal) => {
    const clock = signal.port === 'output' && made.get(originOf(ref(signal))?.name);
    return clock ? [{ port: signal.name, ...clock }] : [];
  });
}

export function product(left: Fraction, right: Fraction): Fraction {
  return { numerator: left.numerator * right.numerator, denominator: left.denominator * right.denominator };
}
