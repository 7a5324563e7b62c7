// The low IR as data: what the validator accepts, and how YAML holds it. The type checker fails here when a field, a
// kind or a word is added to the IR's types and not described. A change must leave stored files readable.
import type { Span } from '../source/span.js';
import type * as ir from './design.js';
import { BINARY_OPS, UNARY_OPS } from './expression.js';
import type { Binary, EnumLabel, Expr, Radix, Unary } from './expression.js';
import { isIdentifier } from './names.js';
import {
  between,
  either,
  keyed,
  lazy,
  leaf,
  list,
  map,
  oneOf,
  optional,
  record,
  tuple,
  unsaved,
  usually,
  variant,
} from './shapes.js';
import type { Layout, Shape } from './shapes.js';
import type { Assign, Check, Pattern, Statement, Text, TextPart } from './statement.js';

/** About what a bigint can hold, so that no `--limit width` can pass it. */
export const MAX_WIDTH = 1_000_000_000;

const stringOf = (wanted: string, accepts = (_: string): boolean => true): Shape<string> =>
  leaf('string', wanted, (value) => typeof value === 'string' && accepts(value));

export const string = stringOf('a string');
export const name = stringOf('a name of letters, digits and underscores', isIdentifier);
/** A shape of its own, since a file keeps only the last part. */
export const filePath = stringOf('a string');
export const bits = leaf<bigint>(
  'bits',
  'an integer that is not negative',
  (value) => typeof value === 'bigint' && value >= 0n,
);
export const width = between(1, MAX_WIDTH);
export const position = between(0, MAX_WIDTH);
const count = between(0, Number.MAX_SAFE_INTEGER);
const integer = leaf<bigint>('bigint', 'an integer', (value) => typeof value === 'bigint');
const real = leaf<number>('real', 'a finite number with a decimal point', Number.isFinite);
const boolean = leaf<boolean>('boolean', 'true or false', (value) => typeof value === 'boolean');
const mark = optional(leaf<true>('boolean', '`true`', (value) => value === true));
const signed = usually(false, boolean);
const fraction = usually(0, between(-MAX_WIDTH, MAX_WIDTH));

/** A list that a file leaves out when it is empty. */
function many<Item>(item: Shape<Item>, layout?: Layout): Shape<readonly Item[]> {
  return usually([], list(item, layout));
}

function alike<Kind extends string, Value>(
  kinds: readonly Kind[],
  shape: (kind: Kind) => Shape<Value>,
): Record<Kind, Shape<Value>> {
  return Object.fromEntries(kinds.map((kind) => [kind, shape(kind)])) as Record<Kind, Shape<Value>>;
}

export const span = record<Span>({ file: string, start: count, end: count, line: count, column: count });
export const at = optional(span);
const comment = optional(string);
const radix = optional(leaf<Radix>('count', '2, 8, 10 or 16', (value) => [2, 8, 10, 16].includes(value as number)));
const label = optional(record<EnumLabel>({ enum: name, member: name }));

const operand: Shape<Expr> = lazy(() => expr);
const oneOperand = tuple<readonly [Expr]>(operand, 1);

export const expr: Shape<Expr> = variant<Expr, 'op'>('op', {
  const: record({ width, value: bits, label, unknown: optional(bits), floating: optional(bits), at, radix }),
  ref: record({ width, name }),
  slice: record({ width, low: position, args: oneOperand }),
  concat: record({ width, args: list(operand, 'inline', 1) }),
  zext: record({ width, args: oneOperand }),
  sext: record({ width, args: oneOperand }),
  mux: record({ width, args: tuple(operand, 3) }),
  read: record({ width, memory: name, args: oneOperand }),
  ...alike(UNARY_OPS, () => record<Omit<Unary, 'op'>>({ width, args: oneOperand })),
  ...alike(BINARY_OPS, () => record<Omit<Binary, 'op'>>({ width, args: tuple(operand, 2) })),
});

type Formatted = Exclude<TextPart, string>;

const formattedPart = lazy(() => formatted);
const text: Shape<Text> = list(either<[string, Formatted]>(string, formattedPart), 'inline');
const formatted: Shape<Formatted> = variant<Formatted, 'format'>('format', {
  decimal: record({ value: keyed('decimal', expr), signed, fraction }),
  hex: record({ value: keyed('hex', expr) }),
  bin: record({ value: keyed('bin', expr) }),
  char: record({ value: keyed('char', expr) }),
  choice: record({
    value: keyed('choice', expr),
    options: many(record({ value: bits, text })),
    otherwise: keyed('else', usually([], text)),
  }),
});

export const pattern = record<Pattern>({ value: bits, ignore: optional(bits), label, radix });

const assign = record<Omit<Assign, 'kind'>>({
  target: keyed('assign', name),
  low: usually(0, either<[number, Expr]>(position, expr)),
  value: expr,
  crossing: mark,
  at,
  comment,
});

function check(kind: string): Shape<Omit<Check, 'kind' | 'check'>> {
  const values: Shape<Check['values']> = optional(list(record({ source: string, text })));
  return record(
    {
      condition: keyed(kind, expr),
      source: string,
      message: optional(text),
      values,
      fromContract: mark,
      granted: mark,
      obligation: mark,
      at,
    },
    'block',
  );
}

const statements: Shape<readonly Statement[]> = list(lazy(() => statement));
const body = usually([], statements);
const then = keyed('then', body);
const otherwise = keyed('else', body);

// prettier-ignore
const statement: Shape<Statement> = variant<Statement, 'kind'>('kind', {
  assign,
  write: record({ memory: keyed('write', name), address: expr, low: usually(0, position), value: expr, at, comment }),
  print: record({ text: keyed('print', text), finish: mark, at }),
  check: variant('check', { ...alike(['assert', 'assume', 'cover'], check), expect: undefined }),
  if: record({
    arms: keyed('if', list(record({ condition: keyed('when', expr), at, comment, body: then }, 'block'), 'block', 1)),
    otherwise,
  }, 'block'),
  case: record({
    subject: keyed('case', expr),
    at,
    comment,
    arms: many(record({ patterns: keyed('when', list(pattern, 'inline', 1)), at, comment, body: then }, 'block')),
    otherwise,
  }, 'block'),
});

// prettier-ignore
const process = variant<ir.Process, 'kind'>('kind', {
  combinational: record({ body: keyed('combinational', statements) }, 'block'),
  clocked: record({
    clock: keyed('clock', name),
    edge: oneOf('rise', 'fall'),
    reset: optional(record<ir.Reset>({ signal: name, active: oneOf('high', 'low'), async: usually(false, boolean) })),
    onReset: many(variant<Assign, 'kind'>('kind', { assign })),
    body,
  }, 'block'),
  latch: record({ body: keyed('latch', statements) }, 'block'),
});

type DataMap = Extract<ir.Data, { entries: unknown }>;

const innerData = lazy(() => data);
export const entries = map(record<ir.Annotation>({ key: string, value: innerData }), 'inline');
export const dataMap = record<DataMap>({ entries });
const data: Shape<ir.Data> = either<[null, boolean, bigint, number, readonly ir.Data[], DataMap, string]>(
  leaf('null', 'null', (value) => value === null),
  boolean,
  integer,
  leaf('real', 'a number', (value) => typeof value === 'number'),
  list(innerData, 'inline'),
  dataMap,
  stringOf('data'),
);
const annotations = optional(entries);
const probe = optional(list(name, 'inline', 2));

export const signalType = variant<ir.SignalType, 'kind'>('kind', {
  number: record({ signed, fraction }),
  enum: record({ name: keyed('enum', name) }),
  clock: record({}),
});

const signal = record<ir.Signal>({
  name,
  width,
  kind: usually('wire', oneOf('wire', 'register', 'pin')),
  port: optional(oneOf('input', 'output', 'inout')),
  type: optional(signalType),
  path: optional(list(either<[number, string]>(count, string), 'inline', 1)),
  bundle: unsaved(string),
  init: optional(bits),
  initUnknown: optional(bits),
  radix,
  implicit: mark,
  pull: optional(oneOf('up', 'down')),
  pulls: optional(record<ir.Pulls>({ up: bits, down: bits })),
  probe,
  annotations,
  at,
  comment,
});

const words = optional(list(bits, 'inline'));
const memory = record<ir.Memory>(
  { name, width, depth: between(1, 2 ** 31), probe, annotations, at, comment, radix, init: words, initUnknown: words },
  'block',
);

const inputs: Shape<ir.Instance['inputs']> = usually([], map(record({ port: name, value: expr })));
const outputs: Shape<ir.Instance['outputs']> = usually([], map(record({ port: name, signal: name })));
const offsets: Shape<ir.Instance['offsets']> = optional(map(record({ port: name, low: position })));
const instance = record<ir.Instance>(
  { name, module: name, annotations, at, comment, inputs, outputs, offsets },
  'block',
);

const clauses = many(record<ir.Clause>({ signal: name, source: string, at }));
const contract = record<ir.Contract>(
  { results: many(name, 'inline'), active: name, at, requires: clauses, ensures: clauses },
  'block',
);

const parameter = variant<ir.ExternalParameter, 'kind'>('kind', {
  integer: record({ name, value: keyed('integer', integer), width: optional(width), signed: mark, boolean: mark }),
  real: record({ name, value: keyed('real', real) }),
  string: record({ name, value: keyed('string', string) }),
});
const source = record<ir.ExternalSource>({ path: optional(filePath), text: string }, 'block');
const hostModel = record<ir.HostModel>(
  { path: optional(filePath), language: optional(oneOf('c')), text: string },
  'block',
);
const model = optional(either<[ir.HostModel, 'logic']>(hostModel, oneOf('logic')));
const imported = optional(
  list(record<ir.ImportedFile>({ name: string, role: oneOf('source', 'data'), text: string }, 'block')),
);
const failure = optional(record<NonNullable<ir.External['failure']>>({ message: string, hint: optional(string), at }));
const positive = leaf<bigint>('bigint', 'an integer above zero', (value) => typeof value === 'bigint' && value > 0n);
const clock = optional(record<ir.Fraction>({ numerator: positive, denominator: positive }));
const external = record<ir.External>(
  {
    name,
    parameters: many(parameter),
    verilog: optional(source),
    vhdl: optional(source),
    model,
    clock,
    imported,
    failure,
  },
  'block',
);

const conditions: Shape<ir.Transition['conditions']> = many(record({ holds: boolean, label: optional(string), at }));
const transitions = many(record<ir.Transition>({ to: string, conditions }));
/** A diagram's file is named after it. */
const stem = stringOf('a name with no slash', (value) => !/[/\\]/.test(value));
const states = list(record<ir.MachineState>({ name: string, at, incomplete: mark, transitions }, 'block'), 'block', 1);

const enumeration = record<ir.Enum>({
  name,
  width,
  members: map(record({ name, value: bits }), 'inline'),
  comments: optional(map(record({ member: name, comment: string }), 'inline')),
});

export const module = record<ir.Module>(
  {
    name,
    at,
    formerNames: unsaved(list(record({ former: string, name: string }))),
    fileComment: comment,
    comment,
    annotations,
    external: optional(external),
    enums: many(enumeration),
    signals: many(signal),
    memories: many(memory),
    instances: many(instance),
    processes: many(process),
    pinDrivers: optional(list(record<ir.PinDriver>({ pin: name, enable: expr, value: expr, at }))),
    contracts: optional(list(contract)),
    stateMachines: optional(list(record<ir.StateMachine>({ name: stem, register: name, at, states }, 'block'))),
    sequencers: usually(
      [],
      optional(leaf<readonly ir.Sequencer[]>('null', 'no sequencers in the low form', isEmptyList)),
    ),
  },
  'block',
);

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}

export const designFields = { top: name, modules: list(module, 'block', 1) };
export const design = record<ir.Design>(designFields);
