import { mask } from '../../ir/bits.js';
import type { Memory } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import type { Action, Assign, Check, Statement, Write } from '../../ir/statement.js';
import type { Events, Values } from './machine.js';
import type { Term, Terms } from './terms.js';

/** Evaluates statements against one set of values. */
export class Round {
  private readonly computed = new Map<Expr, Term>();

  constructor(
    private readonly terms: Terms,
    private readonly values: Values,
    private readonly memories: ReadonlyMap<string, Memory>,
    private readonly events: Events,
  ) {}

  /** Gives each action, in order, with the condition under which it runs. */
  run(body: readonly Statement[], when: Term, act: (action: Action, when: Term) => void): void {
    const { terms } = this;
    for (const statement of when === terms.false ? [] : body) {
      if (statement.kind !== 'if' && statement.kind !== 'case') {
        act(statement, when);
        continue;
      }
      let remaining = when;
      for (const arm of statement.arms) {
        const matches =
          'condition' in arm
            ? this.evaluate(arm.condition)
            : terms.any(arm.patterns.map((pattern) => this.matches((statement as { subject: Expr }).subject, pattern)));
        this.run(arm.body, terms.all([remaining, matches]), act);
        remaining = terms.all([remaining, terms.not(matches)]);
      }
      this.run(statement.otherwise, remaining, act);
    }
  }

  evaluate(expr: Expr): Term {
    const { terms } = this;
    if (expr.op === 'const') return terms.constant(expr.width, expr.value);
    if (expr.op === 'ref') return this.values.get(expr.name)!;
    let term = this.computed.get(expr);
    if (!term) {
      const args = expr.args.map((argument) => this.evaluate(argument));
      term =
        expr.op === 'read'
          ? this.read(expr.memory, args[0])
          : terms.apply(expr.op, expr.width, args, expr.op === 'slice' ? expr.low : undefined);
      this.computed.set(expr, term);
    }
    return term;
  }

  check(check: Check, when: Term, raised: Map<Check, Term>): void {
    const { terms } = this;
    const condition = this.evaluate(check.condition);
    const now = terms.all([when, check.check === 'cover' ? condition : terms.not(condition)]);
    raised.set(check, terms.any([raised.get(check) ?? terms.false, now]));
  }

  assigned(current: Term, { low, value }: Assign, when: Term): Term {
    const { terms } = this;
    const bits = this.evaluate(value);
    if (typeof low === 'number') return terms.mux(when, terms.insert(current, low, bits), current);
    const position = this.evaluate(low);
    const placed = (part: Term): Term => terms.binary('shl', terms.resize(part, current.width), position);
    const kept = terms.binary('and', current, terms.not(placed(terms.constant(bits.width, mask(bits.width)))));
    return terms.mux(
      terms.all([when, this.isBelow(position, current.width - bits.width + 1)]),
      terms.binary('or', kept, placed(bits)),
      current,
    );
  }

  /** A word past the depth may be stored, since no read can see it. */
  written(array: Term, { memory, address, low, value }: Write, when: Term): Term {
    const { terms } = this;
    const at = this.evaluate(address);
    const stored = terms.select(array, at);
    this.events.reads.push({ memory, address: at });
    return terms.store(array, at, terms.mux(when, terms.insert(stored, low, this.evaluate(value)), stored));
  }

  private read(memory: string, address: Term): Term {
    const { terms } = this;
    const { depth, width } = this.memories.get(memory)!;
    this.events.reads.push({ memory, address });
    return terms.mux(
      this.isBelow(address, depth),
      terms.select(this.values.get(memory)!, address),
      terms.constant(width, 0),
    );
  }

  private isBelow(value: Term, limit: number): Term {
    return limit >= 2 ** value.width
      ? this.terms.true
      : this.terms.binary('ult', value, this.terms.constant(value.width, Math.max(limit, 0)));
  }

  private matches(subject: Expr, { value, ignore = 0n }: { value: bigint; ignore?: bigint }): Term {
    const { terms } = this;
    return terms.binary(
      'eq',
      terms.binary('and', this.evaluate(subject), terms.constant(subject.width, ~ignore)),
      terms.constant(subject.width, value),
    );
  }
}
