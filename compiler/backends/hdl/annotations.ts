import { isList } from '../../ir/annotations.js';
import type { Annotation, Data } from '../../ir/design.js';

/** One annotation for each key: the last that was given. */
export function lastOfEachKey(annotations: readonly Annotation[] = [], fold: (key: string) => string): Annotation[] {
  return [...new Map(annotations.map((annotation) => [fold(annotation.key), annotation])).values()];
}

/** An attribute holds a single value, so lists and records become JSON. */
export function attributeText(value: Data): string {
  return typeof value === 'string' ? value : json(value);
}

function json(value: Data): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value === null || typeof value !== 'object') return String(value);
  if (isList(value)) return `[${value.map(json).join(', ')}]`;
  return `{${value.entries.map((entry) => `${JSON.stringify(entry.key)}: ${json(entry.value)}`).join(', ')}}`;
}

/** The picoseconds of a time that was annotated, if it is one and above zero. */
export function picosecondsOf(value: Data): number | undefined {
  const [, digits, unit] = /^([1-9]\d{0,14}) ([np]s)$/.exec(typeof value === 'string' ? value : '') ?? [];
  return digits ? Number(digits) * (unit === 'ns' ? 1000 : 1) : undefined;
}
