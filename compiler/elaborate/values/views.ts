/**
 * A list or record is shared by all that name it, whatever it holds. Yet in a program or a `seq` block one of those names
 * may keep the values that its signals had. That name gets a view: the same container, in which each of those signals
 * reads as its kept value. A change made through either shows in both.
 */

import { is } from './value.js';
import type { List, RecordValue, Value } from './value.js';

export type Container = List | RecordValue;

type Translate = (item: Value) => Value;

export function isContainer(value: Value | undefined): value is Container {
  return is(value, 'list') || is(value, 'record');
}

export function contentsOf(container: Container): readonly Value[] {
  return container.kind === 'list' ? container.items : [...container.entries.values()];
}

export function originalOf(container: Container): Container {
  return container.original ?? container;
}

/** The container, showing `contents` in place of what it holds now. */
export function showing(container: Container, contents: readonly Value[], region = container.region): Container {
  if (contentsOf(container).every((item, index) => item === contents[index])) return container;
  const original = originalOf(container);
  const [shown, stored] = [new Map<Value, Value>(), new Map<Value, Value>()];
  contentsOf(original).forEach((item, index) => {
    if (item === contents[index]) return;
    shown.set(item, contents[index]);
    stored.set(contents[index], item);
  });
  const show: Translate = (item) => shown.get(item) ?? item;
  const store: Translate = (item) => stored.get(item) ?? item;
  return original.kind === 'list'
    ? { ...original, items: listView(original.items, show, store), region, original }
    : { ...original, entries: recordView(original.entries, show, store), region, original };
}

/** Turns a view into a container of its own. */
export function detach(view: Container): void {
  const own = view.kind === 'list' ? { items: [...view.items] } : { entries: new Map(view.entries) };
  Object.assign(view, own, { original: undefined });
}

function listView(items: Value[], show: Translate, store: Translate): Value[] {
  return new Proxy(items, {
    get: (_, key) => show(Reflect.get(items, key)),
    set: (_, key, item: Value) => Reflect.set(items, key, store(item)),
  });
}

function recordView(entries: RecordValue['entries'], show: Translate, store: Translate): RecordValue['entries'] {
  return new Proxy(entries, {
    get: (_, method): unknown => {
      if (method === 'size') return entries.size;
      if (method === 'get') return (key: string | bigint) => show(entries.get(key)!);
      if (method === 'set') return (key: string | bigint, item: Value) => entries.set(key, store(item));
      const walks = ['values', 'entries', 'forEach', Symbol.iterator].includes(method);
      const source = walks ? new Map([...entries].map(([key, item]) => [key, show(item)])) : entries;
      return Reflect.get(source, method)?.bind(source);
    },
  });
}
