import { isKnown } from '../../ir/build.js';
import { describe, spellRange, spellType } from './describe.js';
import { spellNumber } from './rational.js';
import { knownNumber } from './scalars.js';
import { is, isType } from './value.js';
import type { Definition, Hardware, Value } from './value.js';

/** Lists inside lists are cut short here, which also ends one that contains itself. */
const MAX_DEPTH = 4;

// prettier-ignore
const ESCAPES: Record<string, string> = {
  '"': '"', '\\': '\\', '#': '#', '\n': 'n', '\r': 'r', '\t': 't', '\f': 'f', '\v': 'v', '\b': 'b', '\x07': 'a', '\x1b': 'e',
};

/** A string in double quotes, with Ruby's escapes. */
export function quotedString(text: string): string {
  const escaped = text.replace(/["\\\p{Cc}\p{Cn}\p{Zl}\p{Zp}]|#(?=[{$@])/gu, (character) => {
    if (character in ESCAPES) return `\\${ESCAPES[character]}`;
    const code = character.codePointAt(0)!.toString(16).toUpperCase();
    return code.length > 4 ? `\\u{${code}}` : `\\u${code.padStart(4, '0')}`;
  });
  return `"${escaped}"`;
}

export function spellSymbol(name: string): string {
  const isBare = /^([\p{L}_][\p{L}\d_]*[?!=]?|[-+*]%?|[/%&|^~<>!]|\*\*|<<|>>|[<>=!]=|\[\])$/u.test(name);
  return `:${isBare ? name : quotedString(name)}`;
}

/** A value as `debug` and an editor show it: itself if it is known, else its type. Builds no hardware. */
export function inspect(value: Value, mostItems: number, depth = 0): string {
  const inner = (item: Value): string => (depth >= MAX_DEPTH ? '…' : inspect(item, Math.min(mostItems, 32), depth + 1));
  const listed = <T>(items: readonly T[], spell: (item: T) => string): string =>
    [...items.slice(0, mostItems).map(spell), ...(items.length > mostItems ? ['…'] : [])].join(', ');
  if (typeof value === 'string') return quotedString(value);
  if (value === null || typeof value !== 'object') return String(value ?? 'nil');
  if (isType(value)) return spellType(value);
  // prettier-ignore
  switch (value.kind) {
    case 'rational': return spellNumber(value);
    case 'symbol': return spellSymbol(value.name);
    case 'range': return `${inner(value.from)}${value.exclusive ? '...' : '..'}${inner(value.to)}`;
    case 'list': return `[${listed(value.items, inner)}]`;
    case 'record': return `{${listed([...value.entries], ([key, item]) => `${key}: ${inner(item)}`)}}`;
    case 'scalar': case 'aggregate': return inspectHardware(value);
    case 'memory': return `mem ${spellType(value.type)}`;
    case 'definition': return `${value.template.node.name.name}${argumentsOf(value).length ? `(${listed(argumentsOf(value), inner)})` : ''}`;
    case 'duration': case 'pattern': case 'dontCare': case 'noValue': case 'namespace': case 'block': case 'native':
    case 'def': case 'routine': case 'template': case 'instance': case 'branch': case 'sequencer': case 'self': case 'text':
    case 'collectionType': case 'collection': case 'file':
      return describe(value).replace(/^the /, '').replaceAll('`', '');
  }
}

function inspectHardware(value: Hardware): string {
  const { type } = value;
  const known = knownNumber(value);
  if (known !== undefined) return `${spellType(type)}.of(${spellNumber(known)})`;
  if (is(value, 'scalar') && value.expr && isKnown(value.expr) && value.expr.label)
    return `${spellType(type)}.${value.expr.label.member}`;
  if (type.kind !== 'numberType') return spellType(type);
  return type.form === 'word' ? `${spellType(type)} (${spellRange(type)})` : `${spellType(type)} (${type.width} bits)`;
}

/** A module from Verilog has no body here, and `nil` for each parameter that keeps the Verilog's default. */
function argumentsOf({ template, parameters }: Definition): Value[] {
  const { form, body } = template.node;
  return [...parameters.values()].filter((value) => value !== null || form !== 'extern' || body.length > 0);
}
