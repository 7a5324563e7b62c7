import type { Signal } from './design.js';

/** Hands out distinct names: the one asked for if it is free, else with `_1`, `_2`, ... after it. */
export class NameSupply {
  private readonly taken = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();
  private keywords?: ReadonlySet<string>;

  /** `fold` says which names count as the same, for a target that ignores case. */
  constructor(
    reserved: Iterable<string> = [],
    private readonly fold: (name: string) => string = (name) => name,
  ) {
    for (const name of reserved) this.taken.add(fold(name));
  }

  /** Takes a language's keywords, already folded, without copying them for each module. Call it once at most. */
  reserve(keywords: ReadonlySet<string>): void {
    this.keywords = keywords;
  }

  has(name: string): boolean {
    const folded = this.fold(name);
    return this.taken.has(folded) || !!this.keywords?.has(folded);
  }

  claim(wanted: string): string {
    if (this.take(wanted)) return wanted;
    let suffix = (this.lastSuffix.get(wanted) ?? 0) + 1;
    while (!this.take(`${wanted}_${suffix}`)) suffix++;
    this.lastSuffix.set(wanted, suffix);
    return `${wanted}_${suffix}`;
  }

  /** Takes a name if it is free, and says whether it was. */
  take(name: string): boolean {
    const { size } = this.taken;
    const folded = this.fold(name);
    return !this.keywords?.has(folded) && this.taken.add(folded).size > size;
  }
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_][A-Za-z0-9_]*$/.test(name);
}

/** A signal's `path` as the source spells it: `in.data[0]`. */
export function spellPath(path: readonly (string | number)[]): string {
  const field = (name: string, index: number): string => (index ? `.${name}` : name);
  return path.map((part, index) => (typeof part === 'number' ? `[${part}]` : field(part, index))).join('');
}

/** As the source spells it, or by its own name if the compiler made it. */
export function spellSignal({ name, path }: Pick<Signal, 'name' | 'path'>): string {
  return spellPath(path ?? [name]);
}
