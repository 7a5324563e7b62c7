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
import { spellNet } from '../nets.js';
import type { Net, WireNet } from '../nets.js';
import type { Site } from '../site.js';
import { netsBehind } from '../targets.js';
import type { Arm } from './history.js';
import { Knowledge } from './knowledge.js';
import { hull, toIntegers } from './ranges.js';
import { Terms } from './terms.js';
import type { Term } from './terms.js';

const UNGATED =
  'it fits only under a condition, and this use is not gated by one: connect it with `:=` to a signal that is declared outside the condition, and use that';

/** Any further wires are relied on, needed or not. */
const MAX_WIRES_TRIED = 16;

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
  if (type.fraction > target.fraction || !site.builder) return { value };
  const terms = new Terms(site);
  const term = terms.of(expr);
  const sources = [...terms.versions.keys()];
  const behind = leaf ? netsBehind(leaf, (draft, port) => portNet(site, draft, port, 'drive')) : [];
  const nets = behind.filter((net) => net !== undefined);
  const gates = gatesOf(site, nets);
  const found = judge(site, terms, term, type, target, terms.history?.arms ?? gates);
  const wires = found.fits ? [] : wiresThatMakeFit(site, value, target, gates);
  // What a program wires up is computed in other cycles too, from a mixture of kept and live values.
  if (wires && site.program && !leaf && !fitting.isStep) return { value, misfit: { hint: UNGATED } };
  if (wires) {
    for (const wire of wires) wire.reliedOnAt ??= fitting.span;
    for (const net of nets) site.seq?.keepConditions(net);
    const shift = BigInt(target.fraction - type.fraction);
    const [min, max] = [-(-target.min >> shift), target.max >> shift];
    return { value: { ...value, type: { ...type, min, max, form: 'result' }, stray: undefined } };
  }
  if (fitsHere(site, value, target)) return { value, misfit: { hint: UNGATED } };
  const blamed = found.options.find(({ arm, range }) => arm && !wraps(arm.value) && !fits(range, target));
  const { range, arm } = blamed ?? { range: found.range };
  const hint = hintFor(terms, sources);
  return { value, misfit: { arm, range: fits(range, type) ? range : undefined, hint } };
}

/** The fewest declared wires whose connections so far make the value fit, as `output full = n == 9` may. */
function wiresThatMakeFit(site: Site, value: Operand, target: NumberType, gates: Guard[]): WireNet[] | undefined {
  const fitsWith = (terms: Terms): boolean =>
    judge(site, terms, terms.of(value.expr), value.type, target, terms.history?.arms ?? gates).fits;
  const all = new Terms(site, () => true);
  if (!fitsWith(all)) return undefined;
  let needed = [...all.followed];
  for (const wire of needed.slice(0, MAX_WIRES_TRIED)) {
    const fewer = new Terms(site, (other) => other !== wire && needed.includes(other));
    if (fitsWith(fewer)) needed = [...fewer.followed];
  }
  return needed;
}

/** Why conditions that seem to be enough are not. `sources` are the signals that a program's value reads. */
function hintFor({ unsetRegisters: [unset], versions }: Terms, sources: readonly Net[]): string | undefined {
  if (unset) return `\`${spellNet(unset)}\` starts at zero, outside its range: give it a reset value`;
  const changed = sources.find((net) => versions.get(net)!.size > 1);
  if (!changed) return undefined;
  return `\`${spellNet(changed)}\` may have changed since it was tested: test it again here, or name its value with \`=\` before the test`;
}

/** Whether the value is in the target's range wherever all the open conditions hold. */
export function fitsHere(site: Site, { expr, type }: Operand, target: NumberType): boolean {
  if (!site.builder) return false;
  const terms = new Terms(site);
  return judge(site, terms, terms.of(expr), type, target, terms.history?.arms ?? armsSince(site.guard)).fits;
}

/** Whether no cycle takes all of these arms. */
export function excludeEachOther(site: Site, arms: readonly Guard[]): boolean {
  const terms = new Terms(site, () => true);
  return !Knowledge.start(site.budget).given(arms.flatMap((arm) => terms.factsOf(arm)));
}

interface Verdict {
  readonly fits: boolean;
  readonly range: NumberType;
  readonly options: readonly { readonly range: NumberType; readonly arm?: WrittenArm }[];
}

function judge(
  site: Site,
  terms: Terms,
  term: Term,
  type: NumberType,
  target: NumberType,
  arms: readonly Arm[],
): Verdict {
  const rangeOf = ({ term, known, signed }: Option): NumberType => {
    const [min, max] = hull(toIntegers(known.valuesOf(term), term.width, signed));
    return { ...type, min, max, form: 'result' };
  };
  const known = Knowledge.start(site.budget).given(arms.flatMap((arm) => terms.factsOf(arm)));
  if (!known) return { fits: true, range: type, options: [] };
  const whole = { term, known, signed: type.signed };
  const options = optionsOf(site.module(), term, known, type.signed).map((one) => ({ ...one, range: rangeOf(one) }));
  // A type that is wider than its bits need was chosen, and stays binding unless a condition speaks of the value.
  const isSpokenOf = options.some((option) => option.known.speaksOf(option.term));
  if (!isSpokenOf && fits(rangeOf({ ...whole, known: Knowledge.blind(site.budget) }), target))
    return { fits: false, range: type, options: [] };
  const range = options.length === 1 ? options[0].range : rangeOf(whole);
  return { fits: fits(range, target) || options.every((option) => fits(option.range, target)), range, options };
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
