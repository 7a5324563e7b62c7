// How each expression moves while only counters do. The rules work on expressions, so their results are code: which
// registers count, and by how much, is known only when it runs.
import { concat, constant } from '../../../ir/build.js';
import { argumentsOf } from '../../../ir/expression.js';
import type { Binary, CompareOp, Expr, Mux, Slice } from '../../../ir/expression.js';
import { bySlope, FOREVER, longest, NO_TIME, shortest, spanInside, spanUnwrapped } from './spans.js';
import type { Pace } from './spans.js';
import { bits, inOrder, is, isZero, mux, negated, not, op, partsOf, resize, topBit, zero } from './terms.js';

/** Throughout `span`, the value gains `slope` at each edge of `pace`, and wraps at its width. */
export interface Motion {
  readonly value: Expr;
  readonly span: Expr;
  /** Without it, the value stands still. */
  readonly slope?: Expr;
  readonly pace?: Pace;
}

/** How deep a mask is followed into the operators that only move bits. */
const MAX_MASK_DEPTH = 4;

/** The span in which a value does not change at all. */
export function spanStill({ span, slope, pace }: Motion): Expr {
  if (!slope) return span;
  return shortest([span, bySlope(slope, (known) => mux(isZero(known), FOREVER, pace!.within(NO_TIME)))]);
}

/** The span in which two values that are equal now stay so. */
export function spanEqual(left: Motion, right: Motion): Expr {
  return spanStill(sum(left.value, 'sub', inStep([left, right])));
}

export class Motions {
  private readonly known = new Map<Expr, Motion>();

  /** A name that `leaf` gives nothing for never changes. */
  constructor(private readonly leaf: (name: Expr) => Motion | undefined) {}

  of(expr: Expr): Motion {
    if (!this.known.has(expr)) for (const each of inOrder([expr], this.known)) this.known.set(each, this.derive(each));
    return this.known.get(expr)!;
  }

  private derive(value: Expr): Motion {
    if (value.op === 'ref') return this.leaf(value) ?? { value, span: FOREVER };
    const args = inStep(argumentsOf(value).map((argument) => this.of(argument)));
    if (args.every(({ slope, span }) => !slope && span === FOREVER)) return { value, span: FOREVER };
    const [first, second] = args;
    const unchanged = (): Motion => ({ value, span: shortest(args.map(spanStill)) });
    // prettier-ignore
    switch (value.op) {
      case 'mux': return this.choice(value);
      case 'and': return this.masked(value, args);
      case 'or': return { ...this.of(not(op('and', not(first.value), not(second.value)))), value };
      case 'const': case 'read': case 'xorr': return unchanged();
      case 'orr': return { value, span: this.spanOfAny(first.value) };
      case 'lshr': return shifted({ value, span: this.spanShifted(first.value, second) }, first, second);
      case 'ashr': return { value, span: this.spanShifted(first.value, second) };
    }
    if ((value.op === 'eq' || value.op === 'ne') && is(second.value, 0n))
      return { value, span: this.spanOfAny(first.value) };
    if (args.every(({ slope }) => !slope)) return unchanged();
    // prettier-ignore
    switch (value.op) {
      case 'add': case 'sub': return sum(value, value.op, args);
      case 'not': case 'neg': return scaled(value, first, negated);
      case 'mul': return second.slope ? product(value, second, first) : product(value, first, second);
      case 'shl': return scaled(value, first, (slope) => op('shl', slope, second.value), spanStill(second));
      case 'xor': return value.width === 1 ? sum(value, 'add', args) : exclusive(value, first, second);
      case 'zext': case 'sext': return extended(value, first, value.op === 'sext');
      case 'concat': return joined(value, args);
      case 'slice': return sliced(value, first);
      case 'udiv': case 'urem': return divided(value, first, second);
      case 'sdiv': case 'srem': return { ...this.of(onMagnitudes(value)), value };
      case 'andr': return { ...this.of(op('eq', first.value, -1)), value };
      default:
        return { value, span: this.spanCompared(value.op satisfies CompareOp, first, second) };
    }
  }

  private choice(value: Mux): Motion {
    const [condition, ...arms] = value.args;
    const [yes, no] = inStep(arms.map((arm) => this.of(arm)));
    const decided = spanStill(this.of(condition));
    const span = shortest([decided, mux(condition, yes.span, no.span)]);
    const pace = yes.pace ?? no.pace;
    if (pace) return { value, span, pace, slope: mux(condition, slopeOf(yes), slopeOf(no)) };
    if (decided === FOREVER) return { value, span };
    // A register that a fast tick loads with what it already holds does not care about the tick.
    return { value, span: mux(op('eq', yes.value, no.value), longest(span, shortest([yes.span, no.span])), span) };
  }

  private masked(value: Expr, [left, right]: readonly Motion[]): Motion {
    const under = (data: Motion, mask: Motion): Expr =>
      shortest([spanStill(mask), this.spanOfBits(data.value, mask.value)]);
    if (value.width === 1) {
      const [first, second] = [spanStill(left), spanStill(right)];
      const leftOnly = mux(right.value, first, longest(first, second));
      return { value, span: mux(left.value, mux(right.value, shortest([first, second]), second), leftOnly) };
    }
    const span = longest(under(left, right), under(right, left));
    // Under a mask of its low bits, a counter still counts.
    const counting = (rest: Motion, data: Motion, mask: Motion): Motion => {
      const { slope, pace } = data;
      if (!slope) return rest;
      const isLow = op('and', not(isZero(mask.value)), isZero(op('and', mask.value, op('add', mask.value, 1))));
      const counts = op('and', isLow, not(isZero(slope)));
      const room = spanInside(slope, pace!, value, op('xor', value, mask.value));
      const own = shortest([data.span, spanStill(mask), room]);
      return { value, pace, slope: mux(counts, slope, slopeOf(rest)), span: mux(counts, own, rest.span) };
    };
    return counting(counting({ value, span }, right, left), left, right);
  }

  /** The span in which a value stays zero, or stays not zero. Four states write `a != b` as any of `(a ^ b) & known`. */
  private spanOfAny(value: Expr, depth = 0): Expr {
    const plain = this.spanCompared('ne', this.of(value), this.of(zero(value)));
    if (plain === FOREVER || depth === MAX_MASK_DEPTH || value.width === 1) return plain;
    if (value.op !== 'xor' && value.op !== 'and') return plain;
    const [left, right] = inStep(value.args.map((argument) => this.of(argument)));
    if (value.op === 'xor') return longest(plain, this.spanCompared('ne', left, right));
    const unmasked = shortest([spanStill(right), this.spanOfAny(left.value, depth + 1)]);
    return mux(op('eq', right.value, -1), longest(plain, unmasked), plain);
  }

  private spanShifted(data: Expr, amount: Motion): Expr {
    const kept = op('or', op('shl', constant(data.width, -1), amount.value), signMask(data));
    return shortest([spanStill(amount), this.spanOfBits(data, kept)]);
  }

  /** The span in which the bits that `mask` now has do not change. */
  private spanOfBits(value: Expr, mask: Expr, depth = 0): Expr {
    const { span, slope, pace } = this.of(value);
    if (!slope && span === FOREVER) return span;
    if (depth < MAX_MASK_DEPTH && (value.op === 'xor' || value.op === 'not'))
      return shortest(value.args.map((argument) => this.spanOfBits(argument, mask, depth + 1)));
    if (depth < MAX_MASK_DEPTH && value.op === 'concat') {
      const spans = partsOf(value).map(({ part, position }) =>
        this.spanOfBits(part, bits(mask, position, part.width), depth + 1),
      );
      return shortest(spans);
    }
    if (!slope) return mux(isZero(mask), FOREVER, span);
    // An even step never changes the lowest bits.
    const under = belowLowestOne(op('and', mask, not(bySlope(slope, belowLowestOne))));
    const room = spanInside(slope, pace!, op('and', value, under), op('and', not(value), under));
    return mux(isZero(mask), FOREVER, shortest([span, room]));
  }

  private spanCompared(name: CompareOp, left: Motion, right: Motion): Expr {
    const isSigned = name.startsWith('s');
    const isEquality = name === 'eq' || name === 'ne';
    // `a <= b` changes when `b < a` does.
    const [low, high] = name.endsWith('lt') || name.endsWith('ge') ? [left, right] : [right, left];
    const plain = isEquality ? spanOfEquality(left, right) : spanOfOrder(low, high, isSigned);
    // The high bits of a counter change far more often than a comparison of them does, so the whole is compared too.
    const refined = (part: Motion, other: Motion): Expr => {
      const whole = withLowBits(part.value);
      if (!whole || !part.slope) return NO_TIME;
      const padded = (fill: number): Motion => {
        const value = concat([other.value, constant(whole.width - part.value.width, fill)]);
        return { value, span: spanStill(other) };
      };
      const under = spanOfOrder(this.of(whole), padded(0), isSigned);
      const over = spanOfOrder(padded(-1), this.of(whole), isSigned);
      if (isEquality) return shortest([under, over]);
      return part === low ? under : over;
    };
    return longest(plain, longest(refined(left, right), refined(right, left)));
  }
}

function slopeOf({ value, slope }: Motion): Expr {
  return slope ?? zero(value);
}

function signMask({ width }: Expr): Expr {
  return constant(width, 1n << BigInt(width - 1));
}

function belowLowestOne(word: Expr): Expr {
  return op('and', not(word), op('sub', word, 1));
}

/** Slopes on different clocks do not add up. So all but those of one clock hold only while they stand still. */
function inStep(motions: readonly Motion[]): Motion[] {
  const leader = motions.find(({ pace }) => pace)?.pace;
  return motions.map((each) =>
    each.pace && each.pace !== leader ? { value: each.value, span: spanStill(each) } : each,
  );
}

function sum(value: Expr, name: 'add' | 'sub', [left, right]: readonly Motion[]): Motion {
  const [span, pace] = [shortest([left.span, right.span]), left.pace ?? right.pace];
  if (!pace || (name === 'sub' && left.slope === right.slope)) return { value, span };
  if (left.slope && right.slope) return { value, span, pace, slope: op(name, left.slope, right.slope) };
  return { value, span, pace, slope: left.slope ?? bySlope(right.slope!, (slope) => op(name, zero(slope), slope)) };
}

/** `scale` gives zero for zero. */
function scaled(
  value: Expr,
  { slope, span, pace }: Motion,
  scale: (slope: Expr) => Expr,
  limit: Expr = FOREVER,
): Motion {
  return { value, pace, span: shortest([span, limit]), slope: slope && bySlope(slope, scale) };
}

function product(value: Expr, moving: Motion, factor: Motion): Motion {
  const span = shortest([moving.span, factor.span]);
  if (!factor.slope) return scaled(value, moving, (slope) => op('mul', slope, factor.value), span);
  const slope = op('add', op('mul', moving.slope!, factor.value), op('mul', factor.slope, moving.value));
  return { value, slope, pace: moving.pace, span: shortest([span, longest(spanStill(moving), spanStill(factor))]) };
}

function exclusive(value: Expr, left: Motion, right: Motion): Motion {
  const passes = (other: Motion): Expr => op('and', isZero(other.value), isZero(slopeOf(other)));
  const slope = mux(passes(right), slopeOf(left), mux(passes(left), slopeOf(right), zero(value)));
  const [both, neither] = [shortest([left.span, right.span]), shortest([spanStill(left), spanStill(right)])];
  return { value, slope, pace: left.pace ?? right.pace, span: mux(isZero(slope), neither, both) };
}

/** The span in which a motion is also that of a whole number, with no width. */
function spanExact({ value, slope, span, pace }: Motion, isSigned = false): Expr {
  if (!slope) return span;
  return shortest([span, spanUnwrapped(isSigned ? op('xor', value, signMask(value)) : value, slope, pace!)]);
}

function extended(value: Expr, narrow: Motion, isSigned: boolean): Motion {
  return scaled(value, narrow, (slope) => resize(slope, value.width, true), spanExact(narrow, isSigned));
}

function joined(value: Expr, parts: readonly Motion[]): Motion {
  const positions = partsOf(value);
  const placed = parts.map((part, index): Motion => {
    const place = (slope: Expr): Expr => op('shl', resize(slope, value.width, true), positions[index].position);
    // The highest part wraps with the whole.
    return scaled(value, part, place, index === 0 ? FOREVER : spanExact(part));
  });
  return placed.reduce((left, right) => sum(value, 'add', [left, right]));
}

function sliced(value: Slice, whole: Motion): Motion {
  const { low, width } = value;
  if (low === 0) return scaled(value, whole, (slope) => bits(slope, 0, width));
  // The slope is split into a signed step of the bits below, which must not wrap, and the rest.
  const below = bySlope(whole.slope!, (slope) => bits(slope, 0, low));
  const rest = (slope: Expr): Expr => op('add', bits(slope, low, width), resize(bits(slope, low - 1, 1), width));
  const motion = scaled(value, whole, rest, spanUnwrapped(bits(whole.value, 0, low), below, whole.pace!));
  return width === 1 ? { value, span: spanStill(motion) } : motion;
}

/** As `sliced`, at a place that a signal picks, as in Verilog's `timers[i * 32 +: 32]`. `rest` holds if nothing counts there. */
function shifted(rest: Motion, whole: Motion, amount: Motion): Motion {
  const { value, slope, pace } = whole;
  if (!slope) return rest;
  const dropped = not(op('shl', constant(value.width, -1), amount.value));
  const sign = op('lshr', op('add', dropped, 1), 1);
  const below = op('sub', op('xor', op('and', slope, dropped), sign), sign);
  const kept = op('add', op('ashr', slope, amount.value), resize(topBit(below), value.width));
  const room = spanInside(below, pace!, op('and', value, dropped), op('and', not(value), dropped));
  const span = shortest([spanExact(whole), spanStill(amount), room]);
  return { value: rest.value, slope: kept, pace, span: mux(isZero(kept), rest.span, span) };
}

function divided(value: Binary, dividend: Motion, divisor: Motion): Motion {
  const { slope, pace } = dividend;
  if (!slope) return { value, span: shortest([dividend.span, spanStill(divisor)]) };
  const remainder = op('urem', dividend.value, divisor.value);
  const room = spanInside(slope, pace!, remainder, op('sub', op('sub', divisor.value, 1), remainder));
  const span = shortest([spanExact(dividend), spanStill(divisor), room]);
  if (value.op === 'udiv') return { value, span };
  return { value, span, pace, slope: mux(isZero(divisor.value), zero(slope), slope) };
}

/** A signed quotient or remainder as an unsigned one. Verilog takes those of each `integer` that counts. */
function onMagnitudes({ op: name, args: [dividend, divisor] }: Binary): Expr {
  const negatedIf = (sign: Expr, operand: Expr): Expr => mux(sign, negated(operand), operand);
  const [left, right] = [dividend, divisor].map((operand) => negatedIf(topBit(operand), operand));
  if (name === 'srem') return negatedIf(topBit(dividend), op('urem', left, right));
  return negatedIf(op('xor', topBit(dividend), topBit(divisor)), op('udiv', left, right));
}

function spanOfEquality(left: Motion, right: Motion): Expr {
  const difference = sum(op('sub', left.value, right.value), 'sub', [left, right]);
  const { value, slope, span, pace } = difference;
  if (!slope) return span;
  const apart = shortest([span, spanInside(slope, pace!, op('sub', value, 1), not(value))]);
  return mux(op('eq', left.value, right.value), spanStill(difference), apart);
}

/** The span in which `low < high` stays true, or stays false. */
function spanOfOrder(low: Motion, high: Motion, isSigned: boolean): Expr {
  const exact = [spanExact(low, isSigned), spanExact(high, isSigned)];
  if (!low.slope && !high.slope) return shortest(exact);
  // The difference of two slopes needs one more bit.
  const width = low.value.width + (low.slope && high.slope ? 1 : 0);
  const [less, more] = [low, high].map((each) =>
    scaled(resize(each.value, width, isSigned), each, (slope) => resize(slope, width, true)),
  );
  const isLess = op(isSigned ? 'slt' : 'ult', low.value, high.value);
  const excess = op('sub', less.value, more.value);
  const [open, gap] = [constant(width, -1), not(excess)];
  const [closing, parting] = [mux(isLess, gap, open), mux(isLess, open, excess)];
  if (!low.slope) return shortest([...exact, spanInside(more.slope!, more.pace!, closing, parting)]);
  const { slope } = sum(excess, 'sub', [less, more]);
  return shortest([...exact, slope ? spanInside(slope, low.pace!, parting, closing) : FOREVER]);
}

/** For the high bits of something, perhaps extended, the same with the bits below them. */
function withLowBits(value: Expr): Expr | undefined {
  if (value.op === 'slice') return value.low > 0 ? bits(value.args[0], 0, value.low + value.width) : undefined;
  if (value.op !== 'zext' && value.op !== 'sext') return undefined;
  const inner = withLowBits(value.args[0]);
  return inner && resize(inner, inner.width + value.width - value.args[0].width, value.op === 'sext');
}
