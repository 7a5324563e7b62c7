// The words in which `schema.ts` describes the IR. A shape is plain data, which the validator, the YAML writer and the
// YAML reader each walk.

export type Form = Leaf | List | Struct | Variant | Either | Lazy;

/** The type checker holds a shape to exactly its `Value`: no field, kind or word more or fewer. */
export type Shape<Value> = Form & Field & { readonly describes?: (value: Value) => Value };

/** What a shape adds as the field of a record. */
export interface Field {
  readonly isOptional?: boolean;
  /** The value for which a file leaves it out. */
  readonly usual?: unknown;
  /** No file holds it, since it is not worth a newer version of the format. */
  readonly isUnsaved?: boolean;
  /** Its key in a file, if that is not its name. In a variant, the first such key tells the kind. */
  readonly key?: string;
}

export interface Leaf {
  readonly form: 'leaf';
  /** A `count` is a whole `number`, and a `real` any. */
  readonly type: 'string' | 'boolean' | 'bigint' | 'bits' | 'count' | 'real' | 'null';
  /** Follows "expected". */
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
}

/** How a file lays it out: on one line, or with a line for each part. */
export type Layout = 'inline' | 'block';

export interface List {
  readonly form: 'list';
  readonly item: Form;
  readonly layout: Layout;
  readonly least: number;
  readonly most: number;
  /** The items are records of two fields, which a file holds as a map from the first to the second. */
  readonly isMap?: boolean;
}

export interface Struct {
  readonly form: 'record';
  /** In the order of a file. */
  readonly fields: readonly (readonly [name: string, shape: Form & Field])[];
  readonly layout: Layout;
}

/** Records told apart by the field `tag`, which their own shapes leave out. */
export interface Variant {
  readonly form: 'variant';
  readonly tag: string;
  readonly cases: ReadonlyMap<string, Form>;
}

/** Values told apart by their types. The last option takes whatever the others do not. */
export interface Either {
  readonly form: 'either';
  readonly options: readonly Form[];
}

export interface Lazy {
  readonly form: 'lazy';
  readonly get: () => Form;
}

export function leaf<Value>(type: Leaf['type'], wanted: string, accepts: Leaf['accepts']): Shape<Value> {
  return { form: 'leaf', type, wanted, accepts };
}

export function between(low: number, high: number): Shape<number> {
  const accepts = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= low && Number(value) <= high;
  return leaf('count', `an integer from ${low} to ${high}`, accepts);
}

export function oneOf<const Words extends readonly string[]>(...words: Words): Shape<Words[number]> {
  return leaf('string', words.map((word) => `\`${word}\``).join(' or '), (value) => words.includes(value as string));
}

export function list<Item>(item: Shape<Item>, layout: Layout = 'block', least = 0): Shape<readonly Item[]> {
  return { form: 'list', item, layout, least, most: Infinity };
}

export function tuple<Items extends readonly unknown[]>(
  item: Shape<Items[number]>,
  length: Items['length'],
): Shape<Items> {
  return { form: 'list', item, layout: 'inline', least: length, most: length };
}

export function map<Item>(item: Shape<Item>, layout: Layout = 'block'): Shape<readonly Item[]> {
  return { form: 'list', item, layout, least: 0, most: Infinity, isMap: true };
}

type Fields<Value> = { readonly [Name in keyof Required<Value>]: Shape<Value[Name]> };

export function record<Value>(fields: NoInfer<Fields<Value>>, layout: Layout = 'inline'): Shape<Value> {
  return { form: 'record', fields: Object.entries<Form>(fields), layout };
}

/** The member of a union whose tag may be `Kind`, without that tag. */
export type Untagged<Value, Tag extends keyof Value, Kind> = Value extends unknown
  ? Kind extends Value[Tag]
    ? Omit<Value, Tag>
    : never
  : never;

/** A kind that the low form never has is `undefined`. */
export function variant<Value, Tag extends keyof Value & string>(
  tag: Tag,
  cases: { readonly [Kind in Value[Tag] & string]: Shape<Untagged<Value, Tag, Kind>> | undefined },
): Shape<Value> {
  const present = Object.entries<Form | undefined>(cases).filter(([, shape]) => shape) as [string, Form][];
  return { form: 'variant', tag, cases: new Map(present) };
}

export function either<Values extends readonly unknown[]>(
  ...options: { [Index in keyof Values]: Shape<Values[Index]> }
): Shape<Values[number]> {
  return { form: 'either', options: options as readonly Form[] };
}

/** For a shape that contains itself. */
export function lazy<Value>(get: () => Shape<Value>): Shape<Value> {
  return { form: 'lazy', get };
}

export function optional<Value>(shape: Shape<Value>): Shape<Value | undefined> {
  return asField(shape, { isOptional: true });
}

export function unsaved<Value>(shape: Shape<Value>): Shape<Value | undefined> {
  return asField(shape, { isOptional: true, isUnsaved: true });
}

export function usually<Value>(usual: NoInfer<Value>, shape: Shape<Value>): Shape<Value> {
  return asField(shape, { usual });
}

export function keyed<Value>(key: string, shape: Shape<Value>): Shape<Value> {
  return asField(shape, { key });
}

/** It wraps the shape and does not copy it, since YAML knows some shapes by their identity. */
function asField(shape: Form & Field, more: Field): Lazy & Field {
  return { form: 'lazy', get: () => shape, isOptional: shape.isOptional, usual: shape.usual, key: shape.key, ...more };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The option for a value. It goes by the type alone, unless the option is a leaf. */
export function optionFor({ options }: Either, value: unknown): Form {
  const takes = (option: Form): boolean =>
    option.form === 'leaf' ? option.accepts(value) : (option.form === 'list' ? Array.isArray : isRecord)(value);
  return options.find(takes) ?? options.at(-1)!;
}
