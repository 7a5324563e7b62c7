import { spellHex } from './bits.js';
import { exactDecimal } from './decimal.js';
import type { TextPart } from './statement.js';

type NumberPart = Exclude<TextPart<{ readonly width: number }>, string | { format: 'choice' }>;

/** What a `decimal`, `hex` or `bin` part prints for these bits. */
export function digitsOf(part: NumberPart, bits: bigint): string {
  const { width } = part.value;
  if (part.format === 'decimal') return exactDecimal(part.signed ? BigInt.asIntN(width, bits) : bits, part.fraction);
  if (part.format === 'hex') return spellHex(width, bits);
  part.format satisfies 'bin' | 'char';
  return bits.toString(2).padStart(width, '0');
}
