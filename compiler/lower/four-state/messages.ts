import { concat, mux, slice, unary } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Check, Text, TextPart } from '../../ir/statement.js';
import { any, and, isZero, NO_ORIGIN, ones } from './rails.js';
import type { Rails, Translator } from './rails.js';

/** Among the `values` of a check: the number of the origin that made it fail, or 0. No source text looks like this. */
export const ORIGIN_VALUE = '#origin';
/** Likewise, the number of the clock that was unknown. */
export const CLOCK_VALUE = '#clock';

export function numberValue(source: string, value: Expr): NonNullable<Check['values']>[number] {
  return { source, text: [{ format: 'decimal', value, signed: false, fraction: 0 }] };
}

/** A check that holds only where `condition` is certainly 1. */
export function strictCheck(check: Check, condition: Rails, translator: Translator): Check {
  const values = (check.values ?? []).map(({ source, text }) => ({ source, text: fourStateText(text, translator) }));
  return {
    ...check,
    condition: ones(condition),
    message: check.message && fourStateText(check.message, translator),
    values: [...values, numberValue(ORIGIN_VALUE, mux(condition.unknown, condition.origin, NO_ORIGIN))],
  };
}

/** A number, or a digit of `hex` or `bin`, prints as `z` if all its bits are, and as `x` if any other is unknown. */
export function fourStateText(text: Text, translator: Translator): Text {
  return text.map((part) => {
    if (typeof part === 'string') return part;
    const { value, unknown } = translator.translate(part.value);
    let plain: TextPart = { ...part, value };
    if (plain.format === 'choice') {
      const options = plain.options.map((option) => ({ ...option, text: fourStateText(option.text, translator) }));
      plain = { ...plain, options, otherwise: fourStateText(plain.otherwise, translator) };
    }
    if (isZero(unknown)) return plain;
    if (part.format !== 'hex' && part.format !== 'bin') return unlessUnknown(plain, value, unknown);
    const size = part.format === 'hex' ? 4 : 1;
    const digits: TextPart[] = [];
    for (let low = 0; low < value.width; low += size) {
      const [digit, mask] = [value, unknown].map((rail) => slice(rail, low, Math.min(size, value.width - low)));
      digits.push(unlessUnknown({ ...part, value: digit }, digit, mask));
    }
    return {
      format: 'choice',
      value: any(unknown),
      options: [{ value: 0n, text: [plain] }],
      otherwise: digits.reverse(),
    };
  });
}

function unlessUnknown(plain: TextPart, value: Expr, unknown: Expr): TextPart {
  const options = [
    { value: 0n, text: [plain] },
    { value: 3n, text: ['z'] },
  ];
  return {
    format: 'choice',
    value: concat([any(unknown), unary('andr', and(value, unknown))]),
    options,
    otherwise: ['x'],
  };
}
