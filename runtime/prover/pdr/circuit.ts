/** The question for ABC: a circuit whose one output rises in the step in which some claim is false. */
import type { Term, Terms } from '../../../compiler/backends/smt/terms.js';
import type { State } from '../../../compiler/backends/smt/transition.js';
import { Gates, not, TRUE } from './gates.js';
import type { Literal } from './gates.js';

/** States that no run reaches, by the levels of some flip-flops. */
export type Cube = ReadonlyMap<string, boolean>;

const nameOf = (literal: Literal): string => `n${literal >> 1}`;

/**
 * ABC starts each flip-flop at zero, so its frame 0 loads the first state, and its frames are the prover's steps. A run
 * that has broken an assumption or a claim is `spoilt` from then on.
 */
export class Circuit {
  readonly blif: string;
  private readonly bits = new Map<string, { readonly state: State; readonly index: number }>();
  /** The levels of the circuit's own flip-flops in every step that counts. */
  private readonly levels: ReadonlyMap<string, boolean>;
  /** Where each free variable starts among the inputs. */
  private readonly offsets = new Map<Term, number>();

  /** Throws `TooLarge`. `allowed` is what is taken for granted of a step. */
  constructor(
    private readonly terms: Terms,
    states: readonly State[],
    allowed: Term,
    raised: Term,
  ) {
    const gates = new Gates();
    const [started, spoilt] = [gates.fresh(), gates.fresh()];
    this.levels = new Map([started, spoilt].map((literal) => [nameOf(literal), literal === started]));
    const spoils = gates.or(spoilt, gates.and(started, not(gates.bitsOf(allowed)[0])));
    const bad = gates.and(gates.and(started, not(spoils)), gates.bitsOf(raised)[0]);
    const flops = new Map([
      [started, TRUE],
      [spoilt, gates.or(spoils, bad)],
    ]);
    const inputs: Literal[] = [];
    const byVariable = new Map(states.map((state) => [state.now, state]));
    // The map grows during the loop, until it has all that the output depends on.
    for (const [variable, bits] of gates.variables) {
      const state = byVariable.get(variable);
      if (!state) {
        this.offsets.set(variable, inputs.length);
        for (const bit of bits) inputs.push(bit);
        continue;
      }
      gates.choose(started, gates.bitsOf(state.next), gates.bitsOf(state.first)).forEach((next, index) => {
        flops.set(bits[index], next);
        this.bits.set(nameOf(bits[index]), { state, index });
      });
    }
    const gate = (name: string, ...sources: Literal[]): string =>
      `.names ${sources.map(nameOf).join(' ')} ${name}\n${sources.map((source) => 1 - (source & 1)).join('')} 1`;
    this.blif = [
      `.model claims\n.inputs ${[...inputs.map(nameOf), 'spare'].join(' ')}\n.outputs bad`,
      ...[...flops.keys()].map((flop) => `.latch next_${nameOf(flop)} ${nameOf(flop)} 0`),
      '.names n0',
      ...[...gates.ands].map(([output, sources]) => gate(nameOf(output), ...sources)),
      ...[...flops].map(([flop, next]) => gate(`next_${nameOf(flop)}`, next)),
      gate('bad', bad),
      '.end\n',
    ].join('\n');
  }

  /** Whether a state is outside all the cubes. */
  avoids(cubes: readonly Cube[], which: keyof State): Term {
    const { terms } = this;
    const matches = ([name, level]: readonly [string, boolean]): Term => {
      const bit = this.bits.get(name);
      if (!bit) return this.levels.get(name) === level ? terms.true : terms.false;
      const whole = bit.state[which];
      const { width, addressWidth } = whole;
      const address = Math.floor(bit.index / width);
      const word = addressWidth ? terms.select(whole, terms.constant(addressWidth, address)) : whole;
      const value = terms.slice(word, bit.index % width, 1);
      return level ? value : terms.not(value);
    };
    return terms.not(terms.any(cubes.map((cube) => terms.all([...cube].map(matches)))));
  }

  /** From the digits of one frame's inputs. A variable that the output does not depend on is zero. */
  valueOf(variable: Term, frame: string): Term {
    const offset = this.offsets.get(variable);
    const digits = offset === undefined ? [] : [...frame.slice(offset, offset + variable.width)];
    return this.terms.constant(variable.width, BigInt(`0b0${digits.reverse().join('')}`));
  }
}
