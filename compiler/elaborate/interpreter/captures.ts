import { walk } from '../../syntax/walk.js';
import type { Context } from '../context.js';
import { keyOf } from '../values/keys.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import type { Scope } from './scope.js';

/**
 * A string that changes with any variable that the blocks among these values can read, themselves or through the blocks
 * and defs that they name. A block is a different argument once such a variable has changed.
 */
export function capturedKey(context: Context, values: Iterable<Value>): string {
  const reached = new Set(values);
  const keys: string[] = [];
  for (const value of reached) {
    context.work(1);
    for (const part of partsOf(value)) if (typeof part === 'object') reached.add(part);
    if (!is(value, 'block') && !is(value, 'def')) continue;
    walk(value.node.body, undefined, (node) => {
      const name = node.kind === 'name' ? node.name : node.kind === 'call' && !node.receiver && node.method.name;
      const captured = name ? valueIn(value.scope, name) : undefined;
      context.work(1);
      if (captured === undefined) return;
      keys.push(keyOf(context, captured));
      reached.add(captured);
    });
  }
  return keys.join();
}

function partsOf(value: Value): Iterable<Value> {
  if (is(value, 'list')) return value.items;
  if (is(value, 'record')) return value.entries.values();
  return is(value, 'definition') ? value.parameters.values() : [];
}

function valueIn(scope: Scope | undefined, name: string): Value | undefined {
  for (let level = scope; level; level = level.parent) {
    const binding = level.own(name);
    if (binding) return binding.value;
  }
  return undefined;
}
