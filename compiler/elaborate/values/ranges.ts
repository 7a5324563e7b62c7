import type { Range, Value } from './value.js';

/** `4..` and `..4` have `nil` for the end that is left out. One whose end is written and turns out `nil` is not open. */
export function isOpen({ from, to, written }: Range): boolean {
  return !written && (from === null || to === null);
}

export function isOpenEnd(range: Range, end: Value): boolean {
  return end === null && isOpen(range);
}

/** A range that the compiler makes, which has no place in the source. */
export function rangeOf(from: Value, to: Value, exclusive = false): Range {
  return { kind: 'range', from, to, exclusive };
}
