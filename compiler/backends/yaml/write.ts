// Turns the IR into YAML's nodes, as `ir/schema.ts` describes it. `read.ts` goes the other way.
import { Pair, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import type { Node } from 'yaml';
import { argumentsOf } from '../../ir/expression.js';
import type { Expr } from '../../ir/expression.js';
import * as schema from '../../ir/schema.js';
import { optionFor } from '../../ir/shapes.js';
import type { Field, Form, Layout, Leaf, List, Struct } from '../../ir/shapes.js';
import type { Pattern } from '../../ir/statement.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Span } from '../../source/span.js';
import { quote } from './cursor.js';
import { plainName, spellConstant, spellPattern, spellPlace, unknownConstant } from './scalars.js';

type Loose = Record<string, unknown>;

export function write(shape: Form, value: unknown): Node {
  while (shape.form === 'lazy') shape = shape.get();
  // These have notations of their own.
  if (shape === schema.expr) return writeExpr(value as Expr);
  if (shape === schema.span) return new Scalar(spellPlace(value as Span));
  if (shape === schema.filePath) return new Scalar(plainName(value as string).replace(/^\.*$/, '_'));
  if (shape === schema.pattern) return writePattern(value as Pattern);
  if (shape === schema.dataMap) return write(schema.entries, (value as Loose).entries);
  if (shape === schema.signalType && (value as Loose).kind === 'clock') return new Scalar('clock');
  switch (shape.form) {
    case 'leaf':
      return writeLeaf(shape, value);
    case 'list':
      if (shape.isMap) return writeMap(shape, value as Loose[]);
      return sequence(
        (value as unknown[]).map((item) => write(shape.item, item)),
        shape.layout,
      );
    case 'record':
      return writeRecord(shape, value as Loose);
    case 'variant':
      return write(shape.cases.get((value as Record<string, string>)[shape.tag])!, value);
    case 'either':
      return write(optionFor(shape, value), value);
  }
}

function writeLeaf({ type }: Leaf, value: unknown): Node {
  const scalar = new Scalar(type === 'count' ? BigInt(value as number) : value);
  // The point tells a real from an integer.
  if (type === 'real') scalar.minFractionDigits = 1;
  if (type === 'bits' && (value as bigint) > 255n) scalar.format = 'HEX';
  return scalar;
}

function writeRecord({ fields, layout }: Struct, value: Loose): Node {
  const entries: [string, Node][] = [];
  for (const [name, field] of fields) {
    if (isWritten(field, value[name])) entries.push([field.key ?? name, write(field, value[name])]);
  }
  return mapping(entries, layout);
}

/** A file leaves out a field that has its usual value. */
export function isWritten({ usual, isUnsaved }: Field, part: unknown): boolean {
  const isUsual = Array.isArray(usual) && Array.isArray(part) ? part.length === 0 : part === usual;
  return part !== undefined && !isUsual && !isUnsaved;
}

function writeMap({ item, layout }: List, items: readonly Loose[]): Node {
  const [[key], [value, shape]] = (item as Struct).fields;
  const entries = new Map<string, Node>();
  for (const each of items) {
    const name = each[key] as string;
    if (entries.has(name))
      throw new DesignError(errorAt(undefined, 'unsupported', `a YAML map cannot hold the key ${quote(name)} twice`));
    entries.set(name, write(shape, each[value]));
  }
  return mapping([...entries], layout);
}

function writeExpr(expr: Expr): Node {
  if (expr.op === 'ref') return new Scalar(expr.name);
  if (expr.op === 'const') {
    const bits = spellConstant(expr);
    const isPlaced = expr.at && (expr.unknown || expr.floating);
    return isPlaced ? write(unknownConstant, { bits, at: expr.at }) : new Scalar(bits);
  }
  const parts = [new Scalar(expr.op), ...argumentsOf(expr).map(writeExpr)];
  if (expr.op === 'read') parts.splice(1, 0, new Scalar(expr.memory));
  if (expr.op === 'slice') parts.push(write(schema.position, expr.low));
  if (expr.op === 'slice' || expr.op === 'zext' || expr.op === 'sext') parts.push(write(schema.width, expr.width));
  return sequence(parts, 'inline');
}

function writePattern(pattern: Pattern): Node {
  return pattern.label || pattern.ignore || pattern.radix
    ? new Scalar(spellPattern(pattern))
    : write(schema.bits, pattern.value);
}

function sequence(items: Node[], layout: Layout): YAMLSeq {
  return Object.assign(new YAMLSeq(), { items, flow: layout === 'inline' });
}

function mapping(entries: readonly (readonly [string, Node])[], layout: Layout): YAMLMap {
  const items = entries.map(([key, value]) => new Pair(new Scalar(key), value));
  return Object.assign(new YAMLMap(), { items, flow: layout === 'inline' });
}
