import type { Constant, Expr } from '../../ir/expression.js';
import { describeSpan } from '../../source/span.js';
import type { Span } from '../../source/span.js';
import { computed } from '../numbers/emitter.js';
import { fitNumber, warnOfMisfit } from '../numbers/fit.js';
import type { Fitting } from '../numbers/fit.js';
import type { Operand } from '../numbers/operands.js';
import { mayReadZero, warnOfLostZero } from '../numbers/stray.js';
import type { Reporter } from '../reporting/reporter.js';
import { counted } from '../reporting/wording.js';
import { describe, describeHardware, spellType } from '../values/describe.js';
import { unknownBits } from '../values/logic.js';
import { refuseValue } from '../values/refusals.js';
import { assemble, isNumeric, knownNumber } from '../values/scalars.js';
import { BOOL, forEachLeaf, isScalarType, isVerilogBit, membersOf, sameKind, withZero } from '../values/types.js';
import type { BundleType, NumberType, ScalarType, Type } from '../values/types.js';
import { entriesOf, is, isHardware, leavesOf } from '../values/value.js';
import type { Hardware, Scalar, Stray, Value } from '../values/value.js';
import { isContainer } from '../values/views.js';
import { itemsOf, toHardware } from './coerce.js';
import { drive } from './drive.js';
import { narrowed } from './narrowing/index.js';
import { operand, read } from './places.js';
import type { Site } from './site.js';

/** `target := value`. */
export function connect(site: Site, target: Hardware, value: Value, fitting: Fitting): void {
  const leaves = leavesOf(target);
  let bits = fitLeaves(site, value, target.type, { leaves, ...fitting });
  // A program writes at once, so all of the value is read before any of the target changes.
  if (site.program && (leaves.length > 1 || !['net', 'port', 'word'].includes(leaves[0]?.place?.kind ?? 'net'))) {
    bits = bits.map((leaf) => site.hold(leaf));
  }
  site.effects++;
  leaves.forEach((leaf, index) => drive(site, leaf, bits[index]));
}

/** `value.to(type)` and `type.of(value)`. A number that may read zero outside its range still may. */
export function converted(site: Site, value: Value, type: Type, fitting: Fitting): Hardware {
  const strays = new Map<number, Stray>();
  const leaves = fitLeaves(site, value, type, { strays, ...fitting });
  let next = 0;
  return assemble(type, (leafType) => {
    const stray = strays.get(next);
    const leaf = computed(site, leafType, leaves[next++]);
    return stray ? mayReadZero(leaf, stray.cause) : leaf;
  });
}

/** The bits of each leaf of `type` when it receives the value. */
export function fitLeaves(site: Site, value: Value, type: Type, fitting: Fitting, found: Expr[] = []): Expr[] {
  site.budget.work(1);
  if (is(value, 'dontCare')) {
    forEachLeaf(type, (leaf) => found.push(unknownBits(leaf.width, value.span)));
  } else if (isScalarType(type)) {
    if (is(value, 'scalar') && value.stray) fitting.strays?.set(found.length, value.stray);
    found.push(fitScalar(site, value, type, fitting, fitting.leaves?.[found.length]));
  } else {
    const items =
      type.kind === 'bundleType'
        ? fieldsFor(site.reporter, value, type, fitting.span)
        : elementsFor(site, value, type, fitting.span);
    membersOf(type).forEach((member, index) => {
      const step = typeof member.name === 'number' ? `[${member.name}]` : `.${member.name}`;
      fitLeaves(
        site,
        items[index],
        member.type,
        { ...fitting, target: fitting.target && fitting.target + step },
        found,
      );
    });
  }
  return found;
}

export function constantLeaves(site: Site, value: Value, type: Type, fitting: Fitting, what: string): Constant[] {
  const leaves = fitLeaves(site, value, type, fitting);
  if (leaves.every((leaf) => leaf.op === 'const')) return leaves;
  return site.reporter.fail(fitting.span, 'type', `${what} must be a constant`, {
    hint: 'to follow a signal, connect it with `:=` on a line of its own',
  });
}

function fitScalar(site: Site, value: Value, type: ScalarType, fitting: Fitting, leaf?: Scalar): Expr {
  if (type.kind === 'numberType' && isNumeric(value))
    return fitOperand(site, operand(site, value, fitting.span), type, fitting, leaf);
  if (is(value, 'scalar') && sameKind(value.type, type)) return read(site, value);
  if (type.kind === 'clockType' && isVerilogBit(type)) return fitScalar(site, value, BOOL, fitting);
  if (is(value, 'scalar') && isVerilogBit(type) && value.type.kind === 'clockType') return read(site, value);
  if (is(value, 'scalar') && isVerilogBit(value.type) && type.kind === 'clockType') return read(site, value);
  return mismatch(site.reporter, value, type, fitting.span);
}

/** A target that may read zero outside its range takes its range with zero in it, though with a warning. */
function fitOperand(site: Site, given: Operand, type: NumberType, fitting: Fitting, leaf?: Scalar): Expr {
  const { value, misfit } = narrowed(site, given, type, fitting, leaf);
  const elements = leaf ? elementsBehind(leaf) : [];
  const takesZero = type.readsZero || (elements.length > 0 && leaf?.stray);
  const bits = fitNumber(site, value, takesZero ? withZero(type) : type, fitting, misfit);
  if (type.readsZero && knownNumber(value) !== 0n) warnOfMisfit(site.reporter, value, type, fitting);
  for (const element of elements)
    if (element.type.kind === 'numberType') warnOfMisfit(site.reporter, value, element.type, fitting);
  // A conversion and a memory's word remember that they may be zero. The library's modules keep their indices in range.
  const isInLibrary = site.builder && site.reporter.isLibrary(site.builder.at.file);
  if (!fitting.strays && leaf?.place?.kind !== 'word' && !isInLibrary)
    for (const holder of elements.length > 0 ? elements.map((element) => element.type) : [type])
      if (holder.kind === 'numberType') warnOfLostZero(site.reporter, value, holder, fitting.span);
  return bits;
}

/** What a signal index may pick as this target. */
function elementsBehind({ place }: Scalar): readonly Scalar[] {
  if (place?.kind === 'named' && place.base) return elementsBehind(place.base);
  if (place?.kind !== 'choice') return [];
  return place.options.flatMap((option) => {
    const inner = elementsBehind(option);
    return inner.length ? inner : [option];
  });
}

function mismatch(reporter: Reporter, value: Value, type: Type, span: Span): never {
  return refuseValue(reporter, value, span, describeHardware(type), conversionHint(value, type));
}

function conversionHint(value: Value, type: Type): string | undefined {
  const name = spellType(type);
  if (type.kind === 'enumType' && is(value, 'symbol')) return `write \`${name}.${value.name}\``;
  if (type.kind === 'enumType' && typeof value === 'bigint')
    return `name a member, such as \`${name}.${type.ir.members[0].name}\``;
  if (!isScalarType(type) && value === 0n) return `write \`${name}.zero\``;
  if (type.kind === 'numberType' && is(value, 'list'))
    return 'write `list.bits` to put its first element lowest, or `cat(*list)` to put it highest';
  if (is(value, 'scalar') && value.type.kind === 'enumType' && type.kind === 'enumType' && value.type.name === name) {
    const [given, wanted] = [value.type, type].map(({ node }) => describeSpan(node.name.span));
    return `two enums have that name: this is the one from ${given}, and the one from ${wanted} is needed`;
  }
  if (!isHardware(value) || value.type.width !== type.width) return undefined;
  return type.kind === 'numberType' && !type.signed && !type.fraction
    ? 'write `.bits` for its bits'
    : `write \`.as(${name})\` to take the same bits as that type`;
}

function elementsFor(
  site: Site,
  value: Value,
  type: Exclude<Type, ScalarType | BundleType>,
  span: Span,
): readonly Value[] {
  const items = itemsOf(site, value) ?? mismatch(site.reporter, value, type, span);
  const size = type.kind === 'vecType' ? type.size : type.elements.length;
  if (items.length === size) return items;
  const message = `${describeHardware(type)} takes ${counted(size, 'element')}, but this has ${items.length}`;
  return site.reporter.fail(span, 'type', message);
}

/** The value for each field of a bundle type. A record may leave out those that have defaults. */
export function fieldsFor(reporter: Reporter, value: Value, type: BundleType, span: Span): Value[] {
  const entries = entriesOf(value) ?? mismatch(reporter, value, type, span);
  const names = new Set(type.fields.map((field) => field.name));
  for (const name of entries.keys()) {
    if (names.has(String(name))) continue;
    if (is(value, 'record')) reporter.failUnknown(span, `${type.name} has no field \`${name}\``, String(name), names);
    reporter.fail(span, 'type', `${describe(value)} has a field \`${name}\`, which ${type.name} lacks`, {
      hint: `take only the shared fields with ${type.node ? `\`.view(${type.name})\` or ` : ''}\`.pick(...)\``,
    });
  }
  return type.fields.map((field) => {
    const fallback = is(value, 'record') ? field.fallback : undefined;
    const given = entries.has(field.name) ? entries.get(field.name) : fallback;
    if (given !== undefined) return given;
    return reporter.fail(span, 'type', `this gives no value for the field \`${field.name}\` of ${type.name}`, {
      hint: is(value, 'record')
        ? `add \`${field.name}: ...\`, or give the field a default`
        : 'drive only the shared fields, through `.view(...)` or `.pick(...)`',
    });
  });
}

/** What stands on the left of `:=`, or on either side of `<>`. */
export function asTarget(site: Site, value: Value, span: Span): Hardware {
  if (isHardware(value)) return value;
  if (isContainer(value) || is(value, 'memory')) return toHardware(site, value, span);
  let hint: string | undefined;
  if (isNumeric(value)) hint = 'it is known at compile time: use `=`, or declare a `wire` or `reg` to drive';
  else if (is(value, 'instance')) hint = 'name one of its ports';
  return refuseValue(site.reporter, value, span, 'a signal', hint);
}

/** Pairs the leaves of two values of one shape, saying whether an odd number of flips leads to each on the left. */
export function pairLeaves(
  site: Site,
  left: Hardware,
  right: Value,
  span: Span,
  visit: (left: Scalar, right: Scalar, flipped: boolean) => void,
  flipped = false,
): void {
  if (left.kind === 'scalar')
    return visit(left, is(right, 'scalar') ? right : mismatch(site.reporter, right, left.type, span), flipped);
  const { type } = left;
  const items =
    type.kind === 'bundleType' ? fieldsFor(site.reporter, right, type, span) : elementsFor(site, right, type, span);
  membersOf(type).forEach((member, index) =>
    pairLeaves(site, left.items[index], items[index], span, visit, flipped !== member.flipped),
  );
}
