import { appendTo } from '../../../source/maps.js';
import { keyOf } from '../values/value.js';
import type { Decision, Value } from '../values/value.js';
import type { Strand } from './merge.js';
import { inputsOf, nodesUnder } from './place.js';
import type { ScheduledNode } from './place.js';

const MAX_NARROW = 15;
const MAX_STATES = 24;

/** A value to split logic on. */
export interface Pivot {
  readonly value: Value;
  /** Each gets a copy of the logic. */
  readonly states: readonly number[];
  /** The value may be none of them, so that takes one more copy. */
  readonly isOpen: boolean;
}

/** What uses each node of some strands, and how many decisions each value has a say in. */
export class Uses {
  private readonly users = new Map<ScheduledNode | Strand, (ScheduledNode | Strand)[]>();
  private readonly votes = new Map<Value, number>();
  private readonly stored = new Map<number, Value[]>();
  private readonly order: ReadonlyMap<ScheduledNode | Strand, number>;

  constructor(strands: readonly Strand[]) {
    this.order = new Map(strands.map((strand, index) => [strand, index]));
    for (const strand of strands) this.visit(strand, strand);
    for (const node of this.users.keys() as Iterable<ScheduledNode>) {
      if (node.op === 'branch') this.vote(node);
      for (const used of nodesUnder(node)) this.note(used, node);
    }
  }

  get size(): number {
    return this.users.size;
  }

  /** The likeliest first. A wide register is one only if `wide`. */
  pivots(wide: boolean): Pivot[] {
    const ranked = [...this.votes].filter(([, count]) => count > 1).sort((left, right) => right[1] - left[1]);
    return ranked.flatMap(([value]): Pivot[] => {
      if (isNarrow(value)) return [{ value, states: [...Array(value.ones + 1).keys()], isOpen: false }];
      const states = wide ? this.statesOf(value) : [];
      return states.length > 2 && states.length <= MAX_STATES ? [{ value, states, isOpen: true }] : [];
    });
  }

  strandsUsing(value: Value): Strand[] {
    const found = new Set<ScheduledNode | Strand>([value]);
    for (const node of found) for (const user of this.users.get(node) ?? []) found.add(user);
    const strands = [...found].filter((item) => this.order.has(item)) as Strand[];
    return strands.sort((left, right) => this.order.get(left)! - this.order.get(right)!);
  }

  /**
   * The values that a wide register seems to take: the constants that it is given, if it is given nothing else. That
   * finds one-hot and other sparse states, and leaves counters out. A wrong guess only costs time.
   */
  private statesOf(register: Value): number[] {
    if (register.op !== 'load') return [];
    const states = new Set<number>();
    const options = new Set(this.stored.get(keyOf(register.cell)));
    for (const option of options) {
      if (option.op === 'const') states.add(option.value);
      else if (option.op === 'result' && option.of.op === 'branch') {
        for (const arm of option.of.arms) options.add(arm[option.position]);
      } else if (option.op === 'or') options.add(option.left).add(option.right);
      else if ((option.ones & (option.ones - 1)) === 0) states.add(option.ones);
      else if (option.op === 'and' && option.right.op === 'const') options.add(option.left);
      else if (option !== register) return [];
    }
    return [...states].sort((left, right) => left - right);
  }

  private note(used: ScheduledNode, user: ScheduledNode | Strand): void {
    if (used.op === 'const') return;
    appendTo(this.users, used, user);
  }

  private visit(effects: Strand, strand: Strand): void {
    for (const effect of effects) {
      for (const input of inputsOf(effect)) this.note(input, strand);
      if (effect.kind === 'store' && !effect.cell.index) appendTo(this.stored, keyOf(effect.cell), effect.value);
      if (effect.kind !== 'branch') continue;
      this.vote(effect);
      for (const arm of effect.arms) this.visit(arm, strand);
    }
  }

  private vote({ selector, cases }: Decision, reach = 2): void {
    if (selector.op === 'const') return;
    const count = (value: Value, votes: number): unknown => this.votes.set(value, (this.votes.get(value) ?? 0) + votes);
    const isTest = (selector.op === 'eq' || selector.op === 'ne') && selector.right.op === 'const';
    const subject = isTest && isNarrow(selector.left) ? selector.left : selector;
    if (isNarrow(subject)) count(subject, 1);
    const register = registerUnder(selector);
    if (register) count(register, cases?.length ?? 1);
    if (reach === 0 || selector.ones !== 1 || !['and', 'or', 'xor'].includes(selector.op) || !('left' in selector))
      return;
    for (const operand of [selector.left, selector.right]) this.vote({ selector: operand }, reach - 1);
  }
}

function isNarrow({ ones }: Value): boolean {
  return ones >>> 0 <= MAX_NARROW;
}

/** The wide register that a value is, or tests with nothing but constants. */
function registerUnder(value: Value): Value | undefined {
  let inner = value;
  while (['eq', 'ne', 'and', 'shr'].includes(inner.op) && 'left' in inner && inner.right.op === 'const')
    inner = inner.left;
  return inner.op === 'load' && !inner.cell.index && !isNarrow(inner) ? inner : undefined;
}
