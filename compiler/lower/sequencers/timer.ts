import { bitLength } from '../../ir/bits.js';
import { assign, ifThen, namesIn } from '../../ir/body.js';
import { binary, constant, isKnown, ref, resize, slice } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Program, Variable } from '../../ir/program.js';
import type { Assign, Statement } from '../../ir/statement.js';
import { forEachStep } from '../../ir/traverse.js';
import type { Span } from '../../source/span.js';
import { loosened } from './loosen.js';

/** Whether a pause may last more than one cycle. */
export function isLong(count: Expr): boolean {
  return isKnown(count) ? count.value > 1n : count.width > 1;
}

/** The one counter of a sequencer's long pauses. It counts down by itself, so a state only loads it and looks at it. */
export class Timer {
  readonly isCounting: Expr;
  readonly register: Variable;
  /** It stops at 0, or at 1 if a signal gives some count, which then needs no subtraction. */
  private readonly last: 0 | 1;

  constructor(program: Program, addRegister: (width: number) => Variable) {
    const counts: Expr[] = [];
    for (const { body } of [program, ...program.procedures]) {
      forEachStep(body, (step) => {
        if (step.kind === 'pause' && isLong(step.count)) counts.push(step.count);
      });
    }
    this.last = counts.every(isKnown) ? 0 : 1;
    const width = counts.reduce((most, count) => {
      const first = this.firstValue(count);
      return Math.max(most, isKnown(first) ? bitLength(first.value) : count.width);
    }, 1 + this.last);
    this.register = addRegister(width);
    const bits = slice(ref(this.register), this.last, width - this.last);
    this.isCounting = binary('ne', bits, constant(bits.width, 0));
  }

  load(count: Expr, at: Span | undefined): Assign {
    const first = this.firstValue(count);
    const { name, width } = this.register;
    return assign(name, isKnown(first) ? constant(width, first.value) : resize(first, width), at);
  }

  /** Comes before any load of the same cycle. */
  countDown(): Statement {
    const { name, width } = this.register;
    const body = [assign(name, binary('sub', ref(this.register), constant(width, 1)))];
    return ifThen(this.isCounting, body);
  }

  /**
   * Takes all that assigns the timer, from `countDown` on. Its count matters only in a long pause, so a state may load
   * a constant before it is sure to pause.
   */
  loosen([countDown, ...loads]: readonly Statement[], stateRegister: string): Statement[] {
    // Only the state and the timer say whether a pause is under way. A reference with no name may hide either.
    const steering = new Set([stateRegister, this.register.name, '']);
    const steers = (expr: Expr): boolean => [...namesIn([expr])].some((name) => steering.has(name));
    return [countDown, ...(this.last === 0 ? loosened(loads, steers) : loads)];
  }

  private firstValue(count: Expr): Expr {
    return isKnown(count) ? constant(count.width, count.value - 1n + BigInt(this.last)) : withoutClamp(count);
  }
}

/** The timer takes 0 for 1, so `n < 1 ? 1 : n` can be `n`. */
function withoutClamp(count: Expr): Expr {
  if (count.op !== 'mux') return count;
  const [test, least, plain] = count.args;
  const isOne = (expr: Expr): boolean => isKnown(expr) && expr.value === 1n;
  return test.op === 'ult' && test.args[0] === plain && isOne(test.args[1]) && isOne(least) ? plain : count;
}
