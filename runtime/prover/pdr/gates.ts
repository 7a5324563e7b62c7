/** Terms as two-input AND gates and inverters, which is all that ABC takes. */
import type { Term } from '../../../compiler/backends/smt/terms.js';

/** Twice the number of a node, and one more for its inverse. Node 0 is false. */
export type Literal = number;
export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

/** The lowest first. An array has its words one after another. */
type Bits = readonly Literal[];

const MAX_NODES = 500_000;
const MAX_ARRAY_BITS = 2 ** 16;

/** The design is beyond what ABC could be hoped to prove. */
export class TooLarge extends Error {}

export const not = (literal: Literal): Literal => literal ^ 1;

function sizeOf({ width, addressWidth = 0 }: Term): number {
  return width * 2 ** addressWidth;
}

function repeated(literal: Literal, count: number): Literal[] {
  return Array<Literal>(count).fill(literal);
}

export class Gates {
  /** The two inputs of each gate, by its literal. */
  readonly ands = new Map<Literal, readonly [Literal, Literal]>();
  /** Those that have been met so far. */
  readonly variables = new Map<Term, Bits>();
  private readonly shared = new Map<number, Literal>();
  private readonly done = new Map<Term, Bits>();
  private nodes = 1;

  /** A node that no gate drives. */
  fresh(): Literal {
    if (this.nodes === MAX_NODES) throw new TooLarge();
    return 2 * this.nodes++;
  }

  and(left: Literal, right: Literal): Literal {
    const [low, high] = left < right ? [left, right] : [right, left];
    if (low === FALSE || low === not(high)) return FALSE;
    if (low === TRUE || low === high) return high;
    const key = low * 2 * MAX_NODES + high;
    if (!this.shared.has(key)) {
      const gate = this.fresh();
      this.shared.set(key, gate);
      this.ands.set(gate, [low, high]);
    }
    return this.shared.get(key)!;
  }

  or(left: Literal, right: Literal): Literal {
    return not(this.and(not(left), not(right)));
  }

  /** With a stack of its own, because chains of terms may be very long. */
  bitsOf(root: Term): Bits {
    const pending = [root];
    while (pending.length > 0) {
      const term = pending.at(-1)!;
      const missing = term.args.filter((argument) => !this.done.has(argument));
      for (const argument of missing) pending.push(argument);
      if (missing.length > 0) continue;
      pending.pop();
      if (sizeOf(term) > MAX_ARRAY_BITS) throw new TooLarge();
      if (!this.done.has(term)) this.done.set(term, this.compute(term));
    }
    return this.done.get(root)!;
  }

  choose(condition: Literal, whenTrue: Bits, whenFalse: Bits): Bits {
    return whenTrue.map((bit, index) => {
      const other = whenFalse[index];
      return bit === other ? bit : this.or(this.and(condition, bit), this.and(not(condition), other));
    });
  }

  private compute(term: Term): Bits {
    const { op, width } = term;
    const args = term.args.map((argument) => this.done.get(argument)!);
    const [a, b, c] = args;
    // prettier-ignore
    switch (op) {
      case 'const': return Array.from({ length: width }, (_, bit) => Number((term.value! >> BigInt(bit)) & 1n));
      case 'variable': return this.variable(term);
      case 'slice': return a.slice(term.low, term.low! + width);
      case 'concat': return args.toReversed().flat();
      case 'zext': return [...a, ...repeated(FALSE, width - a.length)];
      case 'sext': return [...a, ...repeated(a.at(-1)!, width - a.length)];
      case 'not': return a.map(not);
      case 'neg': return this.negatedIf(TRUE, a);
      case 'andr': return [not(this.any(a.map(not)))];
      case 'orr': return [this.any(a)];
      case 'xorr': return [a.reduce((parity, bit) => this.xor(parity, bit))];
      case 'and': case 'or': case 'xor': return a.map((bit, index) => this[op](bit, b[index]));
      case 'mux': return this.choose(a[0], b, c);
      case 'add': return this.sum(a, b, FALSE).slice(0, width);
      case 'sub': return this.sum(a, b.map(not), TRUE).slice(0, width);
      case 'mul': return this.product(a, b);
      case 'udiv': case 'urem': case 'sdiv': case 'srem': return this.divided(op, a, b);
      case 'shl': return this.shiftedDown(a.toReversed(), b, FALSE).toReversed();
      case 'lshr': return this.shiftedDown(a, b, FALSE);
      case 'ashr': return this.shiftedDown(a, b, a.at(-1)!);
      case 'eq': return [not(this.differs(a, b))];
      case 'ne': return [this.differs(a, b)];
      case 'uge': case 'sge': return [this.isAtLeast(a, b, op === 'sge')];
      case 'ule': case 'sle': return [this.isAtLeast(b, a, op === 'sle')];
      case 'ult': case 'slt': return [not(this.isAtLeast(a, b, op === 'slt'))];
      case 'ugt': case 'sgt': return [not(this.isAtLeast(b, a, op === 'sgt'))];
      case 'filled': return Array.from({ length: sizeOf(term) }, (_, bit) => a[bit % width]);
      case 'select': return b.reduceRight((words, bit) => this.half(words, bit), a);
      case 'store': return this.stored(a, b, c);
    }
  }

  private variable(term: Term): Bits {
    const bits = Array.from({ length: sizeOf(term) }, () => this.fresh());
    this.variables.set(term, bits);
    return bits;
  }

  private xor(left: Literal, right: Literal): Literal {
    return this.or(this.and(left, not(right)), this.and(not(left), right));
  }

  private any(bits: Bits): Literal {
    return bits.reduce((left, right) => this.or(left, right), FALSE);
  }

  private differs(left: Bits, right: Bits): Literal {
    return this.any(left.map((bit, index) => this.xor(bit, right[index])));
  }

  /** With the carry on top. */
  private sum(left: Bits, right: Bits, carryIn: Literal): Bits {
    let carry = carryIn;
    const bits = left.map((bit, index) => {
      const odd = this.xor(bit, right[index]);
      const digit = this.xor(odd, carry);
      carry = this.or(this.and(bit, right[index]), this.and(odd, carry));
      return digit;
    });
    return [...bits, carry];
  }

  private negatedIf(condition: Literal, bits: Bits): Bits {
    const inverted = bits.map((bit) => this.xor(bit, condition));
    return this.sum(inverted, repeated(FALSE, bits.length), condition).slice(0, -1);
  }

  private isAtLeast(left: Bits, right: Bits, isSigned: boolean): Literal {
    const biased = (bits: Bits): Bits => (isSigned ? bits.with(-1, not(bits.at(-1)!)) : bits);
    return this.sum(biased(left), biased(right).map(not), TRUE).at(-1)!;
  }

  private product(left: Bits, right: Bits): Bits {
    const addRow = (total: Bits, bit: Literal, place: number): Bits => {
      const row = left.map((_, index) => (index < place ? FALSE : this.and(left[index - place], bit)));
      return this.sum(total, row, FALSE).slice(0, -1);
    };
    return right.reduce(addRow, repeated(FALSE, left.length));
  }

  private divided(op: 'udiv' | 'urem' | 'sdiv' | 'srem', left: Bits, right: Bits): Bits {
    const [leftSign, rightSign] = [left, right].map((bits) => (op.startsWith('s') ? bits.at(-1)! : FALSE));
    const divisor = [...this.negatedIf(rightSign, right), FALSE].map(not);
    const quotient: Literal[] = [];
    let rest: Bits = repeated(FALSE, left.length);
    for (const bit of this.negatedIf(leftSign, left).toReversed()) {
      const raised = [bit, ...rest];
      const difference = this.sum(raised, divisor, TRUE);
      quotient.unshift(difference.at(-1)!);
      rest = this.choose(quotient[0], difference.slice(0, left.length), raised);
    }
    const result = op.endsWith('div')
      ? this.negatedIf(this.xor(leftSign, rightSign), quotient)
      : this.negatedIf(leftSign, rest);
    return this.choose(this.any(right), result, repeated(FALSE, left.length));
  }

  private shiftedDown(bits: Bits, amount: Bits, fill: Literal): Bits {
    return amount.reduce<Bits>((current, bit, place) => {
      const moved = current.map((_, index) => current[index + 2 ** place] ?? fill);
      return this.choose(bit, moved, current);
    }, bits);
  }

  private half(words: Bits, isUpper: Literal): Bits {
    return this.choose(isUpper, words.slice(words.length / 2), words.slice(0, words.length / 2));
  }

  private stored(words: Bits, address: Bits, word: Bits): Bits {
    const hits = address.reduce<Bits>(
      (lower, bit) => [not(bit), bit].flatMap((level) => lower.map((hit) => this.and(hit, level))),
      [TRUE],
    );
    return hits.flatMap((hit, index) => {
      const old = words.slice(index * word.length, (index + 1) * word.length);
      return hit === FALSE ? old : this.choose(hit, word, old);
    });
  }
}
