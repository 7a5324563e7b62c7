/** The meaning of Yosys's combinational cells, in the IR. */
import { runsOf } from '../../ir/assigned-bits.js';
import { bitLength, mask } from '../../ir/bits.js';
import { constant, FALSE, isKnown, unknownMask } from '../../ir/build.js';
import type { BinaryOp, Expr } from '../../ir/expression.js';
import { numberOf, textOf, widthOf } from '../rtlil.js';
import type { Cell } from '../rtlil.js';
import { choose, cut, fit, isOnes, isZero, join, largestOf, ones, op1, op2, unknown } from './bits.js';
import type { Netlist } from './netlist.js';

/** A mask with more runs is left whole, since its parts would be slow to simulate. */
const MAX_MASK_RUNS = 2;

/** The inputs of one cell. */
class Operands {
  /** Of the result. */
  readonly width: number;
  /** Whether both operands are. */
  readonly signed: boolean;

  constructor(
    readonly netlist: Netlist,
    readonly cell: Cell,
  ) {
    this.width = widthOf(cell.ports.get('Y')!);
    this.signed = this.isSigned('A') && (!cell.ports.has('B') || this.isSigned('B'));
  }

  isSigned(port: string): boolean {
    return numberOf(this.cell.parameters.get(`${port}_SIGNED`)) !== 0;
  }

  get(port: string): Expr {
    const sig = this.cell.ports.get(port)!;
    return sig.length > 0 ? this.netlist.read(sig) : FALSE;
  }

  /** `A` and `B`, at one width that is at least this. */
  pair(least: number): [Expr, Expr] {
    const [a, b] = [this.get('A'), this.get('B')];
    const width = Math.max(least, a.width, b.width);
    return [fit(a, width, this.signed), fit(b, width, this.signed)];
  }

  /** `A`, at least as wide as the result. */
  wideA(): Expr {
    const a = this.get('A');
    return fit(a, Math.max(a.width, this.width), this.isSigned('A'));
  }
}

/** Its result is cut or extended with zeros to the cell's width. */
type Operator = (operands: Operands) => Expr;

const wrapping =
  (op: BinaryOp): Operator =>
  (x) =>
    op2(op, fit(x.get('A'), x.width, x.signed), fit(x.get('B'), x.width, x.signed));

/** A bit of a wire may be worked out from that wire under a constant mask, which is no loop if the bit is masked off. */
const masking =
  (op: 'and' | 'or'): Operator =>
  (x) => {
    const [a, b] = [fit(x.get('A'), x.width, x.signed), fit(x.get('B'), x.width, x.signed)];
    const unmasked = (value: Expr, other: Expr): Expr => {
      if (!isKnown(other)) return value;
      const runs = runsOf(op === 'and' ? other.value : mask(x.width) & ~other.value);
      if (runs.length === 0 || runs.length > MAX_MASK_RUNS) return value;
      let next = 0;
      const parts = [...runs, { low: x.width, width: 0 }].flatMap(({ low, width }) => {
        const gap = low > next ? [constant(low - next, 0)] : [];
        next = low + width;
        return width > 0 ? [...gap, cut(value, low, width)] : gap;
      });
      return join(parts);
    };
    return op2(op, unmasked(a, b), unmasked(b, a));
  };

const comparison =
  (unsigned: BinaryOp, signed = unsigned): Operator =>
  (x) =>
    op2(x.signed ? signed : unsigned, ...x.pair(1));

const division =
  (unsigned: BinaryOp, signed: BinaryOp): Operator =>
  (x) => {
    const [a, b] = x.pair(x.width);
    return choose(op1('orr', b), op2(x.signed ? signed : unsigned, a, b), unknown(a.width));
  };

const logical =
  (op: BinaryOp): Operator =>
  (x) =>
    op2(op, op1('orr', x.get('A')), op1('orr', x.get('B')));

/** Right by `B`, or left if that is negative. */
function shiftBy(x: Operands, value: Expr): Expr {
  const amount = x.get('B');
  const right = op2('lshr', value, amount);
  if (!x.isSigned('B')) return right;
  // `x[i] = ...` shifts by the negated index.
  const left = op2('shl', value, amount.op === 'neg' ? amount.args[0] : op1('neg', amount));
  if (amount.op === 'neg' && isZero(signOf(amount.args[0]))) return left;
  return choose(signOf(amount), left, right);
}

/**
 * A shift that has no place in the source is Yosys's own, which puts a part in a memory's word. Its amount is an unsigned
 * integer, and has wrapped if the part hangs over the word's lowest bit.
 */
function shiftLeft(x: Operands): Expr {
  const [value, amount] = [x.wideA(), x.get('B')];
  const left = op2('shl', value, amount);
  const isOwn = textOf(x.cell.attributes.get('src')).endsWith(':0.0-0.0');
  if (!isOwn || amount.width < 32 || largestOf(amount) < 2 ** 31) return left;
  return choose(signOf(amount), op2('lshr', value, op1('neg', amount)), left);
}

function signOf(value: Expr): Expr {
  return value.op === 'zext' ? FALSE : cut(value, value.width - 1, 1);
}

/** A part select: the bits from outside `A` are unknown. */
function select(x: Operands): Expr {
  const [a, amount] = [x.get('A'), x.get('B')];
  const width = Math.max(a.width, x.width);
  const value = cut(shiftBy(x, fit(a, width)), 0, x.width);
  if ((!x.isSigned('B') || isZero(signOf(amount))) && largestOf(amount) + x.width <= a.width) return value;
  const inside = cut(shiftBy(x, fit(ones(a.width), width)), 0, x.width);
  return op2('or', value, op2('and', op1('not', inside), unknown(x.width)));
}

function power(x: Operands): Expr {
  const [base, exponent] = [x.wideA(), x.get('B')];
  const { width } = base;
  const [zero, one] = [constant(width, 0), constant(width, 1)];
  const result = isKnown(base) && base.value === 2n ? op2('shl', one, exponent) : bySquaring(x.netlist, base, exponent);
  if (!x.isSigned('B')) return result;
  // Only 1 and -1 have a negative power that is not a fraction, and 0 has none.
  const ofOthers = choose(op1('orr', base), zero, unknown(width));
  const isUnit = op2('or', op2('eq', base, one), x.isSigned('A') ? op1('andr', base) : FALSE);
  return choose(signOf(exponent), choose(isUnit, result, ofOthers), result);
}

function bySquaring(netlist: Netlist, base: Expr, exponent: Expr): Expr {
  let [result, square]: Expr[] = [constant(base.width, 1), base];
  const bits = isKnown(exponent) ? bitLength(exponent.value) : exponent.width;
  for (let bit = 0; bit < bits; bit++) {
    result = netlist.shallow(choose(cut(exponent, bit, 1), op2('mul', result, square), result));
    square = netlist.shallow(op2('mul', square, square));
  }
  return result;
}

/** With two states, nothing is identical to an `x` or a `z`. */
function identity(x: Operands): Expr {
  const sides = [x.get('A'), x.get('B')];
  const isUnknown = (side: Expr): boolean => side.op === 'const' && unknownMask(side) !== 0n;
  if (!sides.some(isUnknown)) return op2('eq', ...x.pair(1));
  const message = 'no value is taken to be `x` or `z` in this comparison, not even with four states';
  x.netlist.warn(x.netlist.place(x.cell), message, 'connect each input that it asks about');
  return FALSE;
}

/** Each bit of `S` picks a word of `B`, and none picks `A`. */
function oneHot(x: Operands): Expr {
  const [words, selects] = [x.get('B'), x.get('S')];
  let result = x.get('A');
  for (let index = 0; index < selects.width; index++) {
    result = x.netlist.shallow(choose(cut(selects, index, 1), cut(words, index * x.width, x.width), result));
  }
  return result;
}

/** The position of word `S` among words of this width. */
function wordPosition(x: Operands, width: number): Expr {
  const index = x.get('S');
  const bits = index.width + bitLength(BigInt(width));
  return op2('mul', fit(index, bits), constant(bits, width));
}

function bitwiseChoice(x: Operands): Expr {
  const selects = x.get('S');
  if (isZero(selects) || isOnes(selects)) return x.get(isZero(selects) ? 'A' : 'B');
  return op2('or', op2('and', x.get('A'), op1('not', selects)), op2('and', x.get('B'), selects));
}

export const OPERATORS: Readonly<Record<string, Operator>> = {
  $buf: (x) => x.get('A'),
  $pos: (x) => x.wideA(),
  $not: (x) => op1('not', x.wideA()),
  $neg: (x) => op1('neg', x.wideA()),
  $and: masking('and'),
  $or: masking('or'),
  $xor: wrapping('xor'),
  $xnor: (x) => op1('not', wrapping('xor')(x)),
  $add: wrapping('add'),
  $sub: wrapping('sub'),
  $mul: wrapping('mul'),
  $div: division('udiv', 'sdiv'),
  $mod: division('urem', 'srem'),
  $pow: power,
  $reduce_and: (x) => op1('andr', x.get('A')),
  $reduce_or: (x) => op1('orr', x.get('A')),
  $reduce_bool: (x) => op1('orr', x.get('A')),
  $reduce_xor: (x) => op1('xorr', x.get('A')),
  $reduce_xnor: (x) => op1('not', op1('xorr', x.get('A'))),
  $logic_not: (x) => op1('not', op1('orr', x.get('A'))),
  $logic_and: logical('and'),
  $logic_or: logical('or'),
  $eq: comparison('eq'),
  $ne: comparison('ne'),
  $eqx: identity,
  $nex: (x) => op1('not', identity(x)),
  $lt: comparison('ult', 'slt'),
  $le: comparison('ule', 'sle'),
  $gt: comparison('ugt', 'sgt'),
  $ge: comparison('uge', 'sge'),
  $shl: shiftLeft,
  $sshl: (x) => op2('shl', x.wideA(), x.get('B')),
  $shr: (x) => op2('lshr', x.wideA(), x.get('B')),
  $sshr: (x) => op2(x.isSigned('A') ? 'ashr' : 'lshr', x.wideA(), x.get('B')),
  $shift: (x) => shiftBy(x, x.wideA()),
  $shiftx: select,
  $mux: (x) => choose(x.get('S'), x.get('B'), x.get('A')),
  $pmux: oneHot,
  $bmux: (x) => op2('lshr', x.get('A'), wordPosition(x, x.width)),
  $demux: (x) => op2('shl', fit(x.get('A'), x.width), wordPosition(x, x.get('A').width)),
  $bwmux: bitwiseChoice,
  $concat: (x) => join([x.get('A'), x.get('B')]),
  $slice: (x) => cut(x.get('A'), numberOf(x.cell.parameters.get('OFFSET')), x.width),
};

/** The output `Y` of a cell whose type is among `OPERATORS`. */
export function operation(netlist: Netlist, cell: Cell): Expr {
  const operands = new Operands(netlist, cell);
  return fit(OPERATORS[cell.type](operands), operands.width);
}
