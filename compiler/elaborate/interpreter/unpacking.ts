/** Taking a list apart, for `a, b = list`, a block's parameters and a `for`. */

import type { Assignable, NameNode, PatternItem } from '../../syntax/ast.js';
import { itemsOf } from '../hardware/coerce.js';
import type { Site } from '../hardware/site.js';
import { refuseValue } from '../values/refusals.js';
import type { Value } from '../values/value.js';

/** The value for each pattern, as in Ruby: `*rest` gets a list of what the others leave, and a missing one is `nil`. */
export function shareOut(site: Site, patterns: readonly PatternItem<Assignable>[], values: readonly Value[]): Value[] {
  const rest = patterns.findIndex(({ kind }) => kind === 'rest');
  const spare = Math.max(values.length - patterns.length + 1, 0);
  return patterns.map((_, index) => {
    if (rest < 0 || index < rest) return values[index] ?? null;
    return index === rest ? site.list(values.slice(rest, rest + spare)) : (values[index - 1 + spare] ?? null);
  });
}

/** Visits all that the pattern sets, from left to right, each with its part of the value. */
export function forEachPart<Leaf extends Assignable>(
  site: Site,
  pattern: PatternItem<Leaf>,
  value: Value,
  visit: (leaf: Leaf | NameNode, part: Value) => void,
): void {
  if (pattern.kind === 'rest') return pattern.name && visit(pattern.name, value);
  if (pattern.kind !== 'group') return visit(pattern, value);
  const { items, span } = pattern;
  const values = itemsOf(site, value) ?? refuseValue(site.reporter, value, span, 'a list to take apart');
  if (values.length !== items.length && !items.some(({ kind }) => kind === 'rest')) {
    site.reporter.fail(span, 'argument', `there are ${items.length} names here, for ${values.length} values`, {
      hint: 'name each value, with `_` for one that is not needed, or `*rest` for several',
    });
  }
  shareOut(site, items, values).forEach((part, index) => forEachPart(site, items[index], part, visit));
}
