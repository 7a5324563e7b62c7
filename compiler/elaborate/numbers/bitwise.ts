import type { Reporter } from '../reporting/reporter.js';
import { counted } from '../reporting/wording.js';
import { binary, not } from '../values/logic.js';
import { least } from '../values/rational.js';
import { integerBits, resultType, wholeWord, withFraction, word } from '../values/types.js';
import type { NumberType } from '../values/types.js';
import { anyIndefinite, fewestInvertedBits, isSizedByConstants } from './choice.js';
import { spreadDontCare } from './dont-care.js';
import { computed } from './emitter.js';
import type { Emitter } from './emitter.js';
import { growthOf } from './fit.js';
import { needWidth, scaled, widthIn } from './operands.js';
import type { Operand } from './operands.js';
import { declaredType } from './stray.js';

const OPS = { '&': 'and', '|': 'or', '^': 'xor' } as const;

/** `& | ^` on endless two's complement. */
export function bitwise(emitter: Emitter, left: Operand, right: Operand, operator: keyof typeof OPS): Operand {
  checkInversion(emitter.reporter, left, right, operator);
  checkInversion(emitter.reporter, right, left, operator);
  const fraction = Math.max(left.type.fraction, right.type.fraction);
  const type = bitwiseType(
    [left, right].map((side) => withFraction(side.type, fraction)),
    operator,
  );
  const width = emitter.budget.checkWidth(type.width);
  const expr = binary(OPS[operator], scaled(left, fraction, width), scaled(right, fraction, width));
  const traits = {
    indefinite: anyIndefinite([left, right]),
    sizedByConstants: isSizedByConstants(emitter.reporter, type, [left, right]),
    wraps: growthOf(left, right),
    invertedBits: invertedBitsOf([left, right], operator),
  };
  const result = computed(emitter, type, expr, traits);
  const isMasked = operator === '&' && [left, right].some((side) => !side.dontCare && side.type.min >= 0n);
  return isMasked ? result : spreadDontCare(emitter, [left, right], result);
}

function bitwiseType(types: readonly NumberType[], operator: keyof typeof OPS): NumberType {
  const { fraction } = types[0];
  const masks = operator === '&' ? types.filter((type) => type.min >= 0n) : [];
  const widest = Math.max(...types.map((type) => type.width));
  if (masks.length) return resultType(0n, least(...masks.map((type) => type.max)), fraction, widest);
  const signed = types.some((type) => type.signed);
  return word(Math.max(...types.map((type) => widthIn(type, signed, fraction))), signed, fraction);
}

/** The ones that are missing above an inversion make no difference once they are masked off, or cancel. */
function invertedBitsOf(operands: readonly Operand[], operator: keyof typeof OPS): number | undefined {
  const others = operands.filter(({ invertedBits }) => !invertedBits);
  if (operator === '&' && others.some(({ type }) => type.min >= 0n)) return undefined;
  if (operator === '^' && others.length === 0) return undefined;
  return fewestInvertedBits(operands);
}

function checkInversion(reporter: Reporter, inverse: Operand, other: Operand, operator: keyof typeof OPS): void {
  if (inverse.madeBy === '~') return refuseNarrowInverse(reporter, inverse, other, operator);
  const { invertedBits, indefinite } = inverse;
  const bits = integerBits(declaredType(other));
  // What has been shifted left and is not used as a mask is a field being put in its place.
  if (!invertedBits || bits <= invertedBits || (indefinite && operator !== '&')) return;
  const message = `a \`~\` gives ones in only the low ${counted(invertedBits, 'bit')}, and the other side of \`${operator}\` has ${bits}`;
  reporter.warnHere('narrow-inversion', message, {
    hint: `widen before inverting to invert them all, \`~x.pad(${bits})\`, or afterwards to leave them, \`(...).pad(${bits})\``,
  });
}

function refuseNarrowInverse(reporter: Reporter, inverse: Operand, other: Operand, operator: string): void {
  if (declaredType(other).width <= inverse.type.width) return;
  const message = `\`~\` inverts only ${inverse.type.width} bits, and the other side of \`${operator}\` has ${other.type.width}`;
  reporter.failHere('type', message, {
    hint: `widen first to invert them all, \`~x.pad(${other.type.width})\`, or afterwards to leave them, \`(~x).pad(${other.type.width})\``,
  });
}

export function invert(emitter: Emitter, value: Operand): Operand {
  needWidth(emitter.reporter, value, '`~`');
  const type = wholeWord(value.type);
  // A sign extends the ones, and a second inversion takes them away.
  const invertedBits = type.signed || value.invertedBits ? undefined : integerBits(type);
  return computed(emitter, type, not(value.expr), { madeBy: '~', invertedBits });
}
