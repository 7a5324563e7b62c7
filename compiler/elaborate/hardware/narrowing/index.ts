/**
 * Conditions narrow ranges: `n + 1` fits a digit under `if n < 9`.
 *
 * No value ever carries a narrowed range. Only a value that its type would not let fit is looked at, at the place where
 * it is fitted, and from the bits that have been built for it. So nothing else can rely on the answer.
 */

import { mask } from '../../../ir/bits.js';
import { wrapsInto } from '../../numbers/fit.js';
import type { Fitting, Misfit, WrittenArm } from '../../numbers/fit.js';
import { scaled } from '../../numbers/operands.js';
import type { Operand } from '../../numbers/operands.js';
import { declaredType } from '../../numbers/stray.js';
import { fits } from '../../values/types.js';
import type { NumberType } from '../../values/types.js';
import type { Scalar } from '../../values/value.js';
import type { ModuleBuilder } from '../builder.js';
import { portNet } from '../channel-ports.js';
import { armsSince } from '../guards.js';
import type { Guard } from '../guards.js';
import type { Net } from '../nets.js';
import type { Site } from '../site.js';
import { Knowledge } from './knowledge.js';
import { hull, toIntegers } from './ranges.js';
import { Terms } from './terms.js';
import type { Term } from './terms.js';

export interface Narrowed {
  /** In a narrower range, if that makes it fit. */
  readonly value: Operand;
  readonly misfit?: Misfit;
}

/** `leaf` is what the value is about to drive. Without one, only the value's own choices count, unless `isStep`. */
export function narrowed(site: Site, value: Operand, target: NumberType, fitting: Fitting, leaf?: Scalar): Narrowed {
  const { type, expr } = value;
  const wraps = (number: Scalar<NumberType>): boolean => !fitting.exact && wrapsInto(number, target);
  if (fits(declaredType(value), target) || wraps(value) || expr.op === 'const') return { value };
  // What a program wires up is computed in other cycles too, from a mixture of kept and live values.
  if (type.fraction > target.fraction || (site.program && !leaf && !fitting.isStep)) return { value };
  const terms = new Terms(site);
  const term = terms.of(expr);
  const nets = leaf ? netsBehind(site, leaf) : [];
  const rangeOf = (part: Term, known: Knowledge, signed: boolean): NumberType => {
    const [min, max] = hull(toIntegers(known.valuesOf(part), part.width, signed));
    return { ...type, min, max, form: 'result' };
  };
  // A type that is wider than its bits need was chosen, and stays binding.
  if (fits(rangeOf(term, Knowledge.blind(site.budget), type.signed), target)) return { value };
  const arms = terms.history?.arms ?? gatesOf(site, nets);
  const known = Knowledge.start(site.budget).given(arms.flatMap((arm) => terms.factsOf(arm)));
  const options = known ? optionsOf(site.module(), term, known, type.signed) : [];
  const ranges = options.map((option) => rangeOf(option.term, option.known, option.signed));
  const whole = known && rangeOf(term, known, type.signed);
  if (!whole || fits(whole, target) || ranges.every((range) => fits(range, target))) {
    for (const net of nets) site.seq?.keepConditions(net);
    const shift = BigInt(target.fraction - type.fraction);
    const [min, max] = [-(-target.min >> shift), target.max >> shift];
    return { value: { ...value, type: { ...type, min, max, form: 'result' }, stray: undefined } };
  }
  const index = options.findIndex(({ arm }, index) => arm && !wraps(arm.value) && !fits(ranges[index], target));
  const range = index < 0 ? whole : ranges[index];
  return { value, misfit: { arm: options[index]?.arm, range: fits(range, type) ? range : undefined } };
}

/** Whether `other` is the low bits of `exact`, or has been connected to them. */
export function isWrapOf(site: Site, other: Operand, exact: Operand): boolean {
  const terms = new Terms(site);
  const { key } = terms.of(scaled(exact, other.type.fraction, other.type.width));
  const connections = other.expr.op === 'ref' ? (site.module().net(other.expr.name).connections ?? []) : [];
  const values = connections.flatMap(({ action }) => (action.kind === 'assign' ? [action.value] : []));
  return [other.expr, ...values].some((value) => terms.of(value).key === key);
}

interface Option {
  readonly term: Term;
  readonly known: Knowledge;
  readonly signed: boolean;
  readonly arm?: WrittenArm;
}

/** The values among which a choice, and the choices in its arms, may pick. `dont_care` fits anything, and is left out. */
function optionsOf(
  builder: ModuleBuilder,
  term: Term,
  known: Knowledge,
  signed: boolean,
  outer?: WrittenArm,
): Option[] {
  const { op, source, args } = term;
  const arm = builder.writtenArms.get(source) ?? outer;
  if (op === 'choice' && !known.isSpent)
    return known.optionsOf(term).flatMap(([option, there]) => optionsOf(builder, option, there, signed, arm));
  if ((op === 'zext' || (op === 'sext' && signed)) && args[0].op === 'choice')
    return optionsOf(builder, args[0], known, op === 'sext', arm);
  return source.op === 'const' && source.unknown === mask(source.width) ? [] : [{ term, known, signed, arm }];
}

/** The open arms that gate a connection to each of the nets. */
function gatesOf(site: Site, nets: readonly Net[]): Guard[] {
  const [first = [], ...others] = [...new Set(nets.map(({ guard }) => guard))].map((base) =>
    armsSince(site.guard, base),
  );
  return first.filter((arm) => others.every((arms) => arms.includes(arm)));
}

function netsBehind(site: Site, { place }: Scalar): Net[] {
  // prettier-ignore
  switch (place?.kind) {
    case undefined: return [];
    case 'net': return [place.net];
    case 'port': return [portNet(site, place.draft, place.port, 'drive')];
    case 'word': return [place.access.net];
    case 'named': case 'window': case 'sliding': return place.base ? netsBehind(site, place.base) : [];
    case 'concat': return place.parts.flatMap((part) => netsBehind(site, part));
    case 'choice': return place.options.flatMap((option) => netsBehind(site, option));
  }
}
