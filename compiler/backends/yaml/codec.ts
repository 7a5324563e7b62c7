import { Pair, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import type { Node } from 'yaml';
import type { Enum, Memory, Signal } from '../../ir/design.js';
import { isIdentifier } from '../../ir/names.js';
import { quote, suggest } from './cursor.js';
import type { Cursor } from './cursor.js';

/** One piece of the format, in both directions, so that what is written is what is read. */
export interface Codec<Value> {
  write(value: Value): Node;
  read(cursor: Cursor, scope: Scope): Value;
  /** For a field that may be left out: what it then is. */
  readonly absent?: { readonly value: Value };
}

/** The declarations of the module that is being read, which give expressions their widths. */
export interface Scope {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly memories: ReadonlyMap<string, Memory>;
  readonly enums: ReadonlyMap<string, { readonly width: number; readonly members: ReadonlyMap<string, Member> }>;
}

type Member = Enum['members'][number];

export type Fields<Value> = { readonly [Key in keyof Required<Value>]: Codec<Value[Key]> };

export const MAX_WIDTH = 2 ** 22;

function scalar<Value>(expected: string, accept: (value: unknown) => boolean): Codec<Value> {
  return {
    write: (value) => new Scalar(value),
    read: (cursor) => (accept(cursor.scalar) ? (cursor.scalar as Value) : cursor.fail(`expected ${expected}`)),
  };
}

export const string = scalar<string>('a string', (value) => typeof value === 'string');
export const boolean = scalar<boolean>('true or false', (value) => typeof value === 'boolean');
export const integer = scalar<bigint>('an integer', (value) => typeof value === 'bigint');
export const flag = optional(scalar<true>('true', (value) => value === true));
export const name = scalar<string>(
  'a name made of letters, digits and _',
  (value) => typeof value === 'string' && isIdentifier(value),
);

/** Always written with a point or an exponent, which tells it from an integer. */
export const real: Codec<number> = {
  ...scalar<number>('a number with a decimal point', (value) => typeof value === 'number' && Number.isFinite(value)),
  write: (value) => Object.assign(new Scalar(value), { minFractionDigits: 1 }),
};

export const bits: Codec<bigint> = {
  ...scalar<bigint>('an integer that is not negative', (value) => typeof value === 'bigint' && value >= 0n),
  write: (value) => Object.assign(new Scalar(value), { format: value > 255n ? 'HEX' : undefined }),
};

export function between(low: number, high: number): Codec<number> {
  const inRange = (value: unknown): boolean => typeof value === 'bigint' && value >= low && value <= high;
  return convert(scalar<bigint>(`an integer from ${low} to ${high}`, inRange), BigInt, Number);
}

export const width = between(1, MAX_WIDTH);
export const position = between(0, MAX_WIDTH);

export function oneOf<const Word extends string>(...words: Word[]): Codec<Word> {
  return convert(
    string,
    (word) => word,
    (word, cursor) =>
      words.find((each) => each === word) ?? cursor.fail(`unknown word ${quote(word)}`, suggest(word, words)),
  );
}

/** A value that the file holds in another form. */
export function convert<Value, Stored>(
  codec: Codec<Stored>,
  store: (value: Value) => Stored,
  load: (stored: Stored, cursor: Cursor, scope: Scope) => Value,
): Codec<Value> {
  return {
    write: (value) => codec.write(store(value)),
    read: (cursor, scope) => placed(load(codec.read(cursor, scope), cursor, scope), cursor),
  };
}

export function placed<Value>(value: Value, cursor: Cursor): Value {
  if (typeof value === 'object' && value !== null) cursor.reading.places.set(value, cursor);
  return value;
}

export function optional<Value>(codec: Codec<Value>): Codec<Value | undefined> {
  return withDefault<Value | undefined>(codec, undefined);
}

export function withDefault<Value>(codec: Codec<Value>, value: Value): Codec<Value> {
  return { ...codec, absent: { value } };
}

/** For a piece that contains itself. */
export function lazy<Value>(get: () => Codec<Value>): Codec<Value> {
  return { write: (value) => get().write(value), read: (cursor, scope) => get().read(cursor, scope) };
}

export type Layout = 'inline' | 'block';

export function sequence(items: Node[], layout: Layout): YAMLSeq {
  return Object.assign(new YAMLSeq(), { items, flow: layout === 'inline' });
}

export function mapping(entries: readonly (readonly [string, Node])[], layout: Layout): YAMLMap {
  const items = entries.map(([key, value]) => new Pair(new Scalar(key), value));
  return Object.assign(new YAMLMap(), { items, flow: layout === 'inline' });
}

export function list<Item>(item: Codec<Item>, layout: Layout = 'block'): Codec<readonly Item[]> {
  return {
    write: (items) =>
      sequence(
        items.map((each) => item.write(each)),
        layout,
      ),
    read: (cursor, scope) => cursor.items().map((each) => item.read(each, scope)),
  };
}

/** A list that is left out when it is empty. */
export function many<Item>(item: Codec<Item>, layout: Layout = 'block'): Codec<readonly Item[]> {
  return withDefault(list(item, layout), []);
}

/** A map whose keys are data. */
export function dictionary<Item>(item: Codec<Item>, layout: Layout): Codec<readonly (readonly [string, Item])[]> {
  return {
    write: (entries) =>
      mapping(
        entries.map(([key, value]) => [key, item.write(value)]),
        layout,
      ),
    read: (cursor, scope) => [...cursor.entries()].map(([key, value]) => [key, item.read(value, scope)]),
  };
}

/**
 * A map with fixed keys, which are read in the order of `fields`. `widen` may give later fields a scope made from
 * the earlier ones.
 */
export function record<Value extends object>(
  fields: Fields<Value>,
  layout: Layout = 'inline',
  widen?: (key: keyof Value, earlier: Value) => Scope | undefined,
): Codec<Value> {
  const keys = Object.keys(fields) as (keyof Value & string)[];
  const isOmitted = (key: keyof Value, value: unknown): boolean => {
    const absent: unknown = fields[key].absent?.value;
    return value === undefined || value === absent || (Array.isArray(absent) && (value as unknown[]).length === 0);
  };
  return {
    write(value) {
      const present = keys.filter((key) => !isOmitted(key, value[key]));
      return mapping(
        present.map((key) => [key, fields[key].write(value[key])]),
        layout,
      );
    },
    read(cursor, outer) {
      const entries = cursor.entries(keys);
      const result = {} as Value;
      let scope = outer;
      for (const key of keys) {
        scope = widen?.(key, result) ?? scope;
        const entry = entries.get(key);
        const { value } = entry
          ? { value: fields[key].read(entry, scope) }
          : (fields[key].absent ?? cursor.fail(`the key \`${key}\` is missing`));
        if (value !== undefined) result[key] = value;
      }
      return placed(result, cursor);
    },
  };
}

/** Maps of several kinds, each known by a key that only it has. */
export function variants<Value>(keyOf: (value: Value) => string, kinds: Record<string, Codec<Value>>): Codec<Value> {
  const keys = Object.keys(kinds);
  return {
    write: (value) => kinds[keyOf(value)].write(value),
    read(cursor, scope) {
      const entries = cursor.entries();
      const key = keys.find((each) => entries.has(each)) ?? cursor.fail(`expected one of the keys ${keys.join(', ')}`);
      return kinds[key].read(cursor, scope);
    },
  };
}

/**
 * A record of the IR whose kind shows in the file as the name of its first key. `implied` is what that name says, and
 * `keys` gives the file's key for a field that has another name there.
 */
export function tagged<Value extends object, Implied extends keyof Value>(
  implied: Pick<Value, Implied>,
  fields: Fields<Omit<Value, Implied>>,
  keys: Partial<Record<keyof Value, string>> = {},
  layout: Layout = 'inline',
): Codec<Value> {
  type Loose = Record<string, unknown>;
  const names = Object.keys(fields).map((field) => [field, keys[field as keyof Value] ?? field]);
  const stored = Object.fromEntries(names.map(([field, key]) => [key, (fields as Fields<Loose>)[field]]));
  return convert(
    record<Loose>(stored, layout),
    (value) => Object.fromEntries(names.map(([field, key]) => [key, (value as Loose)[field]])),
    (found) => {
      const present = names.filter(([, key]) => key in found).map(([field, key]) => [field, found[key]]);
      return { ...implied, ...Object.fromEntries(present) } as Value;
    },
  );
}
