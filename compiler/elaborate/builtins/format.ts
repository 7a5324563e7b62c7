import type { Context } from '../context.js';
import { knownNumber } from '../hardware/scalars.js';
import { asInteger, asString, refuseValue } from '../values/coerce.js';
import { abs, roundedQuotient, toRational } from '../values/rational.js';
import { stringValue, textOf } from '../values/text.js';
import type { Value } from '../values/value.js';
import { weighSpelling } from '../values/weight.js';

const RADIXES: Record<string, number> = { d: 10, i: 10, x: 16, X: 16, o: 8, b: 2 };

/** `format("%02x", n)` and `"%02x" % n`, for values that are known at compile time. */
export function formatString(context: Context, template: string, values: readonly Value[]): string {
  const { at } = context;
  let next = 0;
  return template.replace(
    /%([-0]?)(\d{0,4})(?:\.(\d{1,3}))?(.?)/g,
    (_, flag: string, width: string, places: string | undefined, letter: string) => {
      if (letter === '%') return '%';
      if (!(letter in RADIXES) && letter !== 's' && letter !== 'f')
        context.fail(at, 'argument', `\`%${letter}\` is not a format`, {
          hint: 'use `%d`, `%x`, `%b`, `%o`, `%f`, `%s` or `%%`',
        });
      if (next >= values.length) context.fail(at, 'argument', 'the format needs more values');
      const text = spell(context, values[next++], letter, Number(places ?? 6));
      context.work(text.length + Number(width));
      if (flag !== '0') return flag ? text.padEnd(Number(width)) : text.padStart(Number(width));
      return text.startsWith('-')
        ? `-${text.slice(1).padStart(Number(width) - 1, '0')}`
        : text.padStart(Number(width), '0');
    },
  );
}

function spell(context: Context, value: Value, letter: string, places: number): string {
  const { at } = context;
  if (letter === 's') return asString(context, stringValue(context, textOf(context, value)), at);
  const number =
    knownNumber(value) ??
    refuseValue(
      context,
      value,
      at,
      'a number that is known at compile time',
      'print a signal with "#{x}", "#{x.hex}" or "#{x.bin}"',
    );
  weighSpelling(context, number);
  if (letter !== 'f') {
    const digits = asInteger(context, number, at).toString(RADIXES[letter]);
    return letter === 'X' ? digits.toUpperCase() : digits;
  }
  const { numerator, denominator } = toRational(number);
  const digits = String(abs(roundedQuotient(numerator * 10n ** BigInt(places), denominator, 'half_even'))).padStart(
    places + 1,
    '0',
  );
  return `${numerator < 0n ? '-' : ''}${places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits}`;
}
