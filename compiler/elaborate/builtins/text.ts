import type { Text } from '../../ir/statement.js';
import type { Context } from '../context.js';
import { itemsOf } from '../hardware/coerce.js';
import { plainText, tidy } from '../hardware/text.js';
import { spellDuration } from '../values/data.js';
import { describe, spellType } from '../values/describe.js';
import { quotedString, spellSymbol } from '../values/inspect.js';
import { spellNumber } from '../values/rational.js';
import { refuseValue } from '../values/refusals.js';
import { entriesOf, is, isType } from '../values/value.js';
import type { Aggregate, List, MemoryValue, RecordValue, Value } from '../values/value.js';
import { weighSpelling } from '../values/weight.js';
import { Call, userOperator } from './call.js';

/** How a value prints. Inside a list or record, strings and symbols are `quoted` as in the source. */
export function textOf(context: Context, value: Value, quoted = false): Text {
  if (is(value, 'scalar') || is(value, 'text') || (typeof value === 'string' && !quoted))
    return plainText(context.site, value);
  weighSpelling(context.budget, value);
  if (typeof value === 'string') return [quotedString(value)];
  if (value === null) return [quoted ? 'nil' : ''];
  if (typeof value !== 'object') return [String(value)];
  if (isType(value)) return [spellType(value)];
  // prettier-ignore
  switch (value.kind) {
    case 'rational': return [spellNumber(value)];
    case 'symbol': return [quoted ? spellSymbol(value.name) : value.name];
    case 'duration': return [spellDuration(value)];
    case 'range': return [...textOf(context, value.from), value.exclusive ? '...' : '..', ...textOf(context, value.to)];
    case 'template': return [value.node.name.name];
    case 'definition': return [value.template.node.name.name];
    case 'noValue': return refuseValue(context.reporter, value, context.reporter.at, 'something to print');
    case 'collection': return refuseValue(context.reporter, value, context.reporter.at, 'something to print', 'print its `size`, or each element in a `for`');
    case 'list': case 'record': case 'aggregate': case 'memory': return textOfParts(context, value);
    case 'pattern': case 'dontCare': case 'namespace': case 'block': case 'native': case 'def': case 'routine':
    case 'instance': case 'branch': case 'sequencer': case 'self': case 'collectionType': case 'file':
      return [describe(value)];
  }
}

function textOfParts(context: Context, value: List | RecordValue | Aggregate | MemoryValue): Text {
  const custom = userOperator(value, 'to_s');
  if (custom) return textOf(context, context.callValue(custom, new Call(context, 'to_s', context.reporter.at)));
  const entries = entriesOf(value);
  const quoted = (item: Value): Text => textOf(context, item, true);
  if (!entries) return listed('[', itemsOf(context.site, value)!.map(quoted), ']');
  const fields = [...entries].map(([name, item]) => [`${name}: `, ...quoted(item)]);
  return listed('{', fields, '}');
}

function listed(open: string, items: readonly Text[], close: string): Text {
  return tidy([open, ...items.flatMap((item, index) => (index ? [', ', ...item] : item)), close]);
}
