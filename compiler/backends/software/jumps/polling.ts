// A thread that goes round a loop once a cycle, as in a `wait_until`, is one more piece of hardware: its variables are
// registers, and the way from its pause back to that pause is their logic.
import { FALSE, constant, readMemory, TRUE } from '../../../ir/build.js';
import type { SampleStep } from '../../../ir/coverage.js';
import type { Expr, Ref } from '../../../ir/expression.js';
import type { Program, ShownAssign, Step, TestStep } from '../../../ir/program.js';
import type { Assign } from '../../../ir/statement.js';
import { bodiesOf, someStep } from '../../../ir/traverse.js';
import type { VariableStorage } from '../procedural/storage.js';
import { assigned, guardedArms, substitution } from './circuit.js';
import type { Circuit, Transition } from './circuit.js';
import type { Places } from './places.js';
import { all, any, inOrder, is, isZero, mux, not, op } from './terms.js';

export type Pause = Extract<Step, { kind: 'pause' }>;
type Loop = Extract<Step, { kind: 'loop' }>;

/** All of the program's memory. A queue's or a map's handle is the address of its size. */
export const WORDS = { name: '%words', width: 32, depth: 2 ** 30 };

export interface Poll {
  readonly pause: Pause;
  readonly loop: Loop;
  /** The variables that the thread shares with no other. */
  readonly own: readonly string[];
}

/** The pauses of one cycle that are in loops. */
export function pollsIn({ body, procedures }: Program): Poll[] {
  const polls: Poll[] = [];
  const visit = (steps: readonly Step[], own: readonly string[], loop?: Loop): void => {
    for (const step of steps) {
      if (step.kind === 'pause' && loop && is(step.count, 1n)) polls.push({ pause: step, loop, own });
      if (step.kind === 'fork') visit(step.body, someStep(step.body, ({ kind }) => kind === 'fork') ? [] : step.own);
      else for (const inner of bodiesOf(step)) visit(inner, own, step.kind === 'loop' ? step : loop);
    }
  };
  visit(body, []);
  for (const procedure of procedures) {
    const own = procedure.variables.map(({ name }) => name);
    visit(procedure.body, own);
  }
  return polls;
}

export interface PassContext {
  readonly storage: VariableStorage;
  readonly places: Places;
  readonly circuit: Circuit;
  /** For each input that the test pulses: zero, or one more than the position of the clock that ends its pulse. */
  readonly pulses: ReadonlyMap<Expr, Expr>;
  /** What such a word holds for this thread's clock. */
  readonly ownPulse: number;
  /** Whether it matters if an input changes and changes back with no edge between. */
  isWatched(input: Expr): Expr;
  /** A signal as the pass will find it. */
  sample(signal: Expr): Expr;
}

/** One pass of a loop. Whatever a jump cannot stand in for is left unreached, so the pass does not come round. */
export class Pass implements Transition {
  readonly next = new Map<Ref, Expr>();
  readonly quiet: Expr[] = [];
  /** Whether it comes back to its pause. */
  readonly comesRound: Expr;
  /** The inputs that it pulses, and whether it does. */
  readonly pulsed = new Map<Expr, Expr>();
  /** The variables that it reads or writes and that other threads may, with their names. */
  readonly shared = new Map<Ref, string>();
  /** Whether other threads may run in the middle of it. */
  defers = false;
  private readonly temporaries = new Map<string, Expr>();
  private skips: Expr[] = [];
  private arrival?: Expr;

  constructor(
    private readonly poll: Poll,
    private readonly context: PassContext,
  ) {
    // The first time round, nothing is reached until the pause; the second time, nothing after it.
    this.round(this.round(FALSE));
    this.comesRound = this.arrival!;
    this.quiet.push(this.comesRound);
  }

  private round(reached: Expr): Expr {
    this.skips = [];
    const end = this.run(this.poll.loop.body, reached);
    return this.run(this.poll.loop.tail, any([end, ...this.skips]));
  }

  /** Takes and gives the condition under which the thread gets there. */
  private run(steps: readonly Step[], reached: Expr): Expr {
    return steps.reduce((before, step) => this.step(step, before), reached);
  }

  private step(step: Step, reached: Expr): Expr {
    if (step === this.poll.pause) {
      const isFirst = !this.arrival;
      this.arrival = reached;
      return isFirst ? TRUE : FALSE;
    }
    const inline = substitution(
      (name) => this.read(name, reached),
      (name) => this.context.circuit.memory(name),
    );
    if (step.kind === 'if' || step.kind === 'case') {
      if (is(reached, 0n)) return any(bodiesOf<Step>(step).map((body) => this.run(body, FALSE)));
      const arms = guardedArms(step, reached, inline);
      const ends = arms.map(({ body, guard }) => this.run(body, guard));
      return arms.every(({ guard }, index) => guard === ends[index]) ? reached : any(ends);
    }
    if (is(reached, 0n)) return reached;
    switch (step.kind) {
      case 'assign':
        return this.assign(step, reached, inline);
      case 'pulse':
        return this.pulse(step, reached, inline);
      case 'check':
        return step.check === 'cover' ? reached : op('and', reached, inline(step.condition));
      case 'sync':
        return (step as SampleStep).sample ? FALSE : reached;
      case 'defer':
        this.defers = true;
        return reached;
      case 'next':
        this.skips.push(reached);
        return FALSE;
      case 'collection':
        if (step.operation !== 'size') return FALSE;
        this.write(step.results[0], reached, () => readMemory(WORDS, inline(step.args[0])));
        return reached;
      default:
        step.kind satisfies
          | 'write'
          | 'print'
          | 'loop'
          | 'break'
          | 'finish'
          | 'pause'
          | 'call'
          | 'host'
          | 'return'
          | 'wait'
          | 'random'
          | 'fork'
          | 'join';
        return FALSE;
    }
  }

  private assign(step: ShownAssign, reached: Expr, inline: (expr: Expr) => Expr): Expr {
    const { circuit, storage, pulses } = this.context;
    const change = (before: Expr): Expr => assigned(before, step, inline);
    if (storage.variables.has(step.target)) {
      this.write(step.target, reached, change);
      return reached;
    }
    const input = circuit.signal(step.target);
    if (step.isShown) {
      this.shared.set(input as Ref, step.target);
      this.update(input as Ref, reached, change);
      return all([reached, op('or', not(this.context.isWatched(input)), op('eq', change(input), input))]);
    }
    const [held, pulse] = [this.context.sample(input), pulses.get(input)];
    return all([reached, op('eq', change(held), held), pulse ? isZero(pulse) : TRUE]);
  }

  /** A pulse that follows the same pulse leaves its input as it is at every edge. */
  private pulse(step: Extract<TestStep, { kind: 'pulse' }>, reached: Expr, inline: (expr: Expr) => Expr): Expr {
    const { circuit, pulses, ownPulse } = this.context;
    const { target, low, value }: Assign = step.assign;
    const input = circuit.signal(target);
    if (step.clock !== this.poll.pause.clock || low !== 0 || value.width !== input.width) return FALSE;
    const isSame = all([op('eq', inline(value), input), op('eq', pulses.get(input)!, ownPulse)]);
    this.pulsed.set(input, op('or', this.pulsed.get(input) ?? FALSE, reached));
    return all([reached, isSame, not(this.context.isWatched(input))]);
  }

  private read(name: string, reached: Expr): Expr {
    const { storage, circuit, pulses } = this.context;
    const variable = storage.variables.get(name);
    if (variable) {
      const stored = this.stored(name);
      return stored ? (this.next.get(stored) ?? stored) : (this.temporaries.get(name) ?? constant(variable.width, 0));
    }
    const signal = circuit.signal(name);
    // Until it is pulsed again, an input is not what the forecast takes it for.
    for (const source of pulses.size > 0 ? inOrder([signal]) : []) {
      const pulse = pulses.get(source);
      if (pulse) this.quiet.push(any([not(reached), isZero(pulse), this.pulsed.get(source) ?? FALSE]));
    }
    return this.context.sample(signal);
  }

  private write(name: string, reached: Expr, change: (before: Expr) => Expr): void {
    const stored = this.stored(name);
    if (stored) return this.update(stored, reached, change);
    const before = this.temporaries.get(name);
    const value = change(this.read(name, reached));
    this.temporaries.set(name, before ? mux(reached, value, before) : value);
  }

  private update(stored: Ref, reached: Expr, change: (before: Expr) => Expr): void {
    const before = this.next.get(stored) ?? stored;
    this.next.set(stored, mux(reached, change(before), before));
  }

  private stored(name: string): Ref | undefined {
    const { storage, places } = this.context;
    const place = storage.place(name);
    const stored = place && places.at(place, storage.variables.get(name)!.width);
    if (stored && !this.poll.own.includes(name)) this.shared.set(stored, name);
    return stored;
  }
}
