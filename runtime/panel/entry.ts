// Reads what is typed into the field of an input.
import { exactDecimal } from '../../compiler/ir/decimal.js';
import type { NumberFormat } from '../waveform/page/data.js';

/** Wider limits are too long to read. */
const MAX_SPELLED_WIDTH = 64;

/** The bits of a decimal value, or of a pattern after `0x` or `0b`. If there are none, it gives what to type instead. */
export function parseNumber(typed: string, { width, signed = false, fraction = 0 }: NumberFormat): bigint | string {
  const text = typed.trim().replaceAll('_', '').toLowerCase();
  if (/^(0x[\da-f]+|0b[01]+)$/.test(text))
    return BigInt(text) >> BigInt(width) ? `give at most ${width} bits` : BigInt(text);
  const [, whole, places = ''] = /^([-+]?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (!whole) return 'give a number, such as 12, 0x1f or 0b101';
  const scaled = BigInt(whole + places) << BigInt(Math.max(0, fraction));
  const divisor = (10n ** BigInt(places.length)) << BigInt(Math.max(0, -fraction));
  if (scaled % divisor !== 0n) return `give a multiple of ${exactDecimal(1n, fraction)}`;
  const steps = scaled / divisor;
  const lowest = signed ? -(1n << BigInt(width - 1)) : 0n;
  const highest = lowest + (1n << BigInt(width)) - 1n;
  if (steps >= lowest && steps <= highest) return BigInt.asUintN(width, steps);
  if (width > MAX_SPELLED_WIDTH) return `give a number that fits in ${width} ${signed ? '' : 'un'}signed bits`;
  return `give a number from ${exactDecimal(lowest, fraction)} to ${exactDecimal(highest, fraction)}`;
}

/** What to drive on a pin: `0`, `1` or `z` for each bit, or one of them for all. */
export function parseDrive(typed: string, width: number): { value: bigint; enable: bigint } | string {
  const text = typed.trim().replaceAll('_', '').toLowerCase();
  const levels = text.length === 1 ? text.repeat(width) : text;
  if (!/^[01z]+$/.test(levels) || levels.length !== width)
    return `give 0, 1 or z for each of ${width} bits, or one for all`;
  const enables = levels.replaceAll('0', '1').replaceAll('z', '0');
  return { value: BigInt(`0b${levels.replaceAll('z', '0')}`), enable: BigInt(`0b${enables}`) };
}
