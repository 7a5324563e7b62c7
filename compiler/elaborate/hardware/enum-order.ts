/** The members of an enum are in the order in which they are written, whatever their codes. */

import { addressWidth } from '../../ir/bits.js';
import { isKnown } from '../../ir/build.js';
import type { EnumLabel, Expr } from '../../ir/expression.js';
import { computed } from '../numbers/emitter.js';
import type { Operand } from '../numbers/operands.js';
import type { Reporter } from '../reporting/reporter.js';
import { binary, concat, literal, mux, slice } from '../values/logic.js';
import { constantOf } from '../values/scalars.js';
import type { Computed } from '../values/scalars.js';
import { sameKind, word } from '../values/types.js';
import type { EnumType, ScalarType } from '../values/types.js';
import { is } from '../values/value.js';
import type { Range, Scalar, Value } from '../values/value.js';
import { selectAmong } from './decisions.js';
import { read } from './places.js';
import type { Site } from './site.js';

export function isEnum(value: Value): value is Scalar<EnumType> {
  return is(value, 'scalar') && value.type.kind === 'enumType';
}

function codesOf(type: EnumType): bigint[] {
  return type.ir.members.map(({ value }) => value);
}

/** The entry for the member. As in a `case`, the last takes any other code too. */
function lookUp(site: Site, value: Scalar<EnumType>, type: ScalarType, entries: readonly bigint[]): Expr {
  const subject = read(site, value);
  const codes = codesOf(value.type);
  if (isKnown(subject)) return constantOf(type, entries.at(codes.indexOf(subject.value))!).expr;
  const arms = codes.slice(0, -1).map((code) => ({
    patterns: [{ value: code, label: labelOf(value.type, code) }],
  }));
  const results = entries.map((entry) => constantOf(type, entry).expr);
  return selectAmong(site, { kind: 'case', subject: site.hold(subject), arms, at: site.at }, results, type);
}

function labelOf(type: EnumType, code: bigint): EnumLabel | undefined {
  const { expr } = constantOf(type, code);
  return isKnown(expr) ? expr.label : undefined;
}

/** A number that rises from member to member. Codes that rise serve as they are. */
export function rankOf(site: Site, value: Scalar<EnumType>): Operand {
  const codes = codesOf(value.type);
  site.budget.work(codes.length / 4);
  if (codes.every((code, index) => index === 0 || code > codes[index - 1]))
    return computed(site, word(value.type.width), read(site, value));
  const type = word(addressWidth(codes.length));
  const positions = codes.map((_, index) => BigInt(index));
  return computed(site, type, lookUp(site, value, type, positions));
}

/** `succ` and `pred`, which go round. */
export function neighbourOf(site: Site, value: Scalar<EnumType>, direction: 1 | -1): Computed<EnumType> {
  const { type } = value;
  const { width } = type;
  const codes = codesOf(type);
  const bits = read(site, value);
  site.budget.work(codes.length / 4);
  const result = (expr: Expr): Computed<EnumType> =>
    isKnown(expr) ? constantOf(type, expr.value) : computed(site, type, expr);
  if (codes.length > 1 && codes.every((code, index) => code === 1n << BigInt(index))) {
    const split = direction === 1 ? width - 1 : 1;
    return result(concat([slice(bits, 0, split), slice(bits, split, width - split)]));
  }
  if (codes.length > 1 && codes.every((code, index) => code === codes[0] + BigInt(index))) {
    const next = binary(direction === 1 ? 'add' : 'sub', bits, literal(width, 1));
    if (codes.length === 2 ** width) return result(next);
    const ends = [codes[0], codes[codes.length - 1]].map((code) => constantOf(type, code).expr);
    const [first, last] = direction === 1 ? ends : ends.toReversed();
    return result(mux(binary('eq', bits, last), first, next));
  }
  const neighbours = codes.map((_, index) => codes.at((index + direction) % codes.length)!);
  return result(lookUp(site, value, type, neighbours));
}

/** The members of a range whose ends are known members of one enum. An end that is left out is the enum's own. */
export function membersIn(
  reporter: Reporter,
  { from, to, exclusive, written }: Range,
): Computed<EnumType>[] | undefined {
  const model = [from, to].find(isEnum);
  if (!model) return undefined;
  const codes = codesOf(model.type);
  const positionOf = (end: Value): number =>
    isEnum(end) && sameKind(end.type, model.type) && end.expr && isKnown(end.expr) ? codes.indexOf(end.expr.value) : -1;
  const first = from === null ? 0 : positionOf(from);
  const last = to === null ? codes.length : positionOf(to);
  if (first < 0 || last < 0) return undefined;
  // Generic code relies on such a range being empty, so only members that are written out tell of a slip.
  if (first > last && written?.every((span) => /^[A-Z]\w*\.\w+$/.test(reporter.excerpt(span)))) {
    const [start, end] = [first, last].map((position) => model.type.ir.members[position].name);
    reporter.warnHere('backward-range', `there is nothing from \`${start}\` up to \`${end}\``, {
      hint: `${model.type.name} has \`${end}\` first, and a range does not go round`,
    });
  }
  return codes.slice(first, exclusive ? last : last + 1).map((code) => constantOf(model.type, code));
}
