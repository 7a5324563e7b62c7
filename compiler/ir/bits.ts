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

export function addressWidth(depth: number): number {
  return Math.max(1, bitLength(BigInt(depth - 1)));
}
