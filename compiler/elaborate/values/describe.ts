import { abridged } from '../reporting/wording.js';
import { fromRaw, spellNumber } from './rational.js';
import type { NumberType, Type } from './types.js';
import { isType } from './value.js';
import type { CollectionType, Value } from './value.js';

/** A type as the source would spell it. */
export function spellType(type: Type): string {
  switch (type.kind) {
    case 'numberType':
      return spellNumberType(type);
    case 'clockType':
      return 'Clock';
    case 'vecType':
      return `Vec(${type.size}, ${spellType(type.element)})`;
    case 'tupleType':
      return `Tuple(${abridged(type.elements.slice(0, 20).map(spellType).join(', '))})`;
    case 'enumType':
    case 'bundleType':
      return type.name;
  }
}

export function spellCollection({ key, element }: CollectionType): string {
  return key ? `Map(${spellType(key)}, ${spellType(element)})` : `Queue(${spellType(element)})`;
}

function spellNumberType(type: NumberType): string {
  const { width, signed, fraction } = type;
  if (type.form !== 'word') return `Interval(${spellRange(type)}${fraction ? `, frac: ${fraction}` : ''})`;
  if (fraction) return `${signed ? 'S' : 'U'}Fixed(${width - fraction}, ${fraction})`;
  if (signed) return `SInt(${width})`;
  return width === 1 ? 'Bool' : `UInt(${width})`;
}

export function spellRange({ min, max, fraction }: NumberType): string {
  return [min, max].map((bound) => abridged(spellNumber(fromRaw(bound, fraction)))).join('..');
}

/** A value as the subject or object of a sentence. */
export function describe(value: Value): string {
  if (value === null) return '`nil`';
  if (typeof value === 'boolean') return `\`${value}\``;
  if (typeof value === 'bigint') return `the integer ${abridged(String(value))}`;
  if (typeof value === 'string') return 'a string';
  if (isType(value)) return `the type ${spellType(value)}`;
  // prettier-ignore
  switch (value.kind) {
    case 'rational': return `the number ${abridged(spellNumber(value))}`;
    case 'symbol': return `the symbol :${value.name}`;
    case 'scalar': case 'aggregate': return describeHardware(value.type);
    case 'list': return `a list of ${value.items.length}`;
    case 'text': return 'a string with signals in it';
    case 'dontCare': return '`dont_care`';
    case 'noValue': return 'nothing';
    case 'namespace': return `\`${value.name}\``;
    case 'native': return 'a block';
    case 'def': case 'routine': return `the method \`${value.node.name.name}\``;
    case 'template': return `the ${value.node.kind} ${value.node.name.name}`;
    case 'definition': return `the module ${value.template.node.name.name}`;
    case 'instance': return `an instance of ${value.draft.child.name}`;
    case 'sequencer': return 'a sequencer';
    case 'collectionType': return `the type ${spellCollection(value)}`;
    case 'collection': return `a ${spellCollection(value.type)}`;
    case 'self': return 'this module';
    case 'range': case 'record': case 'duration': case 'pattern': case 'block': case 'branch': case 'memory': case 'file':
      return `a ${value.kind}`;
  }
}

export function describeHardware(type: Type): string {
  const name = spellType(type);
  return `${/^([AEIO]|SInt|SFixed)/.test(name) ? 'an' : 'a'} ${name}`;
}
