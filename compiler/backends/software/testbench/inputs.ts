import type { Signal } from '../../../ir/design.js';
import type { Test } from '../../../ir/program.js';
import type { Assign } from '../../../ir/statement.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load } from '../code.js';
import type { Hardware } from '../hardware/hardware.js';
import { stepsOf } from '../procedural/storage.js';
import { limbCount } from '../program.js';
import { patchesOf, storePatches } from '../values/actions.js';
import { eachLimb } from '../values/bits.js';
import type { Expressions } from '../values/expressions.js';
import type { Effect } from '../values/value.js';
import { after, apply, increase, isZero, put, when } from '../words.js';

/** An input that the test pulses. */
interface Pulsed {
  /** What it goes back to. */
  readonly saved: Load;
  /** Zero, or one more than the position of the clock whose edge ends the pulse. */
  readonly until: Load;
}

/** The inputs that a test drives, for good or for one cycle. */
export class Inputs {
  /** How many inputs are in a pulse, if any ever is. */
  readonly pulsing?: Load;
  readonly pulsed = new Map<string, Pulsed>();

  constructor(
    private readonly test: Test,
    private readonly builder: ProgramBuilder,
    private readonly hardware: Hardware,
    private readonly signals: ReadonlyMap<string, Signal>,
  ) {
    for (const step of stepsOf(test.program)) {
      if (step.kind !== 'pulse' || this.pulsed.has(step.assign.target)) continue;
      const saved = builder.variable(limbCount(signals.get(step.assign.target)!.width));
      this.pulsed.set(step.assign.target, { saved, until: builder.variable() });
    }
    if (this.pulsed.size > 0) this.pulsing = builder.variable();
  }

  /** An assignment during a pulse outlasts it. */
  assign(step: Assign, expressions: Expressions): Effect[] {
    const saved = this.pulsed.get(step.target)?.saved;
    return [this.hardware.cell(step.target)!, ...(saved ? [saved] : [])].flatMap((place) =>
      this.store(place, step, expressions),
    );
  }

  pulse(step: Assign, clock: string, expressions: Expressions): Effect[] {
    const cell = this.hardware.cell(step.target)!;
    const { saved, until } = this.pulsed.get(step.target)!;
    const begin = [
      when(isZero(until), [...this.copy(step.target, saved, cell), increase(this.pulsing!)]),
      put(until, 1 + this.test.clocks.findIndex(({ signal }) => signal === clock)),
    ];
    return [{ kind: 'code', inputs: [], code: () => begin }, ...this.store(cell, step, expressions)];
  }

  /** Ends the pulses that last until an edge of this clock, and runs `changed` for each. */
  endPulses(clock: number, changed: Code): Code {
    const ends = [...this.pulsed].map(([name, { saved, until }]) => {
      const restore = this.copy(name, this.hardware.cell(name)!, saved);
      return when(apply('eq', until, clock + 1), [
        ...restore,
        put(until, 0),
        increase(this.pulsing!, -1),
        ...changed,
        ...this.disturbing(name),
      ]);
    });
    return this.pulsing ? [when(this.pulsing, ends)] : [];
  }

  /** Goes with a write to a signal or memory of the top. Parts that sleep notice only inputs by themselves. */
  disturbing(name: string): Code {
    return this.signals.get(name)?.port === 'input' ? [] : [put(this.builder.dozing, 0)];
  }

  private store({ address }: Load, step: Assign, expressions: Expressions): Effect[] {
    const { width } = this.signals.get(step.target)!;
    return storePatches({ address }, width, patchesOf(expressions, step, width));
  }

  private copy(name: string, target: Load, source: Load): Code {
    return eachLimb(this.signals.get(name)!.width, (limb) => put(after(target, limb), after(source, limb)));
  }
}
