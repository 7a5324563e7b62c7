import { addressWidth } from '../../../compiler/ir/bits.js';
import { binary, concat, constant, mux, readMemory, resize, slice, unary } from '../../../compiler/ir/build.js';
import type { Memory } from '../../../compiler/ir/design.js';
import type { BinaryOp, Expr, UnaryOp } from '../../../compiler/ir/expression.js';
import type { Statement, TextPart } from '../../../compiler/ir/statement.js';
import type { Random } from '../../support/random.js';

const ARITHMETIC = 'add add sub mul udiv sdiv urem srem and or xor'.split(' ') as BinaryOp[];
const COMPARISONS = 'eq ne ult ule ugt uge slt sle sgt sge'.split(' ') as BinaryOp[];
const WIDTHS = [1, 1, 1, 2, 3, 4, 5, 8, 8, 9, 16, 31, 32, 33, 53, 64, 65, 100];
export const BEYOND_ASCII = 'é→';
const TEXTS = [' ', '100% %d', 'back\\slash "q"', BEYOND_ASCII, '`tick */ --', 'two\nlines', '\t'];

/** Expressions, conditions and texts with the widths and shapes at which Verilog and VHDL go wrong. */
export class RandomLogic {
  readonly operands: Expr[] = [];

  constructor(
    private readonly random: Random,
    private readonly memories: Memory[] = [],
  ) {}

  width() {
    return this.random.pick(WIDTHS);
  }

  several<T>(low: number, high: number, make: (index: number) => T) {
    return Array.from({ length: this.random.between(low, high) }, (_, index) => make(index));
  }

  expr(width: number, depth = this.random.between(0, 3)): Expr {
    const { random } = this;
    if (depth > 0) {
      const operand = (inner: number) => this.expr(inner, random.between(0, depth - 1));
      return this.fit(this.operation(random.chance(0.7) ? width : this.width(), operand), width);
    }
    if (random.chance(0.15)) return constant(width, random.bits(width));
    const exact = this.operands.filter((operand) => operand.width === width);
    return this.fit(random.pick(exact.length > 0 && random.chance(0.6) ? exact : this.operands), width);
  }

  private fit(expr: Expr, width: number) {
    if (expr.width <= width) return resize(expr, width, this.random.chance(0.5));
    return slice(expr, this.random.chance(0.5) ? 0 : this.random.between(0, expr.width - width), width);
  }

  private operation(width: number, operand: (width: number) => Expr): Expr {
    const { random } = this;
    const other = this.width();
    const kind = random.between(0, 11);
    if (kind === 0) return unary(random.pick<UnaryOp>(['not', 'neg', 'neg', 'andr', 'orr', 'xorr']), operand(width));
    if (kind === 1) return concat(this.several(2, 3, () => operand(random.pick([1, other]))));
    if (kind === 2) return mux(operand(1), operand(width), operand(width));
    if (kind <= 4) {
      const amount = random.chance(0.3) ? resize(operand(3), other + 3) : operand(random.pick([1, 3, 5, 7, other]));
      return binary(random.pick<BinaryOp>(['shl', 'lshr', 'ashr']), operand(width), amount);
    }
    if (kind <= 6) return binary(random.pick(COMPARISONS), operand(other), operand(other));
    if (kind === 7 && this.memories.length > 0) {
      const memory = random.pick(this.memories);
      return readMemory(memory, operand(addressWidth(memory.depth)));
    }
    if (kind === 8 && width > 1) {
      const [signed, narrow] = [random.chance(0.5), random.pick([width - 1, width >> 1])];
      const widened = () => resize(operand(narrow), width, signed);
      return binary(random.pick(ARITHMETIC), widened(), widened());
    }
    return binary(random.pick(ARITHMETIC), operand(width), operand(width));
  }

  statements(action: () => Statement, depth = 2): Statement[] {
    const nests = () => depth > 0 && this.random.chance(0.5);
    return this.several(1, 2, () => (nests() ? this.conditional(() => this.statements(action, depth - 1)) : action()));
  }

  private conditional(inner: () => Statement[]): Statement {
    const { random } = this;
    const body = () => (random.chance(0.85) ? inner() : []);
    const otherwise = random.chance(0.5) ? inner() : [];
    if (random.chance(0.6)) {
      return { kind: 'if', arms: this.several(1, 3, () => ({ condition: this.expr(1), body: body() })), otherwise };
    }
    const subject = this.expr(random.pick([1, 2, 2, 3, 33]));
    const pattern = () => {
      const ignore = random.chance(0.15) ? random.bits(subject.width) : 0n;
      return { value: random.bits(subject.width) & ~ignore, ignore };
    };
    const arms = this.several(1, 3, () => ({ patterns: this.several(1, 2, pattern), body: body() }));
    return { kind: 'case', subject, arms, otherwise };
  }

  assignment({ name, width }: { name: string; width: number }): Statement {
    const { random } = this;
    const part = random.chance(0.6) ? width : random.between(1, width);
    const low = random.chance(0.25) ? this.expr(random.pick([1, 2, 4, 7, 40])) : random.between(0, width - part);
    return { kind: 'assign', target: name, low, value: this.expr(part) };
  }

  write({ name, width, depth }: Memory): Statement {
    const part = this.random.chance(0.6) ? width : this.random.between(1, width);
    const low = this.random.between(0, width - part);
    return { kind: 'write', memory: name, address: this.expr(addressWidth(depth)), low, value: this.expr(part) };
  }

  text(depth = 1): TextPart[] {
    const { random } = this;
    return this.several(0, 3, (): TextPart => {
      const kind = random.between(0, 6);
      if (kind === 0) return { format: random.pick(['hex', 'bin'] as const), value: this.expr(this.width()) };
      if (kind === 1) return { format: 'char', value: this.expr(8) };
      if (kind === 2 && depth > 0) {
        const width = random.between(1, 2);
        const options = this.several(1, 3, () => ({ value: random.bits(width), text: this.text(0) }));
        return { format: 'choice', value: this.expr(width), options, otherwise: this.text(0) };
      }
      if (kind === 3) return random.pick(TEXTS);
      const fraction = random.pick([0, 0, 1, 4, 40]);
      return { format: 'decimal', value: this.expr(this.width()), signed: random.chance(0.5), fraction };
    });
  }
}
