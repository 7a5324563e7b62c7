/** Whether two syntax trees are the same apart from their spans. */
export function sameTree(first: unknown, second: unknown): boolean {
  const pairs = [[first, second]];
  for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
    const [a, b] = pair as Record<string, unknown>[];
    if (a === b) continue;
    if (typeof a !== 'object' || typeof b !== 'object') return false;
    const keys = Object.keys(a);
    if (keys.length !== Object.keys(b).length) return false;
    for (const key of keys) if (key !== 'span') pairs.push([a[key], b[key]]);
  }
  return true;
}
