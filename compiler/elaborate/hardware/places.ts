import { readMemory } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import { computed } from '../numbers/emitter.js';
import { numberScalar, scaled } from '../numbers/operands.js';
import type { Operand } from '../numbers/operands.js';
import { widened } from '../numbers/stray.js';
import { binary, concat, literal, mux, resize, slice } from '../values/logic.js';
import type { Computed } from '../values/scalars.js';
import { word } from '../values/types.js';
import type { ScalarType } from '../values/types.js';
import type { Scalar, Value } from '../values/value.js';
import type { InstanceDraft, ModuleBuilder } from './builder.js';
import { portNet } from './channel-ports.js';
import { selectAmong } from './decisions.js';
import type { Decision } from './guards.js';
import { refTo } from './nets.js';
import type { MemoryNet, Net, SignalNet } from './nets.js';
import type { Site } from './site.js';

/** Bits that can be read later, and perhaps driven. The scalar that has the place gives its width. */
export type Place =
  | { readonly kind: 'net'; readonly net: Net; readonly low: number }
  /** A port of an instance, which may live in a module further up. */
  | { readonly kind: 'port'; readonly draft: InstanceDraft; readonly port: SignalNet; readonly low: number }
  | { readonly kind: 'word'; readonly access: MemoryAccess; readonly low: number }
  /** A name given with `=`. Driving it drives `base`. */
  | { readonly kind: 'named'; readonly net: Net; readonly base?: Scalar; readonly frozen: boolean }
  /** The first part has the highest bits. */
  | { readonly kind: 'concat'; readonly parts: readonly Scalar[] }
  | { readonly kind: 'window'; readonly base: Scalar; readonly low: number }
  /** The bits of `base` from a position that is a signal. */
  | { readonly kind: 'sliding'; readonly base: Scalar; readonly position: Expr; readonly owner: ModuleBuilder }
  | ChoicePlace;

export interface MemoryAccess {
  readonly net: MemoryNet;
  readonly address: Expr;
  /** Whether the index had no bits set beyond the address, if it could have. */
  readonly inRange?: Expr;
  /** Whether the index's type reaches past the words. */
  readonly mayMiss?: boolean;
  word?: Expr;
}

/** An element picked by a signal. `options` has one for each arm of the decision; the `else` may have none. */
export interface ChoicePlace {
  readonly kind: 'choice';
  readonly decision: Decision;
  readonly options: readonly Scalar[];
  readonly owner: ModuleBuilder;
  chosen?: Expr;
}

export function placed(type: ScalarType, place: Place): Scalar {
  return { kind: 'scalar', type, place };
}

/** The bits of a scalar, as seen at this point. */
export function read(site: Site, scalar: Scalar): Expr {
  const bits = readPlace(site, scalar);
  if (!site.beside || site.program) return bits;
  return (
    site.beside.wiring.structural(bits) ??
    site.reporter.failHere(
      'misplaced',
      'this acts in every cycle, but reads a value that the test took at one moment',
      {
        hint: 'in a test, `x = dut.y` keeps the value of that line: write `dut.y` itself here, or keep it in a `var`',
      },
    )
  );
}

function readPlace(site: Site, scalar: Scalar): Expr {
  const { place, type } = scalar;
  if (!place) {
    if (scalar.owner) checkOwner(site, scalar.owner);
    return scalar.expr!;
  }
  switch (place.kind) {
    case 'net':
      return slice(readNet(site, place.net), place.low, type.width);
    case 'port':
      return slice(readNet(site, portNet(site, place.draft, place.port, 'read')), place.low, type.width);
    case 'word':
      return slice(readWord(site, place.access), place.low, type.width);
    case 'named': {
      const named = readNet(site, place.net);
      if (!place.base || place.frozen || !(site.seq || site.program)) return named;
      place.net.bypassed = 'it names part of a signal, and a `seq` block or sequencer reads that signal instead';
      return read(site, place.base);
    }
    case 'concat':
      return concatenate(site, place.parts);
    case 'window':
      return slice(read(site, place.base), place.low, type.width);
    case 'sliding':
      checkOwner(site, place.owner);
      return resize(binary('lshr', read(site, place.base), place.position), type.width);
    case 'choice':
      return readChoice(site, place, type);
  }
}

function concatenate(site: Site, parts: readonly Scalar[]): Expr {
  const bits = parts.map((part) => read(site, part));
  return concat(bits.filter((_, index) => parts[index].type.width > 0));
}

export function load<T extends ScalarType>(site: Site, scalar: Scalar<T>): Computed<T> {
  const expr = read(site, scalar);
  if (!scalar.place) return scalar as Computed<T>;
  // V8 gives each object its own hidden class when a spread is followed by new keys, which is slow from then on.
  return Object.assign({}, scalar, { place: undefined, expr, owner: site.builder });
}

export function checkOwner(site: Site, owner: ModuleBuilder): void {
  if (owner === site.builder) return;
  const message = `this signal belongs to ${owner.isHarness ? 'the test' : owner.name}, and cannot be used here`;
  site.reporter.failHere('misplaced', message, {
    related: [{ span: owner.at, text: 'it was made in here' }],
    hint: 'a signal enters a module through a port: declare an `input`, and connect it with `.new(port: signal)`',
  });
}

export function readNet(site: Site, net: Net): Expr {
  checkOwner(site, net.owner);
  net.isRead = true;
  if (net.width === 0) return literal(0, 0);
  return refTo(site.seq && !site.program ? site.seq.current(net) : net);
}

function readWord(site: Site, access: MemoryAccess): Expr {
  const { net, address, inRange } = access;
  checkOwner(site, net.owner);
  net.isRead = true;
  if (net.width === 0) return literal(0, 0);
  access.word ??= readMemory({ name: net.id, width: net.width }, address);
  const stored = access.word;
  const current = site.seq && !site.program ? site.seq.currentWord(net, address, stored) : stored;
  return inRange ? mux(inRange, current, literal(net.width, 0)) : current;
}

function readChoice(site: Site, place: ChoicePlace, type: ScalarType): Expr {
  checkOwner(site, place.owner);
  const reusable = !site.seq && !site.program;
  if (reusable && place.chosen) return place.chosen;
  const values = place.options.map((option) => convertedBits(load(site, option), type));
  const chosen = selectAmong(site, place.decision, values, type);
  if (reusable) place.chosen = chosen;
  return chosen;
}

/** The bits of a value in a type that holds it. */
export function convertedBits(value: Computed, type: ScalarType): Expr {
  if (type.kind !== 'numberType' || value.type.kind !== 'numberType') return value.expr;
  return scaled({ type: value.type, expr: value.expr, dontCare: value.dontCare }, type.fraction, type.width);
}

/** Some of a scalar's bits as another type, which can be driven if the scalar can. */
export function partOf(site: Site, base: Scalar, low: number, type: ScalarType): Scalar {
  const { place } = base;
  if (!place) return computed(site, type, slice(read(site, base), low, type.width));
  return placed(type, 'low' in place ? { ...place, low: place.low + low } : { kind: 'window', base, low });
}

/** Scalars side by side, the first highest. */
export function joined(site: Site, parts: readonly Scalar[]): Scalar {
  const type = word(site.budget.checkWidth(parts.reduce((sum, part) => sum + part.type.width, 0)));
  if (type.width === 0 || !parts.every((part) => part.place)) return computed(site, type, concatenate(site, parts));
  return placed(type, { kind: 'concat', parts });
}

export function operand(site: Site, value: Value, span = site.at): Operand {
  return widened(load(site, numberScalar(site.budget, value, span)));
}
