/** value / 2^fraction is value * 5^fraction / 10^fraction. */
export function exactDecimal(value: bigint, fraction: number): string {
  if (value < 0n) return `-${exactDecimal(-value, fraction)}`;
  if (fraction <= 0) return String(value << BigInt(-fraction));
  const digits = String(value * 5n ** BigInt(fraction)).padStart(fraction + 1, '0');
  return `${digits.slice(0, -fraction)}.${digits.slice(-fraction)}`.replace(/\.?0*$/, '');
}
