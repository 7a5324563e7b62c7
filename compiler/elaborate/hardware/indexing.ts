import { addressWidth } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import { signOf } from '../numbers/arithmetic.js';
import type { ZeroOption } from '../numbers/choice.js';
import { dontCareOfChoice, unknownWhen, withoutWidth } from '../numbers/dont-care.js';
import { computed } from '../numbers/emitter.js';
import { wrapsInto } from '../numbers/fit.js';
import { scaled } from '../numbers/operands.js';
import { declaredType } from '../numbers/stray.js';
import type { Reporter } from '../reporting/reporter.js';
import { abridged, counted } from '../reporting/wording.js';
import { binary, literal, mux, resize, slice, unary, unknownBits } from '../values/logic.js';
import { fits, word } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import { is, isText } from '../values/value.js';
import type { InstanceValue, Scalar, Value } from '../values/value.js';
import { selectAmong } from './decisions.js';
import type { Decision } from './guards.js';
import { mergeCollections, mergeShapes, mergeTexts, orTypeError } from './merge.js';
import { emitGuard } from './messages.js';
import { fitsHere, isWrapOf } from './narrowing/index.js';
import { outside } from './outside.js';
import { operand, partOf, placed, read } from './places.js';
import type { Site } from './site.js';
import { plainText } from './text.js';

/** A signal index as unsigned bits, in which a negative index is at least `size`. */
export function indexBits(site: Site, index: Value, size: number, span: Span): { bits: Expr; miss?: ZeroOption } {
  const value = operand(site, index, span);
  const { signed, width, fraction } = value.type;
  if (fraction)
    site.reporter.fail(span, 'type', 'an index must be an integer', { hint: 'round it with `.precision(0)`' });
  if (size === 2 ** addressWidth(size)) warnOfMissedWrap(site, value, word(addressWidth(size)), span);
  // `dont_care` may be any index.
  const fewestBits = signed || value.dontCare ? addressWidth(size) + Number(signed) : 1;
  const bits = scaled(value, 0, Math.max(width, fewestBits));
  const mayMiss = ({ min, max }: NumberType): boolean => min < 0n || max >= size;
  if (mayMiss(declaredType(value))) return { bits: site.hold(bits), miss: { cause: 'index' } };
  const miss = value.stray && mayMiss(value.type) ? { cause: value.stray.cause, isStray: true } : undefined;
  return { bits: site.hold(bits), miss };
}

/** Warns where a sum or difference of operands as wide as `type` is used as if it had wrapped into it. */
export function warnOfMissedWrap(
  site: Site,
  value: Scalar<NumberType>,
  type: NumberType,
  span: Span,
  compared?: Scalar,
): void {
  const { madeBy } = value;
  if ((madeBy !== '+' && madeBy !== '-') || site.builder?.isHarness || site.contract) return;
  const isAsWide = value.wraps?.[type.signed ? 'signed' : 'unsigned'] === type.width - type.fraction;
  if (fits(declaredType(value), type) || !isAsWide || !wrapsInto(value, type)) return;
  if (fitsHere(site, operand(site, value), type)) return;
  // `sum != a + b` asks whether the sum has wrapped.
  if (compared && isWrapOf(site, operand(site, compared), operand(site, value))) return;
  site.reporter.warn(span, 'missed-wrap', `${site.reporter.quote(span)} is exact, so it does not wrap around`, {
    hint: `write \`${madeBy}%\` if it should; if not, end the line with \`# allow: missed-wrap\``,
  });
}

/** A constant index as a position. A negative one counts from the end, if it was written as a literal. */
export function constantIndex(
  reporter: Reporter,
  index: bigint,
  size: number,
  unit: string,
  span: Span,
  mayBeNegative: boolean,
): number {
  const position = index < 0n && mayBeNegative ? index + BigInt(size) : index;
  if (position >= 0n && position < size) return Number(position);
  const last = size ? `the last one is ${size - 1}` : undefined;
  const hint = index < 0n && !mayBeNegative ? 'only a literal such as `-1` counts from the end' : last;
  const message = `index ${abridged(String(index))} is out of range: there ${size === 1 ? 'is' : 'are'} ${counted(size, unit)}`;
  return reporter.fail(span, 'index', message, { hint });
}

/** The element that a signal picks, or zero bits. It can be driven if the elements can. */
export function chooseElement(site: Site, given: readonly Value[], index: Value, span: Span): Value {
  if (given.length === 0) site.reporter.fail(span, 'index', 'there is no element to pick');
  const items = given.map((item) => (is(item, 'instance') ? portsOf(site, item, span) : item));
  const { bits, miss } = indexBits(site, index, items.length, span);
  const isFull = 2 ** bits.width <= items.length;
  const reachable = isFull ? items.slice(0, 2 ** bits.width) : items;
  const arms = reachable.slice(0, isFull ? -1 : undefined).map((_, arm) => ({ patterns: [{ value: BigInt(arm) }] }));
  const decision: Decision = { kind: 'case', subject: bits, arms, at: span };
  if (items.every(isText)) {
    return mergeTexts(site, isFull ? items.slice(0, reachable.length) : [...items, ''], (values, type) =>
      selectAmong(site, decision, values, type),
    );
  }
  if (reachable.every((item) => is(item, 'collection'))) {
    const chosen = orTypeError(site.reporter, () =>
      mergeCollections(site, reachable, (handles, type) => selectAmong(site, decision, handles, type)),
    );
    const message = ['there is no queue or map at the index ', ...plainText(site, index as Scalar)];
    if (!isFull) emitGuard(site, unary('orr', chosen.handle), message);
    return chosen;
  }
  const owner = site.module();
  return orTypeError(site.reporter, () =>
    mergeShapes(
      site,
      items,
      (options, type, traits) => {
        const filled = options
          .slice(0, reachable.length)
          .map((option): Scalar => option ?? { kind: 'scalar', type, expr: unknownBits(type.width, span) });
        const dontCare = dontCareOfChoice(site, options.slice(0, reachable.length), type, (conditions, bit) =>
          selectAmong(site, decision, conditions, bit),
        );
        return Object.assign(placed(type, { kind: 'choice', decision, options: filled, owner }), traits, { dontCare });
      },
      miss,
    ),
  );
}

/** A signal picks among instances port by port. */
function portsOf(site: Site, instance: InstanceValue, span: Span): Value {
  const { child } = instance.draft;
  if (child.kind === 'channel') {
    site.reporter.fail(span, 'type', 'a signal cannot choose between channels', {
      hint: site.program
        ? 'the variable of a `for` is a signal here; `each` and `each_with_index` unroll'
        : 'use `each_with_index`, with each call under a condition',
    });
  }
  return site.record([...child.ports].map(([name, port]) => [name, outside(site, instance, port.value)]));
}

/** `count` bits from a constant position. Past an accidental width, the bits go on as in two's complement. */
export function bitsAt(site: Site, value: Scalar<NumberType>, low: number, count: number): Scalar {
  if (!value.indefinite) return partOf(site, value, low, word(count));
  const number = operand(site, value);
  const bits = scaled(number, value.type.fraction, Math.max(site.budget.checkWidth(low + count), number.expr.width));
  return computed(site, word(count), slice(bits, low, count));
}

/** `count` bits from a position that is a signal. */
export function bitsFrom(site: Site, value: Scalar<NumberType>, index: Value, count: number, span: Span): Scalar {
  const position = indexBits(site, index, Math.max(value.type.width, 1), span).bits;
  if (value.dontCare && withoutWidth(value).length > 0) {
    const known = read(site, bitsFrom(site, { ...value, dontCare: undefined }, index, count, span));
    return computed(site, word(count), unknownWhen(value.dontCare, known));
  }
  if (!value.indefinite || !value.type.signed)
    return placed(word(count), { kind: 'sliding', base: value, position, owner: site.module() });
  const bits = resize(binary('ashr', operand(site, value).expr, position), count, true);
  const isSigned = operand(site, index, span).type.signed;
  return computed(site, word(count), isSigned ? mux(signOf(position), literal(bits.width, 0), bits) : bits);
}
