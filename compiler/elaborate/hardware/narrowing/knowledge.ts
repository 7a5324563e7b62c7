/** The values that terms may have, given that some conditions hold. */

import { isComparison, OPPOSITE } from '../../../ir/expression.js';
import type { CompareOp } from '../../../ir/expression.js';
import { getOrAdd, remember } from '../../../source/maps.js';
import type { Budget } from '../../reporting/budget.js';
import { greatest } from '../../values/rational.js';
import { argumentsFor, resultsOf } from './operators.js';
import { everyValue, hull, intersection, onlyValue, toBits, toIntegers, union } from './ranges.js';
import type { Ranges } from './ranges.js';
import type { Fact, Term } from './terms.js';

/** The steps for one value. After half of them choices are judged by themselves, and after all nothing is learnt. */
const FUEL = 100_000;

/** Shared by all that is worked out for one value. */
interface Effort {
  left: number;
  readonly budget: Budget;
  /** Conditions count for nothing. */
  readonly isBlind?: boolean;
  /** What is known with no facts, by whether it trusts. */
  readonly roots: Map<boolean, Knowledge>;
}

/** The term without its extensions, and whether it is then signed, which together name an integer. */
function integerKey(term: Term, signed: boolean): string {
  if (term.op === 'zext') return integerKey(term.args[0], false);
  return term.op === 'sext' && signed ? integerKey(term.args[0], true) : `${signed ? 's' : 'u'}${term.key}`;
}

function differenceKey(left: Term, right: Term, signed: boolean): string {
  return `${integerKey(left, signed)}-${integerKey(right, signed)}`;
}

export class Knowledge {
  private readonly cache = new Map<Term, Ranges>();

  private constructor(
    private readonly effort: Effort,
    /** Whether signals are taken at their word. */
    private readonly trusts = true,
    private readonly facts: readonly Fact[] = [],
    /** The values of a term, by its key; and the least difference of two that have been compared. */
    private known = new Map<number | string, Ranges>(),
  ) {}

  static start(budget: Budget): Knowledge {
    return new Knowledge({ left: FUEL, budget, roots: new Map() });
  }

  static blind(budget: Budget): Knowledge {
    return new Knowledge({ left: FUEL, budget, roots: new Map(), isBlind: true });
  }

  get isSpent(): boolean {
    return this.effort.left < FUEL / 2;
  }

  /**
   * With these facts too, unless they cannot hold. Facts that only a declared range rules out, as `n > 9` of a digit,
   * are there to catch stray bits, so under them no declared range counts.
   */
  given(added: readonly Fact[]): Knowledge | undefined {
    if (this.effort.isBlind) return this;
    const facts = [...this.facts, ...added];
    const next = this.copy(facts);
    if (added.every(([term, holds]) => next.assume(term, holds))) return next;
    return this.trusts ? new Knowledge(this.effort, false).given(facts) : undefined;
  }

  /** Each option of a choice that can be taken, and what is known there. */
  optionsOf({ args, conditions }: Term): [Term, Knowledge][] {
    const options: [Term, Knowledge][] = [];
    let rest = this.given([]);
    for (const [arm, option] of args.entries()) {
      const isLast = arm === conditions.length || this.effort.left <= 0;
      const taken = isLast ? rest : rest?.given([[conditions[arm], true]]);
      if (taken) options.push([option, taken]);
      if (!isLast) rest = rest?.given([[conditions[arm], false]]);
    }
    return options;
  }

  /** Whether the facts say anything of the term or of what it is computed from. */
  speaksOf(term: Term): boolean {
    const parts = new Set([term]);
    for (const { op, key, args } of parts) {
      if (op !== 'const' && this.known.has(key)) return true;
      for (const argument of args) parts.add(argument);
      this.spend(1 / 4);
    }
    return false;
  }

  valuesOf(term: Term): Ranges {
    const cached = this.cache.get(term);
    if (cached) return cached;
    let values = everyValue(term.width);
    const computed = this.spend(1) && this.computed(term);
    // Never empty: only `given` may find that something cannot happen.
    for (const limit of [computed, this.known.get(term.key), this.trusts && term.declared]) {
      const both = limit ? intersection(values, limit) : [];
      if (both.length > 0) values = both;
    }
    return remember(this.cache, term, values);
  }

  private computed(term: Term): Ranges {
    if (term.op === 'signal' || isComparison(term.op as CompareOp)) return everyValue(term.width);
    if (term.op === 'choice') {
      const root = getOrAdd(this.effort.roots, this.trusts, () => new Knowledge(this.effort, this.trusts));
      if (this.isSpent && this !== root) return root.valuesOf(term);
      return union(this.optionsOf(term).flatMap(([option, there]) => there.valuesOf(option)));
    }
    const args = term.args.map((argument) => this.valuesOf(argument));
    let results = resultsOf(term, args);
    for (const signed of term.op === 'sub' ? [false, true] : []) {
      const gap = this.known.get(differenceKey(term.args[0], term.args[1], signed));
      if (!gap) continue;
      const [left, right] = args.map((values) => hull(toIntegers(values, term.width, signed)));
      results = intersection(
        results,
        toBits([[greatest(gap[0][0], left[0] - right[1]), left[1] - right[0]]], term.width),
      );
    }
    return results;
  }

  private copy(facts = this.facts): Knowledge {
    this.spend(1 + (this.known.size + facts.length) / 64);
    return new Knowledge(this.effort, this.trusts, facts, new Map(this.known));
  }

  private spend(steps: number): boolean {
    this.effort.left -= steps;
    this.effort.budget.work(steps / 2);
    return this.effort.left > 0;
  }

  /** This and the methods below say whether what they are told is possible. */
  private assume(term: Term, holds: boolean): boolean {
    return this.limit(term, [[BigInt(holds), BigInt(holds)]]);
  }

  private limit(term: Term, allowed: Ranges): boolean {
    if (!this.spend(1)) return true;
    const values = intersection(this.valuesOf(term), allowed);
    if (values.length === 0) return false;
    this.known.set(term.key, values);
    this.cache.clear();
    const { op, args } = term;
    const bit = term.width === 1 ? onlyValue(values) : undefined;
    if (bit !== undefined && isComparison(op as CompareOp))
      return this.compare(bit ? (op as CompareOp) : OPPOSITE[op as CompareOp], args[0], args[1]);
    if (bit !== undefined && (op === 'and' || op === 'or')) {
      if ((op === 'and') === (bit === 1n)) return args.every((argument) => this.limit(argument, values));
      return this.limitOneOf(
        args.map((argument) => [argument, this]),
        values,
      );
    }
    if (op === 'choice' && !this.isSpent) {
      const options = this.optionsOf(term);
      return options.some(([, there]) => there.trusts !== this.trusts) || this.limitOneOf(options, values);
    }
    const limits = argumentsFor(term, values, (argument) => this.valuesOf(argument)) ?? [];
    return limits.every((limit, index) => this.limit(args[index], limit));
  }

  /** Keeps what is known whichever of the terms it is that has one of these values. */
  private limitOneOf(options: readonly [Term, Knowledge][], values: Ranges): boolean {
    const possible = options.flatMap(([term, there]) => {
      const own = there.copy();
      return own.limit(term, values) ? [own.known] : [];
    });
    if (possible.length === 0) return false;
    const shared = [...possible[0].keys()].filter((key) => possible.every((known) => known.has(key)));
    this.known = new Map(shared.map((key) => [key, union(possible.flatMap((known) => known.get(key)!))]));
    this.cache.clear();
    return true;
  }

  private compare(op: CompareOp, left: Term, right: Term): boolean {
    if (op === 'eq') return this.limit(left, this.valuesOf(right)) && this.limit(right, this.valuesOf(left));
    if (op === 'ne') return this.exclude(left, right) && this.exclude(right, left);
    const [larger, smaller] = op[1] === 'g' ? [left, right] : [right, left];
    const { width } = left;
    const [signed, gap] = [op[0] === 's', BigInt(op[2] === 't')];
    const [above, below] = [larger, smaller].map((term) => toIntegers(this.valuesOf(term), width, signed));
    const [lowest, highest] = [hull(below)[0], hull(above)[1]];
    const key = differenceKey(larger, smaller, signed);
    const reverse = this.known.get(differenceKey(smaller, larger, signed));
    if (reverse && gap + reverse[0][0] > 0n) return false;
    if (gap || !this.known.has(key)) this.known.set(key, [[gap, gap]]);
    return (
      this.limit(larger, toBits([[lowest + gap, highest]], width)) &&
      this.limit(smaller, toBits([[lowest, highest - gap]], width))
    );
  }

  private exclude(term: Term, other: Term): boolean {
    const value = onlyValue(this.valuesOf(other));
    if (value === undefined) return true;
    return this.limit(term, toBits([[value + 1n, value - 1n + (1n << BigInt(term.width))]], term.width));
  }
}
