/** `format("%02x", n)` and `"%02x" % n`. */

import type { Text } from '../../ir/statement.js';
import type { Context } from '../context.js';
import { asInteger } from '../hardware/coerce.js';
import { operand } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { stringValue, tidy } from '../hardware/text.js';
import { computed } from '../numbers/emitter.js';
import { paddingFor, textIfKnown } from '../numbers/spelling.js';
import { counted } from '../reporting/wording.js';
import { concat } from '../values/logic.js';
import { abs, roundedQuotient, toRational } from '../values/rational.js';
import type { Rational } from '../values/rational.js';
import { refuseValue } from '../values/refusals.js';
import { knownNumber } from '../values/scalars.js';
import type { TextValue, Value } from '../values/value.js';
import { weighSpelling } from '../values/weight.js';
import {
  filledWidth,
  plusSign,
  RADIXES,
  radixPrefix,
  spellAllBits,
  spellFractionSignal,
  spellIntegerSignal,
} from './format-signals.js';
import type { FormatField } from './format-signals.js';
import { textOf } from './text.js';

const FIELD = /%([-+0 #]*)(\d*)(?:\.(\d*))?(.?)/gsu;

export function formatString(context: Context, template: string, values: readonly Value[]): string | TextValue {
  const { at } = context.reporter;
  const pieces: Text[] = [];
  let [next, copied] = [0, 0];
  for (const match of template.matchAll(FIELD)) {
    const [whole, flags, width, places, letter] = match;
    pieces.push([template.slice(copied, match.index), letter === '%' ? '%' : '']);
    copied = match.index + whole.length;
    if (letter === '%') continue;
    if (!(letter in RADIXES) && letter !== 's' && letter !== 'f')
      context.reporter.fail(at, 'argument', `\`${whole}\` is not a format`, {
        hint: 'use `%d`, `%x`, `%b`, `%o`, `%f`, `%s` or `%%`',
      });
    if (next >= values.length) context.reporter.fail(at, 'argument', 'the format needs more values');
    const precision = places === undefined ? undefined : context.budget.checkWidth(Number(places));
    const field = { flags, width: context.budget.checkSize(Number(width)), precision, letter };
    const text =
      letter === 's' ? spellText(context, values[next], field) : spellNumber(context.site, values[next], field);
    context.budget.work(text.reduce((sum, part) => sum + (typeof part === 'string' ? part.length : 1), 0));
    pieces.push(text);
    next++;
  }
  if (next < values.length)
    context.reporter.warn(at, 'ignored', `the format prints ${counted(next, 'value')}, but is given ${values.length}`, {
      hint: 'give each value a `%d`, `%s` or the like, or remove it',
    });
  return stringValue(context.site, [...pieces.flat(), template.slice(copied)]);
}

function justified(site: Site, text: Text, { flags, width }: FormatField): Text {
  const spaces = paddingFor(site, text, width, ' ');
  return tidy(flags.includes('-') ? [...text, ...spaces] : [...spaces, ...text]);
}

function spellText(context: Context, value: Value, field: FormatField): Text {
  const { site, reporter } = context;
  const { at } = reporter;
  if (field.flags.includes('0'))
    reporter.warn(at, 'ignored', '`%s` pads with spaces, even after a `0`', { hint: 'write `.rjust(width, "0")`' });
  const text = tidy(textOf(context, value));
  if (text.every((part) => typeof part === 'string'))
    return justified(site, [[...text.join('')].slice(0, field.precision).join('')], field);
  if (field.precision !== undefined)
    reporter.fail(at, 'type', `\`%.${field.precision}s\` cannot cut a string with signals in it`);
  if (field.width === 0) return text;
  const signals = text.flatMap((part) => (typeof part === 'string' ? [] : [part.value]));
  return textIfKnown(site, concat(signals), justified(site, text, field));
}

function spellNumber(site: Site, value: Value, field: FormatField): Text {
  const { at, budget } = site;
  const number = knownNumber(value);
  if (number === undefined) return spellSignal(site, value, field);
  weighSpelling(budget, number);
  const text =
    field.letter === 'f' ? spellFraction(toRational(number), field) : spellInteger(asInteger(site, number, at), field);
  return justified(site, [field.letter === 'X' ? text.toUpperCase() : text], field);
}

function spellSignal(site: Site, value: Value, field: FormatField): Text {
  const { type, expr } = operand(site, value);
  const number = computed(site, type, expr);
  if (type.fraction && field.letter !== 'f')
    refuseValue(site.reporter, value, site.at, 'an integer', 'write `%f`, or print its `.bits`');
  const allBits = spellAllBits(number, field);
  if (allBits) return allBits;
  const text = (field.letter === 'f' ? spellFractionSignal : spellIntegerSignal)(site, number, field);
  return textIfKnown(site, number.expr, justified(site, text, field));
}

function signOf(value: bigint, field: FormatField): string {
  return value < 0n ? '-' : plusSign(field);
}

function spellInteger(value: bigint, field: FormatField): string {
  const { flags, precision, letter } = field;
  const radix = RADIXES[letter];
  const prefix = value === 0n ? '' : radixPrefix(field);
  if (value < 0n && radix !== 10 && !plusSign(field)) {
    // Two's complement, in which `..f` stands for endless ones.
    const ones = (radix - 1).toString(radix);
    const modulus = BigInt(radix) ** BigInt(abs(value).toString(radix).length + 1);
    const digits = (modulus + value).toString(radix).replace(new RegExp(`^${ones}+`), ones);
    return `${prefix}..${digits.padStart((precision ?? filledWidth(field) - prefix.length) - 2, ones)}`;
  }
  const head = signOf(value, field) + prefix;
  const digits = value === 0n && precision === 0 ? '' : abs(value).toString(radix);
  const octalZero = flags.includes('#') && radix === 8 && digits !== '0' ? '0' : '';
  return head + (octalZero + digits).padStart(precision ?? filledWidth(field) - head.length, '0');
}

function spellFraction({ numerator, denominator }: Rational, field: FormatField): string {
  const places = field.precision ?? 6;
  const scaled = roundedQuotient(abs(numerator) * 10n ** BigInt(places), denominator, 'half_even');
  const digits = String(scaled).padStart(places + 1, '0');
  const whole = digits.slice(0, digits.length - places);
  const point = places || field.flags.includes('#') ? '.' : '';
  const sign = signOf(numerator, field);
  return sign + (whole + point + digits.slice(whole.length)).padStart(filledWidth(field) - sign.length, '0');
}
