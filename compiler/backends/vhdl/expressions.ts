import { constant, ref } from '../../ir/build.js';
import { isComparison } from '../../ir/expression.js';
import type { Binary, CompareOp, Constant, Expr, Extend, Read, Ref } from '../../ir/expression.js';
import { isBelow } from '../hdl/bounds.js';
import { isSmallNegative } from '../hdl/constants.js';
import { factorsOf } from '../hdl/factors.js';
import { temporaryName } from '../hdl/naming.js';
import { bitsOf, unpadded } from '../hdl/slices.js';
import { Level, atLeast, bare, filling, infix, literal, plainType, primary, qualified, typeOf } from './code.js';
import type { Code, Type } from './code.js';
import type { ArchitectureScope } from './scope.js';

// prettier-ignore
const RELATIONS: Record<CompareOp, string> = {
  eq: '=', ne: '/=', ult: '<', ule: '<=', ugt: '>', uge: '>=', slt: '<', sle: '<=', sgt: '>', sge: '>=',
};
const REDUCTIONS = { andr: 'and_reduce', orr: 'or_reduce', xorr: 'xor_reduce' };

/** The widest value that every VHDL integer holds. */
const INTEGER_BITS = 31;

/** A value and when it is taken. Only the last of a list has no condition. */
export interface Alternative {
  readonly value: string;
  readonly condition?: string;
}

/** The pieces of the right side of a concurrent assignment. */
export function whenElse(alternatives: readonly Alternative[]): string[] {
  return alternatives.map(({ value, condition }) => (condition ? `${value} when ${condition} else` : value));
}

/** VHDL computes both arms of a nested choice, so nothing here can fail for any value. */
export class Expressions {
  constructor(private readonly scope: ArchitectureScope) {}

  /** The alternatives of a conditional assignment to a target of this type. */
  alternatives(expr: Expr, type: Type): Alternative[] {
    if (expr.op === 'read' && !this.scope.readPorts.has(expr.memory)) return this.guardedWord(expr, type);
    const choices: Alternative[] = [];
    let rest: Expr = expr;
    for (; rest.op === 'mux'; rest = rest.args[2]) {
      choices.push({ value: this.assigned(rest.args[1], type), condition: this.condition(rest.args[0]) });
    }
    if (isComparison(rest.op)) return [...choices, { value: "'1'", condition: this.condition(rest) }, { value: "'0'" }];
    return [...choices, { value: this.assigned(rest, type) }];
  }

  condition(expr: Expr): string {
    return this.as(expr, 'boolean').text;
  }

  as(expr: Expr, type: Type): Code {
    if (expr.op === 'const' && !expr.label) return literal(type, expr.width, expr.value, expr.radix);
    if (type === 'boolean' && expr.op === 'not' && !prefersBoolean(expr.args[0])) {
      return this.isLevel(this.as(expr.args[0], 'std_logic'), 0);
    }
    if (type === 'boolean' && (expr.op === 'and' || expr.op === 'or')) return this.bitwise(expr, type);
    return this.converted(this.code(expr), type);
  }

  /** A position of at most 31 bits, as an integer. */
  integer(expr: Expr): string {
    return expr.op === 'const' ? String(expr.value) : `to_integer(${this.as(unpadded(expr), 'unsigned').text})`;
  }

  /** An address that is known to be inside the memory. GHDL crashes on a signal as the index of a single word. */
  address(expr: Expr, depth: number): string {
    return depth === 1 ? '0' : this.integer(expr);
  }

  /** A signal that holds the value. No process reads what it has just written, so the signal is right everywhere. */
  named(expr: Expr, type = plainType(expr.width)): Ref {
    const signal = expr.op === 'ref' ? this.scope.signals.get(expr.name)! : undefined;
    if (signal && signal.kind !== 'pin' && typeOf(signal) === type) return ref(signal);
    return this.copied(expr, type);
  }

  /** A signal of its own for the value, even if that is just another signal. */
  copied(expr: Expr, type = plainType(expr.width)): Ref {
    const value = whenElse(this.alternatives(expr, type)).join(' ');
    return ref(
      this.scope.shared(`${type} ${expr.width} ${value}`, () => {
        const made = this.scope.addSignal(temporaryName(expr), type, expr.width);
        this.scope.addStatement(`${this.scope.nameOf(made.name)} <= ${value};`);
        return made;
      }),
    );
  }

  /** An expression that costs nothing to print twice. */
  repeatable(expr: Expr): Expr {
    if (expr.op === 'const' || expr.op === 'ref' || (expr.op === 'slice' && expr.args[0].op === 'ref')) return expr;
    return expr.op === 'zext' ? { ...expr, args: [this.repeatable(expr.args[0])] } : this.named(expr);
  }

  code(expr: Expr): Code {
    switch (expr.op) {
      case 'const':
        return expr.label
          ? primary(this.scope.label(expr.label, expr.width, expr.value), plainType(expr.width))
          : literal(plainType(expr.width), expr.width, expr.value, expr.radix);
      case 'ref':
        return this.bitsOfSignal(expr, 0, expr.width);
      case 'slice':
        return this.slice(bitsOf(expr.args[0], expr.low, expr.width));
      case 'concat':
        return this.concatenation(expr.args);
      case 'zext':
      case 'sext':
        return this.extension(expr);
      case 'not': {
        const operand = this.code(expr.args[0]);
        return { text: `not ${atLeast(Level.Primary, operand)}`, type: operand.type, level: Level.Unary };
      }
      case 'neg':
        if (expr.width === 1) return this.code(expr.args[0]);
        return {
          text: `-${atLeast(Level.Primary, this.as(expr.args[0], 'signed'))}`,
          type: 'signed',
          level: Level.Relation,
        };
      case 'andr':
      case 'orr':
      case 'xorr':
        if (expr.args[0].width === 1) return this.code(expr.args[0]);
        return this.reduction(expr.op, this.code(expr.args[0]));
      case 'mux': {
        const type = this.sharedType(expr.args[1], expr.args[2]);
        const [whenTrue, whenFalse] = this.operands(expr.args[1], expr.args[2], type);
        return primary(this.scope.support('choose', this.condition(expr.args[0]), whenTrue.text, whenFalse.text), type);
      }
      case 'read':
        return this.read(expr);
      default:
        return this.binary(expr satisfies Binary);
    }
  }

  /** The right side of an assignment that makes no choice. */
  assigned(expr: Expr, type: Type): string {
    return expr.op === 'const' && !expr.label
      ? filling(type, expr.width, expr.value, expr.radix)
      : bare(this.as(expr, type));
  }

  private converted(code: Code, type: Type): Code {
    if (code.type === type) return code;
    if (code.type === 'boolean')
      return this.converted(primary(this.scope.support('to_logic', code.text), 'std_logic'), type);
    if (type === 'boolean') return this.isLevel(this.converted(code, 'std_logic'), 1);
    if (type === 'std_logic') return this.reduction('orr', code);
    if (code.type === 'std_logic') return primary(`${type}'(0 => ${bare(code)})`, type);
    return primary(`${type}(${code.text})`, type);
  }

  private reduction(op: keyof typeof REDUCTIONS, vector: Code): Code {
    return primary(this.scope.support(REDUCTIONS[op], this.converted(vector, 'unsigned').text), 'std_logic');
  }

  private isLevel(bit: Code, level: 0 | 1): Code {
    return infix(bit, '=', Level.Relation, primary(`'${level}'`, 'std_logic'), 'boolean');
  }

  private bitsOfSignal({ name }: Ref, low: number, width: number): Code {
    const signal = this.scope.signals.get(name)!;
    const text = this.scope.nameOf(name) + (width < signal.width ? select(low, width) : '');
    const type = width === 1 ? 'std_logic' : typeOf(signal);
    if (signal.kind !== 'pin') return primary(text, type);
    return primary(this.scope.support('pin_level', text), type);
  }

  private slice(bits: Expr): Code {
    if (bits.op !== 'slice') return this.code(bits);
    const [whole] = bits.args;
    if (whole.op === 'ref') return this.bitsOfSignal(whole, bits.low, bits.width);
    if (bits.low === 0 && bits.width > 1)
      return primary(`resize(${this.as(whole, 'unsigned').text}, ${bits.width})`, 'unsigned');
    return this.bitsOfSignal(this.named(whole), bits.low, bits.width);
  }

  private concatenation(parts: readonly Expr[]): Code {
    const runs: { code: Code; count: number }[] = [];
    const add = (part: Expr): void => {
      if (part.op === 'concat') return part.args.forEach(add);
      const code = this.as(part, plainType(part.width));
      if (part.width === 1 && runs.at(-1)?.code.text === code.text) runs.at(-1)!.count++;
      else runs.push({ code, count: 1 });
    };
    parts.forEach(add);
    let items = runs.map(({ code, count }) => {
      if (count > 1) return this.scope.support('replicate', bare(code), count);
      return /^["'\dx]/.test(code.bare ?? '') && !code.bare!.includes(' ') ? code.bare! : atLeast(Level.Unary, code);
    });
    if (items.length === 1) return primary(items[0], 'unsigned');
    // Tools recurse down a chain of operators, so a long one is built from groups.
    while (items.length > GROUP)
      items = groups(items).map((group) => (group.length > 1 ? `unsigned'(${group.join(' & ')})` : group[0]));
    return qualified(items.join(' & '), 'unsigned');
  }

  private extension({ op, width, args: [operand] }: Extend): Code {
    if (op === 'sext' && operand.width === 1) {
      return primary(this.scope.support('replicate', bare(this.as(operand, 'std_logic')), width), 'unsigned');
    }
    const type = op === 'sext' ? 'signed' : 'unsigned';
    return primary(`resize(${this.as(operand, type).text}, ${width})`, type);
  }

  private read(expr: Read): Code {
    const ports = this.scope.readPorts.get(expr.memory);
    const [address] = expr.args;
    const { depth } = this.scope.memories.get(expr.memory)!;
    if (address.op === 'const' && address.value >= depth) return this.code(constant(expr.width, 0));
    if (!ports) return isBelow(address, depth) ? this.code(this.named(expr)) : this.word(expr);
    const position = this.named(address);
    const data = this.scope.shared(`${expr.memory}[${position.name}]`, () => {
      const made = this.scope.addSignal(`${expr.memory}_word`, plainType(expr.width), expr.width);
      ports.push({ data: made, address: position });
      return made;
    });
    return this.code(ref(data));
  }

  /** The alternatives that read a word, or zero past the depth. */
  guardedWord(expr: Read, type: Type): Alternative[] {
    const { depth } = this.scope.memories.get(expr.memory)!;
    const zero = { value: filling(type, expr.width, 0n) };
    if (expr.args[0].op === 'const' && expr.args[0].value >= depth) return [zero];
    const address = isBelow(expr.args[0], depth) ? this.repeatable(expr.args[0]) : expr.args[0];
    const value = this.converted(this.word({ ...expr, args: [address] }), type).text;
    const inside = isBelow(address, depth);
    return inside ? [{ value, condition: this.condition(inside) }, zero] : [{ value }];
  }

  private word({ memory, width, args: [address] }: Read): Code {
    const { depth } = this.scope.memories.get(memory)!;
    return primary(`${this.scope.nameOf(memory)}(${this.address(address, depth)})`, plainType(width));
  }

  private binary(expr: Binary): Code {
    const { op, width } = expr;
    const [left, right] = expr.args;
    if (isComparison(op)) return this.comparison(op, left, right);
    switch (op) {
      case 'and':
      case 'or':
      case 'xor':
        return this.bitwise(expr, prefersBoolean(expr) ? 'boolean' : this.sharedType(left, right));
      case 'add':
      case 'sub': {
        if (width === 1) return this.binary({ ...expr, op: 'xor' });
        const type = this.sharedType(left, right);
        const backward = op === 'add' && right.op === 'const' && isSmallNegative(right);
        const [first, second] = this.numbers(left, backward ? constant(width, -right.value) : right, type);
        return infix(first, op === 'sub' || backward ? '-' : '+', Level.Sum, second, type);
      }
      case 'mul':
        return width === 1 ? this.binary({ ...expr, op: 'and' }) : this.product(expr);
      case 'shl':
      case 'lshr':
      case 'ashr': {
        const signedness = op === 'ashr' ? 'signed' : 'unsigned';
        const type = op === 'shl' && width > 1 ? this.sharedType(left, left) : signedness;
        return primary(
          `${op === 'shl' ? 'shift_left' : 'shift_right'}(${this.as(left, type).text}, ${this.amount(right, width)})`,
          type,
        );
      }
      default:
        op satisfies 'udiv' | 'sdiv' | 'urem' | 'srem';
        return this.division(expr);
    }
  }

  private bitwise({ op, args: [left, right] }: Binary, type: Type): Code {
    const [first, second] = this.operands(left, right, type);
    return infix(first, op, Level.Logical, second, type);
  }

  private comparison(op: CompareOp, left: Expr, right: Expr): Code {
    const isEquality = op === 'eq' || op === 'ne';
    const signedness = op.startsWith('s') ? 'signed' : 'unsigned';
    const type = isEquality ? this.sharedType(left, right) : signedness;
    if (left.width > 1 && left.op !== 'const' && right.op !== 'const') {
      // The operators of `numeric_std` extend their operands by themselves.
      const own = (side: Expr): Expr => (side.op === (type === 'signed' ? 'sext' : 'zext') ? side.args[0] : side);
      [left, right] = [own(left), own(right)];
    }
    const [first, second] = this.numbers(left, right, type);
    return infix(first, RELATIONS[op], Level.Relation, second, 'boolean');
  }

  private product(expr: Binary): Code {
    const { operands, signed } = factorsOf(expr);
    const type = signed ? 'signed' : 'unsigned';
    const [first, second] = operands.map((operand) => this.factor(operand, type));
    const whole = infix(first, '*', Level.Product, second, type);
    const exact = operands[0].width + operands[1].width;
    if (exact === expr.width) return whole;
    // Cutting a signed number would keep its sign.
    if (signed && exact > expr.width) return primary(`resize(unsigned(${whole.text}), ${expr.width})`, 'unsigned');
    return primary(`resize(${whole.text}, ${expr.width})`, type);
  }

  /** GHDL crashes when it synthesises a product with a literal of more than 32 bits. */
  private factor(expr: Expr, type: Type): Code {
    return this.as(expr.op === 'const' && expr.width > 32 ? this.named(expr, type) : expr, type);
  }

  private amount(padded: Expr, width: number): string {
    const amount = unpadded(padded);
    if (amount.op === 'const') return String(amount.value < width ? amount.value : width);
    if (amount.width < INTEGER_BITS) return this.integer(amount);
    return this.scope.support('shift_count', this.as(amount, 'unsigned').text, width);
  }

  private division({ op, args: [left, right] }: Binary): Code {
    const type = op.startsWith('s') ? 'signed' : 'unsigned';
    const [dividend, divisor] = [this.as(left, type), this.as(right, type)];
    const isQuotient = op.endsWith('div');
    if (right.op === 'const' && right.value !== 0n)
      return infix(dividend, isQuotient ? '/' : 'rem', Level.Product, divisor, type);
    return primary(
      this.scope.support(isQuotient ? 'divide_or_zero' : 'modulo_or_zero', dividend.text, divisor.text),
      type,
    );
  }

  /** The type in which two operands of one width need the fewest conversions. */
  private sharedType(left: Expr, right: Expr): Type {
    if (left.width === 1) return 'std_logic';
    const sides = [left, right].filter((side) => side.op !== 'const');
    return sides.length > 0 && sides.every((side) => this.leansSigned(side)) ? 'signed' : 'unsigned';
  }

  private leansSigned(expr: Expr): boolean {
    if (expr.op === 'ref') return typeOf(this.scope.signals.get(expr.name)!) === 'signed';
    if (expr.op === 'sext') return expr.args[0].width > 1;
    if (expr.op === 'mux') return this.leansSigned(expr.args[1]);
    if (['add', 'sub', 'mul', 'not', 'shl', 'slice'].includes(expr.op))
      return this.leansSigned((expr as Binary).args[0]);
    return ['neg', 'ashr', 'sdiv', 'srem'].includes(expr.op);
  }

  /** A literal needs no mark of its type beside an operand that has one. */
  private operands(left: Expr, right: Expr, type: Type): [Code, Code] {
    const side = (expr: Expr, other: Expr): Code => {
      const code = this.as(expr, type);
      return expr.op === 'const' && other.op !== 'const' && !expr.label ? primary(bare(code), type) : code;
    };
    return [side(left, right), side(right, left)];
  }

  /** Operands of arithmetic, where a small constant can be an integer. */
  private numbers(left: Expr, right: Expr, type: Type): [Code, Code] {
    const codes = this.operands(left, right, type);
    const integer = (expr: Constant): Code | undefined => {
      const value = type === 'signed' ? BigInt.asIntN(expr.width, expr.value) : expr.value;
      if (expr.label || expr.width === 1 || value > 99_999n || value < -99_999n) return undefined;
      return primary(value < 0n ? `(${value})` : String(value), type);
    };
    if (right.op === 'const' && left.op !== 'const') codes[1] = integer(right) ?? codes[1];
    if (left.op === 'const' && right.op !== 'const') codes[0] = integer(left) ?? codes[0];
    return codes;
  }
}

const GROUP = 64;

function groups(items: readonly string[]): string[][] {
  return Array.from({ length: Math.ceil(items.length / GROUP) }, (_, index) =>
    items.slice(index * GROUP, (index + 1) * GROUP),
  );
}

export function select(low: number, width: number): string {
  return width === 1 ? `(${low})` : `(${low + width - 1} downto ${low})`;
}

/** Whether a bit is made from comparisons, which give booleans. */
function prefersBoolean(expr: Expr): boolean {
  if (expr.width > 1) return false;
  if (expr.op === 'not') return prefersBoolean(expr.args[0]);
  return expr.op === 'and' || expr.op === 'or' ? expr.args.some(prefersBoolean) : isComparison(expr.op);
}
