import type { ProgramBuilder } from '../builder.js';
import type { Code, Instruction, Load, Word } from '../code.js';
import { after, apply, at, choose, put, when } from '../words.js';

/** How many pieces of code are passed over together, at each level. */
const SPANS = [64, 16, 4];

/** A bit in memory for each of some items, so that one test can pass over many of them. */
export class BitSet<Item> {
  private readonly first: Load;
  private readonly positions: ReadonlyMap<Item, number>;

  constructor(
    builder: ProgramBuilder,
    readonly items: readonly Item[],
  ) {
    this.first = builder.variable(Math.ceil(items.length / 32));
    this.positions = new Map(items.map((item, index) => [item, index]));
  }

  has(item: Item): Word {
    const [[word, mask]] = this.masks([item]);
    return apply('and', after(this.first, word), mask);
  }

  /** For the item at a position that is known only as the program runs. */
  hasAt(position: Word): Word {
    return apply('and', this.wordAt(position), bitAt(position));
  }

  removeAt(position: Word): Instruction {
    return put(this.wordAt(position), apply('and', this.wordAt(position), apply('xor', bitAt(position), -1)));
  }

  /** Adds all that are in another set of the same items if the condition holds, and removes them otherwise. */
  setAll(other: BitSet<Item>, condition: Word): Code {
    return [...this.masks(this.items).keys()].map((word) => {
      const [mine, theirs] = [after(this.first, word), after(other.first, word)];
      return put(mine, choose(condition, apply('or', mine, theirs), apply('and', mine, apply('xor', theirs, -1))));
    });
  }

  /** With `among`, a set of the same items, it adds only those that are there. */
  add(items: Iterable<Item>, among?: BitSet<Item>): Code {
    return [...this.masks(items)].map(([word, mask]) => {
      const added = among ? apply('and', after(among.first, word), mask) : mask;
      return put(after(this.first, word), apply('or', after(this.first, word), added));
    });
  }

  /** Adds all that are in another set of the same items. */
  addAll(other: BitSet<Item>): Code {
    return this.add(this.items, other);
  }

  clear(): Code {
    return [...this.masks(this.items).keys()].map((word) => put(after(this.first, word), 0));
  }

  remove(item: Item): Code {
    const [[word, mask]] = this.masks([item]);
    return [put(after(this.first, word), apply('and', after(this.first, word), ~mask))];
  }

  set(item: Item, condition: Word): Code {
    return [when(condition, this.add([item]), this.remove(item))];
  }

  /** Runs each piece of code in turn if its item is there. A piece may add the items of later ones. */
  forEach(pieces: readonly (readonly [Item, Code])[]): Code {
    const any = (some: typeof pieces): Word =>
      [...this.masks(some.map(([item]) => item))]
        .map(([word, mask]) => apply('and', after(this.first, word), mask))
        .reduce((left, right) => apply('or', left, right));
    const within = (some: typeof pieces, level: number): Code => {
      if (level === SPANS.length) return some.map(([item, code]) => when(this.has(item), code));
      if (some.length <= SPANS[level]) return within(some, level + 1);
      return chunks(some, SPANS[level]).map((group) => when(any(group), within(group, level + 1)));
    };
    return within(pieces, 0);
  }

  private wordAt(position: Word): Load {
    return at(this.first.address, apply('shr', position, 5));
  }

  private masks(items: Iterable<Item>): Map<number, number> {
    const masks = new Map<number, number>();
    for (const item of items) {
      const position = this.positions.get(item)!;
      masks.set(position >>> 5, (masks.get(position >>> 5) ?? 0) | (1 << position));
    }
    return masks;
  }
}

function bitAt(position: Word): Word {
  return apply('shl', 1, apply('and', position, 31));
}

function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
