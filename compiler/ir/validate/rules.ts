import { MAX_EXPRESSION_DEPTH } from '../expression.js';
import { isIdentifier } from '../names.js';
import { Inspector } from './problem.js';

/** Checks that a value of unknown origin has some shape. */
export type Rule = (value: unknown, inspector: ShapeInspector) => void;

/** Counted in keys and indices, of which a nested statement takes up to four and a nested expression two. */
const MAX_PATH_LENGTH = 1200 + 2 * MAX_EXPRESSION_DEPTH;
const MAX_REPEATS = 1_000_000;

export class ShapeInspector extends Inspector {
  private readonly seen = new Set<unknown>();
  private repeats = 0;
  private stopped = false;

  /** Whether to look inside a list. Data that holds itself, or shares parts again and again, has no end. */
  mayEnter(list: readonly unknown[]): boolean {
    if (this.stopped || this.isFull) return false;
    if (this.seen.has(list)) this.repeats += list.length;
    else if (list.length > 0) this.seen.add(list);
    if (this.depth > MAX_PATH_LENGTH) this.report('this is nested too deeply, or holds itself');
    else if (this.repeats > MAX_REPEATS + 10 * this.seen.size) this.report('too many parts are shared or repeated');
    else return true;
    this.stopped = true;
    return false;
  }
}

export function matching(wanted: string, accepts: (value: unknown) => boolean): Rule {
  return (value, inspector) => {
    if (!accepts(value)) inspector.report(value === undefined ? `missing: expected ${wanted}` : `expected ${wanted}`);
  };
}

export const text = matching('a string', (value) => typeof value === 'string');
export const flag = matching('true or false', (value) => typeof value === 'boolean');
export const bits = matching('an integer that is not negative', (value) => typeof value === 'bigint' && value >= 0n);
export const name = matching(
  'a name of letters, digits and underscores',
  (value) => typeof value === 'string' && isIdentifier(value),
);

export function integer(low: number, high: number): Rule {
  const inRange = (value: number): boolean => Number.isInteger(value) && value >= low && value <= high;
  return matching(`an integer from ${low} to ${high}`, (value) => typeof value === 'number' && inRange(value));
}

export function oneOf(...choices: readonly unknown[]): Rule {
  return matching(choices.map((choice) => `\`${choice}\``).join(' or '), (value) => choices.includes(value));
}

export function optional(rule: Rule): Rule {
  return (value, inspector) => value === undefined || rule(value, inspector);
}

/** Picks a rule by looking at the value. It also lets a rule refer to itself. */
export function depending(choose: (value: unknown) => Rule): Rule {
  return (value, inspector) => choose(value)(value, inspector);
}

export function listOf(item: Rule, least = 0, most = Infinity): Rule {
  return (value, inspector) => {
    if (!Array.isArray(value)) return inspector.report(`${value === undefined ? 'missing: ' : ''}expected a list`);
    if (value.length < least || value.length > most) {
      return inspector.report(`expected ${least === most ? '' : 'at least '}${least} item${least === 1 ? '' : 's'}`);
    }
    if (!inspector.mayEnter(value)) return;
    for (let index = 0; index < value.length && !inspector.isFull; index++) {
      inspector.at(index, () => item(value[index], inspector));
    }
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The type argument makes the compiler ask for a rule when a field is added. */
export function record<Shape>(fields: Record<keyof Shape, Rule>): Rule {
  const rules = Object.entries<Rule>(fields);
  return (value, inspector) => {
    if (!isRecord(value)) return inspector.report(`${value === undefined ? 'missing: ' : ''}expected a record`);
    for (const [key, rule] of rules) inspector.at(key, () => rule(value[key], inspector));
    for (const key in value) {
      if (!Object.hasOwn(fields, key) && value[key] !== undefined) inspector.report('this field is not known', key);
    }
  };
}

/** One of several records, told apart by the field `tag`. */
export function variant(tag: string, cases: readonly (readonly [tags: readonly string[], rule: Rule])[]): Rule {
  const rules = new Map<unknown, Rule>(cases.flatMap(([tags, rule]) => tags.map((value) => [value, rule] as const)));
  const knownTag = oneOf(...rules.keys());
  return (value, inspector) => {
    if (!isRecord(value)) return inspector.report(`${value === undefined ? 'missing: ' : ''}expected a record`);
    const rule = rules.get(value[tag]);
    return rule ? rule(value, inspector) : inspector.at(tag, () => knownTag(value[tag], inspector));
  };
}
