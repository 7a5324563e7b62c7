/** Combines neighbours, then neighbouring results, so that the depth is logarithmic. `items` is not empty. */
export function balanced<T>(items: readonly T[], combine: (left: T, right: T) => T, from = 0, to = items.length): T {
  if (to - from === 1) return items[from];
  const middle = from + Math.ceil((to - from) / 2);
  return combine(balanced(items, combine, from, middle), balanced(items, combine, middle, to));
}
