import { isKnown } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Text, TextPart } from '../../ir/statement.js';
import { spellNumber } from '../values/rational.js';
import { knownNumber } from '../values/scalars.js';
import type { Scalar, TextValue } from '../values/value.js';
import { weighSpelling } from '../values/weight.js';
import { checkOwner, read } from './places.js';
import type { Site } from './site.js';

/** How a string or a scalar prints. */
export function plainText(site: Site, value: string | TextValue | Scalar): Text {
  weighSpelling(site.budget, value);
  if (typeof value === 'string') return [value];
  if (value.kind === 'scalar') return [scalarText(site, value)];
  if (value.owner) checkOwner(site, value.owner);
  return value.parts;
}

function scalarText(site: Site, scalar: Scalar): TextPart {
  const { type } = scalar;
  const known = knownNumber(scalar);
  if (known !== undefined) return spellNumber(known);
  const value = site.hold(read(site, scalar));
  const { signed, fraction } = type.kind === 'numberType' ? type : { signed: false, fraction: 0 };
  if (type.kind !== 'enumType') return { format: 'decimal', value, signed, fraction };
  if (isKnown(value))
    return type.ir.members.find((member) => member.value === value.value)?.name ?? String(value.value);
  const options = type.ir.members.map((member) => ({ value: member.value, text: [member.name] }));
  return { format: 'choice', value, options, otherwise: [{ format: 'decimal', value, signed, fraction }] };
}

/** `x.hex`, `x.bin` or `x.char`. */
export function formatted(site: Site, format: 'hex' | 'bin' | 'char', bits: Expr): string | TextValue {
  // A byte past ASCII is no character by itself, so it stays a byte.
  if (!isKnown(bits) || (format === 'char' && bits.value > 127n))
    return stringValue(site, [{ format, value: site.hold(bits) }]);
  if (format === 'char') return String.fromCharCode(Number(bits.value));
  return format === 'hex'
    ? bits.value.toString(16).padStart(Math.ceil(bits.width / 4), '0')
    : bits.value.toString(2).padStart(bits.width, '0');
}

/** Neighbouring strings joined, and empty ones gone. */
export function tidy(parts: Text): TextPart[] {
  const result: TextPart[] = [];
  for (const part of parts) {
    if (typeof part === 'string' && typeof result.at(-1) === 'string') result[result.length - 1] += part;
    else if (part !== '') result.push(part);
  }
  return result;
}

/** A plain string if there is no signal in it. */
export function stringValue(site: Site, text: Text): string | TextValue {
  site.budget.checkSize(text.reduce((size, part) => size + (typeof part === 'string' ? part.length : 1), 0));
  const parts = tidy(text);
  return parts.every((part) => typeof part === 'string')
    ? parts.join('')
    : { kind: 'text', parts, owner: site.builder };
}

/** The text for a message of the compiler, with `…` for each signal. */
export function withoutSignals(text: Text): string {
  return text.map((part) => (typeof part === 'string' ? part : '…')).join('');
}
