import type { BinaryOperator, Node, UnaryOperator } from './ast.js';
import type { Extent, Reading } from './reading.js';

type Operator = BinaryOperator | '..' | '...' | `unary ${UnaryOperator}`;

// Loosest first.
// prettier-ignore
export const PRECEDENCE: Readonly<Record<Operator, number>> = {
  '..': 0, '...': 0,
  '||': 1,
  '&&': 2,
  '==': 3, '!=': 3, '<=>': 3,
  '<': 4, '<=': 4, '>': 4, '>=': 4,
  '|': 5, '^': 5,
  '&': 6,
  '<<': 7, '>>': 7,
  '+': 8, '-': 8, '+%': 8, '-%': 8,
  '*': 9, '/': 9, '%': 9, '*%': 9,
  'unary -': 10,
  '**': 11,
  'unary !': 12, 'unary ~': 12,
};

export function isBinaryOperator(text: string): text is BinaryOperator {
  return Object.hasOwn(PRECEDENCE, text) && !/^(\.|unary)/.test(text);
}

/** A node, and its extent with any parentheses around it. */
interface Operand extends Extent {
  readonly node: Node;
}

interface Pending extends Extent {
  readonly text: string;
  readonly unary: boolean;
  readonly rank: number;
}

/** Builds the tree for operands and operators that arrive from left to right, without recursion. */
export class OperatorChain {
  private readonly operands: Operand[] = [];
  private readonly pending: Pending[] = [];

  constructor(private readonly reading: Reading) {}

  operand(node: Node, { start, end }: Extent): void {
    this.operands.push({ node, start, end });
  }

  unary(token: Extent): void {
    const text = this.reading.text(token);
    this.wait({ start: token.start, end: token.end, text, unary: true, rank: PRECEDENCE[`unary ${text}` as Operator] });
  }

  binary(token: Extent): void {
    const text = this.reading.text(token);
    if (this.reading.heredocs.has(token.start))
      this.reading.fail(
        token,
        'this opens a heredoc, but what follows its tag does not fit',
        'for a shift, write `<< ~`',
      );
    const rank = PRECEDENCE[text as Operator];
    this.reduceFrom(text === '**' ? rank + 1 : rank);
    this.wait({ start: token.start, end: token.end, text, unary: false, rank });
  }

  finish(): Node {
    this.reduceFrom(0);
    return this.operands[0].node;
  }

  private wait(operator: Pending): void {
    this.pending.push(operator);
    this.reading.checkChain(this.pending.length, operator, 'nested operators');
  }

  private reduceFrom(rank: number): void {
    while (this.pending.length > 0 && this.pending.at(-1)!.rank >= rank) {
      const operator = this.pending.pop()!;
      const right = this.operands.pop()!;
      const left = operator.unary ? undefined : this.operands.pop()!;
      const extent = { start: (left ?? operator).start, end: right.end };
      this.operand(this.apply(operator, left?.node, right.node, extent), extent);
    }
  }

  private apply(operator: Pending, left: Node | undefined, right: Node, extent: Extent): Node {
    const { text } = operator;
    const span = this.reading.span(extent);
    if (!left) return { kind: 'unary', operator: text as UnaryOperator, operand: right, span };
    if (!text.startsWith('..')) return { kind: 'binary', operator: text as BinaryOperator, left, right, span };
    if (left.kind === 'range') this.reading.fail(operator, 'a range has only two ends');
    return { kind: 'range', from: left, to: right, exclusive: text === '...', span };
  }
}
