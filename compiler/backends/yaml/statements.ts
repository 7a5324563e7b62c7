import type { Expr } from '../../ir/expression.js';
import type { Assign, Case, Check, If, Print, Statement, Text, TextPart, Write } from '../../ir/statement.js';
import {
  between,
  bits,
  boolean,
  flag,
  lazy,
  list,
  many,
  MAX_WIDTH,
  name,
  optional,
  position,
  record,
  string,
  tagged,
  variants,
  withDefault,
} from './codec.js';
import type { Codec } from './codec.js';
import { expression, pattern } from './expressions.js';
import { place } from './places.js';

export const at = optional(place);
export const fraction = withDefault(between(-MAX_WIDTH, MAX_WIDTH), 0);
export const signed = withDefault(boolean, false);

type Formatted = Exclude<TextPart, string>;
type PartOf<Format> = Formatted & { readonly format: Format };

const text: Codec<Text> = list(
  lazy(() => textPart),
  'inline',
);

const formatted = variants<Formatted>(({ format }) => format, {
  decimal: tagged<PartOf<'decimal'>, 'format'>(
    { format: 'decimal' },
    { value: expression, signed, fraction },
    { value: 'decimal' },
  ),
  ...Object.fromEntries(
    (['hex', 'bin', 'char'] as const).map((format) => [
      format,
      tagged<PartOf<typeof format>, 'format'>({ format }, { value: expression }, { value: format }),
    ]),
  ),
  choice: tagged<PartOf<'choice'>, 'format'>(
    { format: 'choice' },
    { value: expression, options: many(record({ value: bits, text })), otherwise: withDefault(text, []) },
    { value: 'choice', otherwise: 'else' },
  ),
});

const textPart: Codec<TextPart> = {
  write: (part) => (typeof part === 'string' ? string.write(part) : formatted.write(part)),
  read: (cursor, scope) => (cursor.isMap ? formatted : string).read(cursor, scope),
};

const low: Codec<number | Expr> = {
  write: (value) => (typeof value === 'number' ? position.write(value) : expression.write(value)),
  read: (cursor, scope) => (typeof cursor.scalar === 'bigint' ? position : expression).read(cursor, scope),
};

export const assignment = tagged<Assign, 'kind'>(
  { kind: 'assign' },
  { target: name, low: withDefault(low, 0), value: expression, crossing: flag, at },
  { target: 'assign' },
);

function check(kind: Check['check']): Codec<Check> {
  const values = optional(list(record({ source: string, text })));
  return tagged<Check, 'kind' | 'check'>(
    { kind: 'check', check: kind },
    { condition: expression, source: string, message: optional(text), values, fromContract: flag, at },
    { condition: kind },
    'block',
  );
}

export const body: Codec<readonly Statement[]> = many(lazy(() => statement));

const ifArm = tagged<If<Statement>['arms'][number], never>(
  {},
  { condition: expression, at, body },
  { condition: 'when', body: 'then' },
  'block',
);
const caseArm = tagged<Case<Statement>['arms'][number], never>(
  {},
  { patterns: list(pattern, 'inline'), at, body },
  { patterns: 'when', body: 'then' },
  'block',
);

const statement: Codec<Statement> = variants<Statement>((each) => (each.kind === 'check' ? each.check : each.kind), {
  assign: assignment,
  write: tagged<Write, 'kind'>(
    { kind: 'write' },
    { memory: name, address: expression, low: withDefault(position, 0), value: expression, at },
    { memory: 'write' },
  ),
  print: tagged<Print, 'kind'>({ kind: 'print' }, { text, at }, { text: 'print' }),
  assert: check('assert'),
  assume: check('assume'),
  cover: check('cover'),
  if: tagged<If<Statement>, 'kind'>(
    { kind: 'if' },
    { arms: list(ifArm), otherwise: body },
    { arms: 'if', otherwise: 'else' },
    'block',
  ),
  case: tagged<Case<Statement>, 'kind'>(
    { kind: 'case' },
    { subject: expression, at, arms: many(caseArm), otherwise: body },
    { subject: 'case', otherwise: 'else' },
    'block',
  ),
});
