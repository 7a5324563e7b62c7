import { isKnown } from '../../ir/build.js';
import { getOrAdd } from '../../source/maps.js';
import type { Budget } from '../reporting/budget.js';
import { spellNumber } from './rational.js';
import { membersOf } from './types.js';
import type { Type } from './types.js';
import { isType } from './value.js';
import type { Value } from './value.js';
import { weighSpelling } from './weight.js';

/** Strings to file values under. They mean something only within one elaboration. */
export class Keys {
  private readonly identities = new Map<object, number>();

  constructor(private readonly budget: Budget) {}

  identity(object: object): number {
    return getOrAdd(this.identities, object, () => this.identities.size);
  }

  /** A string that is equal for values that are interchangeable as arguments. */
  of(value: Value): string {
    weighSpelling(this.budget, value);
    const keys = (values: Iterable<Value>): string => Array.from(values, (item) => this.of(item)).join();
    if (typeof value === 'string') return JSON.stringify(value);
    if (value === null || typeof value !== 'object') return String(value);
    if (isType(value)) return this.ofType(value);
    // prettier-ignore
    switch (value.kind) {
      case 'rational': return `${spellNumber(value)}r${value.fraction ?? ''}`;
      case 'symbol': return `:${JSON.stringify(value.name)}`;
      case 'range': return `(${keys([value.from, value.to, value.exclusive])})`;
      case 'list': return `[${keys(value.items)}]`;
      case 'record': return `{${keys([...value.entries].flat())}}`;
      case 'duration': return `${value.picoseconds}ps`;
      case 'pattern': return `b${value.width},${value.value},${value.ignore}${value.fields?.map(({ name, low, width, position }) => `,${name} ${low} ${width} ${position}`).join('') ?? ''}`;
      case 'dontCare': return value.ungated ? 'ungated' : 'dont_care';
      case 'collectionType': return `Q(${keys([value.key ?? null, value.element])})`;
      case 'file': return `F${JSON.stringify(value.path)}`;
      case 'definition': return `<${value.key}>`;
      case 'aggregate': return `${this.ofType(value.type)}[${keys(value.items)}]`;
      case 'instance': return `#${this.identity(value.draft)}(${keys([value.via ?? null, value.branch?.name ?? null, ...(value.fixed ?? [])])})`;
      case 'scalar': return value.expr && isKnown(value.expr) ? `${this.ofType(value.type)}=${value.expr.value}` : `#${this.identity(value)}`;
      case 'noValue': case 'namespace': case 'block': case 'native': case 'def': case 'routine': case 'template':
      case 'branch': case 'sequencer': case 'self': case 'memory': case 'text': case 'collection': return `#${this.identity(value)}`;
    }
  }

  private ofType(type: Type): string {
    // prettier-ignore
    switch (type.kind) {
      case 'numberType': return `${type.form}(${type.width},${type.signed},${type.fraction}${type.form === 'word' ? '' : `,${type.min},${type.max},${type.readsZero ?? ''}`})`;
      case 'enumType': return `E${this.identity(type.ir)}`;
      case 'clockType': return 'Clock';
      case 'vecType': return `V(${type.size},${this.ofType(type.element)})`;
      case 'tupleType': case 'bundleType': {
        const members = membersOf(type).map(({ name, flipped, type }) => `${name}${flipped ? '~' : ':'}${this.ofType(type)}`);
        return `${type.kind === 'bundleType' ? `B${this.identity(type.constants)}` : 'T'}(${members.join()})`;
      }
    }
  }
}
