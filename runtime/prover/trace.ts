import type { Values } from '../../compiler/backends/smt/machine.js';
import type { Term } from '../../compiler/backends/smt/terms.js';
import type { Stepping, Unrolling } from '../../compiler/backends/smt/unrolling.js';
import { byName } from '../../compiler/ir/module.js';
import type { Solver } from './solver.js';

/** A run that the solver found. Step 0 is the reset. */
export interface Trace {
  readonly stepping: Stepping;
  readonly steps: readonly {
    readonly inputs: ReadonlyMap<string, bigint>;
    readonly clocks: ReadonlyMap<string, bigint>;
  }[];
  /** The registers at power-on, and the words of uninitialised memories that the run may read. */
  readonly registers: ReadonlyMap<string, bigint>;
  readonly words: ReadonlyMap<string, ReadonlyMap<number, bigint>>;
  /** It needs only what a test can do: nothing unknown has to be other than zero. */
  readonly isPlain: boolean;
}

/** A run up to `last` in which `goal` holds, and if possible one that a test can repeat. */
export async function findTrace(
  solver: Solver,
  unrolling: Unrolling,
  goal: Term,
  last: number,
): Promise<Trace | undefined> {
  const { terms, initial, subject, stepping } = unrolling;
  const frames = Array.from({ length: last + 1 }, (_, step) => unrolling.frame(step));
  const registers: Values = new Map([...initial].filter(([, term]) => !term.addressWidth));
  const memories = byName(subject.module.memories);
  const reads = frames
    .flatMap(({ events }) => events.reads)
    .filter(({ memory }) => initial.get(memory)!.op === 'variable' || memories.get(memory)!.initUnknown)
    .map(({ memory, address }) => ({ memory, address, word: terms.select(initial.get(memory)!, address) }));
  const hidden = frames.flatMap(({ inputs, clocks }) =>
    [...inputs, ...clocks].flatMap(([name, term]) => (subject.drivable.has(name) ? [] : term)),
  );
  const unknowns = [
    ...new Set([
      ...reads.filter(({ memory }) => initial.get(memory)!.op === 'variable').map(({ word }) => word),
      ...reads.flatMap(({ memory, address }) => {
        const others = unrolling.freeWords.get(memory);
        return others ? terms.select(others, address) : [];
      }),
      ...hidden.filter(({ op }) => op !== 'const'),
      ...unrolling.initialUnknowns,
    ]),
  ];
  // A test applies no other reset, nor a falling edge to clocks that it drives by hand.
  const given = subject.module.signals
    .filter(({ kind }) => kind === 'register')
    .map(({ name, init = 0n }) => ({ init, term: (stepping === 'one' ? unrolling.powerOn : initial).get(name)! }));
  const wanted = [
    ...unknowns,
    ...registers.values(),
    ...given.map(({ term }) => term),
    ...reads.map(({ word }) => word),
    ...reads.map(({ address }) => address),
    ...frames.flatMap(({ inputs, clocks }) => [...inputs.values(), ...clocks.values()]),
  ];
  const allZero = terms.all(unknowns.map((term) => terms.binary('eq', term, terms.constant(term.width, 0))));
  for (const isZero of [true, false]) {
    const answer = await solver.check(isZero ? terms.all([goal, allZero]) : goal, wanted);
    if (answer.status !== 'sat') continue;
    const valuesOf = (values: Values): Map<string, bigint> =>
      new Map([...values].map(([name, term]) => [name, answer.value(term)]));
    const words = new Map(reads.map(({ memory }) => [memory, new Map<number, bigint>()]));
    for (const { memory, address, word } of reads)
      words.get(memory)!.set(Number(answer.value(address)), answer.value(word));
    const steps = frames.map(({ inputs, clocks }) => ({ inputs: valuesOf(inputs), clocks: valuesOf(clocks) }));
    const isPlain = isZero && given.every(({ init, term }) => answer.value(term) === init);
    return { stepping, steps, registers: valuesOf(registers), words, isPlain };
  }
  return undefined;
}

/** One thing that a test does to follow a trace. */
export type Move = { readonly set: readonly (readonly [string, bigint])[] } | { readonly wait: 'cycle' | 'moment' };

/** With one clock the test's own ticks, and applies the reset. With more, every clock and the reset are driven by hand. */
export function movesOf({ stepping, steps }: Trace, reset: string): Move[] {
  const levels = new Map([...steps[0].inputs, [reset, 1n]]);
  const moves: Move[] = [];
  const change = (values: Iterable<readonly [string, bigint]>, wait: 'cycle' | 'moment'): void => {
    const set = [...values].filter(([name, value]) => (levels.get(name) ?? 0n) !== value);
    for (const [name, value] of set) levels.set(name, value);
    moves.push({ set }, { wait });
  };
  for (const [step, { inputs, clocks }] of steps.entries()) {
    if (stepping === 'one') {
      if (step > 0) change(inputs, 'cycle');
      continue;
    }
    change(step > 0 ? [...inputs, [reset, 0n]] : [], 'moment');
    change(clocks, 'moment');
    const low = [...clocks.keys()].map((name) => [name, 0n] as const);
    if (stepping === 'pulse') change(low, 'moment');
  }
  return moves;
}
