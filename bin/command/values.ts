// What the text after a flag may be. Each parser throws a `CommandError` for anything else.
import { existsSync } from 'node:fs';
import { isImportPath } from '../../compiler/import/paths.js';
import { isFolder } from '../../runtime/files/find.js';
import { PASS_NAMES } from '../../compiler/passes.js';
import { WARNING_CODES } from '../../compiler/source/diagnostic.js';
import type { WarningCode } from '../../compiler/source/diagnostic.js';
import { DEFAULT_LIMITS, limitName, limitsWith } from '../../compiler/source/limits.js';
import type { Limits } from '../../compiler/source/limits.js';
import { MEASURES } from '../../runtime/coverage/names.js';
import type { Measure } from '../../runtime/coverage/names.js';
import type { CycleRange } from '../../runtime/simulator/observer.js';
import { alternatives, oneOf, CommandError } from './usage.js';

export type Parser<Value> = (text: string, flag: string) => Value;

/** Whether it is a design that `--yaml` saved. */
export function isSavedPath(path: string): boolean {
  return /\.ya?ml$/i.test(path);
}

export function isSourcePath(path: string): boolean {
  return /\.hdl$/i.test(path) || isSavedPath(path) || (isImportPath(path) && !isFolder(path) && existsSync(path));
}

export function macros(texts: readonly string[]): readonly string[] {
  const wrong = texts.find((text) => !/^[A-Za-z_][\w$]*(=.*)?$/.test(text));
  if (wrong === undefined) return texts;
  throw new CommandError(`\`${wrong}\` is not a macro`, 'write `-D NAME` or `-D NAME=VALUE`');
}

export function all(texts: readonly string[]): readonly string[] {
  return texts;
}

/** Of lists with commas. */
export function items(texts: readonly string[]): readonly string[] {
  return texts.flatMap((text) => text.split(',').map((item) => item.trim())).filter(Boolean);
}

export function choice<const Choice extends string>(what: string, choices: readonly Choice[]): Parser<Choice> {
  return (text) => oneOf(text, choices, what);
}

export function colour(text: string): 'auto' | 'always' | 'never' {
  return oneOf(text || 'always', ['auto', 'always', 'never'], 'colour setting');
}

export function warnings(texts: readonly string[]): true | readonly WarningCode[] {
  return texts.includes('') || items(texts).map((code) => oneOf(code, WARNING_CODES, 'warning'));
}

export function limits(texts: readonly string[]): Limits {
  return limitsWith(Object.fromEntries(items(texts).map(limit)));
}

export function pass(text: string): string | undefined {
  if (text === '' || PASS_NAMES.includes(text)) return text || undefined;
  throw new CommandError(`there is no pass \`${text}\``, `use ${alternatives(PASS_NAMES)}`);
}

export function jobs(text: string, flag: string): number | 'auto' {
  return text === 'auto' ? text : count(text, flag, 1);
}

export function integer(text: string, flag: string): bigint {
  if (/^(\d[\d_]*|0x[\da-f][\da-f_]*)$/i.test(text)) return BigInt(text.replaceAll('_', ''));
  throw new CommandError(`\`${flag}\` needs a whole number, not \`${text}\``);
}

export function count(text: string, flag: string, least = 0): number {
  const value = Number(integer(text, flag));
  if (value < least) throw new CommandError(`\`${flag}\` must be at least ${least}`);
  if (!Number.isSafeInteger(value)) throw new CommandError(`${text} is too large for \`${flag}\``);
  return value;
}

export function seconds(text: string, flag: string): number {
  if (Number(text) > 0 && Number(text) < 1e6) return Number(text);
  throw new CommandError(`\`${flag}\` needs a number of seconds, not \`${text}\``);
}

function limit(text: string): [keyof Limits, number] {
  const [, name, value] = /^(.*?)=(.*)$/.exec(text) ?? [];
  if (!name)
    throw new CommandError(
      `\`--limit\` needs a name and a number, not \`${text}\``,
      'write `--limit steps=100_000_000`',
    );
  const byName = new Map((Object.keys(DEFAULT_LIMITS) as (keyof Limits)[]).map((key) => [limitName(key), key]));
  return [byName.get(oneOf(name, [...byName.keys()], 'limit'))!, count(value, `--limit ${name}`, 1)];
}

/** `index` counts from 1. */
export function shard(text: string): { readonly index: number; readonly count: number } {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new CommandError(
    `\`--shard\` needs \`i/n\` with i from 1 to n, not \`${text}\``,
    'the second of four is `--shard 2/4`',
  );
}

export function cycleRange(text: string, flag: string): CycleRange {
  const ends = text.split('..');
  const [first, last] = ends.length === 2 ? ends.map((end) => (end ? count(end, flag) : undefined)) : [];
  if (ends.length === 2 && (first ?? 0) <= (last ?? Infinity)) return { first, last };
  throw new CommandError(
    `\`${flag}\` needs a range of cycles, not \`${text}\``,
    'write `100..200`, `100..` or `..200`',
  );
}

export interface SeedRange {
  readonly first: number;
  readonly last: number;
}

/** Each run keeps a result until the end. */
const MAX_SEEDS = 1_000_000;

export function seedRange(text: string, flag: string): SeedRange {
  const ends = /^(\w+)\.\.(\w+)$/.exec(text)?.slice(1) ?? [];
  const [first, last] = ends.map((end) => count(end, flag));
  if (!(first <= last))
    throw new CommandError(
      `\`${flag}\` needs a range of seeds, not \`${text}\``,
      'write `1..100`; for one seed, `--seed 7`',
    );
  if (last - first < MAX_SEEDS) return { first, last };
  throw new CommandError(`\`${flag}\` takes at most 1,000,000 seeds`, 'give each run a range of its own');
}

export function coverageScope(text: string): 'own' | 'all' {
  return oneOf(text || 'own', ['own', 'all'], 'scope of coverage');
}

/** A bare percentage is for statements and branches. */
export function thresholds(texts: readonly string[]): Partial<Record<Measure, number>> {
  const pairs = items(texts).flatMap((text) => {
    const [, name, value] = /^(?:(.*)=)?(\d+(?:\.\d+)?)%?$/.exec(text) ?? [];
    if (!(Number(value) <= 100)) {
      throw new CommandError(
        `\`--min-coverage\` needs a percentage, not \`${text}\``,
        'write `90`, or `branches=100,toggles=80`',
      );
    }
    const measures = name === undefined ? ['statements', 'branches'] : [oneOf(name, MEASURES, 'measure')];
    return measures.map((measure) => [measure, Number(value)]);
  });
  return Object.fromEntries(pairs);
}

export function reportPath(path: string, flag: string): string {
  if (!isSourcePath(path)) return path;
  throw new CommandError(`\`${flag} ${path}\` would overwrite a source`, `name the report: \`${flag} results.xml\``);
}
