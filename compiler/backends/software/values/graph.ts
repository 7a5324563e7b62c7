import { balanced } from '../../../ir/balanced.js';
import { remember } from '../../../source/maps.js';
import type { WordOp } from '../code.js';
import { limbsOf, staysLong } from '../words.js';
import { foldConstants, possibleOnes, upTo } from './fold.js';
import { constantOf, foldLong, possibleLongOnes, simplerLong } from './long-fold.js';
import { armFor, isConstant } from './value.js';
import type { Branch, Cell, Decision, Limbs, Opaque, Value } from './value.js';

const COMMUTATIVE: ReadonlySet<WordOp> = new Set(['add', 'mul', 'mulhi', 'and', 'or', 'xor', 'eq', 'ne']);
/** These do not take two long words. */
const LOPSIDED: ReadonlySet<WordOp> = new Set(['join', 'half', 'shl', 'shr', 'sar']);
const OPPOSITE: Partial<Record<Value['op'], WordOp>> = {
  eq: 'ne',
  ne: 'eq',
  lt: 'le',
  le: 'lt',
  ltu: 'leu',
  leu: 'ltu',
};

/** Nodes to look through for the flags of one test. */
const MAX_PACKED = 256;

/** Makes values: simplified, and one node for equal computations. */
export class Graph {
  private readonly constants = new Map<number, Value>();
  private readonly known = new Map<string, Value>();
  private readonly branches = new Map<string, Limbs>();
  readonly zero: Value;

  constructor(private readonly ids = { next: 0 }) {
    this.zero = this.constant(0);
  }

  /** A graph that shares no node with this one, and whose values can be scheduled along with these. */
  fork(): Graph {
    return new Graph(this.ids);
  }

  constant(number: number): Value {
    const value = number | 0;
    return (
      this.constants.get(value) ??
      remember(this.constants, value, { id: this.ids.next++, ones: value, op: 'const', value })
    );
  }

  long(bits: bigint): Value {
    const [low, high] = limbsOf(bits, 2);
    return this.apply('join', low, high);
  }

  load(cell: Cell, ones = -1): Value {
    const key = `${cell.based ? '+' : '@'}${cell.address} ${cell.index?.id} ${cell.among?.length}`;
    return this.known.get(key) ?? remember(this.known, key, { id: this.ids.next++, ones, op: 'load', cell });
  }

  /** Beside a long word, the other operand is zero-extended, unless it is an amount. */
  apply(op: WordOp, first: Value | number, second: Value | number): Value {
    let left = typeof first === 'number' ? this.constant(first) : first;
    let right = typeof second === 'number' ? this.constant(second) : second;
    if (op === 'join' || op === 'half' || (left.longOnes ?? right.longOnes) !== undefined) {
      return this.applyLong(op, left, right);
    }
    if (left.op === 'const' && right.op === 'const') return this.constant(foldConstants(op, left.value, right.value));
    const swapped = left.op === 'const' || (right.op !== 'const' && left.id > right.id);
    if (swapped && COMMUTATIVE.has(op)) [left, right] = [right, left];
    const ones = possibleOnes(op, left, right);
    if (ones === 0) return this.zero;
    const simpler =
      (right.op === 'const' ? this.withConstant(op, left, right.value) : undefined) ?? this.simplify(op, left, right);
    if (simpler) return simpler;
    const key = `${op} ${left.id} ${right.id}`;
    return this.known.get(key) ?? remember(this.known, key, { id: this.ids.next++, ones, op, left, right });
  }

  /** The opposite of a value that is 0 or 1. */
  not(value: Value): Value {
    return this.apply('xor', value, 1);
  }

  /** A value that equals `value` in the bits of `wanted`, and may be cheaper. */
  only(value: Value, wanted: number): Value {
    if (value.op === 'and' && value.right.op === 'const' && (wanted & ~value.right.value) === 0) return value.left;
    if (value.op === 'half' && value.left.op === 'and') {
      const mask = this.apply('half', value.left.right, value.right);
      if (mask.op === 'const' && (wanted & ~mask.value) === 0) return this.apply('half', value.left.left, value.right);
    }
    if (value.op === 'sar' && value.left.op === 'shl' && value.right.op === 'const') {
      const restores = value.left.right === value.right && (wanted & ~(-1 >>> value.right.value)) === 0;
      if (restores) return value.left.left;
    }
    return value;
  }

  select(condition: Value, whenTrue: Value, whenFalse: Value): Value {
    return this.branch({ selector: condition }, [[whenTrue], [whenFalse]])[0];
  }

  /** The limbs of the chosen arm. They stay together, so that the work that they share is done only in that arm. */
  branch(decision: Decision, arms: readonly Limbs[]): Limbs {
    const { selector, cases } = decision;
    if (selector.op === 'const') return arms[armFor(decision, selector.value)];
    if (!cases && isNegation(selector)) return this.branch({ selector: selector.left }, [arms[1], arms[0]]);
    // Verilog's processes come with the same condition around each step of a value.
    const inner = cases ? arms : arms.map((arm, index) => arm.map((value) => within(value, selector, index)));
    if (inner.some((arm, index) => arm.some((value, position) => value !== arms[index][position]))) {
      return this.branch(decision, inner);
    }
    const simple = arms[0].map((first, position) => {
      if (arms.every((arm) => arm[position] === first)) return first;
      return cases ? undefined : this.withoutBranch(selector, first, arms[1][position]);
    });
    if (simple.every((value) => value !== undefined)) return simple;
    const key = `${selector.id} ${cases?.join(';')} ${arms.map((arm) => arm.map(({ id }) => id).join()).join(';')}`;
    let results = this.branches.get(key);
    if (!results) {
      const of: Branch = { op: 'branch', id: this.ids.next++, selector, cases, arms };
      results = simple.map((value, position) => {
        const ones = arms.reduce((bits, arm) => bits | arm[position].ones, 0);
        if (value || arms[0][position].longOnes === undefined) {
          return value ?? { id: this.ids.next++, ones, op: 'result', of, position };
        }
        const longOnes = arms.reduce((bits, arm) => bits | arm[position].longOnes!, 0n);
        return { id: this.ids.next++, ones, longOnes, op: 'result', of, position };
      });
      this.branches.set(key, results);
    }
    return results;
  }

  /** `ones` has an entry for each result. */
  opaque(node: Omit<Opaque, 'op' | 'id'>, ones: readonly number[]): Limbs {
    const of: Opaque = { ...node, op: 'opaque', id: this.ids.next++ };
    return ones.map((bits, position) => ({ id: this.ids.next++, ones: bits, op: 'result', of, position }));
  }

  private applyLong(op: WordOp, first: Value, second: Value): Value {
    const widen = (value: Value): Value => (value.longOnes === undefined ? this.apply('join', value, 0) : value);
    let [left, right] = LOPSIDED.has(op) ? [first, second] : [widen(first), widen(second)];
    const swapped = constantOf(left) !== undefined || (constantOf(right) === undefined && left.id > right.id);
    if (swapped && COMMUTATIVE.has(op)) [left, right] = [right, left];
    const folded = op === 'join' ? undefined : foldLong(op, left, right);
    if (folded !== undefined) return staysLong(op) ? this.long(folded) : this.constant(Number(folded));
    const key = `${op} ${left.id} ${right.id}`;
    const known = this.known.get(key) ?? simplerLong(this, op, left, right);
    if (known) return known;
    const bits = possibleLongOnes(op, left, right);
    const ones = staysLong(op) ? { ones: -1, longOnes: bits } : { ones: Number(bits) | 0 };
    return remember(this.known, key, { id: this.ids.next++, ...ones, op, left, right });
  }

  private withoutBranch(condition: Value, whenTrue: Value, whenFalse: Value): Value | undefined {
    if (condition.ones !== 1) return undefined;
    if (isConstant(whenFalse, 0) && whenTrue.op === 'const') return this.apply('mul', condition, whenTrue);
    if (isConstant(whenTrue, 0) && isConstant(whenFalse, 1)) return this.not(condition);
    return undefined;
  }

  private simplify(op: WordOp, left: Value, right: Value): Value | undefined {
    if (left === right) {
      if (op === 'and' || op === 'or') return left;
      if (op === 'xor' || op === 'sub' || op === 'ne' || op === 'lt' || op === 'ltu') return this.zero;
      if (op === 'eq' || op === 'le' || op === 'leu') return this.constant(1);
    }
    if (op === 'sar' && left.ones >= 0) return this.apply('shr', left, right);
    if (op === 'leu' && isConstant(left, 0)) return this.constant(1);
    if (op === 'ltu' && isConstant(left, 0)) return this.apply('ne', right, 0);
    if ((op === 'ltu' || op === 'leu') && (left.ones | right.ones) >= 0) {
      return this.apply(op === 'ltu' ? 'lt' : 'le', left, right);
    }
    return undefined;
  }

  private withConstant(op: WordOp, left: Value, value: number): Value | undefined {
    const inner = 'right' in left && left.right.op === 'const' ? left.right.value : undefined;
    const shift = value !== 0 && (value & (value - 1)) === 0 ? 31 - Math.clz32(value) : undefined;
    switch (op) {
      case 'sub':
        return this.apply('add', left, -value);
      case 'add':
      case 'or':
        if (value === 0) return left;
        if (op === 'or' && (left.ones & ~value) === 0) return this.constant(value);
        return left.op === op && inner !== undefined
          ? this.apply(op, left.left, foldConstants(op, inner, value))
          : undefined;
      case 'xor':
        if (value === 0) return left;
        if (left.op === 'xor' && inner !== undefined) return this.apply('xor', left.left, inner ^ value);
        return value === 1 && 'left' in left && OPPOSITE[left.op] ? this.opposite(left) : undefined;
      case 'and':
        return this.masked(left, value);
      case 'mul':
        return shift === undefined ? undefined : this.apply('shl', left, shift);
      case 'udiv':
        return shift === undefined ? undefined : this.apply('shr', left, shift);
      case 'urem':
        return shift === undefined ? undefined : this.apply('and', left, value - 1);
      case 'shl':
      case 'shr':
      case 'sar':
        return value === 0 ? left : this.shifted(op, left, value);
      case 'eq':
      case 'ne':
        if ((value & ~left.ones) !== 0) return this.constant(Number(op === 'ne'));
        if (left.ones === 1) return (op === 'eq') === (value === 1) ? left : this.not(left);
        return value === 0 ? this.anyFlag(op, left) : undefined;
      case 'ltu':
        if (value === 0) return this.zero;
        return left.ones >>> 0 < value >>> 0 ? this.constant(1) : undefined;
      case 'leu':
        return left.ones >>> 0 <= value >>> 0 ? this.constant(1) : undefined;
      default:
        return undefined;
    }
  }

  /** Bits that are packed only to be compared with zero, as in Verilog's `|{a, b, c}`, need no shifting. */
  private anyFlag(op: 'eq' | 'ne', packed: Value): Value | undefined {
    const [flags, pending]: Value[][] = [[], [packed]];
    for (let count = 0; pending.length > 0; count++) {
      const next = pending.pop()!;
      if (count > MAX_PACKED) return undefined;
      if (next.ones === 1) flags.push(next);
      else if (next.op === 'or') pending.push(next.right, next.left);
      else if (next.op === 'shl' && next.left.ones === 1 && next.right.op === 'const') flags.push(next.left);
      else return undefined;
    }
    const any = balanced(flags, (left, right) => this.apply('or', left, right));
    return this.apply(op, any, 0);
  }

  private opposite({ op, left, right }: Value & { op: WordOp }): Value {
    return op === 'eq' || op === 'ne' ? this.apply(OPPOSITE[op]!, left, right) : this.apply(OPPOSITE[op]!, right, left);
  }

  private masked(value: Value, mask: number): Value | undefined {
    if ((value.ones & ~mask) === 0) return value;
    if (value.op === 'and' && value.right.op === 'const')
      return this.apply('and', value.left, value.right.value & mask);
    let cheaper = this.only(value, mask);
    if (value.op === 'add' || value.op === 'sub' || value.op === 'mul') {
      const wanted = upTo(mask >>> 0);
      cheaper = this.apply(value.op, this.only(value.left, wanted), this.only(value.right, wanted));
    }
    return cheaper === value ? undefined : this.apply('and', cheaper, mask);
  }

  private shifted(op: 'shl' | 'shr' | 'sar', value: Value, amount: number): Value | undefined {
    if (value.op === op && value.right.op === 'const' && value.right.value + amount < 32) {
      return this.apply(op, value.left, value.right.value + amount);
    }
    const cheaper = this.only(value, op === 'shl' ? (-1 >>> amount) | 0 : -1 << amount);
    return cheaper === value ? undefined : this.apply(op, cheaper, amount);
  }
}

/** What a value is in one arm of a branch on `selector`. */
function within(value: Value, selector: Value, arm: number): Value {
  if (value.op !== 'result' || value.of.op !== 'branch') return value;
  return value.of.selector === selector && !value.of.cases ? value.of.arms[arm][value.position] : value;
}

export function isNegation(value: Value): value is Value & { left: Value } {
  return value.op === 'xor' && value.ones === 1 && isConstant(value.right, 1);
}
