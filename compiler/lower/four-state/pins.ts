import { concat, constant, mux, slice } from '../../ir/build.js';
import type { PinDriver, Signal } from '../../ir/design.js';
import type { Expr, Ref } from '../../ir/expression.js';
import { spellSignal } from '../../ir/names.js';
import type { TwoStateModule } from './frame.js';
import { ORIGIN_WIDTH } from './origins.js';
import { and, any, NO_ORIGIN, not, ones, or, possibleOnes, without } from './rails.js';

/** The two-state pins that stand for a four-state one. All but `level` are only ever driven to 1, and so are ORs. */
export interface PinRails {
  /** Takes what is certainly driven, so that pulls and conflicts work as with two states. */
  readonly level: Ref;
  /** The bits that some driver drives to 0, to 1 and to `x`. */
  readonly low: Ref;
  readonly high: Ref;
  readonly unsure: Ref;
  /** The bits that never float. */
  readonly held: Ref;
  /** The origin of each driver's `x`, below its inverse. The two overlap if drivers differ. */
  readonly origins: Ref;
}

/** Those with a bit for each bit of the pin. */
export const BIT_RAILS = ['level', 'low', 'high', 'unsure', 'held'] as const;

export function declarePin(pin: Signal, frame: TwoStateModule): PinRails {
  const { name, width, port, pull, pulls, path = [name], at } = pin;
  const level = frame.declare(`${name}_level`, width, { kind: 'pin', port, pull, pulls, path, at });
  const [low, high, unsure, held] = BIT_RAILS.slice(1).map((rail) =>
    frame.declare(`${name}_${rail}`, width, { kind: 'pin', port }),
  );
  const origins = frame.declare(`${name}_origins`, 2 * ORIGIN_WIDTH, { kind: 'pin', port });
  const [origin, inverse] = [0, 1].map((index) => slice(origins, index * ORIGIN_WIDTH, ORIGIN_WIDTH));
  const disputed = frame.hold(or(unsure, and(low, high)));
  const floating = frame.hold(not(or(or(low, high), or(unsure, held))));
  const rails = frame.signal(pin);
  frame.drive(name, or(without(level, disputed), floating));
  frame.drive(rails.unknown.name, or(disputed, floating));
  const hasOneOrigin = without(any(origin), any(and(origin, inverse)));
  frame.drive(rails.origin.name, mux(hasOneOrigin, origin, frame.origin({ kind: 'pin', name: spellSignal(pin), at })));
  return { level, low, high, unsure, held, origins };
}

/** Marks bits that never float: they have a pull, or a black box with two states is on them. */
export function holdPin({ held }: PinRails, bits: bigint): PinDriver {
  return report(held, constant(held.width, bits));
}

export function drivePin(driver: PinDriver, rails: PinRails, frame: TwoStateModule): PinDriver[] {
  const [enable, value] = [driver.enable, driver.value].map((expr) => frame.translator.translate(expr));
  const sure = frame.hold(without(ones(enable), value.unknown));
  const unsure = frame.hold(without(possibleOnes(enable), sure));
  const origin = frame.hold(mux(any(enable.unknown), enable.origin, value.origin));
  const origins = [not(origin), origin].map((bits) => mux(any(unsure), bits, NO_ORIGIN));
  return [
    { pin: rails.level.name, enable: sure, value: value.value, at: driver.at },
    report(rails.low, without(sure, value.value)),
    report(rails.high, and(sure, value.value)),
    report(rails.unsure, unsure),
    report(rails.origins, concat(origins)),
  ];
}

function report(reports: Ref, bits: Expr): PinDriver {
  return { pin: reports.name, enable: bits, value: constant(reports.width, -1) };
}
