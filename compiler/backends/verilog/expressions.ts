import { addressWidth, bitLength, mask } from '../../ir/bits.js';
import { binary, constant, mux, ref, unary } from '../../ir/build.js';
import { isComparison } from '../../ir/expression.js';
import type { Binary, Constant, Expr, Extend, Read, Slice } from '../../ir/expression.js';
import { isBelow } from '../hdl/bounds.js';
import { isSmallNegative } from '../hdl/constants.js';
import { asWideProduct, factorsOf } from '../hdl/factors.js';
import type { Factors } from '../hdl/factors.js';
import { isSigned, temporaryName } from '../hdl/naming.js';
import { atWidth, bitsOf, unpadded } from '../hdl/slices.js';
import { Level, asSigned, asUnsigned, conditional, infix, prefix, primary, sealed, together } from './code.js';
import type { Code } from './code.js';
import { MAX_DIVISION_WIDTH, longDivision } from './division.js';
import type { ModuleScope } from './scope.js';
import { literal } from './syntax.js';

// prettier-ignore
const OPERATORS: Record<Binary['op'], readonly [string, Level]> = {
  add: ['+', Level.Sum], sub: ['-', Level.Sum], mul: ['*', Level.Product],
  udiv: ['/', Level.Product], sdiv: ['/', Level.Product], urem: ['%', Level.Product], srem: ['%', Level.Product],
  and: ['&', Level.BitAnd], or: ['|', Level.BitOr], xor: ['^', Level.BitXor],
  shl: ['<<', Level.Shift], lshr: ['>>', Level.Shift], ashr: ['>>>', Level.Shift],
  eq: ['==', Level.Equality], ne: ['!=', Level.Equality],
  ult: ['<', Level.Relation], ule: ['<=', Level.Relation], ugt: ['>', Level.Relation], uge: ['>=', Level.Relation],
  slt: ['<', Level.Relation], sle: ['<=', Level.Relation], sgt: ['>', Level.Relation], sge: ['>=', Level.Relation],
};
const LOGICAL = { and: ['&&', Level.And], or: ['||', Level.Or] } as const;
const REDUCTIONS = { andr: '&', orr: '|', xorr: '^' };

/** Verilator refuses a wider one. */
const MAX_SIGNED_PRODUCT_WIDTH = 512;

/** Verilator warns of a longer replication. */
const MAX_REPLICATION = 8192;

export class Expressions {
  /** `namesReads` keeps arrays out of the code: in an `always @*`, simulators would watch each of their words. */
  constructor(
    private readonly scope: ModuleScope,
    private readonly namesReads = false,
  ) {}

  text(expr: Expr): string {
    return this.code(expr).text;
  }

  /** A position or an amount, which must not be taken as negative. */
  unsigned(expr: Expr): string {
    return this.count(expr).text;
  }

  /** The right side of an assignment. Its target widens the operands of a product or a carry, as designers write it. */
  assigned(expr: Expr): string {
    const factors = narrowFactors(expr);
    if (factors) return this.product(factors).text;
    if (expr.op !== 'add' && expr.op !== 'sub') return this.text(expr);
    const [left, right] = expr.args;
    const isBare = (operand: Expr): operand is Extend =>
      (operand.op === 'zext' || operand.op === 'sext') &&
      operand.op === left.op &&
      (operand.args[0].op === 'ref' || operand.args[0].op === 'slice') &&
      operand.args[0].width === expr.width - 1;
    if (!isBare(left) || !isBare(right)) return this.text(expr);
    const cast = left.op === 'sext' ? asSigned : asUnsigned;
    return infix(cast(this.code(left.args[0])), ...OPERATORS[expr.op], cast(this.code(right.args[0]))).text;
  }

  code(expr: Expr): Code {
    switch (expr.op) {
      case 'const':
        return primary(
          expr.label
            ? this.scope.label(expr.label, expr.width, expr.value)
            : literal(expr.width, expr.value, expr.radix),
        );
      case 'ref': {
        if (this.namesReads && this.scope.arrays.hasWord(expr.name)) return this.code(this.onWire(expr));
        const signal = this.scope.signals.get(expr.name);
        return signal ? primary(this.scope.names.of(expr.name), isSigned(signal)) : primary(expr.name.slice(1));
      }
      case 'slice': {
        const bits = bitsOf(expr.args[0], expr.low, expr.width);
        if (bits.op !== 'slice') return this.code(bits);
        return this.indexedPart(bits) ?? primary(this.text(this.named(bits.args[0])) + select(bits.low, bits.width));
      }
      case 'concat':
      case 'zext':
      case 'sext':
        return this.concatenation(expr);
      case 'not':
      case 'neg': {
        const operand = this.code(expr.args[0]);
        if (expr.op === 'not' && expr.width === 1) return prefix('!', operand);
        return { ...operand, ...prefix(expr.op === 'not' ? '~' : '-', operand) };
      }
      case 'andr':
      case 'orr':
      case 'xorr':
        return prefix(REDUCTIONS[expr.op], this.code(expr.args[0]));
      case 'mux':
        return conditional(this.code(expr.args[0]), ...this.pair(expr.args[1], expr.args[2]));
      case 'read':
        return this.namesReads ? this.code(this.named(expr)) : this.read(expr);
      case 'shl':
      case 'lshr':
      case 'ashr':
        return this.shift(expr);
      case 'udiv':
      case 'sdiv':
      case 'urem':
      case 'srem':
        return this.division(expr);
      default:
        if (isComparison(expr.op)) return this.comparison(expr);
        expr.op satisfies 'add' | 'sub' | 'mul' | 'and' | 'or' | 'xor';
        return narrowFactors(expr) ? this.code(this.named(expr)) : this.arithmetic(expr);
    }
  }

  /** A reference to the value. A temporary's starts with `$`, which no name in the IR does. */
  named(expr: Expr): Expr {
    return expr.op === 'ref' ? expr : this.onWire(expr);
  }

  private onWire(expr: Expr): Expr {
    const value = new Expressions(this.scope).assigned(expr);
    // A word of an array has a name to spare.
    const wanted = expr.op === 'ref' ? this.scope.names.own(expr.name) : temporaryName(expr);
    const name = this.scope.temporary(wanted, expr.width, value, expr.op === 'ref');
    return ref({ name: `$${name}`, width: expr.width });
  }

  /** An expression that costs nothing to print twice. */
  repeatable(expr: Expr): Expr {
    if (expr.op === 'const' || (expr.op === 'slice' && expr.args[0].op === 'ref')) return expr;
    if (expr.op === 'zext' || expr.op === 'sext') return { ...expr, args: [this.repeatable(expr.args[0])] };
    if (expr.op === 'slice') return { ...expr, args: [this.named(expr.args[0])] };
    return this.named(expr);
  }

  /** `a[i]` or `a[i +: 8]`, for the low bits of a shift. Verilog reads `x` past the end, where the shift has zeros. */
  private indexedPart({ args: [shift], low, width }: Slice): Code | undefined {
    if (shift.op !== 'lshr' || low > 0) return undefined;
    const [whole, amount] = shift.args;
    if (whole.op !== 'ref' || amount.op === 'const' || !this.scope.signals.has(whole.name)) return undefined;
    const count = whole.width - width + 1;
    const mayMiss = isBelow(amount, count) !== undefined;
    if (mayMiss && width > 1) return undefined;
    const position = mayMiss ? this.repeatable(unpadded(amount)) : amount;
    const index = this.index(atWidth(position, addressWidth(whole.width)));
    const part = primary(`${this.text(whole)}[${index}${width > 1 ? ` +: ${width}` : ''}]`);
    const inside = isBelow(position, count);
    return inside ? conditional(this.code(inside), part, primary(literal(1, 0n))) : part;
  }

  private count(expr: Expr): Code {
    return expr.op === 'const' && expr.value < 2n ** 31n ? primary(String(expr.value)) : asUnsigned(this.code(expr));
  }

  /** Two operands. A constant takes the signedness of the other. */
  private pair(left: Expr, right: Expr): [Code, Code] {
    const [first, second] = [this.code(left), this.code(right)];
    return [
      second.signed && isNumber(left) ? signedLiteral(left) : first,
      first.signed && isNumber(right) ? signedLiteral(right) : second,
    ];
  }

  private signed(expr: Expr): Code {
    return isNumber(expr) ? signedLiteral(expr) : asSigned(this.code(expr));
  }

  /** Joins and extensions, however nested, in one pair of braces. */
  private concatenation(whole: Expr): Code {
    const runs: { text: string; count: number }[] = [];
    const repeat = (text: string, count: number): void => {
      if (runs.at(-1)?.text === text) runs.at(-1)!.count += count;
      else runs.push({ text, count });
    };
    const add = (part: Expr): void => {
      if (part.op === 'concat') return part.args.forEach(add);
      if (part.op !== 'zext' && part.op !== 'sext') return repeat(this.text(part), 1);
      const [operand] = part.args;
      if (part.op === 'sext' && operand.width === 1) return repeat(this.text(operand), part.width);
      const value = part.op === 'sext' ? this.withRepeatableSign(operand) : operand;
      if (part.op === 'sext') repeat(this.text(signBit(value)), part.width - value.width);
      else repeat(literal(part.width - value.width, 0n), 1);
      add(value);
    };
    add(whole);
    if (runs.some(({ count }) => count > MAX_REPLICATION)) this.scope.waivers.add('WIDTHCONCAT');
    const items = runs.map(({ text, count }) => (count > 1 ? `{${count}{${text}}}` : text));
    return primary(runs.length === 1 && runs[0].count > 1 ? items[0] : `{${items.join(', ')}}`);
  }

  private withRepeatableSign(value: Expr): Expr {
    if (value.op !== 'concat') return this.repeatable(value);
    return { ...value, args: value.args.with(0, this.withRepeatableSign(value.args[0])) };
  }

  private read({ memory, width, args: [address] }: Read): Code {
    const { depth } = this.scope.memories.get(memory)!;
    const zero = primary(literal(width, 0n));
    if (address.op === 'const' && address.value >= depth) return zero;
    const mayMiss = isBelow(address, depth) && !this.scope.staysBelow(address, depth);
    const position = mayMiss ? this.repeatable(address) : address;
    const word = primary(`${this.scope.names.of(memory)}[${this.index(atWidth(position, addressWidth(depth)))}]`);
    const inside = mayMiss && isBelow(position, depth);
    return inside ? conditional(this.code(inside), word, zero) : word;
  }

  /** Icarus works out an index at more than its own width, so one that could carry is closed in braces. */
  index(expr: Expr): string {
    const code = this.count(expr);
    return code.level === Level.Primary ? code.text : `{${code.text}}`;
  }

  /** Only for the right side of an assignment. That widens the operands, so each must have a width of its own. */
  private product({ operands, signed }: Factors): Code {
    const [first, second] = operands.map((operand) => {
      const closed = operand.op === 'concat' ? operand : this.repeatable(operand);
      const code = signed ? this.signed(closed) : asUnsigned(this.code(closed));
      // Verilator warns of a negative number that its context widens.
      return code.level === Level.Primary ? code : primary(`$signed(${code.text})`, true);
    });
    return infix(first, ...OPERATORS.mul, second);
  }

  private arithmetic(expr: Binary): Code {
    const [left, right] = expr.args;
    if (expr.width === 1 && (expr.op === 'and' || expr.op === 'or')) {
      const [operator, level] = LOGICAL[expr.op];
      return infix(this.code(left), operator, level, this.code(right));
    }
    if (expr.op === 'add' && isNumber(right) && isSmallNegative(right)) {
      return this.code(binary('sub', left, constant(right.width, -right.value)));
    }
    const operands = expr.op === 'add' || expr.op === 'sub' ? this.terms(expr) : this.pair(left, right);
    if (expr.op === 'mul' && expr.width > MAX_SIGNED_PRODUCT_WIDTH) operands[0] = asUnsigned(operands[0]);
    const [first, second, sign] = together(...operands);
    return { ...infix(first, ...OPERATORS[expr.op], second), ...sign };
  }

  /** A DSP block takes in an adder only if that reads the product with no extension between them, and with its sign. */
  private terms({ width, args }: Binary): [Code, Code] {
    const [left, right] = width > MAX_SIGNED_PRODUCT_WIDTH ? args : args.map(asWideProduct);
    const isSignedSum = [left, right].some((term) => narrowFactors(term)?.signed);
    return isSignedSum ? [this.signed(left), this.signed(right)] : this.pair(left, right);
  }

  private comparison(expr: Binary): Code {
    const [left, right] = expr.args;
    const operator = OPERATORS[expr.op];
    if (expr.op.startsWith('s')) return infix(this.signed(left), ...operator, this.signed(right));
    if (expr.op === 'eq' || expr.op === 'ne') {
      const [first, second] = together(...this.pair(left, right));
      return infix(first, ...operator, second);
    }
    if (mayBeForegone(expr.op, this.scope.folded(left), this.scope.folded(right)))
      this.scope.waivers.add('UNSIGNED').add('CMPCONST');
    return infix(asUnsigned(this.code(left)), ...operator, asUnsigned(this.code(right)));
  }

  private shift(expr: Binary): Code {
    const value = this.shiftable(expr.args[0]);
    const operand = expr.op === 'ashr' ? this.signed(value) : this.code(value);
    const shifted = infix(
      operand,
      ...OPERATORS[expr.op],
      this.count(this.amount(this.shiftable(unpadded(expr.args[1])), expr.width)),
    );
    return { ...operand, ...shifted, needsSign: operand.needsSign || expr.op === 'ashr' };
  }

  /** Icarus writes code that it cannot load for a fixed word of a memory on either side of a shift. */
  private shiftable(operand: Expr): Expr {
    if (operand.op === 'ref' && this.scope.arrays.hasWord(operand.name)) return this.onWire(operand);
    return operand.op === 'read' && operand.args[0].op === 'const' ? this.named(operand) : operand;
  }

  /** Tools mishandle amounts of 32 bits or more, so those stop at the width. */
  private amount(amount: Expr, width: number): Expr {
    const limit = constant(bitLength(BigInt(width)), width);
    if (amount.op === 'const') return amount.value > width ? limit : amount;
    if (amount.width < 32) return amount;
    const whole = this.repeatable(amount);
    return mux(binary('ult', whole, constant(whole.width, width)), atWidth(whole, limit.width), limit);
  }

  private division(expr: Binary): Code {
    const { op, width } = expr;
    const signed = op === 'sdiv' || op === 'srem';
    const zero = constant(width, 0);
    let [dividend] = expr.args;
    const divisor = this.repeatable(expr.args[1]);
    if (divisor.op === 'const' && divisor.value === 0n) return this.code(zero);
    // Verilator gives 0 where the most negative machine word is divided by -1.
    const minusOne = constant(width, -1);
    const mayOverflow =
      op === 'sdiv' &&
      (width === 32 || width === 64) &&
      dividend.op !== 'sext' &&
      dividend.op !== 'zext' &&
      (divisor.op !== 'const' || divisor.value === minusOne.value);
    if (mayOverflow) dividend = this.repeatable(dividend);

    let result: Code;
    if (width > MAX_DIVISION_WIDTH) result = this.wideDivision(op, dividend, divisor);
    else if (!signed) result = infix(asUnsigned(this.code(dividend)), ...OPERATORS[op], asUnsigned(this.code(divisor)));
    else result = { ...infix(this.signed(dividend), ...OPERATORS[op], this.signed(divisor)), signed, needsSign: true };
    if (mayOverflow)
      result = conditional(this.code(binary('eq', divisor, minusOne)), this.code(unary('neg', dividend)), result);
    if (divisor.op === 'const') return result;
    const tested = divisor.op === 'zext' || divisor.op === 'sext' ? divisor.args[0] : divisor;
    return conditional(
      this.code(binary('eq', tested, constant(tested.width, 0))),
      result.signed ? signedLiteral(zero) : this.code(zero),
      result,
    );
  }

  private wideDivision(op: Binary['op'], dividend: Expr, divisor: Expr): Code {
    const name = longDivision(this.scope, dividend.width, op.endsWith('div') ? 'quotient' : 'remainder');
    if (op.startsWith('u')) return primary(`${name}(${this.text(dividend)}, ${this.text(divisor)})`);
    const operands = [this.repeatable(dividend), divisor];
    const [first, second] = operands.map(signBit);
    const magnitudes = operands.map((value) => sealed(this.code(mux(signBit(value), unary('neg', value), value))).text);
    const call = this.scope.temporary(`${name}_magnitude`, dividend.width, `${name}(${magnitudes.join(', ')})`);
    return conditional(
      this.code(op === 'sdiv' ? binary('xor', first, second) : first),
      prefix('-', primary(call)),
      primary(call),
    );
  }
}

/** The operands of a product that has any narrower than itself. */
function narrowFactors(expr: Expr): Factors | undefined {
  if (expr.op !== 'mul') return undefined;
  const factors = factorsOf(expr);
  if (factors.signed && expr.width > MAX_SIGNED_PRODUCT_WIDTH) return undefined;
  return factors.operands.some(({ width }) => width < expr.width) ? factors : undefined;
}

export function select(low: number, width: number): string {
  return width === 1 ? `[${low}]` : `[${low + width - 1}:${low}]`;
}

export function signBit(value: Expr): Expr {
  return bitsOf(value, value.width - 1, 1);
}

function isNumber(expr: Expr): expr is Constant {
  return expr.op === 'const' && !expr.label && expr.width > 1 && expr.width <= 64;
}

function signedLiteral({ width, value, radix }: Constant): Code {
  if (width === 1 || (radix && radix !== 10)) return primary(literal(width, value, radix).replace("'", "'s"), true);
  const number = BigInt.asIntN(width, value);
  return number < 0n
    ? { text: `-${width}'sd${-number}`, level: Level.Unary, signed: true }
    : primary(`${width}'sd${number}`, true);
}

/** Whether an unsigned comparison with an extreme value may have only one outcome. */
function mayBeForegone(op: Binary['op'], left: Expr, right: Expr): boolean {
  const [low, high] = op === 'ult' || op === 'uge' ? [right, left] : [left, right];
  return (low.op === 'const' && low.value === 0n) || (high.op === 'const' && high.value === mask(high.width));
}
