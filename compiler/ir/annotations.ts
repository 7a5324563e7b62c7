// Reads users' data.
import type { Annotation, Data } from './design.js';

export function annotationOf(item: { readonly annotations?: readonly Annotation[] }, key: string): Data | undefined {
  return item.annotations?.findLast((annotation) => annotation.key === key)?.value ?? undefined;
}

export function isList(value: Data): value is readonly Data[] {
  return Array.isArray(value);
}

export function isDataMap(data: Data | undefined): data is Extract<Data, { entries: readonly unknown[] }> {
  return typeof data === 'object' && data !== null && !isList(data);
}
