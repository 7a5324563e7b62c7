const SMALL_MASKS: readonly bigint[] = Array.from({ length: 129 }, (_, width) => (1n << BigInt(width)) - 1n);

/** `width` one bits. */
export function mask(width: number): bigint {
  return SMALL_MASKS[width] ?? (1n << BigInt(width)) - 1n;
}

/** The bits needed for a value that is not negative; none for zero. */
export function bitLength(value: bigint): number {
  if (value <= 0xffffffffn) return 32 - Math.clz32(Number(value));
  const hex = value.toString(16);
  return (hex.length - 1) * 4 + 32 - Math.clz32(parseInt(hex[0], 16));
}

/** Binary digits, highest first, with a letter in place of each bit of its mask. */
export function spellBits(width: number, value: bigint, masks: Record<string, bigint | undefined>): string {
  const digitsOf = (bits = 0n): string => bits.toString(2).padStart(width, '0');
  const letters = Object.entries(masks).map(([letter, bits]) => ({ letter, digits: digitsOf(bits) }));
  const spell = (digit: string, index: number): string =>
    letters.find(({ digits }) => digits[index] === '1')?.letter ?? digit;
  return [...digitsOf(value)].map(spell).join('');
}

/** As many digits as the width takes. */
export function spellHex(width: number, value: bigint): string {
  return value.toString(16).padStart(Math.ceil(width / 4), '0');
}

/** Some bits, as the language selects them. */
export function spellRange(low: number, width: number): string {
  return width === 1 ? `[${low}]` : `[${low + width - 1}..${low}]`;
}

export function addressWidth(depth: number): number {
  return Math.max(1, bitLength(BigInt(depth - 1)));
}

/** A memory's first words, as far as the last that is not zero. */
export function withoutLastZeros(words: readonly bigint[]): bigint[] {
  return words.slice(0, words.findLastIndex((word) => word !== 0n) + 1);
}
